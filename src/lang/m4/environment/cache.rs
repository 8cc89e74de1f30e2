//! A direct-mapped cache of the macros that were called last.
//!
//! A name of up to 16 bytes is its own key, so finding it takes one multiplication and one
//! comparison, where the table needs five dependent loads.

use std::rc::Rc;

use super::Definition;

const INDEX_BITS: u32 = 10;
const PACKED: usize = size_of::<u128>();

/// A name as a number. Different long names may have the same key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Key(u128);

impl Key {
    #[inline]
    pub fn new(name: &[u8]) -> Self {
        match (name.first_chunk(), name.last_chunk()) {
            (Some(&first), Some(&last)) if name.len() > PACKED => {
                let [first, last] = [first, last].map(u128::from_le_bytes);
                // No word has the top bit.
                Self(first ^ last.rotate_left(5) ^ name.len() as u128 | 1 << 127)
            }
            _ => Self(
                name.iter()
                    .rev()
                    .fold(0, |key, &byte| key << 8 | u128::from(byte)),
            ),
        }
    }

    /// The key of the first `length` bytes of `text`, if they are few enough to be their own key.
    #[inline]
    pub fn packed(text: &[u8], length: usize) -> Option<Self> {
        const MASKS: [u128; PACKED + 1] = {
            let (mut masks, mut length) = ([u128::MAX; PACKED + 1], 0);
            while length < PACKED {
                masks[length] = (1 << (8 * length)) - 1;
                length += 1;
            }
            masks
        };
        Some(Self(
            MASKS.get(length)? & u128::from_le_bytes(*text.first_chunk()?),
        ))
    }

    /// By Fibonacci hashing.
    #[inline]
    fn index(self) -> usize {
        let folded = self.0 as u64 ^ ((self.0 >> 64) as u64).rotate_left(3);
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
            let key = Key::new(name);
            self.slots[key.index()].take_if(|slot| slot.0 == key);
        }
    }
}
