//! Caches the parse of each call in a body or a loop, so that later passes need not repeat it.
//!
//! An entry's key holds everything that the parse depends on. A clone starts empty.

use crate::collections::{Cache, NameId};
use crate::lang::mp::syntax::{Builtin, Segment};

/// The segments of a call with more are not cached, which bounds the memory.
const MAX_SEGMENTS: usize = 32;

/// What a name refers to.
#[derive(Debug, Clone, Copy)]
pub enum Target {
    Builtin(&'static Builtin),
    /// A parameter or label of the visible call, by its number.
    Local(usize),
    Global(NameId),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Key {
    /// See [`Cursor::text_id`](super::Cursor::text_id).
    pub text_id: u64,
    pub at: usize,
    pub limit: usize,
    pub metacharacter: char,
    /// Changes with the macros, whose patterns decide where calls end.
    pub generation: u64,
}

/// An entry's position. It is valid until the next insertion.
#[derive(Clone, Copy)]
pub struct CacheSlot(usize);

struct Entry {
    key: Key,
    target: Target,
    name_end: usize,
    /// The end of the whole call, once `segments` has its parts.
    end: Option<usize>,
    segments: Vec<Segment>,
}

#[derive(Clone, Default)]
pub(super) struct ScanCache(Cache<Entry>);

impl Key {
    /// Calls are at least two bytes apart, and built texts all start at offset 0.
    #[inline]
    fn hash(&self) -> usize {
        self.at / 2 + self.text_id as usize * 37
    }
}

impl ScanCache {
    /// The target of a call and the end of its name.
    #[inline]
    pub fn find(&self, key: &Key) -> Option<(CacheSlot, Target, usize)> {
        let (slot, entry) = (key.text_id != 0).then(|| self.0.find(key.hash()))??;
        (entry.key == *key).then_some((CacheSlot(slot), entry.target, entry.name_end))
    }

    pub fn insert(&mut self, key: Key, target: Target, name_end: usize) -> CacheSlot {
        let entry = Entry {
            key,
            target,
            name_end,
            end: None,
            segments: Vec::new(),
        };
        CacheSlot(self.0.insert(key.hash(), entry).0)
    }

    /// The segments and the end of a call.
    #[inline]
    pub fn parse(&self, slot: CacheSlot) -> Option<(&[Segment], usize)> {
        let entry = self.0.get(slot.0)?;
        Some((&entry.segments, entry.end?))
    }

    pub fn set_parse(&mut self, slot: CacheSlot, segments: &[Segment], end: usize) {
        if let Some(entry) = self.0.get_mut(slot.0)
            && segments.len() <= MAX_SEGMENTS
        {
            (entry.end, entry.segments) = (Some(end), segments.into());
        }
    }
}
