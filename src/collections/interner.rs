//! Numbers names in the order in which they first appear. All are stored in one string, so adding
//! one allocates nothing of its own.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hasher};
use std::rc::Rc;

use foldhash::fast::FixedState;
use hashbrown::HashTable;

/// A name's number, with its hash so that the table can grow without reading the names.
#[derive(Debug, Clone, Copy)]
struct Entry {
    hash: u32,
    number: u32,
}

#[derive(Debug)]
pub(super) struct Interner {
    text: String,
    /// Name `n` lies between `bounds[n]` and `bounds[n + 1]`.
    bounds: Vec<usize>,
    entries: HashTable<Entry>,
    /// The first so many numbers, in the alphabetical order of their names.
    order: Rc<Vec<u32>>,
}

impl Default for Interner {
    fn default() -> Self {
        Self {
            text: String::new(),
            bounds: vec![0],
            entries: HashTable::new(),
            order: Rc::default(),
        }
    }
}

impl Interner {
    #[inline]
    pub fn find(&self, name: &[u8]) -> Option<usize> {
        let hash = hash(name);
        let is_it = |entry: &Entry| {
            let number = entry.number as usize;
            entry.hash == hash
                && self.text.as_bytes()[self.bounds[number]..self.bounds[number + 1]] == *name
        };
        Some(self.entries.find(widen(hash), is_it)?.number as usize)
    }

    #[inline]
    pub fn intern(&mut self, name: &str) -> usize {
        self.find(name.as_bytes()).unwrap_or_else(|| self.add(name))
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

    pub fn heap_size(&self) -> usize {
        self.text.len() + size_of_val(self.bounds.as_slice()) + self.entries.allocation_size()
    }

    fn add(&mut self, name: &str) -> usize {
        let number = self.entries.len();
        self.text.push_str(name);
        self.bounds.push(self.text.len());
        let entry = Entry {
            hash: hash(name.as_bytes()),
            number: number as u32,
        };
        self.entries
            .insert_unique(widen(entry.hash), entry, |it| widen(it.hash));
        number
    }
}

#[inline]
fn hash(name: &[u8]) -> u32 {
    let mut hasher = FixedState::default().build_hasher();
    hasher.write(name);
    hasher.finish() as u32
}

/// The hash table uses both the lowest and the highest bits of a hash.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// Letter case only breaks ties.
fn alphabetical(first: &str, second: &str) -> Ordering {
    let upper = |byte: u8| byte.to_ascii_uppercase();
    let folded = first.bytes().map(upper).cmp(second.bytes().map(upper));
    folded.then_with(|| first.cmp(second))
}
