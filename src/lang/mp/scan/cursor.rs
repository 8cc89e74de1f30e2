//! A position in one pass over a text.

use std::ops::Range;
use std::rc::Rc;

use crate::engine::LineProgress;
use crate::lang::mp::text::{MappedText, SourceMap, Value};
use crate::source::{Buffer, Span};

/// Offsets are those of the buffer being scanned, except in `progress`, which uses the file's.
#[derive(Clone)]
pub struct Cursor {
    buffer: Rc<Buffer>,
    map: Option<Rc<SourceMap>>,
    pub at: usize,
    /// No piece begins here or later.
    pub end: usize,
    /// No call extends beyond this. It is `end` unless the last call may run on.
    pub limit: usize,
    /// Before this offset, the metacharacter is plain text.
    pub literal_until: usize,
    pub progress: LineProgress,
    /// For a text that is likely to be scanned again: identifies the buffer and the parameters in
    /// scope, as a key of the scan cache. Otherwise 0.
    pub text_id: u64,
    /// The metacharacter under which MPL's storing is known to leave this text as it is. It spares
    /// nested branches the check.
    pub stored_under: Option<char>,
}

impl Cursor {
    #[inline]
    pub fn over(text: &MappedText) -> Self {
        let Range { start: at, end } = text.text.range();
        Self {
            buffer: Rc::clone(text.text.buffer()),
            map: text.map.clone(),
            at,
            end,
            limit: end,
            literal_until: 0,
            progress: LineProgress::default(),
            text_id: 0,
            stored_under: None,
        }
    }

    #[inline]
    pub fn buffer(&self) -> &Rc<Buffer> {
        &self.buffer
    }

    #[inline]
    pub fn map(&self) -> Option<&SourceMap> {
        self.map.as_deref()
    }

    #[inline]
    pub fn is_at_end(&self) -> bool {
        self.at >= self.end
    }

    /// Moves to another range of the same buffer.
    #[inline]
    pub fn move_to(&mut self, range: Range<usize>) {
        (self.at, self.end) = (range.start, range.end);
        (self.limit, self.literal_until) = (range.end, 0);
    }

    /// Moves to the call at `at`, to scan that call alone.
    pub fn move_to_call(&mut self, at: usize, limit: usize) {
        self.move_to(at..at + 1);
        self.limit = limit;
    }

    /// Goes back to copy a failed call as plain text.
    pub fn copy_instead(&mut self, call: Range<usize>) {
        (self.at, self.literal_until, self.end) = (call.start, call.end, self.end.max(call.end));
    }

    /// A range as the machine scans it.
    #[inline]
    pub fn span(&self, range: Range<usize>) -> Span<'_> {
        Span {
            buffer: &self.buffer,
            start: range.start,
            end: range.end,
        }
    }

    /// A range as it was written, which is what the user is shown.
    #[inline]
    pub fn place(&self, range: Range<usize>) -> Span<'_> {
        match &self.map {
            None => self.span(range),
            Some(map) => map.place(range),
        }
    }

    pub fn mapped(&self, range: Range<usize>) -> MappedText {
        MappedText {
            text: self.span(range).to_text(),
            map: self.map.clone(),
        }
    }

    /// A range as a value. It is a slice of the file if rewriting has not changed it.
    #[inline]
    pub fn value(&self, range: Range<usize>) -> Value {
        let span = self.span(range);
        Value::slice(
            self.map()
                .and_then(|map| map.unchanged(span))
                .unwrap_or(span),
        )
    }

    /// Records that a call begins, and returns the progress from before.
    #[inline]
    pub fn note_call(&mut self, start: usize) -> LineProgress {
        let start = self.place(start..start).start;
        self.progress.begin(start)
    }

    /// Records that `text`, which begins at `start`, is copied; returns the progress from before.
    #[inline]
    pub fn note_copy(&mut self, start: usize, text: &str) -> LineProgress {
        let place = self
            .map
            .as_ref()
            .map(|map| map.place(start..start + text.len()));
        let (start, text) = place.map_or((start, text), |place| (place.start, place.as_str()));
        self.progress.copy(start, text.as_bytes())
    }
}
