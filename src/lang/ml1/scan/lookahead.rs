//! Brings the names in the next stretch of the source text into the processor's cache.
//!
//! In a large environment, each name that the scan meets costs a chain of reads from main memory: its slot,
//! its definition, its body. Made for a batch of names at once, those reads overlap. This only saves time.

use std::ops::Range;

use arrayvec::ArrayVec;

use super::Scanner;
use crate::lang::ml1::names::{BATCH, Globals, Kinds, Locals};
use crate::source::Span;

/// The most bytes in a stretch.
const LONGEST: usize = 2048;

#[derive(Debug, Clone, Default)]
pub struct Lookahead {
    /// The latest stretch, as offsets in its buffer.
    stretch: Range<usize>,
}

impl Lookahead {
    /// To be called before a search through `rest`.
    #[inline]
    pub fn precede(&mut self, rest: Span<'_>, globals: &Globals, locals: &Locals) {
        if globals.is_large() && !self.stretch.contains(&rest.start) {
            self.stretch = rest.start..preload(rest, globals, locals);
        }
    }
}

/// Returns where the stretch ends.
#[inline(never)]
fn preload(rest: Span<'_>, globals: &Globals, locals: &Locals) -> usize {
    let buffer = rest.buffer.text();
    let scanner = Scanner::new(globals, locals, buffer, buffer.floor_char_boundary(rest.end.min(rest.start + LONGEST)));
    let (mut at, mut atoms) = (rest.start, ArrayVec::<&[u8], BATCH>::new());
    while !atoms.is_full() {
        let Some(atom) = scanner.next_candidate(at, Kinds::MACRO, false) else {
            at = scanner.text.len();
            break;
        };
        at = atom.end;
        atoms.push(&scanner.text[atom]);
    }
    globals.preload(&atoms);
    at
}
