//! One reading of a text, from left to right.

use std::ops::Range;
use std::rc::Rc;

use crate::engine::LineProgress;
use crate::lang::mp::passage::{Passage, Provenance};
use crate::source::{Buffer, Span, Text, Value};

/// The offsets are the buffer's, except in the trail, which is about the text as it was written.
#[derive(Clone)]
pub struct Pass {
    pub buffer: Rc<Buffer>,
    pub provenance: Option<Rc<Provenance>>,
    pub at: usize,
    /// No piece begins here or later.
    pub end: usize,
    /// No call reaches beyond this. It is `end`, except where just one call is to be read.
    pub limit: usize,
    /// Before this, the metacharacter starts no call.
    pub plain_until: usize,
    pub trail: LineProgress,
    pub sink: Sink,
    /// The innermost frame that is collecting for more than a pure function; 0 if there is none.
    pub consumer: usize,
    /// For a text that is likely to be passed over again, a number that it shares with the other passes
    /// over the same buffer with the same parameters in scope. Otherwise 0.
    pub edition: u64,
}

/// Where the text that a pass yields goes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sink {
    Output,
    Nowhere,
    /// Into an operand of the frame with this number.
    Operand(usize),
}

impl Pass {
    #[inline]
    pub fn over(text: &Text, sink: Sink, consumer: usize) -> Self {
        let Range { start: at, end } = text.range();
        let (buffer, trail) = (Rc::clone(text.buffer()), LineProgress::default());
        Self {
            buffer,
            provenance: None,
            at,
            end,
            limit: end,
            plain_until: 0,
            trail,
            sink,
            consumer,
            edition: 0,
        }
    }

    /// Turns to another part of the same buffer.
    #[inline]
    pub fn turn_to(&mut self, part: Range<usize>) {
        (self.at, self.end, self.limit, self.plain_until) = (part.start, part.end, part.end, 0);
    }

    /// Goes back to copy a call as plain text.
    pub fn copy_instead(&mut self, call: Range<usize>) {
        (self.at, self.plain_until, self.end) = (call.start, call.end, self.end.max(call.end));
    }

    /// A part as the machine reads it.
    #[inline]
    pub fn span(&self, part: Range<usize>) -> Span<'_> {
        Span {
            buffer: &self.buffer,
            start: part.start,
            end: part.end,
        }
    }

    /// A part as it was written, which is what the user is shown.
    #[inline]
    pub fn place(&self, part: Range<usize>) -> Span<'_> {
        match &self.provenance {
            None => self.span(part),
            Some(provenance) => provenance.place(part),
        }
    }

    pub fn passage(&self, part: Range<usize>) -> Passage {
        Passage {
            text: self.span(part).to_text(),
            provenance: self.provenance.clone(),
        }
    }

    /// A part as a value. It is a slice of the file if it stands there just so.
    #[inline(always)]
    pub fn value(&self, part: Range<usize>) -> Value {
        let span = match &self.provenance {
            Some(provenance) if provenance.is_copy(&part) => provenance.place(part),
            _ => self.span(part),
        };
        Value::Shared(span.to_text())
    }

    /// Notes that a call begins, and returns the trail from before.
    #[inline(always)]
    pub fn note_call(&mut self, start: usize) -> LineProgress {
        let start = self.place(start..start).start;
        self.trail.begin(start)
    }

    /// Notes that `text`, which begins at `start`, is copied, and returns the trail from before.
    #[inline(always)]
    pub fn note_copy(&mut self, start: usize, text: &str) -> LineProgress {
        let written = self
            .provenance
            .as_ref()
            .map(|provenance| provenance.place(start..start + text.len()));
        let (start, text) =
            written.map_or((start, text), |written| (written.start, written.as_str()));
        self.trail.copy(start, text.as_bytes())
    }
}
