//! Numbers small keys in the order in which they first appear.

use hashbrown::HashTable;

use super::Batch;

/// A key that is small enough to stand in the table itself.
pub trait SmallKey: Copy + Eq {
    fn hash(self) -> u64;
}

#[derive(Debug)]
pub struct Numbering<K>(HashTable<(K, u32)>);

impl<K> Default for Numbering<K> {
    fn default() -> Self {
        Self(HashTable::new())
    }
}

impl<K: SmallKey> Numbering<K> {
    /// A number of this key for which `is_it` holds.
    #[inline(always)]
    pub fn find(&self, key: K, is_it: impl Fn(usize) -> bool) -> Option<usize> {
        let found = self.0.find(key.hash(), |&(own, number)| {
            own == key && is_it(number as usize)
        });
        found.map(|&(_, number)| number as usize)
    }

    /// The numbers that these keys are likely to have, where they have any. No search waits for the one before.
    #[inline(always)]
    pub fn find_together(&self, keys: &Batch<K>) -> Batch<usize> {
        keys.iter()
            .filter_map(|&key| self.find(key, |_| true))
            .collect()
    }

    /// Gives a key the next number.
    #[inline]
    pub fn add(&mut self, key: K) -> usize {
        let number = self.0.len();
        self.0
            .insert_unique(key.hash(), (key, number as u32), |&(key, _)| key.hash());
        number
    }

    pub fn bytes(&self) -> usize {
        self.0.allocation_size()
    }
}
