//! The tainted bytes of each store.

use std::ops::Range;

use foldhash::HashMap;

use crate::engine::{Address, Store};

/// Nothing says when a built buffer is freed. So beyond this many, those that have not been used
/// for longest are forgotten.
const MAX_STORES: usize = 1 << 20;

#[derive(Default)]
pub struct TaintMap {
    stores: HashMap<Store, Tainted>,
    /// Counts the stores that have been added.
    clock: usize,
}

struct Tainted {
    /// In order, and without overlaps.
    ranges: Vec<Range<usize>>,
    last_used: usize,
}

impl TaintMap {
    pub fn is_empty(&self) -> bool {
        self.stores.is_empty()
    }

    /// The tainted ranges that overlap `length` bytes from an address.
    pub fn get(&mut self, from: Address, length: usize) -> &[Range<usize>] {
        let Some(tainted) = self.stores.get_mut(&from.store) else {
            return &[];
        };
        tainted.last_used = self.clock;
        &tainted.ranges[overlapping(&tainted.ranges, from.offset..from.offset + length)]
    }

    /// Of `length` bytes from an address, only `parts` are tainted now. They count from the
    /// address.
    pub fn set(&mut self, to: Address, length: usize, parts: &[Range<usize>]) {
        if !parts.is_empty() && !self.stores.contains_key(&to.store) {
            self.add(to.store);
        }
        if let Some(tainted) = self.stores.get_mut(&to.store) {
            let parts = parts
                .iter()
                .map(|part| to.offset + part.start..to.offset + part.end);
            overwrite(&mut tainted.ranges, to.offset..to.offset + length, parts);
        }
    }

    pub fn take(&mut self, store: Store) -> Option<Vec<Range<usize>>> {
        Some(self.stores.remove(&store)?.ranges)
    }

    fn add(&mut self, store: Store) {
        self.clock += 1;
        if self.clock.is_multiple_of(MAX_STORES / 2) {
            let oldest = self.clock - MAX_STORES / 2;
            self.stores
                .retain(|store, own| !matches!(store, Store::Buffer(_)) || own.last_used >= oldest);
        }
        self.stores.insert(
            store,
            Tainted {
                ranges: Vec::new(),
                last_used: self.clock,
            },
        );
    }
}

/// The indices of the ranges that overlap `window`.
fn overlapping(ranges: &[Range<usize>], window: Range<usize>) -> Range<usize> {
    ranges.partition_point(|range| range.end <= window.start)
        ..ranges.partition_point(|range| range.start < window.end)
}

/// Replaces what `ranges` has within `window` by `parts`, and joins neighbours.
fn overwrite(
    ranges: &mut Vec<Range<usize>>,
    window: Range<usize>,
    parts: impl Iterator<Item = Range<usize>>,
) {
    let indices = overlapping(ranges, window.start.saturating_sub(1)..window.end + 1);
    let old = &ranges[indices.clone()];
    let before = old
        .first()
        .map(|first| first.start..first.end.min(window.start));
    let after = old.last().map(|last| last.start.max(window.end)..last.end);
    let mut new: Vec<Range<usize>> = Vec::new();
    for part in before
        .into_iter()
        .chain(parts)
        .chain(after)
        .filter(|part| !part.is_empty())
    {
        match new.last_mut() {
            Some(last) if last.end == part.start => last.end = part.end,
            _ => new.push(part),
        }
    }
    ranges.splice(indices, new);
}
