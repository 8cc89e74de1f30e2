//! Highlighting by the current quotes, comment marks and definitions.

use std::ops::Range;

use crate::engine::{NameKind, TextMark};
use crate::lang::m4::environment::Builtin;
use crate::lang::m4::eval::State;
use crate::lang::m4::scan::Pair;
use crate::source::Span;

/// Bytes before the window that are scanned to learn its depth of quotes.
const MAX_CONTEXT: usize = 256 << 10;

pub fn marks(state: &State, window: Span<'_>) -> Vec<(Range<usize>, TextMark)> {
    let text = window.buffer.text();
    let bytes = &text.as_bytes()[..window.end];
    let (quotes, comments) = (state.delimiters.quotes(), state.delimiters.comments());
    let mut marks = Vec::new();
    let mut add = |range: Range<usize>, mark| {
        let start = text.floor_char_boundary(range.start.max(window.start));
        let end = text.floor_char_boundary(range.end.min(window.end));
        marks.extend((start < end).then_some((start..end, mark)));
    };
    let mut at = window.start.saturating_sub(MAX_CONTEXT);
    // The depth of quotes, and where the text at that depth began.
    let (mut depth, mut from) = (0, at);
    while let Some(&byte) = bytes.get(at) {
        let rest = &bytes[at..];
        let begins = |mark: &[u8]| mark.first() == Some(&byte) && rest.starts_with(mark);
        if depth > 0 && begins(&quotes.close) {
            at += quotes.close.len();
            add(from..at, TextMark::Quoted(depth));
            (depth, from) = (depth - 1, at);
        } else if depth == 0 && begins(&comments.open) {
            let end = at + comment_length(rest, comments);
            add(at..end, TextMark::Comment);
            at = end;
        } else if depth == 0 && (byte.is_ascii_alphabetic() || byte == b'_') {
            let is_word = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
            let mut length = rest.iter().take_while(is_word).count();
            match state
                .environment
                .get(&rest[..length])
                .map(|it| it.builtin())
            {
                Some(Some(Builtin::Dnl)) => {
                    length = memchr::memchr(b'\n', rest).unwrap_or(rest.len());
                    add(at..at + length, TextMark::Comment);
                }
                Some(None) => add(at..at + length, TextMark::Name(NameKind::Macro)),
                _ => {}
            }
            at += length;
        } else if begins(&quotes.open) {
            if depth > 0 {
                add(from..at, TextMark::Quoted(depth));
            }
            (depth, from) = (depth + 1, at);
            at += quotes.open.len();
        } else {
            at += 1;
        }
    }
    if depth > 0 {
        add(from..at, TextMark::Quoted(depth));
    }
    marks
}

fn comment_length(text: &[u8], Pair { open, close }: &Pair) -> usize {
    let end = memchr::memmem::find(&text[open.len()..], close);
    end.map_or(text.len(), |end| open.len() + end + close.len())
}
