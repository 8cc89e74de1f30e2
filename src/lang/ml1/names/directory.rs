//! The table of the global names and of those that are local to the source text, which may be very many.
//!
//! Names that are defined one after another lie side by side, so checkpoints share nearly all of it.

use std::cell::RefCell;
use std::rc::Rc;

use super::entry::{Bucket, Key};
use super::shelf::Shelf;
use super::{Definition, Entry, Meaning};
use crate::engine::{Batch, MANY_NAMES, Numbering, SharedVec, prefetch, prefetch_text};

/// The counts of an `Rc`, which lie just before its value.
const COUNTS: usize = 2 * size_of::<usize>();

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

    /// Has the processor fetch what a call of each of these names will read.
    pub fn fetch(&self, keys: &Batch<Key>) {
        let buckets = self.buckets.get_together(&self.numbering.borrow().find_together(keys));
        let definitions = || buckets.iter().filter_map(|bucket| Some(&bucket.entries().first()?.definition));
        for definition in definitions() {
            prefetch(Rc::as_ptr(definition).wrapping_byte_sub(COUNTS), COUNTS + size_of::<Definition>());
        }
        for definition in definitions() {
            if let Meaning::Macro(called) = &definition.meaning
                && !called.is_short()
            {
                prefetch_text(called.body.span());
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
