//! The errors for a string, comment or call that the input ends in, with the likeliest culprit.

use crate::engine::Diagnostic;
use crate::lang::m4::eval::State;
use crate::lang::m4::scan::Pair;
use crate::lang::m4::sources::{Location, Place};
use crate::source::{QUOTED_LENGTH, Span, clip, raw};

/// Bytes of a line that are examined for evidence.
const MAX_LINE: usize = 512;

/// The string begins at the next byte of the input, which has this place.
pub fn unclosed_string(state: &State, place: Place) -> Diagnostic {
    let quotes = state.delimiters.quotes();
    let culprit = likeliest_unclosed(state.input.rest(), quotes);
    let at = |offset| locate(state, place, offset, quotes.open.len());
    let error = Diagnostic::new("end of file in string", at(culprit))
        .note("this is the quote that most likely lacks its partner")
        .help(format!(
            "close the string with {}",
            raw::to_text(&quotes.close)
        ));
    match at(0) == at(culprit) {
        true => error,
        false => error.related(at(0), "so this string is still open at the end of the file"),
    }
}

pub fn unclosed_comment(state: &State, place: Place) -> Diagnostic {
    let Pair { open, close } = state.delimiters.comments();
    let close = match &**close {
        b"\n" => "a line ending".into(),
        close => raw::to_text(close),
    };
    Diagnostic::new(
        "end of file in comment",
        locate(state, place, 0, open.len()),
    )
    .help(format!("end the comment with {close}"))
}

/// The innermost call was typed at `at`.
pub fn unclosed_call(state: &State, at: Location) -> Diagnostic {
    let call = state.calls.top();
    let name = clip(call.definition.name(), QUOTED_LENGTH);
    let number = state.calls.arguments().count();
    let error = Diagnostic::new("end of file in argument list", state.sources.span(at)).note(
        format!("argument {number} of {name} runs to the end of the file"),
    );
    match call.parentheses {
        0 => {
            error.help("add the closing parenthesis; one in quotes or in a comment does not count")
        }
        open => error.help(format!(
            "the argument also has {open} unclosed `(` of its own; quote any that is plain text"
        )),
    }
}

/// Where the `length` bytes at `offset` of the unread input were typed. The input starts at
/// `place`.
fn locate(state: &State, place: Place, offset: usize, length: usize) -> Span<'_> {
    let address = state.input.address() + offset;
    let tracker = state.tracker.as_ref();
    if let Some(piece) = tracker.and_then(|it| it.input(address..address + length).next()) {
        return state.sources.span(piece.origin);
    }
    // With no source map, an offset can be placed only if the text came straight from the file.
    let start = place.offset as usize;
    let file = state.sources.text(place.source).buffer().text().as_bytes();
    let is_from_file = file
        .get(start..)
        .is_some_and(|it| it.starts_with(&state.input.rest()[..=offset]));
    state.sources.span(match is_from_file {
        true => Location::new(place.source, start + offset, start + offset + length),
        false => state.sources.word_at(place),
    })
}

/// The offset of the opening quote in `text` that most likely lacks its partner.
///
/// An unclosed inner quote takes the closing quote of the string around it, so the one that is left
/// over is rarely at fault. The pair that results from this looks wrong, though: it spans lines,
/// and its first line closes a parenthesis that the string did not open, or its last is indented
/// less.
fn likeliest_unclosed(text: &[u8], quotes: &Pair) -> usize {
    let mut open = Vec::new();
    let (mut unbalanced, mut outdented) = (None, None);
    let (mut at, mut line_start) = (0, 0);
    while at < text.len() {
        if !open.is_empty() && text[at..].starts_with(&quotes.close) {
            if let Some((start, own_line)) = open.pop().filter(|&(_, line)| line < line_start) {
                if unbalanced.is_none() && closes_parenthesis(&text[start + quotes.open.len()..]) {
                    unbalanced = Some(start);
                }
                if indentation(&text[line_start..]) < indentation(&text[own_line..]) {
                    outdented = outdented.or(Some(start));
                }
            }
            at += quotes.close.len().max(1);
        } else if text[at..].starts_with(&quotes.open) {
            open.push((at, line_start));
            at += quotes.open.len();
        } else {
            at += 1;
            if text[at - 1] == b'\n' {
                line_start = at;
            }
        }
    }
    let left_over = open.last().map_or(0, |&(start, _)| start);
    match closes_parenthesis(&text[left_over + quotes.open.len()..]) {
        true => left_over,
        false => unbalanced.or(outdented).unwrap_or(left_over),
    }
}

/// Whether the first line of `text` ends with a `)` that it did not open, as the end of a call
/// does. The pattern of a shell `case` is followed by more.
fn closes_parenthesis(text: &[u8]) -> bool {
    let text = &text[..text.len().min(MAX_LINE)];
    let line = text.split(|&byte| byte == b'\n').next().unwrap_or_default();
    let count = |wanted| memchr::memchr_iter(wanted, line).count();
    let line = line.trim_ascii_end();
    let last = line
        .strip_suffix(b"dnl")
        .unwrap_or(line)
        .trim_ascii_end()
        .last();
    count(b')') > count(b'(')
        && last.is_some_and(|last| !last.is_ascii_alphanumeric() && *last != b';')
}

fn indentation(line: &[u8]) -> usize {
    let widths = line.iter().take(MAX_LINE).map_while(|byte| match byte {
        b' ' => Some(1),
        b'\t' => Some(8),
        _ => None,
    });
    widths.sum()
}
