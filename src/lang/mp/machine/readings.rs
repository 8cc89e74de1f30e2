//! Keeps what was found out about the calls in bodies and loops, so that they are not read anew each time.
//!
//! This is only a cache: a reading is filed under all that it depends on, and a clone starts empty.

use super::scan::Target;
use crate::collections::Cache;
use crate::lang::mp::syntax::Cut;

/// The parts of a longer call are not kept, which bounds the memory.
const MAX_CUTS: usize = 32;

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

#[derive(Clone, Default)]
pub struct Readings(Cache<Reading>);

impl Key {
    /// Calls are at least two bytes apart, and built texts all start at 0.
    #[inline(always)]
    fn hash(&self) -> usize {
        self.at / 2 + self.edition as usize * 37
    }
}

impl Readings {
    /// The reading, and the slot that holds it.
    #[inline(always)]
    pub fn find(&self, key: &Key) -> Option<(usize, &Reading)> {
        (key.edition != 0)
            .then(|| self.0.find(key.hash()))?
            .filter(|(_, reading)| reading.key == *key)
    }

    #[inline(always)]
    pub fn get(&self, slot: usize) -> Option<&Reading> {
        self.0.get(slot)
    }

    /// Files the name of a call, and returns its slot.
    pub fn insert(&mut self, key: Key, target: Target, name_end: usize) -> usize {
        self.0
            .insert(
                key.hash(),
                Reading {
                    key,
                    target,
                    name_end,
                    end: None,
                    cuts: Vec::new(),
                },
            )
            .0
    }

    /// Adds the rest of the call.
    pub fn complete(&mut self, slot: usize, end: usize, cuts: &[Cut]) {
        if let Some(reading) = self.0.get_mut(slot).filter(|_| cuts.len() <= MAX_CUTS) {
            (reading.end, reading.cuts) = (Some(end), cuts.into());
        }
    }
}
