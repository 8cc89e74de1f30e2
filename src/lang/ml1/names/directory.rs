//! The table of the global names and of those that are local to the source text, which may be very many.
//!
//! Names that are defined one after another lie side by side, so checkpoints share nearly all of it.

use std::cell::RefCell;
use std::rc::Rc;

use super::entry::{Bucket, Key};
use super::shelf::Shelf;
use super::{Entry, Meaning};
use crate::engine::{Batch, MANY_NAMES, Numbering, SharedVec, touch, touch_start};

#[derive(Debug, Clone, Default)]
pub(super) struct Directory {
    /// Only ever added to, so clones can share it.
    numbering: Rc<RefCell<Numbering<Key>>>,
    buckets: SharedVec<Bucket>,
}

impl Directory {
    #[inline]
    pub fn is_large(&self) -> bool {
        self.buckets.len() > MANY_NAMES
    }

    /// Every entry, in no set order.
    pub fn iter(&self) -> impl Iterator<Item = &Entry> {
        self.buckets.iter().flat_map(Bucket::entries)
    }

    /// The bytes that changes have copied or added, without the definitions.
    pub fn churn(&self) -> usize {
        self.buckets.footprint().churn
    }

    /// Touches what a call of each of these names will read.
    pub fn fetch(&self, keys: &Batch<Key>) {
        let numbers = self.numbering.borrow().find_together(keys);
        let entries: Batch<&Entry> =
            numbers.iter().filter_map(|&number| self.buckets.get(number)?.entries().first()).collect();
        for Entry { definition, .. } in &entries {
            touch((Rc::strong_count(definition), definition.kind, definition.structure.delimiters().len()));
        }
        for entry in entries {
            touch(entry.pattern().as_bytes().first().copied());
            if let Meaning::Macro(called) = &entry.definition.meaning
                && !called.is_short()
            {
                touch_start(called.body.span());
            }
        }
    }
}

impl Shelf for Directory {
    #[inline(always)]
    fn filed_under(&self, key: Key) -> &[Entry] {
        let number = self.numbering.borrow().find(key, |_| true);
        number.and_then(|number| self.buckets.get(number)).map_or(&[], Bucket::entries)
    }

    fn bucket_mut(&mut self, key: Key) -> &mut Bucket {
        let numbering = &mut *self.numbering.borrow_mut();
        self.buckets.slot(numbering.find(key, |_| true).unwrap_or_else(|| numbering.add(key)))
    }
}
