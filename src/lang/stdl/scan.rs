//! Finds the runs of text that need no work, and what ends each of them.

use std::ops::Range;

use super::keyword::is_directive_line;
use super::token::{name_end, number_end, string_end};
use crate::collections::NameId;
use crate::engine::LineProgress;
use crate::source::Text;

/// Bytes after which a run is cut, so that no step takes long.
const MAX_RUN: usize = 16 * 1024;

/// What a scan comes to next.
#[derive(Debug, Clone)]
pub enum Piece {
    /// Text to copy, which the cursor has passed.
    Run(Range<usize>),
    /// The name of a macro, and where it ends.
    Macro(NameId, usize),
    /// The word `DEFINED` in a condition, and where it ends.
    Defined(usize),
    Comment,
    UnclosedString,
    DirectiveLine,
    End,
}

/// A place in a file, an operand or a definition. Offsets are those of the text's buffer.
#[derive(Debug, Clone)]
pub struct Cursor {
    pub text: Text,
    pub position: usize,
    pub trail: LineProgress,
    is_file: bool,
    /// What ended the last run, kept so that no name is looked up twice.
    ahead: Option<Piece>,
}

impl Cursor {
    /// At the start of a part of one line, which is never a directive.
    #[inline]
    pub fn new(text: Text) -> Self {
        Self {
            position: text.range().start,
            text,
            trail: LineProgress::default(),
            is_file: false,
            ahead: None,
        }
    }

    pub fn of_file(text: &Text) -> Self {
        Self {
            is_file: true,
            ..Self::new(text.clone())
        }
    }

    /// The buffer up to the end of the text.
    #[inline]
    pub fn source(&self) -> &str {
        &self.text.buffer().text()[..self.text.range().end]
    }

    /// Makes the text up to `end` the next piece, a run, whatever it holds.
    pub fn take_run(&mut self, end: usize) -> Range<usize> {
        let run = std::mem::replace(&mut self.position, end)..end;
        self.ahead = Some(Piece::Run(run.clone()));
        run
    }

    /// The next piece. The caller moves the cursor past any but a run. `classify` is given each name
    /// with its end, and says whether it is more than text.
    #[inline]
    pub fn next(&mut self, classify: impl Fn(&str, usize) -> Option<Piece>) -> Piece {
        if let Some(piece) = self.ahead.take() {
            return piece;
        }
        let start = self.position;
        let source = self.source();
        let starts_line = self.is_file && (start == 0 || source.as_bytes()[start - 1] == b'\n');
        if starts_line && is_directive_line(source.as_bytes(), start) {
            return Piece::DirectiveLine;
        }
        match run_end(source, start, classify) {
            (end, Some(piece)) if end == start => piece,
            (end, ahead) => {
                (self.position, self.ahead) = (end, ahead);
                Piece::Run(start..end)
            }
        }
    }
}

/// The end of the run that begins at `start`, and what stands there unless the run was only too long.
#[inline]
fn run_end(
    text: &str,
    start: usize,
    classify: impl Fn(&str, usize) -> Option<Piece>,
) -> (usize, Option<Piece>) {
    let bytes = text.as_bytes();
    let limit = bytes.len().min(start + MAX_RUN);
    let mut at = start;
    while at < limit {
        match bytes[at] {
            b'a'..=b'z' | b'A'..=b'Z' => {
                let end = name_end(bytes, at);
                if let Some(piece) = classify(&text[at..end], end) {
                    return (at, Some(piece));
                }
                at = end;
            }
            b'0'..=b'9' => at = number_end(bytes, at),
            b'"' => match string_end(bytes, at) {
                Some(end) => at = end,
                None => return (at, Some(Piece::UnclosedString)),
            },
            b'!' => return (at, Some(Piece::Comment)),
            b'\n' if is_directive_line(bytes, at + 1) => {
                return (at + 1, Some(Piece::DirectiveLine));
            }
            _ => at += 1,
        }
    }
    let at = text.ceil_char_boundary(at);
    (at, (at == bytes.len()).then_some(Piece::End))
}
