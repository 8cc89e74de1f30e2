//! The states that a search has been in. It never explores one twice, which bounds its time and
//! ends loops that match nothing.

use std::ops::RangeInclusive;

use foldhash::HashSet;

use super::super::output::Exceeded;

/// The most memory that either kind of set may take, in bytes.
const MAX_BYTES: usize = 256 << 20;

/// States of a pattern without back-references: a bit for each branch at each position.
#[derive(Default)]
pub struct Positions {
    /// A row for each position from `first` to the furthest that was visited.
    rows: Vec<u8>,
    row_len: usize,
    first: usize,
}

impl Positions {
    pub fn reset(&mut self, branches: usize, first: usize) {
        self.rows.clear();
        self.row_len = branches.div_ceil(8);
        self.first = first;
    }

    /// Frees the rows if all of them are before `position`, to which the search has moved.
    pub fn advance_to(&mut self, position: usize) {
        if (position - self.first) * self.row_len >= self.rows.len() {
            self.rows.clear();
            self.first = position;
        }
    }

    pub fn forget(&mut self, positions: RangeInclusive<usize>) {
        let index = |position: usize| ((position - self.first) * self.row_len).min(self.rows.len());
        let rows = index(*positions.start())..index(positions.end() + 1);
        self.rows[rows].fill(0);
    }

    /// Returns whether the state is new.
    #[inline]
    pub fn insert(&mut self, branch: usize, position: usize) -> Result<bool, Exceeded> {
        let index = (position - self.first) * self.row_len + branch / 8;
        if index >= self.rows.len() {
            self.grow(position)?;
        }
        let bit = 1 << (branch % 8);
        let is_new = self.rows[index] & bit == 0;
        self.rows[index] |= bit;
        Ok(is_new)
    }

    #[cold]
    fn grow(&mut self, position: usize) -> Result<(), Exceeded> {
        const SPARE_ROWS: usize = 32;
        let len = (position - self.first + SPARE_ROWS).saturating_mul(self.row_len);
        if len > MAX_BYTES {
            return Err(Exceeded::Backtracking);
        }
        self.rows.resize(len, 0);
        Ok(())
    }
}

/// States of a pattern with back-references, in which the referenced groups count as well. They
/// can be very many, so their number is limited.
#[derive(Default)]
pub struct States {
    set: HashSet<Box<[usize]>>,
    /// How many more states the search may visit, over all starting positions.
    budget: usize,
}

impl States {
    pub fn reset(&mut self, text_len: usize) {
        self.clear();
        self.budget = text_len.saturating_mul(64).saturating_add(50_000_000);
    }

    pub fn clear(&mut self) {
        // Clearing in place takes time in proportion to the largest set so far.
        if !self.set.is_empty() {
            self.set = HashSet::default();
        }
    }

    /// Returns whether the state is new.
    pub fn insert(&mut self, state: Box<[usize]>) -> Result<bool, Exceeded> {
        let entry_size = size_of_val(&*state) + 3 * size_of_val(&state);
        if self.budget == 0 || self.set.len() * entry_size > MAX_BYTES {
            return Err(Exceeded::Backtracking);
        }
        self.budget -= 1;
        Ok(self.set.insert(state))
    }
}
