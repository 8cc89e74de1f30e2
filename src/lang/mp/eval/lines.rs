//! The last stage of the output, which works on lines: it truncates long ones, drops blank ones on
//! request, and takes out MPL's `$INCLUDE` lines.
//!
//! Text passes straight through unless its line may yet be dropped, or get a listing before it.

use std::collections::VecDeque;
use std::ops::Range;

use super::transfers::{self, Slot};
use crate::engine::{Action, Channel, Context, TextSource};
use crate::lang::mp::syntax::control_line::{include_control, include_folders};
use crate::lang::mp::syntax::{Dialect, is_blank};
use crate::source::Span;

/// The maximum number of characters in an output line.
pub const MAX_LINE: usize = 4096;

/// Something that the machine must handle before it goes on. Ranges are in the text being scanned.
#[derive(Debug, Clone)]
pub enum LineEvent {
    /// A line was truncated, in the text that this range yielded.
    Truncated(Range<usize>),
    /// A control line that ended in this range includes a file.
    Include(Range<usize>, String),
    /// A control line adds a folder to the search for included files.
    IncludeFolder(String),
}

/// A piece of output. For transfers, its text is in [`Slot::Unfiltered`].
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    pub text: &'a str,
    /// The text itself, or the call that yielded it.
    pub source: Span<'a>,
    /// Whether it is in a file, outside every call.
    pub is_outside_calls: bool,
}

#[derive(Debug, Clone, Default)]
pub struct LineFilter {
    events: VecDeque<LineEvent>,
    /// Whether source lines are listed before their expansion.
    is_listing: bool,
    drops_blank_lines: bool,
    has_control_lines: bool,
    /// Bytes that may be written unexamined; none while lines are held back.
    room: usize,
    /// The characters in the current line when it was last examined; above the maximum once it has
    /// been truncated.
    column: usize,
    /// The start of the current line, if it is held back.
    held: String,
    is_in_control_line: bool,
}

impl LineFilter {
    pub fn new(dialect: Dialect, is_listing: bool, drops_blank_lines: bool) -> Self {
        Self {
            is_listing,
            drops_blank_lines,
            has_control_lines: dialect.is_mpl(),
            ..Self::default()
        }
    }

    /// Whether a text can go to [`LineFilter::pass_through`], as most can.
    #[inline]
    pub fn can_pass_through(&self, text: &str) -> bool {
        text.len() <= self.room && !(self.has_control_lines && text.starts_with('$'))
    }

    #[inline]
    pub fn pass_through(&mut self, cx: &mut Context<'_>, text: &str) {
        self.room -= text.len();
        cx.write(text);
    }

    #[cold]
    pub fn write(&mut self, cx: &mut Context<'_>, piece: Piece<'_>) {
        self.is_in_control_line |= self.starts_control_line(cx, piece.text.as_bytes());
        self.column = self.column(cx);
        if self.is_holding() || !self.surely_fits(piece.text.as_bytes()) {
            self.write_by_line(cx, piece);
        } else {
            write(cx, piece.text, Slot::Unfiltered.source(0), piece.source);
            self.column = cx.column();
        }
        self.room = if self.is_holding() {
            0
        } else {
            MAX_LINE.saturating_sub(self.column)
        };
    }

    #[inline]
    pub fn has_event(&self) -> bool {
        !self.events.is_empty()
    }

    pub fn take_event(&mut self) -> Option<LineEvent> {
        self.events.pop_front()
    }

    #[inline]
    pub fn is_listing(&self) -> bool {
        self.is_listing
    }

    pub fn set_listing(&mut self, is_on: bool) {
        (self.is_listing, self.room) = (is_on, 0);
    }

    pub fn column(&self, cx: &Context<'_>) -> usize {
        if self.held.is_empty() && self.column <= MAX_LINE {
            cx.column()
        } else {
            self.column
        }
    }

    pub fn is_in_control_line(&self) -> bool {
        self.is_in_control_line
    }

    /// How much of `text` may be one piece, given that a control line begins and ends with a piece.
    pub fn piece_length(&self, cx: &Context<'_>, text: &[u8]) -> usize {
        if self.is_in_control_line || self.starts_control_line(cx, text) {
            return memchr::memchr(b'\n', text).map_or(text.len(), |end| end + 1);
        }
        memchr::memchr_iter(b'$', text)
            .find(|&at| text[..at].ends_with(b"\n"))
            .unwrap_or(text.len())
    }

    /// Releases a last line that has no line ending. Returns whether there was one.
    pub fn finish(&mut self, cx: &mut Context<'_>, end_of_source: Span<'_>) -> bool {
        let was_holding = !self.held.is_empty();
        if was_holding {
            self.end_line(cx, end_of_source, is_on_blank_line(end_of_source));
        }
        was_holding
    }

    fn starts_control_line(&self, cx: &Context<'_>, text: &[u8]) -> bool {
        self.has_control_lines && text.first() == Some(&b'$') && self.column(cx) == 0
    }

    fn is_holding(&self) -> bool {
        self.is_listing | self.drops_blank_lines | self.is_in_control_line | !self.held.is_empty()
    }

    /// Whether no line has more bytes than it may have characters.
    fn surely_fits(&self, mut text: &[u8]) -> bool {
        let Some(mut room) = MAX_LINE.checked_sub(self.column) else {
            return false;
        };
        while let Some(window) = text.get(..=room) {
            let Some(line_end) = memchr::memrchr(b'\n', window) else {
                return false;
            };
            (text, room) = (&text[line_end + 1..], MAX_LINE);
        }
        true
    }

    fn write_by_line(&mut self, cx: &mut Context<'_>, piece: Piece<'_>) {
        let is_copy = std::ptr::eq(piece.text, piece.source.as_str());
        let mut offset = 0;
        for line in piece.text.split_inclusive('\n') {
            let content = line.strip_suffix('\n').unwrap_or(line);
            let mut source = piece.source;
            if is_copy {
                source.start += offset;
                source.end = source.start + content.len();
            }
            let kept = self.truncate(content, source);
            if self.is_holding() {
                self.hold(cx, kept, offset, source);
            } else {
                write(cx, kept, Slot::Unfiltered.source(offset), source);
            }
            if content.len() < line.len() {
                self.hold(cx, "\n", offset + content.len(), source);
                self.end_line(
                    cx,
                    source,
                    piece.is_outside_calls && is_on_blank_line(source),
                );
            }
            offset += line.len();
        }
    }

    fn hold(&mut self, cx: &mut Context<'_>, text: &str, offset: usize, at: Span<'_>) {
        let (from, to) = (
            Slot::Unfiltered.source(offset),
            Slot::HeldLine.at(self.held.len()),
        );
        transfers::report(cx, from, to, text.len(), Action::Internal, at);
        self.held.push_str(text);
    }

    /// The part of `text` that the current line has room for.
    fn truncate<'a>(&mut self, text: &'a str, source: Span<'_>) -> &'a str {
        let Some(room) = MAX_LINE.checked_sub(self.column) else {
            return "";
        };
        let Some((excess, _)) = text.char_indices().nth(room) else {
            self.column += text.chars().count();
            return text;
        };
        self.column = MAX_LINE + 1;
        self.events
            .push_back(LineEvent::Truncated(source.start..source.end));
        &text[..excess]
    }

    /// Writes or drops what is held of the current line.
    fn end_line(&mut self, cx: &mut Context<'_>, source: Span<'_>, is_blank_in_source: bool) {
        let controls = if std::mem::take(&mut self.is_in_control_line) {
            self.held.as_str()
        } else {
            "$"
        };
        let folders = include_folders(controls).map(|name| LineEvent::IncludeFolder(name.into()));
        self.events.extend(folders);
        if let Some((other_controls, file)) = include_control(controls) {
            if !other_controls.is_empty() {
                write(cx, other_controls, Slot::HeldLine.source(0), source);
                write(cx, "\n", TextSource::Computed, source);
            }
            self.events
                .push_back(LineEvent::Include(source.start..source.end, file.into()));
        } else if !self.drops_blank_lines || is_blank_in_source || !self.held.bytes().all(is_blank)
        {
            write(cx, &self.held, Slot::HeldLine.source(0), source);
        }
        self.held.clear();
        self.column = 0;
    }
}

fn write(cx: &mut Context<'_>, text: &str, from: TextSource<'_>, at: Span<'_>) {
    let to = cx.end_of(Channel::Output);
    transfers::report(cx, from, to, text.len(), Action::Internal, at);
    cx.write(text);
}

/// Whether the line of a span has only white space up to the span's end.
fn is_on_blank_line(span: Span<'_>) -> bool {
    let before = span.buffer.text().as_bytes()[..span.end].iter().rev();
    before
        .take_while(|&&byte| byte != b'\n')
        .all(|&byte| is_blank(byte))
}
