//! What the variables of the calls in progress have matched.
//!
//! Calls nest, so the data lies in two stacks, which are truncated when a call ends.

use std::ops::Range;

/// What one variable matched.
#[derive(Debug, Clone, Default)]
pub struct Capture {
    /// The variable's place in its pattern.
    pub element: usize,
    pub tokens: Range<usize>,
    /// For an `expr`: whether it is a binary or prefix operation.
    pub is_operation: bool,
    /// For a group: how many items it has, and the first of them.
    pub count: usize,
    pub first_item: Option<usize>,
    /// For a group: the item whose block was written last.
    pub current_item: Option<usize>,
}

/// One match of a `<? ?>`: a whole call, or an item of a group.
#[derive(Debug, Clone, Default)]
pub struct Item {
    /// Where its variables are, in the order of their slots.
    pub captures: Range<usize>,
    pub tokens: Range<usize>,
    /// For an item of a group: the item that holds the group, and the group's capture.
    pub outer: usize,
    pub group: usize,
    /// From 1.
    pub number: usize,
    pub next: Option<usize>,
}

#[derive(Debug, Clone, Default)]
pub struct Captures {
    pub(super) items: Vec<Item>,
    pub(super) captures: Vec<Capture>,
}

impl Captures {
    pub fn item(&self, item: usize) -> &Item {
        &self.items[item]
    }

    pub fn get(&self, capture: usize) -> &Capture {
        &self.captures[capture]
    }

    /// Makes an item the current one of its group.
    pub(super) fn select(&mut self, item: usize) {
        self.captures[self.items[item].group].current_item = Some(item);
    }

    /// Adds an item, with space for `slots` variables.
    #[inline]
    pub(super) fn open(&mut self, slots: usize, item: Item) -> usize {
        let first = self.captures.len();
        self.captures.resize(first + slots, Capture::default());
        self.items.push(Item {
            captures: first..first + slots,
            ..item
        });
        self.items.len() - 1
    }

    /// Ends an item of a group, and with it the group so far, before token `end`.
    #[inline]
    pub(super) fn close(&mut self, item: usize, end: usize) {
        self.items[item].tokens.end = end;
        let group = &mut self.captures[self.items[item].group].tokens;
        group.end = end.max(group.start);
    }

    /// The capture of one of an item's variables.
    #[inline]
    pub fn at(&self, item: usize, slot: usize) -> usize {
        self.items[item].captures.start + slot
    }

    pub fn of(&self, item: usize) -> &[Capture] {
        &self.captures[self.items[item].captures.clone()]
    }

    /// The captures of an item and of all that came after it, such as the items of its groups.
    pub fn since(&self, item: usize) -> &[Capture] {
        &self.captures[self.items[item].captures.start..]
    }

    /// Removes an item, and all that came after it.
    #[inline]
    pub(super) fn release(&mut self, item: usize) {
        if let Some(first) = self.items.get(item) {
            self.captures.truncate(first.captures.start);
        }
        self.items.truncate(item);
    }

    pub fn heap_size(&self) -> usize {
        size_of_val(self.items.as_slice()) + size_of_val(self.captures.as_slice())
    }
}
