//! Keeps the scans of text that is evaluated again and again, until the environment changes.
//!
//! Invariant: a kept piece equals what a fresh scan would give, so losing one only costs time.

use std::rc::Rc;

use foldhash::HashMap;

use super::Construction;
use crate::lang::ml1::names::Stamp;
use crate::lang::ml1::syntax::has_newline;
use crate::source::{Span, Text};

/// Bytes that the memo may hold, or keep alive, before it starts afresh.
const BUDGET: usize = 8 << 20;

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

#[derive(Debug)]
struct Kept {
    piece: Piece,
    stamp: Stamp,
    /// Held so that no other text can come to have the same address.
    _text: Text,
}

#[derive(Debug, Default)]
pub struct Memo {
    pieces: HashMap<(usize, usize), Kept>,
    weight: usize,
}

/// A checkpoint starts with nothing kept.
impl Clone for Memo {
    fn clone(&self) -> Self {
        Self::default()
    }
}

#[inline]
fn key(rest: Span<'_>) -> (usize, usize) {
    (rest.buffer.text().as_ptr().addr() + rest.start, rest.end)
}

impl Memo {
    /// The first piece of `rest`, the part of a text that is still to be scanned.
    #[inline]
    pub fn get(&self, rest: Span<'_>, stamp: Stamp) -> Option<&Piece> {
        self.pieces.get(&key(rest)).filter(|kept| kept.stamp == stamp).map(|kept| &kept.piece)
    }

    pub fn keep(&mut self, rest: Span<'_>, stamp: Stamp, piece: Piece) {
        if self.weight > BUDGET {
            self.pieces.clear();
            self.weight = 0;
        }
        let text = rest.to_text();
        let held = piece.construction.as_ref().map_or(0, |construction| {
            size_of_val(&construction.cuts[..]) + construction.definition.meaning.body().map_or(0, Text::weight)
        });
        self.weight += size_of::<(Kept, Construction)>() + held + text.weight();
        self.pieces.insert(key(rest), Kept { piece, stamp, _text: text });
    }
}
