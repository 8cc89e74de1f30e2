//! A direct-mapped cache for the results of scanning a text. Losing an entry only costs time.

/// Both are powers of two.
const MIN_SLOTS: usize = 128;
const MAX_SLOTS: usize = 32 << 10;
const VACANT: u32 = u32::MAX;

/// Each hash has one slot, and evicts whatever was there. Entries are stored in order of insertion,
/// so that those of one text lie together in memory.
#[derive(Debug)]
pub struct Cache<T> {
    /// Indexes of `entries`.
    slots: Vec<u32>,
    entries: Vec<T>,
    /// Insertions since the table last grew.
    misses: usize,
}

impl<T> Default for Cache<T> {
    fn default() -> Self {
        Self {
            slots: Vec::new(),
            entries: Vec::new(),
            misses: 0,
        }
    }
}

/// A clone starts empty, which keeps checkpoints small.
impl<T> Clone for Cache<T> {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl<T> Cache<T> {
    /// The number and the entry in the slot of this hash. The caller must check the entry's key.
    #[inline]
    pub fn find(&self, hash: usize) -> Option<(usize, &T)> {
        let number = *self.slots.get(hash & self.slots.len().wrapping_sub(1))? as usize;
        Some((number, self.entries.get(number)?))
    }

    /// A number is valid until the next insertion or clearing.
    #[inline]
    pub fn get(&self, number: usize) -> Option<&T> {
        self.entries.get(number)
    }

    pub fn get_mut(&mut self, number: usize) -> Option<&mut T> {
        self.entries.get_mut(number)
    }

    /// Returns the entry's number, and the entry that it evicted. Growing empties the cache.
    pub fn insert(&mut self, hash: usize, entry: T) -> (usize, Option<T>) {
        self.misses += 1;
        if 2 * self.misses > self.slots.len() && self.slots.len() < MAX_SLOTS {
            *self = Self {
                slots: vec![VACANT; (4 * self.slots.len()).max(MIN_SLOTS)],
                ..Self::default()
            };
        }
        let mask = self.slots.len() - 1;
        let slot = &mut self.slots[hash & mask];
        if let Some(old) = self.entries.get_mut(*slot as usize) {
            return (*slot as usize, Some(std::mem::replace(old, entry)));
        }
        *slot = self.entries.len() as u32;
        self.entries.push(entry);
        (*slot as usize, None)
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn clear(&mut self) {
        self.entries.clear();
        self.slots.fill(VACANT);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use proptest::prelude::*;

    use super::Cache;
    use crate::collections::testing::check;

    #[test]
    fn an_entry_is_the_latest_for_its_key_or_is_missing() {
        let keys = prop::collection::vec(prop::option::weighted(0.99, 0..1500_usize), 0..600);
        check(keys, |keys| {
            let (mut cache, mut model) = (Cache::default(), HashMap::new());
            for (value, key) in keys.into_iter().enumerate() {
                let Some(key) = key else {
                    cache.clear();
                    model.clear();
                    assert_eq!(cache.len(), 0);
                    continue;
                };
                if let Some((_, &(own, old))) = cache.find(key) {
                    assert_eq!(model.get(&own), Some(&old));
                }
                let (number, evicted) = cache.insert(key, (key, value));
                if let Some((own, old)) = evicted {
                    assert_eq!(model.remove(&own), Some(old));
                }
                model.insert(key, value);
                assert_eq!(cache.find(key), Some((number, &(key, value))));
                assert_eq!(cache.get(number), Some(&(key, value)));
            }
            assert_eq!(cache.clone().len(), 0);
        });
    }
}
