//! The table of the global names and of those that are local to the source text, which may be very many.
//!
//! Names that are defined one after another lie side by side, so checkpoints share nearly all of it.

use std::cell::RefCell;
use std::rc::Rc;

use super::entry::{Bucket, Key};
use super::shelf::Shelf;
use super::{Definition, Entry};
use crate::engine::{Link, MANY_NAMES, Numbering, SharedVec, prefetch, prefetch_text};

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

    #[inline(always)]
    pub fn prefetch(&self, link: Link, key: Key) -> Option<()> {
        match link {
            Link::Slot => self.numbering.borrow().prefetch(key),
            Link::Entry => prefetch(self.bucket(key)?, size_of::<Bucket>()),
            Link::Definition => {
                let definition = Rc::as_ptr(&self.filed_under(key).first()?.definition);
                prefetch(definition.wrapping_byte_sub(COUNTS), COUNTS + size_of::<Definition>());
            }
            Link::Text => prefetch_text(self.filed_under(key).first()?.definition.meaning.body()?.span()),
        }
        Some(())
    }

    #[inline(always)]
    fn bucket(&self, key: Key) -> Option<&Bucket> {
        self.buckets.get(self.numbering.borrow().find(key, |_| true)?)
    }
}

impl Shelf for Directory {
    #[inline(always)]
    fn filed_under(&self, key: Key) -> &[Entry] {
        self.bucket(key).map_or(&[], Bucket::entries)
    }

    fn bucket_mut(&mut self, key: Key) -> &mut Bucket {
        let numbering = &mut *self.numbering.borrow_mut();
        self.buckets.slot(numbering.find(key, |_| true).unwrap_or_else(|| numbering.add(key)))
    }
}
