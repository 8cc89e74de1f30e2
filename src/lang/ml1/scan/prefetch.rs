//! Brings the definitions of the next few names into the processor's cache before they are needed.
//!
//! In a large table a lookup is a chain of reads from main memory. When many names are looked up
//! together, one link at a time, those reads overlap. No result depends on this. It more than
//! halves the time of the `names` benchmark when other processes compete for the cache.

use std::ops::Range;
use std::rc::Rc;

use arrayvec::ArrayVec;

use super::matcher::Matcher;
use crate::lang::ml1::environment::Key;
use crate::source::Span;

/// The maximum number of bytes that are searched at once. A shorter text is not worth it.
const DISTANCE: usize = 2048;

#[derive(Default)]
pub struct Prefetcher {
    /// The address of a buffer, and the part of it that was searched last.
    buffer: usize,
    searched: Range<usize>,
}

impl Prefetcher {
    /// To be called before `rest` is scanned.
    #[inline]
    pub fn run(&mut self, matcher: &Matcher<'_>, rest: Span<'_>) {
        let buffer = Rc::as_ptr(rest.buffer).addr();
        if matcher.names.is_large()
            && rest.end > rest.start + DISTANCE
            && !(self.buffer == buffer && self.searched.contains(&rest.start))
        {
            (self.buffer, self.searched) = (buffer, rest.start..prefetch(matcher, rest.start));
        }
    }
}

/// Returns the offset up to which it searched.
#[inline(never)]
fn prefetch(matcher: &Matcher<'_>, start: usize) -> usize {
    let (mut keys, mut at, end) = (ArrayVec::new(), start, start + DISTANCE);
    while at < end && !keys.is_full() {
        let Some(offset) =
            matcher
                .names
                .prefilter()
                .find(&matcher.text[at..end], matcher.free_kinds, false)
        else {
            at = end;
            break;
        };
        let atom = matcher.atom_at(at + offset);
        keys.extend(matcher.text.get(atom.clone()).map(Key::of));
        at = atom.end;
    }
    matcher.names.prefetch(&keys);
    at
}
