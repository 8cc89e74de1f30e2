//! Keeps what a scan found out, for the next pass over the same text. Losing an entry only costs time.

/// Powers of two.
const MIN_SLOTS: usize = 128;
const MAX_SLOTS: usize = 32 << 10;
const VACANT: u32 = u32::MAX;

/// Each hash has one slot, and takes it from whatever was there. The entries lie in the order in which they came,
/// so that those of one text share lines of the processor's cache.
#[derive(Debug)]
pub struct Cache<T> {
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

/// A checkpoint starts with nothing kept.
impl<T> Clone for Cache<T> {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl<T> Cache<T> {
    /// The entry in the slot of this hash, which may be that of another, and its number.
    #[inline(always)]
    pub fn find(&self, hash: usize) -> Option<(usize, &T)> {
        let number = *self.slots.get(hash & self.slots.len().wrapping_sub(1))? as usize;
        Some((number, self.entries.get(number)?))
    }

    /// A number holds until the next insertion or clearing.
    #[inline(always)]
    pub fn get(&self, number: usize) -> Option<&T> {
        self.entries.get(number)
    }

    pub fn get_mut(&mut self, number: usize) -> Option<&mut T> {
        self.entries.get_mut(number)
    }

    /// Returns the entry's number, and the entry that it displaced. A table that grows starts afresh.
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
