//! Keeps what was found out about the calls in bodies and loops, so that they are not read anew each time.
//!
//! This is only a cache: a reading is filed under all that it depends on, and a clone starts empty.

use super::scan::Target;
use crate::lang::mp::syntax::Cut;

const FIRST_SIZE: usize = 1 << 8;
const LARGEST_SIZE: usize = 1 << 15;
/// The parts of a longer call are not kept, which bounds the memory.
const MOST_CUTS: usize = 32;

/// All that decides how a call is read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Key {
    /// Stands for the buffer and for the parameters in scope; see [`Pass::edition`](super::frame::Pass::edition).
    pub edition: u64,
    pub at: usize,
    pub limit: usize,
    pub metacharacter: char,
    /// Changes with the macros, whose patterns decide how far calls reach.
    pub generation: u64,
}

pub struct Reading {
    key: Key,
    pub target: Target,
    pub name_end: usize,
    /// The end of the whole call, once `cuts` has its parts.
    pub end: Option<usize>,
    pub cuts: Vec<Cut>,
}

/// Each key has one slot, and takes it from whatever was there.
#[derive(Default)]
pub struct Readings {
    slots: Vec<Option<Reading>>,
    insertions: usize,
}

impl Clone for Readings {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Readings {
    /// The slot that holds the reading.
    #[inline(always)]
    pub fn find(&self, key: &Key) -> Option<(usize, &Reading)> {
        let slot = (key.edition != 0).then(|| self.slot(key))?;
        self.get(slot).filter(|reading| reading.key == *key).map(|reading| (slot, reading))
    }

    #[inline(always)]
    pub fn get(&self, slot: usize) -> Option<&Reading> {
        self.slots.get(slot)?.as_ref()
    }

    /// Files the name of a call, and returns its slot.
    pub fn insert(&mut self, key: Key, target: Target, name_end: usize) -> usize {
        self.insertions += 1;
        if self.insertions > self.slots.len() && self.slots.len() < LARGEST_SIZE {
            self.slots.resize_with((2 * self.slots.len()).max(FIRST_SIZE), || None);
        }
        let slot = self.slot(&key);
        let cuts = self.slots[slot].take().map(|old| old.cuts).unwrap_or_default();
        self.slots[slot] = Some(Reading { key, target, name_end, end: None, cuts });
        slot
    }

    /// Adds the rest of the call.
    pub fn complete(&mut self, slot: usize, end: usize, cuts: &[Cut]) {
        if let Some(Some(reading)) = self.slots.get_mut(slot).filter(|_| cuts.len() <= MOST_CUTS) {
            reading.end = Some(end);
            cuts.clone_into(&mut reading.cuts);
        }
    }

    /// Calls are at least two bytes apart, and built texts all start at 0.
    #[inline(always)]
    fn slot(&self, key: &Key) -> usize {
        (key.at / 2 + key.edition as usize * 37) & self.slots.len().wrapping_sub(1)
    }
}
