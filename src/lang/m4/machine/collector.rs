//! Moves input into the arguments of the innermost call, up to the next token that needs a step.
//!
//! A quarter of a real run is spent here. The loop reads and writes a [`Window`] at a time, so it
//! needs no bounds checks and its state fits in registers.

use super::text;
use crate::collections::{BLOCK, WINDOW, Window};
use crate::engine::{Context, StepKind};
use crate::lang::m4::eval::{ArgumentWriter, State, note_state};
use crate::lang::m4::scan::{Literal, Scanner, Token, class};

/// Returns the token that it stopped at, which is still unread. No token begins `limit` bytes into
/// the input, or later.
#[inline]
pub fn collect(state: &mut State, cx: &mut Context<'_>, limit: usize) -> Token {
    // A string or a comma needs no stop, unless it is tracked, or may cut its argument short.
    let is_simple =
        state.tracker.is_none() && !state.input.has_had_nul() && !state.calls.has_tokens();
    let max_commas = match is_simple {
        true => cx.skippable_steps(StepKind::Match),
        false => 0,
    };
    let mut collector = Collector {
        scanner: Scanner::new(&state.input, &state.delimiters, &state.environment),
        text: state.input.window(),
        end: limit.min(state.input.len()).min(WINDOW),
        at: 0,
        skips_blanks: state.calls.skips_blanks,
        arguments: state.calls.writer(),
        written: 0,
        takes_strings: is_simple,
        commas_left: max_commas,
        last_comma: 0,
    };
    let token = collector.run(cx);

    let Collector { at, written, .. } = collector;
    let (commas, last_comma) = (max_commas - collector.commas_left, collector.last_comma);
    state.calls.skips_blanks = collector.skips_blanks;
    if commas > 0 {
        cx.skip_steps(StepKind::Match, commas);
        if token != Token::Close {
            let place = state.input.place_at(state.input.address() + last_comma);
            state.calls.top_mut().argument_place = place;
        }
    }
    if state.tracker.is_some() {
        // With a tracker, all that was read is leading blanks and then plain text.
        let content = at - written..at;
        track(
            state,
            cx,
            &Literal {
                content,
                ..Literal::plain(at)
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
    let content = &state.input.padded()[literal.content.start..];
    state.calls.append(content, literal.content.len());
    state.input.advance(literal.end);
}

struct Collector<'a> {
    scanner: Scanner<'a>,
    text: &'a Window,
    end: usize,
    at: usize,
    skips_blanks: bool,
    arguments: ArgumentWriter<'a>,
    written: usize,
    takes_strings: bool,
    /// Each comma is a step. So many can be counted without being reported.
    commas_left: usize,
    last_comma: usize,
}

impl Collector<'_> {
    #[inline]
    fn run(&mut self, cx: &mut Context<'_>) -> Token {
        if self.skips_blanks
            && let Some(token) = self.skip_blanks()
        {
            return token;
        }
        while self.at < self.end {
            let (at, written) = (self.at, self.written);
            let (byte, class) = (self.text[at], self.scanner.class(self.text[at]));
            if class & class::QUOTE != 0 {
                if !self.takes_strings {
                    return Token::Mark;
                }
                let copy =
                    |offset, block: &[u8; BLOCK]| self.arguments.write(written + offset, block);
                let Some(length) = self.scanner.quotes().find_closing(self.text, at + 1, copy)
                else {
                    return Token::Mark;
                };
                (self.at, self.written) = (at + length + 2, written + length);
                continue;
            }
            if class & class::MARK != 0
                && let Some(token) = self.scanner.mark(at)
            {
                return token;
            }
            if byte == b',' && *self.arguments.parentheses == 0 {
                match self.comma() {
                    Some(token) => return token,
                    None => continue,
                }
            }
            if class & class::WORD_START != 0 {
                let length = self.scanner.word_length(at);
                if let Some(token) = self.scanner.word(at, length) {
                    return token;
                }
                match self.text[at..].first_chunk::<BLOCK>() {
                    Some(block) if length <= BLOCK => self.arguments.write(written, block),
                    _ => return Token::Word(length),
                }
                (self.at, self.written) = (at + length, written + length);
                continue;
            }
            if class & (class::PUNCTUATION | class::NUL) != 0 {
                let parentheses = &mut *self.arguments.parentheses;
                match byte {
                    b')' if *parentheses == 0 => return Token::Close,
                    b',' => {}
                    b'(' => *parentheses += 1,
                    b')' => {
                        *parentheses -= 1;
                        note_parentheses(cx, *parentheses);
                    }
                    _ => return Token::Nul,
                }
            }
            self.arguments.write(written, &[byte]);
            (self.at, self.written) = (at + 1, written + 1);
        }
        Token::None
    }

    /// Begins the next argument. Returns the token to stop at, unless that argument's text has begun.
    #[inline]
    fn comma(&mut self) -> Option<Token> {
        if self.commas_left == 0 {
            return Some(Token::Comma);
        }
        self.commas_left -= 1;
        self.arguments.begin_argument(self.written);
        (self.last_comma, self.at) = (self.at, self.at + 1);
        self.skip_blanks()
    }

    /// Returns the token to stop at, unless the argument's text has begun.
    #[inline(always)] // Otherwise the collector cannot stay in registers.
    fn skip_blanks(&mut self) -> Option<Token> {
        while self.at < self.end {
            let class = self.scanner.class(self.text[self.at]);
            if class & class::BLANK == 0 {
                self.skips_blanks = false;
                return None;
            }
            if class & class::MARK != 0
                && let Some(token) = self.scanner.mark(self.at)
            {
                self.skips_blanks = token == Token::Incomplete;
                return Some(token);
            }
            self.at += 1;
        }
        self.skips_blanks = true;
        Some(Token::None)
    }
}

/// The content of a token at the start of the input is about to be appended to the arguments.
#[cold]
fn track(state: &mut State, cx: &mut Context<'_>, literal: &Literal) {
    let (address, content) = (state.input.address(), &literal.content);
    if let Some(tracker) = state.tracker.as_mut().filter(|_| !content.is_empty()) {
        let from = address + content.start..address + content.end;
        let to = state.calls.text().len();
        text::track_argument(tracker, &state.sources, cx, literal.kind, from, to);
    }
}

#[inline(never)]
fn note_parentheses(cx: &mut Context<'_>, open: usize) {
    note_state(cx, "open parentheses", || open.to_string());
}
