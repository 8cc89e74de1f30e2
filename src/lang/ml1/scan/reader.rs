//! Reads the source text from the input streams, as S10, S23, S1, S16 and S17 direct.
//!
//! The machine scans a *window* of the source. Usually that is the rest of a file, and nothing is
//! copied. Where startlines or a translation change the text, it is a copy of one line. Where a
//! construction spans such lines, or lines of standard input, it is a copy of all of them.
//! [`Reader::locate`] maps a span in a copy back to the file.

use std::rc::Rc;

use super::stream::{Stream, copy_of, line_start};
use crate::engine::{Context, Input, Resume, SetupError};
use crate::lang::ml1::environment::{System, Variables};
use crate::lang::ml1::syntax::{Letters, STARTLINE, count_newlines};
use crate::source::{Span, Text};

const MAX_STREAMS: usize = 5;
/// Added to a stream's number in S10 to rewind it.
const REWIND: i64 = 100;

/// The result of an attempt to read.
pub enum Fetched {
    /// More source text. It may begin inside its buffer.
    Text(Text),
    /// The stream with this number has ended, and S10 is to revert.
    EndOfStream(i64),
    /// The stream with this number has been rewound, and S10 is to name it.
    Rewound(i64),
    End,
    Fatal(String),
}

/// Lines that are being joined because a construction spans them.
#[derive(Clone)]
pub struct JoinedLines {
    pub text: String,
    /// Where the scan goes on in it.
    pub at: usize,
    /// A place in its first line.
    first: Text,
}

impl JoinedLines {
    pub fn to_text(&self) -> Text {
        copy_of(
            self.first.span(),
            self.first.span().line(),
            self.text.clone(),
        )
    }
}

#[derive(Clone)]
pub struct Reader {
    streams: Vec<Stream>,
    /// The stream that the end of the window came from.
    latest: Option<usize>,
    has_ended: bool,
    has_made_startlines: bool,
    has_made_copies: bool,
    /// Whether the last character handed out ended a line.
    is_at_line_start: bool,
    joined: Option<JoinedLines>,
    /// The offset in the window up to which ML/I, reading a character at a time, would have read.
    read: usize,
    is_read_to_line_end: bool,
    /// The line number that messages give for the last character read.
    line: i64,
    /// That of the latest MCGO, which may have left the window by the time its label is missed.
    jump_line: i64,
}

impl Reader {
    pub fn new(inputs: &[Input]) -> Result<Self, SetupError> {
        if !(1..=MAX_STREAMS).contains(&inputs.len()) {
            return Err(SetupError(format!(
                "ML/I reads from 1 to {MAX_STREAMS} input streams"
            )));
        }
        Ok(Self {
            streams: inputs.iter().map(Stream::new).collect(),
            latest: None,
            has_ended: false,
            has_made_startlines: false,
            has_made_copies: false,
            is_at_line_start: true,
            joined: None,
            read: 0,
            is_read_to_line_end: true,
            line: 0,
            jump_line: 0,
        })
    }

    /// A reader for a query, which reads nothing but can still locate spans.
    pub fn closed(&self) -> Self {
        Self {
            streams: self.streams.clone(),
            has_ended: true,
            joined: None,
            ..*self
        }
    }

    /// The empty window before the first stream.
    pub fn initial_window(&self) -> Text {
        self.streams[0].text.text_at(0..0)
    }

    #[inline]
    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    #[inline]
    pub fn has_made_startlines(&self) -> bool {
        self.has_made_startlines
    }

    pub fn joined(&self) -> Option<&JoinedLines> {
        self.joined.as_ref()
    }

    /// The text of each stream: a whole file, or the latest line of standard input.
    pub fn texts(&self) -> impl Iterator<Item = &Text> {
        self.streams.iter().map(|stream| &stream.text)
    }

    /// The number and text of each stream that S10 has never selected.
    pub fn unselected(&self) -> impl Iterator<Item = (usize, &Text)> {
        let streams = (1..).zip(&self.streams);
        streams
            .filter_map(|(number, stream)| (!stream.was_selected).then_some((number, &stream.text)))
    }

    /// The text of a stream that [`Fetched::Rewound`] named, and how often it has been rewound.
    pub fn rewound(&self, number: i64) -> (&Text, u64) {
        let stream = &self.streams[number as usize - 1];
        (&stream.text, stream.rewinds)
    }

    /// Everything about the reader that decides what it reads next, for the proof of a loop.
    pub fn describe_position(&self) -> String {
        let offsets = self.streams.iter().map(|stream| stream.position().start);
        let offsets: Vec<usize> = offsets.collect();
        format!("{offsets:?} {} {}", self.is_at_line_start, self.heap_size())
    }

    pub fn heap_size(&self) -> usize {
        self.joined.as_ref().map_or(0, |joined| joined.text.len())
    }

    /// Reads from the stream that S10 selects: one line if lines are being joined, or else the
    /// rest.
    pub fn fetch(&mut self, variables: &Variables, cx: &mut Context<'_>) -> Resume<Fetched> {
        let selected = variables[System::Input];
        let index = |number: i64| {
            usize::try_from(number)
                .ok()?
                .checked_sub(1)
                .filter(|&at| at < self.streams.len())
        };
        let index = match (index(selected), index(selected.saturating_sub(REWIND))) {
            (Some(index), _) => index,
            (None, Some(index)) => return Ok(self.rewind(index, selected - REWIND)),
            (None, None) if selected == 0 => return Ok(self.end()),
            (None, None) => {
                return Ok(Fetched::Fatal(format!(
                    "S10 has illegal value, viz \"{selected}\""
                )));
            }
        };
        self.streams[index].was_selected = true;
        if !self.streams[index].has_more(cx)? {
            return Ok(if selected == variables[System::Revert] {
                self.end()
            } else {
                Fetched::EndOfStream(selected)
            });
        }
        let translation = variables
            .character(System::TranslatedFrom)
            .zip(variables.character(System::TranslatedTo));
        let are_lines_marked = variables[System::Startlines] != 0;
        let has_startline = are_lines_marked && self.is_at_line_start;
        let stream = &mut self.streams[index];
        let text = if has_startline || translation.is_some() {
            self.has_made_copies = true;
            stream.take_converted_line(has_startline, translation)
        } else {
            stream.take(are_lines_marked || self.joined.is_some())
        };
        self.latest = Some(index);
        self.has_made_startlines |= has_startline;
        self.is_at_line_start = text.as_str().ends_with('\n');
        Ok(Fetched::Text(text))
    }

    fn rewind(&mut self, index: usize, number: i64) -> Fetched {
        match self.streams[index].rewind() {
            true => Fetched::Rewound(number),
            false => Fetched::Fatal(format!("Cannot rewind input stream {number}")),
        }
    }

    /// The input as a whole ends with a newline, which is added if need be.
    fn end(&mut self) -> Fetched {
        if std::mem::replace(&mut self.is_at_line_start, true) {
            self.has_ended = true;
            return Fetched::End;
        }
        self.has_made_copies = true;
        let end = self.streams[self.latest.take().unwrap_or_default()].position();
        // Unless it is to be joined to its line, it comes in a copy of that line, and so has a
        // place.
        let start = if self.joined.is_some() {
            end.start
        } else {
            line_start(end.buffer.text(), end.start)
        };
        let line = &end.buffer.text()[start..end.start];
        Fetched::Text(
            copy_of(end, end.line(), format!("{line}\n")).text_at(line.len()..line.len() + 1),
        )
    }

    /// Notes that `window` is the new window.
    pub fn open(&mut self, window: &Text) {
        self.read = window.range().start;
    }

    /// Returns what has not been read of the window to its stream, so that it is read again under
    /// new settings. The window ends after the atom that was read last.
    pub fn unread_rest(&mut self, window: &mut Text, letters: Letters) {
        let (text, range) = (window.buffer().text(), window.range());
        let mut end = text.ceil_char_boundary(self.read);
        if end < range.end && letters.is_inside_word(text.as_bytes(), end) {
            end = letters.atom_end(&text.as_bytes()[..range.end], end);
        }
        self.unread(window.span_at(end..range.end));
        *window = window.text_at(range.start..end);
    }

    fn unread(&mut self, unread: Span<'_>) {
        self.has_ended = false;

        let Some(stream) = self
            .latest
            .map(|index| &mut self.streams[index])
            .filter(|_| unread.start < unread.end)
        else {
            return;
        };
        stream.unread(unread);
        self.is_at_line_start = self.is_read_to_line_end;
    }

    /// Notes that the window has been read up to `offset`, and adds the lines that began to S2.
    #[inline]
    pub fn read_to(
        &mut self,
        window: &str,
        offset: usize,
        variables: &mut Variables,
        cx: &mut Context<'_>,
    ) {
        let Some([.., last]) = window.as_bytes().get(self.read..offset) else {
            return;
        };
        let before_last = std::mem::replace(&mut self.read, offset)..offset - 1;
        let began_line = std::mem::replace(&mut self.is_read_to_line_end, *last == b'\n');
        let lines = i64::from(began_line) + count_newlines(window, before_last);
        if lines > 0 {
            variables.add(System::SourceLine, lines, cx);
            self.line = variables[System::SourceLine];
        }
    }

    pub fn note_jump(&mut self, line: i64) {
        self.jump_line = line;
    }

    pub fn jump_line(&self) -> i64 {
        self.jump_line
    }

    /// The line number that messages give for an offset in the window.
    pub fn line_at(&self, window: &str, offset: usize) -> i64 {
        let at_read = self.line.wrapping_add(i64::from(self.is_read_to_line_end));
        let between = count_newlines(window, offset.min(self.read)..offset.max(self.read));
        at_read.wrapping_add(if offset < self.read {
            -between
        } else {
            between
        })
    }

    /// Starts to join lines, from the one in which `rest` of the window begins. Returns its new
    /// offset.
    pub fn begin_joining(&mut self, rest: Span<'_>) -> usize {
        let start = line_start(rest.buffer.text(), rest.start);
        let text = rest.buffer.text()[start..rest.end].into();
        self.joined = Some(JoinedLines {
            text,
            at: rest.start - start,
            first: rest.to_text(),
        });
        self.has_made_copies = true;
        self.read -= start;
        rest.start - start
    }

    pub fn join(&mut self, line: &str) {
        if let Some(joined) = &mut self.joined {
            joined.text.push_str(line);
        }
    }

    /// The joined lines as the new window.
    pub fn end_joining(&mut self) -> Option<Text> {
        let JoinedLines { text, at, first } = self.joined.take()?;
        let end = text.len();
        Some(copy_of(first.span(), first.span().line(), text).text_at(at..end))
    }

    /// The name of the stream from whose file or copy `span` comes.
    pub fn name_of(&self, span: Span<'_>) -> &str {
        let stream = self
            .streams
            .iter()
            .find(|stream| stream.text.buffer().name() == span.buffer.name());
        stream.map_or("query", |stream| &stream.name)
    }

    /// The same characters in the input file, if `span` lies in a copy of some of its lines.
    #[inline]
    pub fn locate<'a>(&'a self, span: Span<'a>) -> Span<'a> {
        if self.has_made_copies {
            self.locate_copy(span)
        } else {
            span
        }
    }

    #[cold]
    fn locate_copy<'a>(&'a self, span: Span<'a>) -> Span<'a> {
        if span.buffer.path().is_some() || span.buffer.is_built() {
            return span;
        }
        let files = || {
            self.streams
                .iter()
                .filter(|stream| stream.is_file())
                .map(|stream| &stream.text)
        };
        let is_copy = files().all(|file| !Rc::ptr_eq(file.buffer(), span.buffer));
        let Some(file) = files().find(|file| is_copy && file.buffer().name() == span.buffer.name())
        else {
            return span;
        };
        let offset = |offset: usize| {
            let (copy, original) = (span.buffer.text(), file.buffer().text());
            let before = &copy[line_start(copy, offset)..offset];
            let column = before
                .strip_prefix(STARTLINE)
                .unwrap_or(before)
                .chars()
                .count();
            let line = file.buffer().line_range(span.buffer.line_of(offset));
            original[line.clone()]
                .char_indices()
                .nth(column)
                .map_or(line.end, |(at, _)| line.start + at)
        };
        file.span_at(offset(span.start)..offset(span.end))
    }
}
