//! Caches where long parenthesised groups and calls end.
//!
//! Each level of a nest searches for its own end before it is expanded, and so passes over all the
//! inner levels. With their ends cached, the total stays linear in the length of the text.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use foldhash::HashMap;

use crate::source::Buffer;

/// An extent of up to this many bytes is quicker to scan again than to cache.
pub(super) const MAX_UNCACHED: usize = 256;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Start {
    /// Just inside an opening parenthesis.
    Group(usize),
    /// At a metacharacter.
    Call(usize),
}

/// What the end of a call depends on besides the text; see
/// [`Patterns::version`](super::Patterns::version).
pub type Version = (u64, u64);

type Key = (*const Buffer, char, Start);

#[derive(Debug)]
struct Extent {
    end: usize,
    version: Version,
    /// Keeps another buffer from taking the address in the key.
    buffer: Weak<Buffer>,
}

/// Keyed by buffer, metacharacter and start. A clone starts empty.
#[derive(Debug, Default)]
pub struct ExtentCache(RefCell<HashMap<Key, Extent>>);

impl Clone for ExtentCache {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// The use of the cache by one search. It caches an extent only if that saves scanning more than
/// [`MAX_UNCACHED`] bytes beyond what inner entries save, which keeps the table small.
pub(super) struct ExtentSearch<'a> {
    cache: &'a ExtentCache,
    buffer: &'a Rc<Buffer>,
    metacharacter: char,
    version: Version,
    /// The bytes so far that a later search can skip.
    saved: usize,
}

/// A group or call whose end has not been found yet.
#[derive(Clone, Copy)]
pub(super) struct OpenExtent {
    start: Start,
    saved_before: usize,
}

impl Start {
    fn offset(self) -> usize {
        let (Self::Group(offset) | Self::Call(offset)) = self;
        offset
    }
}

impl ExtentCache {
    pub(super) fn search<'a>(
        &'a self,
        buffer: &'a Rc<Buffer>,
        metacharacter: char,
        version: Version,
    ) -> ExtentSearch<'a> {
        ExtentSearch {
            cache: self,
            buffer,
            metacharacter,
            version,
            saved: 0,
        }
    }
}

impl ExtentSearch<'_> {
    /// The offset just past the end, if it is cached and not beyond `limit`.
    pub fn skip(&mut self, start: Start, limit: usize) -> Option<usize> {
        let extents = self.cache.0.borrow();
        let known = extents.get(&self.key(start))?;
        let end = (known.end <= limit && known.version == self.version).then_some(known.end)?;
        self.saved += end - start.offset();
        Some(end)
    }

    pub fn open(&self, start: Start) -> OpenExtent {
        OpenExtent {
            start,
            saved_before: self.saved,
        }
    }

    pub fn close(&mut self, open: OpenExtent, end: usize) {
        let length = end - open.start.offset();
        if length - (self.saved - open.saved_before) <= MAX_UNCACHED {
            return;
        }
        self.saved = open.saved_before + length;
        let extents = &mut *self.cache.0.borrow_mut();
        if extents.len() == extents.capacity() {
            extents.retain(|_, extent| extent.buffer.strong_count() > 0);
            extents.reserve(extents.len());
        }
        let extent = Extent {
            end,
            version: self.version,
            buffer: Rc::downgrade(self.buffer),
        };
        extents.insert(self.key(open.start), extent);
    }

    fn key(&self, start: Start) -> Key {
        (Rc::as_ptr(self.buffer), self.metacharacter, start)
    }
}
