//! Moves input into the arguments of the innermost call, up to the next token that needs a step.
//!
//! Most of a run is spent here, so the loop keeps its position in a local variable and appends
//! plain text, with its parentheses, in runs.

use std::ops::Range;

use super::text;
use crate::engine::{Context, StepKind};
use crate::lang::m4::eval::{State, note_state};
use crate::lang::m4::scan::{Literal, Scanner, TextKind, Token, class};

/// Returns the token that it stopped at, which is still unread. No token begins `limit` bytes into
/// the input, or later.
#[inline]
pub fn collect(state: &mut State, cx: &mut Context<'_>, limit: usize) -> Token {
    match state.tracker.is_some() || state.input.has_had_nul() || state.calls.has_tokens() {
        true => collect_as::<true>(state, cx, limit),
        false => collect_as::<false>(state, cx, limit),
    }
}

/// Appends the string or comment at the start of the input.
pub fn collect_literal(state: &mut State, cx: &mut Context<'_>, literal: &Literal) {
    let (address, content) = (state.input.address(), &literal.content);
    if let Some(tracker) = state.tracker.as_mut().filter(|_| !content.is_empty()) {
        let (from, to) = (
            address + content.start..address + content.end,
            state.calls.text().len(),
        );
        text::track_argument(tracker, &state.sources, cx, literal.kind, from, to);
    }
    state
        .calls
        .append(&state.input.padded()[content.start..], content.len());
    state.input.advance(literal.end);
}

#[inline(never)]
fn collect_as<const TRACKS: bool>(state: &mut State, cx: &mut Context<'_>, limit: usize) -> Token {
    let mut scanner = Scanner::new(&state.input, &state.delimiters, &state.environment, limit);
    if state.calls.skips_blanks {
        if !scanner.skip_blanks() {
            state.input.advance(scanner.offset());
            return Token::Incomplete;
        }
        state.calls.skips_blanks = false;
    }
    // Reports a range of the input that has been appended, up to the offset `end`.
    let mut track = |cx: &mut Context<'_>, kind, range: Range<usize>, end: usize| {
        if TRACKS
            && !range.is_empty()
            && let Some(tracker) = &mut state.tracker
        {
            let from = state.input.address() + range.start..state.input.address() + range.end;
            text::track_argument(tracker, &state.sources, cx, kind, from, end - range.len());
        }
    };
    let skippable = if TRACKS {
        0
    } else {
        cx.skippable_steps(StepKind::Match)
    };
    let mut commas_left = skippable;

    // What follows the last comma that began an argument without a stop.
    let mut last_comma = 0;
    // Where the plain text that has not been tracked yet begins.
    let mut plain = scanner.offset();
    let mut out = state.calls.writer(scanner.rest().len());
    let stop = loop {
        let Some((byte, class)) = scanner.peek() else {
            break Token::None;
        };
        if class & class::QUOTE != 0 {
            if TRACKS && state.input.has_had_nul() {
                break Token::Mark;
            }
            let Some(length) =
                scanner.simple_string(|offset, block| out.text.write_ahead(offset, block))
            else {
                break Token::Mark;
            };
            let at = scanner.offset();
            track(cx, TextKind::Plain, plain..at, out.text.len());
            out.text.skip(length);
            track(
                cx,
                TextKind::String,
                at + 1..at + 1 + length,
                out.text.len(),
            );
            scanner.advance(length + 2);
            plain = scanner.offset();
            continue;
        }
        if class & class::MARK != 0
            && let Some(token) = scanner.mark()
        {
            break token;
        }
        match byte {
            b',' if *out.parentheses == 0 => {
                // A comma is a step, which can be counted here if nothing observes it.
                if commas_left == 0 {
                    break Token::Comma;
                }
                commas_left -= 1;
                out.begin_argument();
                last_comma = scanner.rest().len();
                scanner.advance(1);
                if !scanner.skip_blanks() {
                    out.skip_blanks();
                    break Token::Incomplete;
                }
                continue;
            }
            _ if class & class::WORD_START != 0 => {
                let length = scanner.word_length();
                if let Some(token) = scanner.word(length) {
                    break token;
                }
                out.text.append(scanner.rest(), length);
                scanner.advance(length);
                continue;
            }
            _ if class & (class::PUNCTUATION | class::NUL) == 0 => {}
            b')' if *out.parentheses == 0 => {
                last_comma = 0;
                break Token::Close;
            }
            b')' => {
                *out.parentheses -= 1;
                note_parentheses(cx, *out.parentheses);
            }
            b'(' => *out.parentheses += 1,
            b',' => {}
            _ => break Token::Nul,
        }
        out.text.push(byte);
        scanner.advance(1);
    };
    let length = scanner.offset();
    track(cx, TextKind::Plain, plain..length, out.text.len());
    drop(out);
    cx.count_steps(skippable - commas_left);

    if last_comma != 0 {
        state.calls.top_mut().argument_place = state
            .input
            .place_at(state.input.address() + state.input.padded().len() - last_comma);
    }
    state.input.advance(length);
    stop
}

#[cold]
#[inline(never)]
fn note_parentheses(cx: &mut Context<'_>, open: usize) {
    note_state(cx, "open parentheses", || open.to_string());
}
