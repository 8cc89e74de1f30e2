//! The last stage of the output, which deals in lines: it cuts long ones, drops blank ones on request,
//! and takes out MPL's `$INCLUDE` lines.
//!
//! Text passes straight through unless its line may yet be dropped, or have a listing put before it.

use std::collections::VecDeque;
use std::ops::Range;

use super::dialect::Dialect;
use super::syntax::{include_control, is_blank};
use crate::engine::Context;
use crate::source::Span;

/// The characters that an output line may have.
pub const MAX_LINE: usize = 4096;

/// Something that the machine must see to before it goes on. The places are in its present pass.
#[derive(Debug, Clone)]
pub enum Notice {
    /// A line was cut, in the text that this place yielded.
    LongLine(Range<usize>),
    /// A control line that ended at this place names a file.
    Include(Range<usize>, String),
}

/// A piece of output.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    pub text: &'a str,
    /// The text itself, or the call that yielded it.
    pub place: Span<'a>,
    /// Whether it stands in a file outside every call.
    pub is_outside_calls: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Lines {
    pub notices: VecDeque<Notice>,
    /// Whether source lines are listed before their expansion.
    is_listing: bool,
    drops_blank_lines: bool,
    has_control_lines: bool,
    /// Bytes that may be written without a look at them; none while lines are held back.
    room: usize,
    /// The characters in the present line at the last look; one more than the limit once it has been cut.
    column: usize,
    /// The start of the present line, if it is held back.
    held: String,
    is_in_control_line: bool,
}

impl Lines {
    pub fn new(dialect: Dialect, is_listing: bool, drops_blank_lines: bool) -> Self {
        Self {
            is_listing,
            drops_blank_lines,
            has_control_lines: dialect.is_mpl(),
            ..Self::default()
        }
    }

    /// Writes a text that cannot need any care, as most cannot. Returns whether it did.
    #[inline(always)]
    pub fn try_to_write(&mut self, cx: &mut Context<'_>, text: &str) -> bool {
        let is_harmless =
            text.len() <= self.room && !(self.has_control_lines && text.starts_with('$'));
        if is_harmless {
            self.room -= text.len();
            cx.write(text);
        }
        is_harmless
    }

    pub fn write(&mut self, cx: &mut Context<'_>, piece: Piece<'_>) {
        self.is_in_control_line |= self.starts_control_line(cx, piece.text.as_bytes());
        self.column = self.present_column(cx);
        if self.is_holding() || !self.surely_fits(piece.text.as_bytes()) {
            self.write_by_line(cx, piece);
        } else {
            cx.write(piece.text);
            self.column = cx.column();
        }
        self.room = if self.is_holding() {
            0
        } else {
            MAX_LINE.saturating_sub(self.column)
        };
    }

    #[inline]
    pub fn is_listing(&self) -> bool {
        self.is_listing
    }

    pub fn set_listing(&mut self, is_on: bool) {
        (self.is_listing, self.room) = (is_on, 0);
    }

    pub fn present_column(&self, cx: &Context<'_>) -> usize {
        if self.held.is_empty() && self.column <= MAX_LINE {
            cx.column()
        } else {
            self.column
        }
    }

    pub fn is_in_control_line(&self) -> bool {
        self.is_in_control_line
    }

    /// How much of `text` may be written in one piece, so that a control line begins and ends with a piece.
    pub fn piece_length(&self, cx: &Context<'_>, text: &[u8]) -> usize {
        if self.is_in_control_line || self.starts_control_line(cx, text) {
            return memchr::memchr(b'\n', text).map_or(text.len(), |end| end + 1);
        }
        memchr::memchr_iter(b'$', text)
            .find(|&at| text[..at].ends_with(b"\n"))
            .unwrap_or(text.len())
    }

    /// Lets go of a last line that has no line end. Returns whether there was one.
    pub fn finish(&mut self, cx: &mut Context<'_>, end_of_source: Span<'_>) -> bool {
        let was_holding = !self.held.is_empty();
        if was_holding {
            self.release(cx, end_of_source, is_on_blank_line(end_of_source), "");
        }
        was_holding
    }

    #[inline]
    fn starts_control_line(&self, cx: &Context<'_>, text: &[u8]) -> bool {
        self.has_control_lines && text.first() == Some(&b'$') && self.present_column(cx) == 0
    }

    #[inline]
    fn is_holding(&self) -> bool {
        self.is_listing | self.drops_blank_lines | self.is_in_control_line | !self.held.is_empty()
    }

    /// Whether no line has more bytes than it may have characters.
    fn surely_fits(&self, mut text: &[u8]) -> bool {
        let Some(mut room) = MAX_LINE.checked_sub(self.column) else {
            return false;
        };
        while let Some(reach) = text.get(..=room) {
            let Some(line_end) = memchr::memrchr(b'\n', reach) else {
                return false;
            };
            (text, room) = (&text[line_end + 1..], MAX_LINE);
        }
        true
    }

    fn write_by_line(&mut self, cx: &mut Context<'_>, piece: Piece<'_>) {
        let is_copy = std::ptr::eq(piece.text, piece.place.as_str());
        let mut start = piece.place.start;
        for line in piece.text.split_inclusive('\n') {
            let content = line.strip_suffix('\n').unwrap_or(line);
            let place = if is_copy {
                Span {
                    start,
                    end: start + content.len(),
                    ..piece.place
                }
            } else {
                piece.place
            };
            start += line.len();
            let kept = self.cut(content, place);
            if self.is_holding() {
                self.held.push_str(kept);
            } else {
                cx.write(kept);
            }
            if content.len() < line.len() {
                self.release(
                    cx,
                    place,
                    piece.is_outside_calls && is_on_blank_line(place),
                    "\n",
                );
            }
        }
    }

    /// What the present line has room for.
    fn cut<'a>(&mut self, text: &'a str, place: Span<'_>) -> &'a str {
        let Some(room) = MAX_LINE.checked_sub(self.column) else {
            return "";
        };
        let Some((excess, _)) = text.char_indices().nth(room) else {
            self.column += text.chars().count();
            return text;
        };
        self.column = MAX_LINE + 1;
        self.notices
            .push_back(Notice::LongLine(place.start..place.end));
        &text[..excess]
    }

    /// Ends the present line.
    fn release(
        &mut self,
        cx: &mut Context<'_>,
        place: Span<'_>,
        is_blank_in_source: bool,
        line_end: &str,
    ) {
        let include = std::mem::take(&mut self.is_in_control_line)
            .then(|| include_control(&self.held))
            .flatten();
        if let Some((other_controls, file)) = include {
            if !other_controls.is_empty() {
                cx.write(&format!("{other_controls}\n"));
            }
            self.notices
                .push_back(Notice::Include(place.start..place.end, file.into()));
        } else if !self.drops_blank_lines || is_blank_in_source || !self.held.bytes().all(is_blank)
        {
            self.held.push_str(line_end);
            cx.write(&self.held);
        }
        self.held.clear();
        self.column = 0;
    }
}

/// Whether the line of a place has only white space up to the place's end.
fn is_on_blank_line(place: Span<'_>) -> bool {
    let before = place.buffer.text().as_bytes()[..place.end].iter().rev();
    before
        .take_while(|&&byte| byte != b'\n')
        .all(|&byte| is_blank(byte))
}
