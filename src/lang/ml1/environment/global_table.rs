//! The table of the global names and of those that are local to the source text.
//!
//! There may be very many. Buckets are numbered in the order of their first use, so that a
//! checkpoint shares all but the newest chunks with the one before.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::hint::black_box;
use std::ops::Bound;
use std::rc::Rc;

use arrayvec::ArrayVec;
use foldhash::HashMap;

use super::entry::{Bucket, Entry, Key};
use super::name_table::NameTable;
use crate::collections::SharedVec;
use crate::lang::ml1::syntax::Pattern;
use crate::source::Text;

/// A table with fewer buckets is sorted on request, without the [`SortedIndex`].
const MIN_INDEXED: usize = 1024;
/// A table with fewer buckets stays in the processor's cache.
const MIN_PREFETCHED: usize = 8192;

/// The names that are prefetched together.
pub type Batch<T> = ArrayVec<T, 64>;

#[derive(Debug, Clone)]
pub(super) struct GlobalTable {
    /// The number of each key's bucket. It only grows, so all clones share it.
    numbers: Rc<RefCell<HashMap<Key, u32>>>,
    buckets: SharedVec<Bucket>,
    index: Option<Rc<RefCell<SortedIndex>>>,
}

/// Every name that any clone of the table has held, with its bucket, in alphabetical order.
#[derive(Debug, Default)]
struct SortedIndex {
    /// The first name of each bucket. They are sorted only when a listing is asked for.
    first_names: Vec<Pattern>,
    /// How many of those are in `sorted`.
    merged: usize,
    sorted: BTreeSet<(Pattern, usize)>,
}

impl SortedIndex {
    fn insert(&mut self, name: &Pattern, bucket: usize) {
        match self.first_names.get(bucket) {
            None => self.first_names.push(name.clone()),
            Some(first) if first == name => {}
            Some(_) => drop(self.sorted.insert((name.clone(), bucket))),
        }
    }

    fn next_after(&mut self, previous: Option<&(Pattern, usize)>) -> Option<(Pattern, usize)> {
        let new = self.first_names[self.merged..].iter().cloned();
        self.sorted.extend(new.zip(self.merged..));
        self.merged = self.first_names.len();
        let start = previous.map_or(Bound::Unbounded, Bound::Excluded);
        self.sorted.range((start, Bound::Unbounded)).next().cloned()
    }
}

impl GlobalTable {
    /// `is_listed` says whether [`GlobalTable::sorted`] must be quick.
    pub fn new(is_listed: bool) -> Self {
        Self {
            numbers: Rc::default(),
            buckets: SharedVec::default(),
            index: is_listed.then(Rc::default),
        }
    }

    #[inline]
    pub fn is_large(&self) -> bool {
        self.buckets.len() >= MIN_PREFETCHED
    }

    /// Prefetches these definitions, with loads that do not depend on one another.
    pub fn prefetch(&self, keys: &Batch<Key>) {
        let numbers = self.numbers.borrow();
        let numbers: Batch<u32> = keys
            .iter()
            .filter_map(|key| numbers.get(key).copied())
            .collect();
        let first_entry = |&number: &u32| self.buckets.get(number as usize)?.entries().first();
        let entries: Batch<&Entry> = numbers.iter().filter_map(first_entry).collect();
        for Entry { definition, .. } in &entries {
            let (delimiters, body) = (definition.structure.delimiters(), definition.meaning.body());
            black_box((
                Rc::strong_count(definition),
                definition.kind,
                delimiters.len(),
                body.map(Text::len),
            ));
        }
        for Entry { definition, .. } in entries {
            for delimiter in definition.structure.delimiters().iter().take(4) {
                black_box((delimiter.successor, delimiter.only_byte()));
            }
            if let Some(body) = definition.meaning.body() {
                black_box(
                    body.buffer()
                        .text()
                        .as_bytes()
                        .get(body.range().start)
                        .copied(),
                );
            }
        }
    }

    /// Every entry, in no set order.
    pub fn iter(&self) -> impl Iterator<Item = &Entry> {
        self.buckets.iter().flat_map(Bucket::entries)
    }

    /// Every entry, in the order of the patterns.
    pub fn sorted(&self) -> Box<dyn Iterator<Item = &Entry> + '_> {
        let Some(index) = self
            .index
            .as_ref()
            .filter(|_| self.buckets.len() >= MIN_INDEXED)
        else {
            let mut entries: Vec<&Entry> = self.iter().collect();
            entries.sort_by_key(|entry| entry.pattern());
            return Box::new(entries.into_iter());
        };
        let first = index.borrow_mut().next_after(None);
        let names = std::iter::successors(first, |name| index.borrow_mut().next_after(Some(name)));
        Box::new(names.flat_map(|(name, bucket)| {
            let entries = self.buckets.get(bucket).map_or(&[][..], Bucket::entries);
            entries.iter().filter(move |entry| *entry.pattern() == name)
        }))
    }

    /// The bytes that changes have copied or added, without the definitions.
    pub fn churn(&self) -> usize {
        self.buckets.footprint().churn
    }
}

impl NameTable for GlobalTable {
    #[inline]
    fn get(&self, key: Key) -> &[Entry] {
        let number = self.numbers.borrow().get(&key).copied();
        number
            .and_then(|number| self.buckets.get(number as usize))
            .map_or(&[], Bucket::entries)
    }

    fn bucket_for(&mut self, key: Key, name: &Pattern) -> &mut Bucket {
        let mut numbers = self.numbers.borrow_mut();
        let next = numbers.len() as u32;
        let number = *numbers.entry(key).or_insert(next) as usize;
        if let Some(index) = &self.index {
            index.borrow_mut().insert(name, number);
        }
        self.buckets.slot(number)
    }
}
