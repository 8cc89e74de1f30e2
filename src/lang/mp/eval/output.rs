//! Where expanded text goes: through the line filter to the output, or into an operand.

use super::lines::LineFilter;
use super::transfers::Slot;
use crate::engine::{Address, Channel, Context};
use crate::lang::mp::syntax::Dialect;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sink {
    Output,
    /// The text of a macro library is discarded.
    Nowhere,
    /// An operand of the frame with this index.
    Operand(u32),
}

/// Where the text being scanned sends what it yields.
#[derive(Debug, Clone, Copy)]
pub struct Destination {
    pub sink: Sink,
    /// The innermost frame that is collecting for more than a pure function; 0 if there is none.
    pub consumer: u32,
    /// Whether the sink is an MPL operand that treats white space or literal text specially.
    pub is_selective: bool,
}

#[derive(Clone)]
pub struct Output {
    destination: Destination,
    lines: LineFilter,
    /// The operands that are being expanded, each inner one after those that enclose it.
    collected: String,
    /// The last operand of the built-in that is about to run. Most are used once and need no
    /// allocation of their own.
    last_operand: String,
}

impl Output {
    pub fn new(dialect: Dialect, is_listing: bool, drops_blank_lines: bool) -> Self {
        Self {
            destination: Destination {
                sink: Sink::Output,
                consumer: 0,
                is_selective: false,
            },
            lines: LineFilter::new(dialect, is_listing, drops_blank_lines),
            collected: String::new(),
            last_operand: String::new(),
        }
    }

    #[inline]
    pub fn destination(&self) -> Destination {
        self.destination
    }

    #[inline]
    pub fn sink(&self) -> Sink {
        self.destination.sink
    }

    /// The index of the frame whose operand is being collected.
    #[inline]
    pub fn collector(&self) -> Option<usize> {
        match self.destination.sink {
            Sink::Operand(frame) => Some(frame as usize),
            Sink::Output | Sink::Nowhere => None,
        }
    }

    #[inline]
    pub fn redirect(&mut self, destination: Destination) {
        self.destination = destination;
    }

    /// Starts collecting an operand of a frame, and returns the offset at which it begins.
    #[inline]
    pub fn collect_for(&mut self, frame: usize, is_pure: bool, is_selective: bool) -> usize {
        self.destination.sink = Sink::Operand(frame as u32);
        self.destination.is_selective = is_selective;
        if !is_pure {
            self.destination.consumer = frame as u32;
        }
        self.collected.len()
    }

    pub fn discard(&mut self) {
        self.destination.sink = Sink::Nowhere;
    }

    /// Writes a text, unless it needs the line filter's attention. Returns whether it did.
    #[inline(always)]
    pub fn try_write(&mut self, cx: &mut Context<'_>, text: &str) -> bool {
        match self.destination.sink {
            Sink::Output if self.lines.can_pass_through(text) => self.lines.pass_through(cx, text),
            Sink::Output => return false,
            Sink::Operand(_) => self.collected.push_str(text),
            Sink::Nowhere => {}
        }
        true
    }

    /// The address that a text will be written to next; `None` if it will be discarded.
    pub fn next_address(&self, cx: &Context<'_>, text: &str) -> Option<Address> {
        match self.destination.sink {
            Sink::Output if self.lines.can_pass_through(text) => Some(cx.end_of(Channel::Output)),
            Sink::Output => Some(Slot::Unfiltered.at(0)),
            Sink::Operand(_) => Some(Slot::Collected.at(self.collected.len())),
            Sink::Nowhere => None,
        }
    }

    #[inline]
    pub fn lines(&self) -> &LineFilter {
        &self.lines
    }

    pub fn lines_mut(&mut self) -> &mut LineFilter {
        &mut self.lines
    }

    #[inline]
    pub fn collected(&self) -> &str {
        &self.collected
    }

    #[inline]
    pub fn truncate_collected(&mut self, length: usize) {
        self.collected.truncate(length);
    }

    /// Moves the collected text from `start` on to the last operand.
    #[inline]
    pub fn take_as_last_operand(&mut self, start: usize) {
        self.last_operand.clear();
        self.last_operand.push_str(&self.collected[start..]);
        self.collected.truncate(start);
    }

    #[inline]
    pub fn last_operand(&self) -> &str {
        &self.last_operand
    }

    pub fn heap_size(&self) -> usize {
        self.collected.len() + self.last_operand.len()
    }
}
