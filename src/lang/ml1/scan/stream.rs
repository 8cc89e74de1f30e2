//! One input stream: a file, or standard input a line at a time.

use std::rc::Rc;

use crate::engine::{Context, Input, Resume};
use crate::lang::ml1::syntax::STARTLINE;
use crate::source::{Origin, Span, Text, TextFormat};

#[derive(Clone)]
pub struct Stream {
    pub name: Rc<str>,
    /// The file, or the latest line of standard input.
    pub text: Text,
    /// Where reading goes on, and the number of the line there if that is known.
    at: usize,
    line: Option<usize>,
    kind: Kind,
    /// Whether S10 has ever selected it.
    pub was_selected: bool,
    /// How often it has been rewound.
    pub rewinds: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    File,
    /// Standard input, of which this many lines have been read.
    Lines(usize),
    Ended,
}

/// A copy that is named and numbered like the lines of `place`.
pub fn copy_of(place: Span<'_>, first_line: usize, text: String) -> Text {
    Text::new(
        text,
        Origin::Named {
            name: place.buffer.name().into_owned(),
            format: TextFormat::default(),
            first_line,
        },
    )
}

pub fn line_start(text: &str, offset: usize) -> usize {
    memchr::memrchr(b'\n', &text.as_bytes()[..offset]).map_or(0, |newline| newline + 1)
}

impl Stream {
    pub fn new(input: &Input) -> Self {
        let (text, kind) = match input {
            Input::Text(text) => (text.clone(), Kind::File),
            Input::Lines => (Text::named(Input::STDIN_NAME, ""), Kind::Lines(0)),
        };
        Self {
            name: text.buffer().short_name().into(),
            text,
            at: 0,
            line: None,
            kind,
            was_selected: false,
            rewinds: 0,
        }
    }

    pub fn is_file(&self) -> bool {
        self.kind == Kind::File
    }

    /// The empty span where reading goes on.
    pub fn position(&self) -> Span<'_> {
        self.text.span_at(self.at..self.at)
    }

    /// Returns whether the stream can be rewound.
    pub fn rewind(&mut self) -> bool {
        if self.is_file() {
            (self.at, self.line) = (0, None);
            self.rewinds += 1;
        }
        self.is_file()
    }

    /// Puts back the end of what was read last, which may be in a copy.
    pub fn unread(&mut self, unread: Span<'_>) {
        self.at = if unread.is_beside(self.text.span()) {
            unread.start
        } else {
            let taken = &self.text.buffer().text()[..self.at];
            taken
                .char_indices()
                .rev()
                .take(unread.as_str().chars().count())
                .last()
                .map_or(self.at, |(at, _)| at)
        };
        self.line = None;
    }

    /// Whether anything is left, after asking for a line of standard input if that is needed.
    pub fn has_more(&mut self, cx: &mut Context<'_>) -> Resume<bool> {
        while self.at == self.text.len() {
            let Kind::Lines(count) = self.kind else {
                return Ok(false);
            };
            match cx.host().read_line()? {
                Some(line) => {
                    self.text = copy_of(self.text.span(), count + 1, line);
                    (self.at, self.line, self.kind) = (0, Some(count + 1), Kind::Lines(count + 1));
                }
                None => self.kind = Kind::Ended,
            }
        }
        Ok(true)
    }

    /// The rest of the line, or of all the text.
    pub fn take(&mut self, is_line_enough: bool) -> Text {
        let rest = &self.text.as_str().as_bytes()[self.at..];
        let newline = is_line_enough
            .then(|| memchr::memchr(b'\n', rest))
            .flatten();
        let taken = self
            .text
            .text_at(self.at..self.at + newline.map_or(rest.len(), |newline| newline + 1));
        self.at = taken.range().end;
        self.line = newline.and(self.line).map(|line| line + 1);
        taken
    }

    /// The rest of the line with its startline and translation, in a copy of the whole line.
    pub fn take_converted_line(
        &mut self,
        has_startline: bool,
        translation: Option<(char, char)>,
    ) -> Text {
        let number = *self
            .line
            .get_or_insert_with(|| self.text.buffer().line_of(self.at));
        let rest = self.take(true);
        let (file, start) = (self.text.as_str(), rest.range().start);
        let mut line = String::with_capacity(rest.len() + 1);
        line.push_str(&file[line_start(file, start)..start]);
        let start = line.len();
        line.extend(has_startline.then_some(STARTLINE));
        match translation {
            Some((from, to)) => line.extend(
                rest.as_str()
                    .chars()
                    .map(|each| if each == from { to } else { each }),
            ),
            None => line.push_str(rest.as_str()),
        }
        let end = line.len();
        copy_of(rest.span(), number, line).text_at(start..end)
    }
}
