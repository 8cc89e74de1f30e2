//! Caches the scans of text that is evaluated repeatedly, until the names change.
//!
//! Invariant: a cached piece equals what a fresh scan would give, so losing one only costs time.

use std::rc::Rc;

use super::construction::Construction;
use crate::collections::Cache;
use crate::lang::ml1::environment::Version;
use crate::lang::ml1::syntax::count_newlines;
use crate::source::{Span, Text};

/// Bytes that the cache may hold, or keep alive, before it is cleared.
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
    #[inline]
    pub fn new(rest: Span<'_>, text_end: usize, construction: Option<Rc<Construction>>) -> Self {
        Self {
            text_end,
            newlines: count_newlines(rest.buffer.text(), rest.start..text_end),
            construction,
        }
    }
}

#[derive(Debug, Clone)]
struct Cached {
    piece: Piece,
    version: Version,
    /// The text from the piece on.
    rest: Text,
}

/// Keyed by the address of a piece's first byte.
#[derive(Debug, Clone, Default)]
pub struct ScanCache {
    entries: Cache<Cached>,
    bytes: usize,
}

#[inline]
fn address(rest: Span<'_>) -> usize {
    rest.buffer.text().as_ptr().addr() + rest.start
}

impl ScanCache {
    /// The first piece of `rest`, the part of a text that is still to be scanned.
    #[inline]
    pub fn get(&self, rest: Span<'_>, version: Version) -> Option<&Piece> {
        let (_, cached) = self.entries.find(address(rest))?;
        (cached.rest.span() == rest && cached.version == version).then_some(&cached.piece)
    }

    pub fn insert(&mut self, rest: Span<'_>, version: Version, piece: Piece) {
        if self.bytes > BUDGET {
            self.entries.clear();
        }
        let cached = Cached {
            piece,
            version,
            rest: rest.to_text(),
        };
        let bytes = cached.heap_size();
        let freed = self
            .entries
            .insert(address(rest), cached)
            .1
            .map_or(0, |displaced| displaced.heap_size());
        let was_cleared = self.entries.len() == 1;
        self.bytes = bytes + if was_cleared { 0 } else { self.bytes - freed };
    }
}

impl Cached {
    fn heap_size(&self) -> usize {
        let held = |found: &Rc<Construction>| {
            found.heap_size() + found.definition.meaning.body().map_or(0, Text::heap_size)
        };
        self.rest.heap_size() + self.piece.construction.as_ref().map_or(0, held)
    }
}
