//! Reports where output comes from. Definitions are slices of files, so text always goes straight
//! from where it was typed to the output.

use memchr::memchr_iter;

use crate::engine::{Action, Channel, Context, TextSource, Transfer};
use crate::lang::common::SpanExt;
use crate::lang::stdl::environment::Macros;
use crate::lang::stdl::syntax::{Token, TokenKind, Tokens};
use crate::source::Span;

/// Reports a text that is about to be written, and the tokens in it that hide a macro's name.
#[cold]
pub fn text(cx: &mut Context<'_>, text: Span<'_>, macros: &Macros) {
    let output = cx.end_of(Channel::Output);
    let mut report = |start: usize, end: usize, reason| {
        let part = text.at(start..end);
        let to = output.store.at(output.offset + (start - text.start));
        let transfer = Transfer::new(TextSource::Span(part), to, end - start, Action::Write, part);
        cx.note_transfer(transfer.literal(reason));
    };
    let mut position = text.start;
    for token in Tokens::of(text) {
        if let Some(reason) = literal_reason(token, macros) {
            report(position, token.start, None);
            position = token.range().end;
            report(token.start, position, Some(reason));
        }
    }
    report(position, text.end, None);
}

/// Reports the line endings that are about to be written in place of some comments.
#[cold]
pub fn line_endings(cx: &mut Context<'_>, comments: Span<'_>) {
    let output = cx.end_of(Channel::Output);
    for (index, offset) in memchr_iter(b'\n', comments.as_str().as_bytes()).enumerate() {
        let start = comments.start + offset;
        let part = comments.at(start..start + 1);
        let to = output.store.at(output.offset + index);
        cx.note_transfer(Transfer::new(
            TextSource::Span(part),
            to,
            1,
            Action::Write,
            part,
        ));
    }
}

fn literal_reason(token: Token<'_>, macros: &Macros) -> Option<&'static str> {
    let is_macro = |name| macros.id(name).is_some();
    match token.kind {
        TokenKind::String => Some("inside a string"),
        TokenKind::Number if token.text.contains(char::is_alphabetic) => Some("part of a number"),
        TokenKind::Name if is_macro(token.text) => Some("inside its own replacement"),
        TokenKind::Name if token.text.contains('-') && token.text.split('-').any(is_macro) => {
            Some("part of a longer name, since a name may contain hyphens")
        }
        _ => None,
    }
}
