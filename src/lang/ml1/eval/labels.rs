//! The labels that have been passed in each text that is being evaluated.

use std::ops::Range;

use foldhash::HashMap;

use crate::collections::Stack;
use crate::engine::Footprint;

/// The first labels of a text are searched linearly. Later ones are indexed.
const MAX_UNINDEXED: usize = 8;

#[derive(Debug, Clone, Copy)]
pub struct Label {
    pub number: i64,
    /// The insert that places it.
    pub start: usize,
    pub end: usize,
    /// The round of the loop that jumps back to it.
    pub round: u64,
}

/// A stack. A text's labels lie together, and the position of the `first` identifies the text.
#[derive(Debug, Clone, Default)]
pub struct Labels {
    passed: Stack<Label>,
    /// Positions, by text and number.
    index: HashMap<(usize, i64), usize>,
}

impl Labels {
    pub fn range(&self, range: Range<usize>) -> impl Iterator<Item = &Label> {
        self.passed.range(range)
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.passed.len()
    }

    /// A label of the innermost text.
    #[inline]
    pub fn find(&mut self, first: usize, number: i64) -> Option<&mut Label> {
        self.passed.reach(first);
        let own = self.passed.above(first);
        let position = match own
            .iter()
            .take(MAX_UNINDEXED)
            .position(|label| label.number == number)
        {
            Some(offset) => first + offset,
            None if own.len() > MAX_UNINDEXED => *self.index.get(&(first, number))?,
            None => return None,
        };
        self.passed.get_mut(position)
    }

    #[inline]
    pub fn add(&mut self, first: usize, label: Label) {
        if self.passed.len() - first >= MAX_UNINDEXED {
            self.index.insert((first, label.number), self.passed.len());
        }
        self.passed.push(label);
    }

    /// Moves those of the outer texts to where clones share them.
    pub fn freeze(&mut self, first: usize) {
        self.passed.freeze_below(first);
    }

    /// Drops those of the innermost text.
    #[inline]
    pub fn drop_from(&mut self, first: usize) {
        if self.passed.len() == first {
            return;
        }
        self.passed.reach(first);
        if self.passed.len() > first + MAX_UNINDEXED {
            self.unindex(first);
        }
        self.passed.truncate(first);
    }

    #[cold]
    fn unindex(&mut self, first: usize) {
        for label in self.passed.above(first + MAX_UNINDEXED) {
            self.index.remove(&(first, label.number));
        }
    }

    pub fn footprint(&self) -> Footprint {
        self.passed.footprint()
            + Footprint::of_stack(self.index.len() * size_of::<((usize, i64), usize)>())
    }
}
