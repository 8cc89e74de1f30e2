//! Where diversion 0 goes, and the conversion of its bytes to the engine's text.

use crate::engine::{Action, Channel, Context};
use crate::lang::m4::functions;
use crate::lang::m4::options::LineFilter;
use crate::lang::m4::provenance::{Movement, Slot};
use crate::source::{Span, raw};

#[derive(Clone)]
pub enum Sink {
    Direct,
    Filtered(Filter),
    /// For an evaluator, which computes its answer from the whole expansion.
    Captured(Vec<u8>),
}

impl Sink {
    pub fn new(filter: Option<LineFilter>) -> Self {
        filter.map_or(Self::Direct, |filter| {
            Self::Filtered(Filter {
                filter,
                line: Vec::new(),
                lines: 0,
            })
        })
    }

    #[inline]
    pub fn write(&mut self, cx: &mut Context<'_>, bytes: &[u8], movement: Option<&Movement<'_>>) {
        match self {
            Self::Direct => write_output(cx, bytes, movement),
            Self::Filtered(filter) => filter.write(cx, bytes, movement),
            Self::Captured(text) => text.extend_from_slice(bytes),
        }
    }

    /// The bytes that it holds back.
    pub fn pending(&self) -> &[u8] {
        match self {
            Self::Direct => &[],
            Self::Filtered(filter) => &filter.line,
            Self::Captured(text) => text,
        }
    }

    /// Writes a last line that has no line ending. Returns whether there was one.
    pub fn flush(&mut self, cx: &mut Context<'_>, at: Span<'_>) -> bool {
        match self {
            Self::Filtered(filter) if !filter.line.is_empty() => {
                filter.end_line(cx, Some(at).filter(|_| cx.wants_transfers()));
                true
            }
            _ => false,
        }
    }
}

#[derive(Clone)]
pub struct Filter {
    filter: LineFilter,
    line: Vec<u8>,
    lines: usize,
}

impl Filter {
    #[inline(never)]
    fn write(&mut self, cx: &mut Context<'_>, bytes: &[u8], movement: Option<&Movement<'_>>) {
        let mut start = 0;
        while start < bytes.len() {
            let line_end = memchr::memchr(b'\n', &bytes[start..]);
            let end = line_end.map_or(bytes.len(), |at| start + at + 1);
            if let Some(movement) = movement {
                movement.report(cx, start..end, Slot::Line.at(self.line.len()));
            }
            self.line.extend_from_slice(&bytes[start..end]);
            if line_end.is_some() {
                self.end_line(cx, movement.map(|movement| movement.at));
            }
            start = end;
        }
    }

    /// `at` is given if transfers are wanted.
    fn end_line(&mut self, cx: &mut Context<'_>, at: Option<Span<'_>>) {
        self.lines += 1;
        let mut result = functions::Output {
            copies: at.map(|_| Vec::new()),
            ..functions::Output::default()
        };
        (self.filter)(&self.line, self.lines, &mut result);
        self.line.clear();
        let Some(at) = at else {
            return write_output(cx, &result.text, None);
        };
        // Text that the filter computed is attributed to the text that it replaces.
        let (mut read, mut written) = (0, 0);
        let mut write = |from: usize, bytes: &[u8]| {
            let movement = Movement::stored(Slot::Line.at(from), Action::Internal, at);
            write_output(cx, bytes, Some(&movement));
        };
        for copy in result.copies.iter().flatten() {
            write(read, &result.text[written..copy.to]);
            (read, written) = (copy.from + copy.len, copy.to + copy.len);
            write(copy.from, &result.text[copy.to..written]);
        }
        write(read, &result.text[written..]);
    }
}

#[inline]
fn write_output(cx: &mut Context<'_>, bytes: &[u8], movement: Option<&Movement<'_>>) {
    if let Some(movement) = movement {
        report_text(cx, Channel::Output, &raw::to_text(bytes), movement);
    }
    cx.write_bytes(bytes);
}

/// Prints on the console.
pub fn print(cx: &mut Context<'_>, bytes: &[u8], movement: Option<&Movement<'_>>) {
    let text = raw::to_text(bytes);
    if let Some(movement) = movement {
        report_text(cx, Channel::Console, &text, movement);
    }
    cx.print(&text, None);
}

/// A byte that is not valid UTF-8 takes more room in `text`, which shifts what follows it.
#[cold]
fn report_text(cx: &mut Context<'_>, channel: Channel, text: &str, movement: &Movement<'_>) {
    let end = cx.end_of(channel);
    let (mut read, mut written) = (0, 0);
    let mut report = |length: usize, skipped: usize| {
        movement.report(cx, read..read + length, end.store.at(end.offset + written));
        read += length;
        written += length + skipped;
        written
    };
    let mut done = 0;
    if !raw::is_plain(text) {
        for (at, escape) in text.match_indices(|c| raw::to_byte(c).is_some()) {
            done = report(at - done + 1, escape.len() - 1);
        }
    }
    report(text.len() - done, 0);
}
