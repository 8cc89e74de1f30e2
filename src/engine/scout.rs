//! Runs some names ahead of a scan, and has the processor fetch what their look-ups will read.
//!
//! In a large table each look-up is a chain of reads from main memory. Asked for many names at once, a link at a
//! time, those reads overlap. The scout gives only hints, so no result can depend on it.

use std::ops::Range;
use std::rc::Rc;

use arrayvec::ArrayVec;

use crate::source::Span;

/// A table with fewer names stays in the cache.
pub const MANY_NAMES: usize = 8192;
/// The most bytes that are searched at once. A shorter text is not worth it.
const STRETCH: usize = 2048;
const CACHE_LINE: usize = 64;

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
        let is_searched = self.stretch.contains(&rest.start) && self.buffer == Rc::as_ptr(rest.buffer).addr();
        !is_searched && rest.end > rest.start + STRETCH
    }

    /// The keys of the first names in `rest`. `sight` gives the first one that begins in a range, and its end.
    #[inline(always)]
    pub fn search<K>(&mut self, rest: Span<'_>, sight: impl Fn(Range<usize>) -> Option<(K, usize)>) -> Batch<K> {
        let (mut keys, mut at, horizon) = (Batch::new(), rest.start, rest.start + STRETCH);
        while at < horizon && !keys.is_full() {
            at = sight(at..horizon).map_or(horizon, |(key, end)| {
                keys.push(key);
                end
            });
        }
        *self = Self { buffer: Rc::as_ptr(rest.buffer).addr(), stretch: rest.start..at };
        keys
    }
}

/// Asks for the cache lines of some bytes, without waiting for them.
#[inline(always)]
pub fn prefetch<T>(start: *const T, bytes: usize) {
    for line in 0..=bytes.div_ceil(CACHE_LINE) {
        branches::prefetch_read_data::<T, 0>(start.wrapping_byte_add((line * CACHE_LINE).min(bytes - 1)));
    }
}

/// As [`prefetch`], for the start of a text.
#[inline(always)]
pub fn prefetch_text(text: Span<'_>) {
    prefetch(text.buffer.text().as_ptr().wrapping_add(text.start), CACHE_LINE / 2);
}
