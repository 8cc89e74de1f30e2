//! The start of a list that may be very long, filtered by a word. It grows as the user scrolls.

use std::borrow::Cow;

use crate::repl::report::info::matches_filter;

/// Items that are taken at least.
const MIN_ITEMS: usize = 256;

pub struct LazyList<T> {
    items: Vec<T>,
    word: String,
    is_complete: bool,
}

impl<T> Default for LazyList<T> {
    fn default() -> Self {
        Self {
            items: Vec::new(),
            word: String::new(),
            is_complete: false,
        }
    }
}

impl<T> LazyList<T> {
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// Whether no more items pass the filter than have been taken.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    pub fn is_filtered(&self) -> bool {
        !self.word.is_empty()
    }

    pub fn clear(&mut self) {
        self.items.clear();
        self.is_complete = false;
    }

    pub fn filter(&mut self, word: &str) {
        self.word = word.to_lowercase();
        self.clear();
    }

    fn passes(&self, name: &str) -> bool {
        matches_filter(&self.word, name)
    }

    /// Whether [`LazyList::load`] is needed to have this many items.
    pub fn lacks(&self, count: usize) -> bool {
        !self.is_complete && self.items.len() < count
    }

    /// Replaces the items, taking at least `count` of them if there are that many.
    pub fn load(&mut self, count: usize, all: impl Iterator<Item = T>, name: fn(&T) -> &str) {
        let limit = count.saturating_mul(2).max(MIN_ITEMS);
        let passing = all.filter(|item| self.passes(name(item)));
        self.items = passing.take(limit).collect();
        self.is_complete = self.items.len() < limit;
    }

    pub fn title(&self, plain: &'static str) -> Cow<'static, str> {
        if self.is_filtered() {
            format!("{plain} /{}", self.word).into()
        } else {
            plain.into()
        }
    }

    pub fn placeholder(&self, if_none: &'static str) -> &'static str {
        if self.is_filtered() {
            "Nothing passes the filter."
        } else {
            if_none
        }
    }
}
