//! Runs some names ahead of a scan, and brings what their look-ups will read into the processor's cache.
//!
//! In a large table each look-up is a chain of reads from main memory. Made for many names at once, a link at a
//! time, those reads overlap. The scout gives only hints, so no result can depend on it.

use std::ops::Range;
use std::rc::Rc;

use arrayvec::ArrayVec;

use crate::source::Span;

/// A table with fewer names stays in the cache.
pub const MANY_NAMES: usize = 8192;
/// The most bytes that are searched at once. A shorter text is not worth it.
const STRETCH: usize = 2048;

pub type Batch<T> = ArrayVec<T, 64>;

#[derive(Debug, Clone, Default)]
pub struct Scout {
    /// The address of a buffer, and the part of it that was searched last.
    buffer: usize,
    stretch: Range<usize>,
}

impl Scout {
    #[inline(always)]
    pub fn is_due(&self, rest: Span<'_>) -> bool {
        let is_searched =
            self.stretch.contains(&rest.start) && self.buffer == Rc::as_ptr(rest.buffer).addr();
        !is_searched && rest.end > rest.start + STRETCH
    }

    /// The keys of the first names in `rest`. `sight` gives the first one that begins in a range, and its end.
    #[inline(always)]
    pub fn search<K>(
        &mut self,
        rest: Span<'_>,
        sight: impl Fn(Range<usize>) -> Option<(K, usize)>,
    ) -> Batch<K> {
        let (mut keys, mut at, horizon) = (Batch::new(), rest.start, rest.start + STRETCH);
        while at < horizon && !keys.is_full() {
            at = sight(at..horizon).map_or(horizon, |(key, end)| {
                keys.push(key);
                end
            });
        }
        *self = Self {
            buffer: Rc::as_ptr(rest.buffer).addr(),
            stretch: rest.start..at,
        };
        keys
    }
}

/// Reads something for the sake of the cache line that it is in. Nothing waits for the result.
#[inline(always)]
pub fn touch(value: impl Copy) {
    std::hint::black_box(value);
}

#[inline(always)]
pub fn touch_start(text: Span<'_>) {
    touch(text.buffer.text().as_bytes().get(text.start).copied());
}
