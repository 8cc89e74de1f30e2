//! Splits a text into runs that are copied, and the macro names, comments and directives between.

use std::ops::Range;

use super::environment::Macros;
use super::syntax::{
    Directive, group_end, is_directive_line, line_end, name_end, number_end, string_end,
};
use crate::collections::NameId;
use crate::engine::LineProgress;
use crate::source::{Span, Text};

/// Bytes after which a run is cut, so that no step takes long.
const MAX_RUN: usize = 16 * 1024;

/// What a scan finds next.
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
    text: Text,
    position: usize,
    progress: LineProgress,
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
            progress: LineProgress::default(),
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

    /// At the start of the operand of the directive that this cursor has just read.
    pub fn in_operand(&self, directive: &Directive) -> Self {
        Self {
            progress: self.progress,
            ..Self::new(directive.operand().clone())
        }
    }

    pub fn text(&self) -> &Text {
        &self.text
    }

    /// The text that has not been scanned yet.
    pub fn rest(&self) -> Span<'_> {
        self.text.span_at(self.position..self.text.range().end)
    }

    /// The buffer up to the end of the text.
    #[inline]
    pub fn source(&self) -> &str {
        &self.text.buffer().text()[..self.text.range().end]
    }

    /// Moves to `end`, and returns the range that was passed.
    pub fn advance_to(&mut self, end: usize) -> Range<usize> {
        std::mem::replace(&mut self.position, end)..end
    }

    /// See [`LineProgress::begin`].
    pub fn note_construction(&mut self, start: usize) -> LineProgress {
        self.progress.begin(start)
    }

    /// See [`LineProgress::copy`].
    #[inline]
    pub fn note_copy(&mut self, range: Range<usize>) -> LineProgress {
        let bytes = self.text.buffer().text().as_bytes();
        self.progress.copy(range.start, &bytes[range])
    }

    /// Reads the directive line at the cursor.
    #[inline]
    pub fn read_directive(&mut self) -> Directive {
        let (directive, next_line) = Directive::read(&self.text, self.position);
        self.position = next_line;
        directive
    }

    /// Skips to the directive that ends the current group of lines.
    pub fn skip_group(&mut self) -> Range<usize> {
        self.advance_to(group_end(self.source().as_bytes(), self.position))
    }

    /// Skips the comment at the cursor and the comment lines just below it, up to `max_lines`.
    /// Also returns the number of line endings that were skipped.
    pub fn skip_comments(&mut self, max_lines: usize) -> (Range<usize>, usize) {
        let bytes = self.source().as_bytes();
        let (mut end, mut lines) = (self.position, 0);
        while lines < max_lines && bytes.get(end) == Some(&b'!') {
            end = line_end(bytes, end);
            if end < bytes.len() {
                (end, lines) = (end + 1, lines + 1);
            }
        }
        (self.advance_to(end), lines)
    }

    /// Makes the rest of the line the next piece, a run, whatever it holds.
    pub fn take_line_as_run(&mut self) -> Range<usize> {
        let run = self.advance_to(line_end(self.source().as_bytes(), self.position));
        self.ahead = Some(Piece::Run(run.clone()));
        run
    }

    /// The next piece. The caller moves the cursor past any but a run.
    #[inline]
    pub fn next(&mut self, macros: &Macros, is_condition: bool) -> Piece {
        if let Some(piece) = self.ahead.take() {
            return piece;
        }
        let start = self.position;
        let source = self.source();
        let starts_line = self.is_file && (start == 0 || source.as_bytes()[start - 1] == b'\n');
        if starts_line && is_directive_line(source.as_bytes(), start) {
            return Piece::DirectiveLine;
        }
        let classify = |name: &str, end| {
            if is_condition && name.eq_ignore_ascii_case("DEFINED") {
                return Some(Piece::Defined(end));
            }
            macros.id(name).map(|id| Piece::Macro(id, end))
        };
        match run_end(source, start, classify) {
            (end, Some(piece)) if end == start => piece,
            (end, ahead) => {
                (self.position, self.ahead) = (end, ahead);
                Piece::Run(start..end)
            }
        }
    }
}

/// The end of the run that begins at `start`, and the piece there unless the run was cut for its
/// length. `classify` gets each name with its end, and says whether it is more than text.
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
