//! Keeps the scans of text that is evaluated again and again, until the environment changes.
//!
//! Invariant: a kept piece equals what a fresh scan would give, so losing one only costs time.

use std::rc::Rc;

use super::Construction;
use crate::collections::Cache;
use crate::lang::ml1::names::Stamp;
use crate::lang::ml1::syntax::count_newlines;
use crate::source::{Span, Text};

/// Bytes that the memo may hold, or keep alive, before it starts afresh.
const BUDGET: usize = 8 << 20;

/// A run of plain text, which may be empty, and the construction after it.
#[derive(Debug, Clone)]
pub struct Piece {
    pub text_end: usize,
    pub newlines: i64,
    pub construction: Option<Rc<Construction>>,
}

impl Piece {
    /// The piece at the start of `rest`.
    #[inline(always)]
    pub fn new(rest: Span<'_>, text_end: usize, construction: Option<Rc<Construction>>) -> Self {
        Self {
            text_end,
            newlines: count_newlines(rest.buffer.text(), rest.start..text_end),
            construction,
        }
    }
}

#[derive(Debug, Clone)]
struct Kept {
    piece: Piece,
    stamp: Stamp,
    /// The text from the piece on.
    rest: Text,
}

/// By the addresses of the pieces.
#[derive(Debug, Clone, Default)]
pub struct Memo {
    kept: Cache<Kept>,
    weight: usize,
}

#[inline(always)]
fn address(rest: Span<'_>) -> usize {
    rest.buffer.text().as_ptr().addr() + rest.start
}

impl Memo {
    /// The first piece of `rest`, the part of a text that is still to be scanned.
    #[inline(always)]
    pub fn get(&self, rest: Span<'_>, stamp: Stamp) -> Option<&Piece> {
        let (_, kept) = self.kept.find(address(rest))?;
        (kept.rest.span() == rest && kept.stamp == stamp).then_some(&kept.piece)
    }

    pub fn keep(&mut self, rest: Span<'_>, stamp: Stamp, piece: Piece) {
        if self.weight > BUDGET {
            self.kept.clear();
        }
        let kept = Kept {
            piece,
            stamp,
            rest: rest.to_text(),
        };
        let weight = kept.heap_size();
        let freed = self
            .kept
            .insert(address(rest), kept)
            .1
            .map_or(0, |displaced| displaced.heap_size());
        let has_started_afresh = self.kept.len() == 1;
        self.weight = weight
            + if has_started_afresh {
                0
            } else {
                self.weight - freed
            };
    }
}

impl Kept {
    fn heap_size(&self) -> usize {
        let held = |found: &Rc<Construction>| {
            found.heap_size() + found.definition.meaning.body().map_or(0, Text::heap_size)
        };
        self.rest.heap_size() + self.piece.construction.as_ref().map_or(0, held)
    }
}
