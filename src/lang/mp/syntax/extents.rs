//! Remembers where long groups and calls end.
//!
//! Each level of a nest seeks its own end before it is expanded, and so passes over all inner levels.
//! With their ends at hand, that stays linear in the length of the text.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use foldhash::HashMap;

use super::Reader;
use crate::source::Buffer;

/// Bytes that are quicker to read again than to remember.
pub(super) const SHORT: usize = 256;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Start {
    /// Just inside an opening parenthesis.
    Group(usize),
    /// At a metacharacter.
    Call(usize),
}

#[derive(Debug)]
struct Extent {
    end: usize,
    /// What the end of a call depends on besides the text; see [`Patterns::version`](super::Patterns::version).
    version: (u64, u64),
    /// Keeps another buffer from taking the address in the key.
    buffer: Weak<Buffer>,
}

/// By buffer, metacharacter and start. This is only a cache, and a clone starts empty.
#[derive(Debug, Default)]
pub struct Extents(RefCell<HashMap<(*const Buffer, char, Start), Extent>>);

impl Clone for Extents {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// Counts the bytes of one search that a later one need not read. An end is worth remembering only if it
/// saves reading more than [`SHORT`] others, which keeps the table small beside the text.
pub(super) struct Shortcuts<'a> {
    reader: &'a Reader<'a>,
    saved: usize,
}

/// A group or call whose end is being sought.
#[derive(Clone, Copy)]
pub(super) struct Opening {
    start: Start,
    saved_before: usize,
}

impl Start {
    fn offset(self) -> usize {
        let (Self::Group(offset) | Self::Call(offset)) = self;
        offset
    }
}

impl<'a> Shortcuts<'a> {
    pub fn new(reader: &'a Reader<'a>) -> Self {
        Self { reader, saved: 0 }
    }

    /// The offset just past the end, if it is known.
    pub fn take(&mut self, start: Start) -> Option<usize> {
        let extents = self.reader.extents.0.borrow();
        let known = extents.get(&self.key(start))?;
        let end = (known.end <= self.reader.text.len() && known.version == self.version(start))
            .then_some(known.end)?;
        self.saved += end - start.offset();
        Some(end)
    }

    pub fn open(&self, start: Start) -> Opening {
        Opening {
            start,
            saved_before: self.saved,
        }
    }

    pub fn close(
        &mut self,
        Opening {
            start,
            saved_before,
        }: Opening,
        end: usize,
    ) {
        let length = end - start.offset();
        if length - (self.saved - saved_before) <= SHORT {
            return;
        }
        self.saved = saved_before + length;
        let extents = &mut *self.reader.extents.0.borrow_mut();
        if extents.len() == extents.capacity() {
            extents.retain(|_, extent| extent.buffer.strong_count() > 0);
            extents.reserve(extents.len());
        }
        let buffer = Rc::downgrade(self.reader.buffer);
        extents.insert(
            self.key(start),
            Extent {
                end,
                version: self.version(start),
                buffer,
            },
        );
    }

    fn key(&self, start: Start) -> (*const Buffer, char, Start) {
        (
            Rc::as_ptr(self.reader.buffer),
            self.reader.lexis.metacharacter(),
            start,
        )
    }

    fn version(&self, start: Start) -> (u64, u64) {
        if let Start::Call(_) = start {
            self.reader.patterns.version()
        } else {
            (0, 0)
        }
    }
}
