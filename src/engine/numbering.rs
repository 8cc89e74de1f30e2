//! Numbers keys in the order in which they first appear.
//!
//! Unlike a `HashMap`, it finds a key in one line of the processor's cache, whose address is known beforehand.

use super::prefetch;

const FEWEST_SLOTS: usize = 16;

/// A key that is small enough to stand in a slot.
pub trait SmallKey: Copy + Default + Eq {
    fn hash(self) -> u32;
}

#[derive(Debug, Clone, Copy, Default)]
struct Slot<K> {
    key: K,
    /// The key's number plus one; 0 in a vacant slot.
    ordinal: u32,
}

/// Open addressing. The slots are a power of two, and at most two in three are taken.
#[derive(Debug)]
pub struct Numbering<K> {
    slots: Vec<Slot<K>>,
    len: usize,
}

impl<K: SmallKey> Default for Numbering<K> {
    fn default() -> Self {
        Self { slots: vec![Slot::default(); FEWEST_SLOTS], len: 0 }
    }
}

impl<K: SmallKey> Numbering<K> {
    /// The first number of this key for which `is_it` holds.
    #[inline(always)]
    pub fn find(&self, key: K, is_it: impl Fn(usize) -> bool) -> Option<usize> {
        let mut at = self.home(key);
        loop {
            let slot = &self.slots[at];
            let number = (slot.ordinal as usize).checked_sub(1)?;
            if slot.key == key && is_it(number) {
                return Some(number);
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
    }

    /// Gives a key the next number.
    pub fn add(&mut self, key: K) -> usize {
        self.len += 1;
        if 3 * self.len > 2 * self.slots.len() {
            let larger = vec![Slot::default(); 2 * self.slots.len()];
            let old = std::mem::replace(&mut self.slots, larger);
            old.into_iter().filter(|slot| slot.ordinal > 0).for_each(|slot| self.place(slot));
        }
        self.place(Slot { key, ordinal: self.len as u32 });
        self.len - 1
    }

    /// Asks for the first slots that are tried for a key.
    #[inline(always)]
    pub fn prefetch(&self, key: K) {
        prefetch(self.slots.as_ptr().wrapping_add(self.home(key)), 4 * size_of::<Slot<K>>());
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.slots.as_slice())
    }

    #[inline]
    fn place(&mut self, slot: Slot<K>) {
        let mut at = self.home(slot.key);
        while self.slots[at].ordinal > 0 {
            at = (at + 1) & (self.slots.len() - 1);
        }
        self.slots[at] = slot;
    }

    /// The high bits choose it, so that growing goes through both tables in order.
    #[inline(always)]
    fn home(&self, key: K) -> usize {
        ((u64::from(key.hash()) * self.slots.len() as u64) >> 32) as usize
    }
}
