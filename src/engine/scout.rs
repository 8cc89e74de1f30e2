//! Runs a few names ahead of a scan, and has the processor fetch what their look-ups will read.
//!
//! In a large table each look-up is a chain of reads from main memory. The scout asks for one link at a time, and
//! the scan works on earlier names meanwhile. It gives only hints, so no result can depend on it.

use std::ops::Range;
use std::rc::Rc;

use crate::source::Span;

/// A table with fewer names stays in the cache.
pub const MANY_NAMES: usize = 4096;
/// A shorter text is over before the scout has a lead.
const SHORTEST_TEXT: usize = 2048;
/// Bytes that are searched for one name.
const RANGE_OF_SIGHT: usize = 256;
const CACHE_LINE: usize = 64;
/// Names between two links of a chain.
const LAG: usize = 4;
const LEAD: usize = 4 * LAG;

/// A link of the chain that a look-up follows. Each is found through the one before.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Link {
    Slot,
    Entry,
    /// What the entry points to.
    Definition,
    Text,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Sighted<K> {
    pub end: usize,
    pub key: K,
}

#[derive(Debug, Clone, Default)]
pub struct Scout<K> {
    /// The address of the buffer, and the part of it that lies between the scan and the scout.
    buffer: usize,
    lead: Range<usize>,
    /// A ring of the names in that part.
    names: [Sighted<K>; LEAD],
    oldest: usize,
}

/// Asks for the cache lines of some bytes, without waiting for them.
#[inline(always)]
pub fn prefetch<T>(start: *const T, bytes: usize) {
    for offset in (0..bytes).step_by(CACHE_LINE).chain([bytes - 1]) {
        branches::prefetch_read_data::<T, 0>(start.wrapping_byte_add(offset));
    }
}

/// As [`prefetch`], for a short text or the start of a long one.
#[inline(always)]
pub fn prefetch_text(text: Span<'_>) {
    prefetch(text.buffer.text().as_ptr().wrapping_add(text.start), (text.end - text.start + 1).min(CACHE_LINE));
}

impl<K: Copy + Default> Scout<K> {
    /// Moves on as far as the scan has, which has `rest` before it. `sight` gives the first name that begins in a range.
    #[inline(always)]
    pub fn keep_ahead(
        &mut self,
        rest: Span<'_>,
        sight: impl Fn(Range<usize>) -> Option<Sighted<K>>,
        fetch: impl Fn(Link, K),
    ) {
        if rest.end - rest.start < SHORTEST_TEXT {
            return;
        }
        let buffer = Rc::as_ptr(rest.buffer).addr();
        if buffer != self.buffer || !self.lead.contains(&rest.start) {
            *self = Self { buffer, lead: rest.start..rest.start, ..Self::default() };
        }
        self.lead.start = rest.start;
        while self.names[self.oldest % LEAD].end <= rest.start {
            let horizon = rest.end.min(self.lead.end + RANGE_OF_SIGHT);
            let name =
                sight(self.lead.end.min(horizon)..horizon).unwrap_or(Sighted { end: horizon, key: K::default() });
            (self.names[self.oldest % LEAD], self.lead.end) = (name, name.end);
            let behind = |lags: usize| self.names[(self.oldest + LEAD - lags * LAG) % LEAD].key;
            fetch(Link::Slot, name.key);
            fetch(Link::Entry, behind(1));
            fetch(Link::Definition, behind(2));
            fetch(Link::Text, behind(3));
            self.oldest = (self.oldest + 1) % LEAD;
        }
    }
}
