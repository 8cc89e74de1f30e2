//! Builds the text that is stored, delivered unscanned, or scanned again. The rules, with an
//! example, are in [`Rewrite`]'s module.

use std::ops::Range;

use super::processor::Processor;
use super::stack::{Stage, StoredPart};
use super::transfers::{self, Slot};
use super::{access, warnings};
use crate::engine::{Action, Context, Flow, Resume, TextSource};
use crate::lang::mp::scan::Cursor;
use crate::lang::mp::syntax::{Word, is_symbol};
use crate::lang::mp::text::{MappedText, Piece, PieceKind, Rewrite, Value};

/// Whether rewriting replaces the parameters of the visible call.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Parameters {
    Replace,
    Keep,
}

/// A text as it is stored; `None` if storing does not change it.
pub fn stored(
    p: &mut Processor,
    cx: &mut Context<'_>,
    written: &MappedText,
    label: &'static str,
) -> Resume<Option<MappedText>> {
    rewrite(p, cx, written, Rewrite::Full, Parameters::Replace, label)
}

/// What a bracket, `%*IF` or `%*REPEAT` yields: the text is stored, and then delivered.
pub fn stored_and_delivered(
    p: &mut Processor,
    cx: &mut Context<'_>,
    written: MappedText,
    label: &'static str,
) -> Resume<MappedText> {
    match stored(p, cx, &written, label)? {
        Some(stored) if p.dialect().is_mpl() => delivered(p, cx, stored, label),
        stored => Ok(stored.unwrap_or(written)),
    }
}

/// What a literal call of a macro yields: its arguments are put into its body, which is delivered.
pub fn delivered_body(
    p: &mut Processor,
    cx: &mut Context<'_>,
    body: &MappedText,
) -> Resume<MappedText> {
    let filled = rewrite(
        p,
        cx,
        body,
        Rewrite::ParametersOnly,
        Parameters::Replace,
        LITERAL,
    )?;
    delivered(p, cx, filled.unwrap_or_else(|| body.clone()), LITERAL)
}

pub const LITERAL: &str = "text of a literal call";

/// A text as MPL delivers it unscanned.
pub fn delivered(
    p: &mut Processor,
    cx: &mut Context<'_>,
    text: MappedText,
    label: &'static str,
) -> Resume<MappedText> {
    Ok(rewrite(p, cx, &text, Rewrite::Full, Parameters::Keep, label)?.unwrap_or(text))
}

/// Makes the innermost frame yield a text without scanning it.
pub fn enter_literal(p: &mut Processor, text: &MappedText, stage: Stage) {
    p.enter_text(text, stage);
    p.stack.retain(text.heap_size());
    p.cursor_mut().literal_until = p.cursor().end;
}

/// Copies a value to a buffer of its own, in which it can be scanned. `call` is the construction
/// that does so, in the text being scanned.
pub fn scannable(
    p: &Processor,
    cx: &mut Context<'_>,
    value: &Value,
    (from, action): (TextSource<'_>, Action),
    call: Range<usize>,
    label: &'static str,
) -> Resume<MappedText> {
    let length = value.as_str().len();
    cx.check_growth(p, length)?;
    let text = cx.build_text(label, value.as_str());
    let to = transfers::in_built(&text, 0);
    transfers::report(cx, from, to, length, action, p.cursor().place(call));
    Ok(match value.span() {
        Some(span) => {
            MappedText::from(span.to_text()).derive(text, std::iter::once((0..length, None)))
        }
        None => text.into(),
    })
}

/// Goes on to scan a segment of the innermost call as MPL's stored text: a branch, or the condition
/// or the text of a loop. A loop stores each once.
#[inline(never)]
pub fn enter_stored(p: &mut Processor, cx: &mut Context<'_>, segment: usize) -> Resume {
    let (frame, range) = (p.stack.top(), p.stack.top_segments()[segment].part());
    let is_loop = frame.builtin().is_some_and(|builtin| builtin.is_loop());
    let metacharacter = Some(p.scanner.lexer().metacharacter());
    let known = match &frame.extra {
        _ if frame.saved.cursor.stored_under == metacharacter => Some(StoredPart::InPlace),
        Some(extra) if is_loop => extra.stored[segment].clone(),
        _ => None,
    };
    p.env.set_scope(frame.saved.scope);
    let part = match known {
        Some(part) => part,
        None => store_part(p, cx, range.clone(), is_loop)?,
    };
    let (progress, outer) = (p.cursor().progress, &p.stack.top().saved.cursor);
    match &part {
        StoredPart::InPlace => {
            if !p.cursor().span(0..0).is_beside(outer.span(0..0)) {
                *p.scanner.cursor_mut() = outer.clone();
            }
            p.cursor_mut().move_to(range);
            p.cursor_mut().stored_under = metacharacter;
        }
        StoredPart::Rewritten { text, text_id } => {
            *p.cursor_mut() = Cursor::over(text);
            p.cursor_mut().text_id = *text_id;
            p.env.set_substituted(true);
        }
    }
    p.cursor_mut().progress = progress;
    if is_loop {
        p.stack.top_mut().extra_mut().stored[segment] = Some(part);
    }
    Ok(())
}

fn store_part(
    p: &mut Processor,
    cx: &mut Context<'_>,
    range: Range<usize>,
    is_loop: bool,
) -> Resume<StoredPart> {
    let written = p.stack.top().saved.cursor.mapped(range);
    if can_scan_in_place(p, cx, written.text.as_str()) {
        return Ok(StoredPart::InPlace);
    }
    let label = if is_loop {
        "stored loop"
    } else {
        "stored branch"
    };
    let Some(text) = stored(p, cx, &written, label)? else {
        return Ok(StoredPart::InPlace);
    };
    p.stack.retain(text.heap_size());
    let text_id = if is_loop { p.scanner.new_text_id() } else { 0 };
    Ok(StoredPart::Rewritten { text, text_id })
}

/// Whether scanning a text where it is written gives the same as storing it first. That is usual,
/// and then each parameter is a step of its own, as it is in a body.
fn can_scan_in_place(p: &Processor, cx: &mut Context<'_>, text: &str) -> bool {
    let lexer = p.scanner.lexer();
    let pieces = || Rewrite::Full.pieces(text, lexer, |name| p.env.local_number(name));
    let (mut has_calls, mut has_parameters) = (false, false);
    for piece in pieces() {
        match piece.kind {
            PieceKind::Plain => has_calls |= lexer.after_meta(text, piece.range.start).is_some(),
            PieceKind::Parameter(_) => has_parameters = true,
            PieceKind::Escaped | PieceKind::Capitalised => return false,
        }
    }
    !has_parameters
        || pieces().all(|piece| {
            let PieceKind::Parameter(number) = piece.kind else {
                return true;
            };
            let argument = p.env.local(number);
            if !has_calls {
                return !argument.needs_rescan(lexer);
            }
            if cx.wants_reads() {
                access::note_local(p, cx, number, Flow::Control);
            }
            is_inert(argument.as_str())
                && !p.env.globals().has_wordlike_delimiters()
                && !lexer.ends_in_name(&text[..piece.range.start])
        })
}

/// Whether an argument is one name or number, which no call can take for a keyword or punctuation.
fn is_inert(argument: &str) -> bool {
    let may_be_keyword = ["THEN", "ELSE", "FI", "LOCAL"].iter().any(|keyword| {
        let mut letters = keyword.bytes().zip(argument.bytes());
        argument.len() >= keyword.len() && letters.all(|(own, its)| own.eq_ignore_ascii_case(&its))
    });
    !argument.is_empty() && !may_be_keyword && argument.bytes().all(is_symbol)
}

/// `None` if rewriting does not change the text.
fn rewrite(
    p: &mut Processor,
    cx: &mut Context<'_>,
    written: &MappedText,
    how: Rewrite,
    parameters: Parameters,
    label: &'static str,
) -> Resume<Option<MappedText>> {
    let (text, lexer) = (written.text.as_str(), p.scanner.lexer());
    if !lexer.has_meta(text) {
        return Ok(None);
    }
    if p.linter.is_some() && how == Rewrite::Full {
        warnings::escapes_in(p, cx, written);
    }
    let p = &*p;
    let parameter = |name: Word<'_>| {
        let number = p.env.local_number(name);
        number.filter(|_| parameters == Parameters::Replace)
    };
    let pieces = || how.pieces(text, lexer, parameter);
    if pieces().all(|piece| piece.kind == PieceKind::Plain) {
        return Ok(None);
    }
    let argument = |piece: &Piece| match piece.kind {
        PieceKind::Parameter(number) => Some(p.env.local(number).as_str()),
        _ => None,
    };
    let content = |piece: &Piece| argument(piece).unwrap_or(&text[piece.range.clone()]);
    let size = |piece: Piece| content(&piece).len() + MappedText::PIECE_OVERHEAD;
    cx.check_growth(p, pieces().map(size).sum())?;

    let mut result = String::new();
    for piece in pieces() {
        let start = result.len();
        result.push_str(content(&piece));
        match piece.kind {
            PieceKind::Capitalised => result[start..].make_ascii_uppercase(),
            PieceKind::Parameter(number) if cx.wants_reads() => {
                access::note_local(p, cx, number, Flow::Control);
            }
            _ => {}
        }
    }
    let result = cx.build_text(label, result);
    if cx.wants_transfers() {
        let (base, mut offset) = (written.text.range().start, 0);
        for piece in pieces() {
            let range = base + piece.range.start..base + piece.range.end;
            let (from, action) = match piece.kind {
                PieceKind::Parameter(number) => (
                    Slot::Value(p.env.local_index(number)).source(0),
                    Action::Insert,
                ),
                _ => (
                    TextSource::Span(written.text.span_at(range.clone())),
                    Action::Internal,
                ),
            };
            let (to, length) = (transfers::in_built(&result, offset), content(&piece).len());
            transfers::report(cx, from, to, length, action, written.place(range));
            offset += length;
        }
    }
    let parts = pieces().map(|piece| (piece.range.clone(), argument(&piece).map(str::len)));
    Ok(Some(written.derive(result, parts)))
}
