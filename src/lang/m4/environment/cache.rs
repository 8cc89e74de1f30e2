//! A direct-mapped cache of the macros that were called last.
//!
//! A name of up to 16 bytes is its own key, so finding it takes one multiplication and one
//! comparison, where the table needs five dependent loads.

use std::rc::Rc;

use super::Definition;

const INDEX_BITS: u32 = 10;
const PACKED: usize = 16;

/// A name as two numbers. Different long names may have the same key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Key(u64, u64);

impl Key {
    /// The key of the first `length` bytes of `text`.
    #[inline]
    pub fn new(text: &[u8], length: usize) -> Self {
        Self::packed(text, length).unwrap_or_else(|| Self::of(&text[..length]))
    }

    fn of(name: &[u8]) -> Self {
        if let Some((first, _)) = name.split_first_chunk()
            && let Some(last) = name.last_chunk()
            && name.len() > PACKED
        {
            let (first, last) = (Self::from_bytes(first), Self::from_bytes(last));
            return Self(
                first.0 ^ last.0.rotate_left(5) ^ name.len() as u64,
                first.1 ^ last.1.rotate_left(9) | 1 << 63,
            );
        }
        let mut padded = [0; PACKED];
        padded[..name.len()].copy_from_slice(name);
        Self::from_bytes(&padded)
    }

    /// As [`Key::new`], if the name is short enough to be its own key and `text` is long enough.
    #[inline]
    pub fn packed(text: &[u8], length: usize) -> Option<Self> {
        const MASKS: [[u8; PACKED]; 2] = [[u8::MAX; PACKED], [0; PACKED]];
        let mask = MASKS.as_flattened()[PACKED.checked_sub(length)?..].first_chunk()?;
        let (name, mask) = (
            Self::from_bytes(text.first_chunk()?),
            Self::from_bytes(mask),
        );
        Some(Self(name.0 & mask.0, name.1 & mask.1))
    }

    #[inline]
    fn from_bytes(bytes: &[u8; PACKED]) -> Self {
        let words = bytes.as_chunks().0;
        Self(u64::from_le_bytes(words[0]), u64::from_le_bytes(words[1]))
    }

    /// By Fibonacci hashing.
    #[inline]
    fn index(self) -> usize {
        let folded = self.0 ^ self.1.rotate_left(3);
        (folded.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - INDEX_BITS)) as usize
    }
}

/// A name that is defined.
#[derive(Clone)]
pub struct Macro {
    pub definition: Rc<Definition>,
    /// As in the definition, whose memory need then not be waited for.
    pub builtin: Option<super::Builtin>,
    pub is_traced: bool,
}

#[derive(Default)]
pub struct MacroCache {
    /// Empty until the first insertion.
    slots: Vec<Option<(Key, Macro)>>,
}

/// A clone starts empty, which keeps checkpoints small.
impl Clone for MacroCache {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl MacroCache {
    #[inline]
    pub fn get(&self, key: Key) -> Option<&Macro> {
        let (held, found) = self.slots.get(key.index())?.as_ref()?;
        (*held == key).then_some(found)
    }

    #[inline]
    pub fn insert(&mut self, key: Key, found: Macro) -> &Macro {
        if self.slots.is_empty() {
            self.slots.resize(1 << INDEX_BITS, None);
        }
        &self.slots[key.index()].insert((key, found)).1
    }

    #[inline]
    pub fn remove(&mut self, name: &[u8]) {
        if !self.slots.is_empty() {
            let key = Key::new(name, name.len());
            self.slots[key.index()].take_if(|slot| slot.0 == key);
        }
    }
}
