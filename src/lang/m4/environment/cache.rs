//! A direct-mapped, write-through cache in front of the table of symbols.
//!
//! A name is compared as four numbers, so a hit needs one load and no branch on the name's length.
//! The table needs five dependent loads. Without the cache, a recursion takes a seventh longer.

use super::Symbol;
use crate::collections::NameId;

/// Both are powers of two.
const MIN_SLOTS: usize = 16;
const MAX_SLOTS: usize = 1024;
/// The longest name that is cached.
const MAX_LENGTH: usize = 32;

/// A name to look up.
#[derive(Clone, Copy)]
pub struct Name<'a> {
    /// The name, and any text after it.
    text: &'a [u8],
    length: usize,
}

impl<'a> Name<'a> {
    /// The first `length` bytes of `text`. Its lookup is fastest if `text` goes on after it.
    #[inline]
    pub fn prefix(text: &'a [u8], length: usize) -> Self {
        Self { text, length }
    }

    #[inline]
    pub fn bytes(self) -> &'a [u8] {
        &self.text[..self.length]
    }

    /// The name, padded with zeros. `None` if it is too long, or the text too short.
    #[inline]
    fn words(self) -> Option<[u64; 4]> {
        const MASKS: [[u8; MAX_LENGTH]; 2] = [[u8::MAX; MAX_LENGTH], [0; MAX_LENGTH]];
        let mask = &MASKS.as_flattened()[MAX_LENGTH.checked_sub(self.length)?..];
        let (text, mask) = (self.text.first_chunk()?, mask.first_chunk()?);
        let word =
            |bytes: &[u8; MAX_LENGTH], at: usize| u64::from_le_bytes(bytes.as_chunks().0[at]);
        Some(std::array::from_fn(|at| word(text, at) & word(mask, at)))
    }
}

impl<'a> From<&'a [u8]> for Name<'a> {
    fn from(name: &'a [u8]) -> Self {
        Self::prefix(name, name.len())
    }
}

/// What the table has for a name.
#[derive(Default)]
pub struct Entry {
    /// `None` if the name was not in the table.
    pub id: Option<NameId>,
    pub symbol: Symbol,
}

#[derive(Default)]
#[repr(align(64))] // One cache line.
struct Slot {
    words: [u64; 4],
    /// One more than that of the name; 0 if the slot is vacant.
    length: u8,
    entry: Entry,
}

#[derive(Default)]
pub struct SymbolCache {
    slots: Vec<Slot>,
    misses: usize,
}

/// A clone starts empty, which keeps checkpoints small.
impl Clone for SymbolCache {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl SymbolCache {
    /// A change to the entry must be made in the table too.
    #[inline(always)] // Every call comes through here.
    pub fn entry(&mut self, name: Name<'_>, load: impl FnOnce(&[u8]) -> Entry) -> &mut Entry {
        let index = match name.words().and_then(|words| self.find(words, name.length)) {
            Some(index) => index,
            None => self.insert(name.text, name.length, load),
        };
        &mut self.slots[index].entry
    }

    /// Whether it has missed many more times than it has slots.
    #[inline]
    pub fn is_thrashing(&self) -> bool {
        self.misses > 8 * MAX_SLOTS
    }

    #[inline]
    pub fn contains(&self, name: Name<'_>) -> bool {
        name.words()
            .and_then(|words| self.find(words, name.length))
            .is_some()
    }

    #[inline]
    fn find(&self, words: [u64; 4], length: usize) -> Option<usize> {
        let index = self.index(words);
        let slot = self.slots.get(index)?;
        let difference = (0..4).fold(0, |all, at| all | slot.words[at] ^ words[at]);
        (difference == 0 && slot.length == length as u8 + 1).then_some(index)
    }

    #[cold]
    #[inline(never)]
    fn insert(&mut self, text: &[u8], length: usize, load: impl FnOnce(&[u8]) -> Entry) -> usize {
        self.misses += 1;
        if self.misses > self.slots.len() / 2 && self.slots.len() < MAX_SLOTS {
            let count = (8 * self.slots.len()).max(MIN_SLOTS);
            self.slots.clear();
            self.slots.resize_with(count, Slot::default);
        }
        let name = &text[..length];
        let words = Name::prefix(text, length)
            .words()
            .or_else(|| padded_words(name));
        let index = words.map_or(0, |words| self.index(words));
        self.slots[index] = Slot {
            words: words.unwrap_or_default(),
            length: words.map_or(0, |_| name.len() as u8 + 1),
            entry: load(name),
        };
        index
    }

    /// By Fibonacci hashing.
    #[inline]
    fn index(&self, [a, b, c, d]: [u64; 4]) -> usize {
        let folded = a ^ b.rotate_left(3) ^ (c ^ d).rotate_left(13);
        let hash = folded.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - MAX_SLOTS.ilog2());
        hash as usize & self.slots.len().wrapping_sub(1)
    }
}

fn padded_words(name: &[u8]) -> Option<[u64; 4]> {
    let mut padded = [0; MAX_LENGTH];
    padded.get_mut(..name.len())?.copy_from_slice(name);
    Name::prefix(&padded, name.len()).words()
}
