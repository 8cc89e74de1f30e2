//! Moves input into the arguments of the innermost call, up to the next token that needs a step.
//!
//! A quarter of a real run is spent here. The loop reads and writes arrays of one fixed length, so
//! it needs no checks of bounds and its state fits in registers.

use super::text;
use crate::collections::{BLOCK, WINDOW};
use crate::engine::{Context, StepKind};
use crate::lang::m4::eval::{State, note_state};
use crate::lang::m4::scan::{Literal, Scanner, TextKind, Token, class};

/// Returns the token that it stopped at, which is still unread. No token begins `limit` bytes into
/// the input, or later.
#[inline(always)]
pub fn collect(state: &mut State, cx: &mut Context<'_>, limit: usize) -> Token {
    let padded = state.input.padded();
    let scanner = Scanner::new(&state.input, &state.delimiters, &state.environment);
    let (text, end) = (
        state.input.window(),
        limit.min(state.input.len()).min(WINDOW),
    );
    // Strings and commas need no stop unless they have to be tracked, cut or observed.
    let is_simple =
        state.tracker.is_none() && !state.input.has_had_nul() && !state.calls.has_tokens();
    let quote = if is_simple { class::QUOTE } else { 0 };
    let max_commas = if is_simple {
        cx.skippable_steps(StepKind::Match)
    } else {
        0
    };

    let mut skips_blanks = state.calls.skips_blanks;
    let mut arguments = state.calls.writer();
    let (mut at, mut written, mut commas, mut last_comma) = (0, 0, 0, 0);
    let token = 'arguments: loop {
        while skips_blanks {
            if at >= end {
                std::hint::cold_path();
                break 'arguments Token::None;
            }
            let class = scanner.class(text[at]);
            if class & class::BLANK == 0 {
                skips_blanks = false;
                break;
            }
            if class & class::MARK != 0
                && let Some(token) = scanner.mark(at)
            {
                skips_blanks = !matches!(token, Token::Mark);
                break 'arguments token;
            }
            at += 1;
        }
        loop {
            if at >= end {
                break 'arguments Token::None;
            }
            let (byte, class) = (text[at], scanner.class(text[at]));
            if class & quote != 0 {
                let copy = |offset: usize, block: &_| arguments.write(written + offset, block);
                let Some(length) = state.delimiters.find_closing_byte(text, at + 1, copy) else {
                    std::hint::cold_path();
                    break 'arguments Token::Mark;
                };
                (at, written) = (at + length + 2, written + length);
                continue;
            }
            if class & class::MARK != 0
                && let Some(token) = scanner.mark(at)
            {
                break 'arguments token;
            }
            if byte == b')' && *arguments.parentheses == 0 {
                break 'arguments Token::Close;
            }
            if byte == b',' && *arguments.parentheses == 0 {
                if commas == max_commas {
                    std::hint::cold_path();
                    break 'arguments Token::Comma;
                }
                arguments.begin_argument(written);
                (commas, last_comma, at, skips_blanks) = (commas + 1, at, at + 1, true);
                break;
            }
            if class & class::WORD_START != 0 {
                let (length, token) = scanner.word(&padded[at..]);
                match token {
                    Some(token) => break 'arguments token,
                    None if length > BLOCK => break 'arguments Token::Word(length),
                    None => arguments.write(written, text[at..].first_chunk().unwrap()),
                }
                (at, written) = (at + length, written + length);
                continue;
            }
            if class & (class::PUNCTUATION | class::NUL) != 0 {
                match byte {
                    b')' => {
                        *arguments.parentheses -= 1;
                        note_parentheses(cx, *arguments.parentheses);
                    }
                    b'(' => *arguments.parentheses += 1,
                    b',' => {}
                    _ => break 'arguments Token::Nul,
                }
            }
            arguments.write_byte(written, byte);
            (at, written) = (at + 1, written + 1);
        }
    };

    state.calls.skips_blanks = skips_blanks;
    cx.count_steps(commas);
    if commas > 0 && !matches!(token, Token::Close) {
        let place = state.input.place_at(state.input.address() + last_comma);
        state.calls.top_mut().argument_place = place;
    }
    if state.tracker.is_some() {
        let content = at - written..at;
        track(
            state,
            cx,
            &Literal {
                kind: TextKind::Plain,
                content,
                end: at,
            },
        );
    }
    state.calls.extend_by(written);
    state.input.advance(at);
    token
}

/// Appends the token at the start of the input.
pub fn collect_literal(state: &mut State, cx: &mut Context<'_>, literal: &Literal) {
    track(state, cx, literal);
    let content = &literal.content;
    state
        .calls
        .append(&state.input.padded()[content.start..], content.len());
    state.input.advance(literal.end);
}

#[cold]
fn track(state: &mut State, cx: &mut Context<'_>, literal: &Literal) {
    let (address, content) = (state.input.address(), &literal.content);
    if let Some(tracker) = state.tracker.as_mut().filter(|_| !content.is_empty()) {
        let (from, to) = (
            address + content.start..address + content.end,
            state.calls.text().len(),
        );
        text::track_argument(tracker, &state.sources, cx, literal.kind, from, to);
    }
}

#[cold]
#[inline(never)]
fn note_parentheses(cx: &mut Context<'_>, open: usize) {
    note_state(cx, "open parentheses", || open.to_string());
}
