//! Moves input into the arguments of the innermost call, up to the next token that needs a step.
//!
//! Most of a run is spent here, so the loop keeps its position in a local variable and appends
//! plain text, with its parentheses, in runs.

use std::ops::Range;

use super::text::{self, TextKind};
use crate::engine::{Context, StepKind};
use crate::lang::m4::eval::{Calls, State, note_state};
use crate::lang::m4::provenance::Tracker;
use crate::lang::m4::scan::{Input, Scanner, Token, class};
use crate::lang::m4::sources::Sources;

/// Returns the token that it stopped at, which is still unread. No token begins `limit` bytes into
/// the input, or later.
#[inline]
pub fn collect(state: &mut State, cx: &mut Context<'_>, limit: usize) -> Token {
    match state.tracker {
        Some(_) => collect_as::<true>(state, cx, limit),
        None => collect_as::<false>(state, cx, limit),
    }
}

#[inline(never)]
fn collect_as<const TRACKS: bool>(state: &mut State, cx: &mut Context<'_>, limit: usize) -> Token {
    let mut collector = Collector::<TRACKS> {
        input: &state.input,
        calls: &mut state.calls,
        tracker: state.tracker.as_deref_mut(),
        sources: &state.sources,
        cx,
        last_comma: None,
    };
    let scanner = Scanner::new(&state.input, &state.delimiters, &state.environment);
    let (length, stop) = collector.run(scanner, limit);
    if let Some(offset) = collector.last_comma {
        let place = state.input.place_at(state.input.address() + offset);
        state.calls.top_mut().argument_place = place;
    }
    state.input.advance(length);
    stop
}

struct Collector<'a, 'c, const TRACKS: bool> {
    input: &'a Input,
    calls: &'a mut Calls,
    tracker: Option<&'a mut Tracker>,
    sources: &'a Sources,
    cx: &'a mut Context<'c>,
    /// The offset of the last comma that began an argument without a stop.
    last_comma: Option<usize>,
}

impl<const TRACKS: bool> Collector<'_, '_, TRACKS> {
    /// Returns the number of bytes that it has dealt with.
    #[inline]
    fn run(&mut self, scanner: Scanner<'_>, limit: usize) -> (usize, Token) {
        let text = scanner.text;
        let searched = &text[..limit.min(text.len())];
        let mut parentheses = self.calls.top().parentheses;
        let stops_at_commas = TRACKS || self.calls.has_tokens();
        let mut at = 0;
        if self.calls.skips_blanks && !self.skip_blanks(scanner, &mut at) {
            return (at, Token::Incomplete);
        }
        // Where the plain text that has not been appended yet begins.
        let mut plain = at;
        let stop = loop {
            let Some(&byte) = searched.get(at) else {
                break Token::None;
            };
            let class = scanner.delimiters.class(byte);
            if class & class::MARK != 0 {
                let (kind, content, end) = match scanner.marked_token(at, class) {
                    Some(Token::String(length)) => (
                        TextKind::String,
                        scanner.inside_quotes(at, length),
                        at + length,
                    ),
                    Some(Token::Comment(length)) => {
                        (TextKind::Comment, at..at + length, at + length)
                    }
                    Some(token) => break token,
                    None => (TextKind::Plain, at..at, at),
                };
                if kind != TextKind::Plain {
                    self.append(text, TextKind::Plain, plain..at);
                    self.append(text, kind, self.input.before_nul(content));
                    (plain, at) = (end, end);
                    continue;
                }
            }
            if class & class::WORD_START != 0 {
                let end = scanner.end_of_word(at);
                match scanner.name(at, end) {
                    Some(token) => break token,
                    None => at = end,
                }
            } else if class & (class::PUNCTUATION | class::NUL) == 0 {
                at += 1;
            } else if byte == b',' && parentheses == 0 {
                // A comma is a step, which can be counted here if nothing observes it.
                if stops_at_commas || !self.cx.skip_steps(StepKind::Match, 1) {
                    break Token::Comma;
                }
                self.append(text, TextKind::Plain, plain..at);
                self.calls.begin_argument();
                (self.last_comma, at) = (Some(at), at + 1);
                let is_decided = self.skip_blanks(scanner, &mut at);
                plain = at;
                if !is_decided {
                    break Token::Incomplete;
                }
            } else {
                match byte {
                    b')' if parentheses == 0 => break Token::Close,
                    b')' => {
                        parentheses -= 1;
                        note_state(self.cx, "open parentheses", || parentheses.to_string());
                    }
                    b'(' => parentheses += 1,
                    b',' => {}
                    _ => break Token::Nul,
                }
                at += 1;
            }
        };
        self.append(text, TextKind::Plain, plain..at);
        self.calls.top_mut().parentheses = parentheses;
        (at, stop)
    }

    /// Returns false if more input is needed to find the end of the blanks.
    #[inline]
    fn skip_blanks(&mut self, scanner: Scanner<'_>, at: &mut usize) -> bool {
        let (end, is_decided) = scanner.end_of_blanks(*at);
        (*at, self.calls.skips_blanks) = (end, !is_decided);
        is_decided
    }

    #[inline(always)]
    fn append(&mut self, text: &[u8], kind: TextKind, range: Range<usize>) {
        if range.is_empty() {
            return;
        }
        if TRACKS && let Some(tracker) = &mut self.tracker {
            let (address, offset) = (self.input.address(), self.calls.text().len());
            let from = address + range.start..address + range.end;
            text::track_argument(tracker, self.sources, self.cx, kind, from, offset);
        }
        self.calls
            .append(&text[range.start..], range.end - range.start);
    }
}
