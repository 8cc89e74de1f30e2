//! Reports how tokens move, for `origin`, and which blocks are left out, for coverage.
//!
//! Each token has a store of its own, numbered by its index in the scanner. With `M(a)` and the
//! result `?x + 1`, the `a` goes from the source to an argument store, from there to its place in
//! the expansion, and from there to the output. Layout, added parentheses and unique identifiers
//! count as computed.

use std::ops::Range;

use super::calls::Call;
use super::state::State;
use crate::engine::{Action, Address, Channel, Context, Store, TextSource, Transfer, Unevaluated};
use crate::lang::common::SpanExt;
use crate::lang::u::environment::Macros;
use crate::lang::u::syntax::definition::{Class, Piece, Shape};
use crate::lang::u::syntax::lexer::Lexer;
use crate::lang::u::syntax::token::{Tok, Token};
use crate::source::Span;

/// A token that has been added to the layout's piece.
pub struct PrintedToken {
    pub index: usize,
    /// Its text in the piece.
    pub range: Range<usize>,
}

fn in_expansion(index: usize) -> Address {
    Store::Slot { kind: 0, index }.at(0)
}

fn in_argument(index: usize) -> Address {
    Store::Slot { kind: 1, index }.at(0)
}

/// The tokens of a call that has just been entered become its arguments.
#[cold]
pub fn arguments(cx: &mut Context<'_>, state: State<'_>, call: &Call) {
    let at = state.macros.span(&call.at);
    let captures = state.parser.captures().of(call.root);
    for index in captures.iter().flat_map(|capture| capture.tokens.clone()) {
        let token = &state.tokens[index];
        let from = match state.calls {
            [_] => TextSource::Span(state.macros.span(token)),
            _ => TextSource::Stored(in_expansion(index)),
        };
        move_token(cx, token, from, in_argument(index), Action::Argument, at);
    }
}

/// The expansion of a call has just been built.
#[cold]
pub fn expansion(cx: &mut Context<'_>, state: State<'_>, call: &Call) {
    for (index, fragment) in own_tokens(state, call) {
        let token = &state.tokens[index];
        let at = state.macros.span(token);
        let from = TextSource::Span(at);
        move_token(cx, token, from, in_expansion(index), Action::Internal, at);
        for (from, to) in fragment.source.zip(fragment.start..) {
            let from = TextSource::Stored(in_argument(from));
            move_token(
                cx,
                &state.tokens[to],
                from,
                in_expansion(to),
                Action::Insert,
                at,
            );
        }
    }
}

/// Reports the blocks that the expansion of a call has left out.
#[cold]
pub fn omitted_blocks(cx: &mut Context<'_>, state: State<'_>, call: &Call) {
    let definition = &state.macros[call.id];
    let tokens = own_tokens(state, call).map(|(index, _)| &state.tokens[index]);
    let mut omitted: Vec<u32> = tokens
        .filter(|token| token.kind == Tok::Omitted)
        .map(|token| token.start)
        .collect();
    omitted.sort_unstable();
    for piece in &definition.result {
        if let Piece::Block { variable, text, .. } = piece
            && omitted.binary_search(&variable.start).is_ok()
        {
            let text = definition.whole.span_at(text.0 as usize..text.1 as usize);
            cx.note_unevaluated(Unevaluated::Branch(text));
        }
    }
}

/// Text of the source is about to be copied to the output.
#[cold]
pub fn source_text(cx: &mut Context<'_>, text: Span<'_>, macros: &Macros) {
    let output = cx.end_of(Channel::Output);
    let mut report = |range: Range<usize>, reason| {
        let to = output.store.at(output.offset + (range.start - text.start));
        let (length, part) = (range.len(), text.at(range));
        let transfer = Transfer::new(TextSource::Span(part), to, length, Action::Write, part);
        cx.note_transfer(transfer.literal(reason));
    };
    let (mut lexer, mut reported, mut previous_end) =
        (Lexer::new(&text.to_text(), 0), text.start, text.start);
    loop {
        let token = lexer.take();
        let gap = std::mem::replace(&mut previous_end, token.range().end)..token.range().start;
        let comment = text
            .at(gap.clone())
            .as_str()
            .contains('/')
            .then_some("inside a comment");
        let own = literal_reason(token.kind, lexer.spelling(&token), macros);
        for (range, reason) in [(gap, comment), (token.range(), own)] {
            if reason.is_some() {
                report(
                    std::mem::replace(&mut reported, range.end)..range.start,
                    None,
                );
                report(range, reason);
            }
        }
        if token.kind == Tok::End {
            return report(reported..text.end, None);
        }
    }
}

/// A piece of `length` bytes, which the construction `at` lays out, is about to be written.
#[cold]
pub fn piece(
    cx: &mut Context<'_>,
    state: State<'_>,
    length: usize,
    printed: &[PrintedToken],
    at: Span<'_>,
) {
    let output = cx.end_of(Channel::Output);
    let mut report = |from, range: Range<usize>, at, reason| {
        let to = output.store.at(output.offset + range.start);
        cx.note_transfer(Transfer::new(from, to, range.len(), Action::Write, at).literal(reason));
    };
    let mut position = 0;
    for PrintedToken { index, range } in printed {
        report(TextSource::Computed, position..range.start, at, None);
        let (token, span) = (
            &state.tokens[*index],
            state.macros.span(&state.tokens[*index]),
        );
        if token.is_verbatim() {
            let reason = literal_reason(token.kind, span.as_str(), state.macros);
            report(
                TextSource::Stored(in_expansion(*index)),
                range.clone(),
                span,
                reason,
            );
        } else {
            report(TextSource::Computed, range.clone(), span, None);
        }
        position = range.end;
    }
    report(TextSource::Computed, position..length, at, None);
}

fn move_token<'a>(
    cx: &mut Context<'_>,
    token: &Token,
    from: TextSource<'a>,
    to: Address,
    action: Action,
    at: Span<'a>,
) {
    if token.is_verbatim() {
        cx.note_transfer(Transfer::new(from, to, token.range().len(), action, at));
    }
}

/// Why a token that reaches the output hides a macro's name, if it can.
fn literal_reason(kind: Tok, text: &str, macros: &Macros) -> Option<&'static str> {
    match kind {
        Tok::Str | Tok::Char => Some("inside a string"),
        Tok::Number if text.contains(char::is_alphabetic) => Some("the suffix of a literal"),
        Tok::Bad if text.starts_with("/*") => Some("inside a comment"),
        Tok::Identifier if macros.find_any(text).is_some() => {
            Some("not in a position where a macro of its context is called")
        }
        _ => None,
    }
}

/// The tokens that a variable's marker stands for.
#[derive(Default)]
struct Fragment {
    /// Where they are in the call, and where their copy starts in the expansion.
    source: Range<usize>,
    start: usize,
}

/// The tokens of a new expansion that come from its macro's result, each with the fragment that it
/// inserts, if any.
fn own_tokens(state: State<'_>, call: &Call) -> impl Iterator<Item = (usize, Fragment)> {
    let (pattern, mut next) = (&state.macros[call.id].pattern, call.first_token);
    std::iter::from_fn(move || {
        let (index, token) = (next, state.tokens.get(next)?);
        next += 1;
        if token.kind != Tok::Inserted {
            return Some((index, Fragment::default()));
        }
        let capture = state.parser.captures().get(token.link as usize);
        let paren = usize::from(pattern[capture.element].shape == Shape::Fragment(Class::Expr));
        let (source, start) = (capture.tokens.clone(), next + paren);
        next = start + source.len() + paren;
        Some((index, Fragment { source, start }))
    })
}
