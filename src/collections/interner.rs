//! Numbers names in the order in which they first appear. They share one string, so none is allocated by itself.

use std::cmp::Ordering;
use std::hash::BuildHasher;
use std::rc::Rc;

use foldhash::fast::FixedState;

use super::{Numbering, SmallKey};

/// The most bytes that a [`NameKey`] holds, beside their number.
const SHORT: usize = 11;

/// A short name itself, so that finding it needs no look at the string of names; or the hash of a longer one.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct NameKey([u32; 3]);

impl NameKey {
    #[inline(always)]
    pub fn of(name: &str) -> Self {
        let bytes = name.as_bytes();
        // The two ends overlap. With the length, they still tell all names apart.
        let (start, end) = match bytes {
            _ if bytes.len() > SHORT => (FixedState::default().hash_one(bytes), 0),
            [.., x, y, z] if let Some(&start) = bytes.first_chunk() => (
                u64::from_le_bytes(start),
                u32::from_le_bytes([*x, *y, *z, 0]),
            ),
            _ if let Some((&start, &end)) = bytes.first_chunk().zip(bytes.last_chunk()) => (
                u64::from(u32::from_le_bytes(start)) << 32 | u64::from(u32::from_le_bytes(end)),
                0,
            ),
            _ => (
                bytes
                    .iter()
                    .fold(0, |start, &byte| start << 8 | u64::from(byte)),
                0,
            ),
        };
        Self([
            start as u32,
            (start >> 32) as u32,
            end | (bytes.len().min(SHORT + 1) as u32) << 24,
        ])
    }
}

impl SmallKey for NameKey {
    #[inline(always)]
    fn hash(self) -> u64 {
        let [low, high, end] = self.0.map(u64::from);
        FixedState::default().hash_one((high << 32 | low, end))
    }
}

#[derive(Debug)]
pub(super) struct Interner {
    text: String,
    /// Name `n` lies between `bounds[n]` and `bounds[n + 1]`.
    bounds: Vec<usize>,
    pub numbering: Numbering<NameKey>,
    /// The first so many numbers, in the alphabetical order of their names.
    order: Rc<Vec<u32>>,
}

impl Default for Interner {
    fn default() -> Self {
        Self {
            text: String::new(),
            bounds: vec![0],
            numbering: Numbering::default(),
            order: Rc::default(),
        }
    }
}

impl Interner {
    #[inline(always)]
    pub fn find(&self, name: &str) -> Option<usize> {
        self.numbering.find(NameKey::of(name), |number| {
            name.len() <= SHORT || self.name(number) == name
        })
    }

    #[inline]
    pub fn intern(&mut self, name: &str) -> usize {
        self.find(name).unwrap_or_else(|| self.add(name))
    }

    #[inline]
    pub fn name(&self, number: usize) -> &str {
        &self.text[self.bounds[number]..self.bounds[number + 1]]
    }

    /// All numbers, in the alphabetical order of their names. Only the names that were added since
    /// the last call are sorted; they are then merged in by binary search.
    pub fn sorted(&mut self) -> Rc<Vec<u32>> {
        let count = self.bounds.len() - 1;
        if self.order.len() < count {
            let compare = |first: u32, second: u32| {
                alphabetical(self.name(first as usize), self.name(second as usize))
            };
            let mut added: Vec<u32> = (self.order.len() as u32..count as u32).collect();
            added.sort_unstable_by(|&first, &second| compare(first, second));
            let (mut merged, mut rest) = (Vec::with_capacity(count), self.order.as_slice());
            for number in added {
                let before;
                (before, rest) =
                    rest.split_at(rest.partition_point(|&old| compare(old, number).is_lt()));
                merged.extend_from_slice(before);
                merged.push(number);
            }
            merged.extend_from_slice(rest);
            self.order = Rc::new(merged);
        }
        Rc::clone(&self.order)
    }

    pub fn bytes(&self) -> usize {
        self.text.len() + size_of_val(self.bounds.as_slice()) + self.numbering.bytes()
    }

    #[inline(never)]
    fn add(&mut self, name: &str) -> usize {
        self.text.push_str(name);
        self.bounds.push(self.text.len());
        self.numbering.add(NameKey::of(name))
    }
}

/// Letter case only breaks ties.
fn alphabetical(first: &str, second: &str) -> Ordering {
    let upper = |byte: u8| byte.to_ascii_uppercase();
    let folded = first.bytes().map(upper).cmp(second.bytes().map(upper));
    folded.then_with(|| first.cmp(second))
}
