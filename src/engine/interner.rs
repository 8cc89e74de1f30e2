//! Numbers names in the order in which they first appear.
//!
//! A `HashMap` would allocate each name, and visit each again whenever it grows. Here the names share
//! one string, and the index holds enough of their hashes to grow without them.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

#[derive(Debug, Clone, Copy)]
struct Slot {
    hash: u32,
    number: u32,
}

#[derive(Debug)]
pub(super) struct Interner {
    text: String,
    /// Name `n` lies between `bounds[n]` and `bounds[n + 1]`.
    bounds: Vec<usize>,
    index: HashTable<Slot>,
    hasher: RandomState,
}

impl Default for Interner {
    fn default() -> Self {
        Self { text: String::new(), bounds: vec![0], index: HashTable::new(), hasher: RandomState::default() }
    }
}

impl Interner {
    #[inline]
    pub fn find(&self, name: &str) -> Option<usize> {
        self.probe(name, self.hasher.hash_one(name) as u32)
    }

    #[inline]
    pub fn intern(&mut self, name: &str) -> usize {
        let hash = self.hasher.hash_one(name) as u32;
        self.probe(name, hash).unwrap_or_else(|| {
            let number = self.index.len();
            self.index.insert_unique(widen(hash), Slot { hash, number: number as u32 }, |slot| widen(slot.hash));
            self.text.push_str(name);
            self.bounds.push(self.text.len());
            number
        })
    }

    #[inline]
    pub fn name(&self, number: usize) -> &str {
        &self.text[self.bounds[number]..self.bounds[number + 1]]
    }

    pub fn bytes(&self) -> usize {
        self.text.len() + size_of_val(self.bounds.as_slice()) + self.index.allocation_size()
    }

    #[inline]
    fn probe(&self, name: &str, hash: u32) -> Option<usize> {
        let found = self.index.find(widen(hash), |slot| slot.hash == hash && self.name(slot.number as usize) == name);
        found.map(|slot| slot.number as usize)
    }
}

/// The table uses both the lowest and the highest bits of a hash.
#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
