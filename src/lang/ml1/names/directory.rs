//! The table of the global names and of those that are local to the source text, which may be very many.
//!
//! Names that are defined one after another lie side by side, so checkpoints share nearly all of it.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::entry::{Bucket, Key};
use super::shelf::Shelf;
use super::{Definition, Entry, Meaning};
use crate::collections::{Batch, MANY_NAMES, Numbering, SharedVec, touch, touch_start};
use crate::source::Text;

const RECENT: usize = 1024;

#[derive(Debug, Clone, Default)]
pub(super) struct Directory {
    /// Only ever added to, so clones can share it.
    numbers: Rc<Numbers>,
    buckets: SharedVec<Bucket>,
}

#[derive(Debug)]
struct Numbers {
    all: RefCell<Numbering<Key>>,
    /// Those that were found last, which spares most calls the search of the table.
    recent: [Cell<Option<(Key, u32)>>; RECENT],
}

impl Default for Numbers {
    fn default() -> Self {
        Self {
            all: RefCell::default(),
            recent: [const { Cell::new(None) }; RECENT],
        }
    }
}

impl Numbers {
    #[inline(always)]
    fn find(&self, key: Key) -> Option<usize> {
        match self.recent[key.0 as usize % RECENT].get() {
            Some((recent, number)) if recent == key => Some(number as usize),
            _ => self.search(key),
        }
    }

    #[inline(never)]
    fn search(&self, key: Key) -> Option<usize> {
        let number = self.all.borrow().find(key, |_| true)?;
        self.recent[key.0 as usize % RECENT].set(Some((key, number as u32)));
        Some(number)
    }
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
        let numbers = self.numbers.all.borrow().find_together(keys);
        let entries: Batch<&Entry> = numbers
            .iter()
            .filter_map(|&number| self.buckets.get(number)?.entries().first())
            .collect();
        for Entry { definition, .. } in &entries {
            let Definition {
                meaning,
                kind,
                structure,
                ..
            } = &**definition;
            touch((
                Rc::strong_count(definition),
                *kind,
                structure.delimiters().len(),
                meaning.body().map(Text::len),
            ));
        }
        for Entry { definition, .. } in entries {
            let delimiters = definition.structure.delimiters();
            delimiters
                .iter()
                .take(4)
                .for_each(|own| touch((own.successor, own.only_byte())));
            if let Meaning::Macro(called) = &definition.meaning
                && (delimiters.len() > 1 || !called.is_short())
            {
                touch_start(called.body.span());
            }
        }
    }
}

impl Shelf for Directory {
    #[inline(always)]
    fn filed_under(&self, key: Key) -> &[Entry] {
        self.numbers
            .find(key)
            .and_then(|number| self.buckets.get(number))
            .map_or(&[], Bucket::entries)
    }

    fn bucket_mut(&mut self, key: Key) -> &mut Bucket {
        self.buckets.slot(
            self.numbers
                .find(key)
                .unwrap_or_else(|| self.numbers.all.borrow_mut().add(key)),
        )
    }
}
