//! Keeps the scans of text that is evaluated again and again, until the environment changes.
//!
//! Invariant: a kept piece equals what a fresh scan would give, so losing one only costs time.

use std::rc::Rc;

use super::Construction;
use crate::lang::ml1::names::Stamp;
use crate::lang::ml1::syntax::has_newline;
use crate::source::{Span, Text};

/// Bytes that the memo may hold, or keep alive, before it starts afresh.
const BUDGET: usize = 16 << 20;
/// Powers of two.
const FEWEST_SLOTS: usize = 16;
const MOST_SLOTS: usize = 64 << 10;

/// A run of plain text, which may be empty, and the construction after it.
#[derive(Debug, Clone)]
pub struct Piece {
    pub text_end: usize,
    pub has_newline: bool,
    pub construction: Option<Rc<Construction>>,
}

impl Piece {
    /// The piece at the start of `rest`.
    #[inline(always)]
    pub fn new(rest: Span<'_>, text_end: usize, construction: Option<Rc<Construction>>) -> Self {
        Self { text_end, has_newline: has_newline(&rest.buffer.text().as_bytes()[rest.start..text_end]), construction }
    }
}

#[derive(Debug, Clone)]
struct Kept {
    piece: Piece,
    stamp: Stamp,
    /// The text from the piece on.
    rest: Text,
}

/// Each piece has one slot, by its address. The table grows when two pieces want the same one.
#[derive(Debug, Default)]
pub struct Memo {
    slots: Vec<Option<Kept>>,
    weight: usize,
}

/// A checkpoint starts with nothing kept.
impl Clone for Memo {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Memo {
    #[inline(always)]
    fn slot_of(&self, rest: Span<'_>) -> usize {
        (rest.buffer.text().as_ptr().addr() + rest.start) & self.slots.len().wrapping_sub(1)
    }

    /// The first piece of `rest`, the part of a text that is still to be scanned.
    #[inline(always)]
    pub fn get(&self, rest: Span<'_>, stamp: Stamp) -> Option<&Piece> {
        let kept = self.slots.get(self.slot_of(rest))?.as_ref()?;
        (kept.rest.span() == rest && kept.stamp == stamp).then_some(&kept.piece)
    }

    pub fn keep(&mut self, rest: Span<'_>, stamp: Stamp, piece: Piece) {
        let is_taken = |slot: &Option<Kept>| slot.as_ref().is_some_and(|kept| kept.stamp == stamp);
        if self.slots.len() < MOST_SLOTS && self.slots.get(self.slot_of(rest)).is_none_or(is_taken) {
            *self = Self { slots: vec![None; (4 * self.slots.len()).max(FEWEST_SLOTS)], weight: 0 };
        } else if self.weight > BUDGET {
            self.slots.fill(None);
            self.weight = 0;
        }
        let (slot, kept) = (self.slot_of(rest), Kept { piece, stamp, rest: rest.to_text() });
        self.weight += kept.weight();
        self.weight -= self.slots[slot].replace(kept).map_or(0, |replaced| replaced.weight());
    }
}

impl Kept {
    fn weight(&self) -> usize {
        let held = |found: &Rc<Construction>| found.weight() + found.definition.meaning.body().map_or(0, Text::weight);
        self.rest.weight() + self.piece.construction.as_ref().map_or(0, held)
    }
}
