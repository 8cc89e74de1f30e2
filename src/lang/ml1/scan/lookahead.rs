//! Looks up the names in the next stretch of the source text together, if the environment is large.
//!
//! Each name then costs a chain of reads from main memory: its slot, its definition, its body. Made for a batch
//! of names at once, those reads overlap.
//!
//! Invariant: a name that is known here is what a search would find first, so losing it only costs time.

use std::collections::VecDeque;
use std::ops::Range;

use arrayvec::ArrayVec;

use super::{Scanner, Seeker};
use crate::lang::ml1::names::{BATCH, Entry, Filed, Kinds, Stamp};
use crate::source::{Span, Text};

/// The most bytes in a stretch.
const LONGEST: usize = 2048;

/// An atom that can only be read as one name.
struct Known {
    /// No name begins between this offset and the atom.
    clear_from: usize,
    atom: Range<usize>,
    entry: Entry,
}

#[derive(Default)]
pub struct Lookahead {
    /// The latest stretch, and the environment that it was looked at under.
    stretch: Option<(Text, Stamp)>,
    known: VecDeque<Known>,
}

/// A checkpoint starts with nothing known.
impl Clone for Lookahead {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Lookahead {
    /// Gives a fresh search through `rest` of the source text its first name, if that is known.
    #[inline]
    pub fn prime(&mut self, seeker: &mut Seeker, scanner: &Scanner<'_>, rest: Span<'_>) {
        let stamp = scanner.globals.stamp(scanner.locals);
        match &self.stretch {
            Some((stretch, own)) if stretch.span().is_beside(rest) && stretch.range().contains(&rest.start) => {
                if *own != stamp {
                    return;
                }
            }
            _ => self.stretch = Some((self.look_through(rest, scanner), stamp)),
        }
        while let Some(known) = self.known.pop_front_if(|known| known.clear_from <= rest.start) {
            if rest.start <= known.atom.start && known.atom.end < rest.end {
                scanner.look_past(known.atom.clone());
                return seeker.open(&known.entry, known.atom.start, known.atom);
            }
        }
    }

    /// Returns the stretch.
    #[inline(never)]
    fn look_through(&mut self, rest: Span<'_>, outer: &Scanner<'_>) -> Text {
        let limit = outer.buffer.floor_char_boundary(rest.end.min(rest.start + LONGEST));
        let scanner = Scanner::new(outer.globals, outer.locals, outer.buffer, limit);
        let next =
            |from: usize| scanner.next_candidate(from, scanner.free_kinds, false).filter(|atom| atom.end < limit);
        let (mut atoms, mut end) = (ArrayVec::<Range<usize>, BATCH>::new(), rest.start);
        while !atoms.is_full()
            && let Some(atom) = next(end)
        {
            end = atom.end;
            atoms.push(atom);
        }

        self.known.clear();
        let mut clear_from = rest.start;
        for (atom, filed) in atoms.iter().zip(&scanner.globals.look_up_together(scanner.text, &atoms)) {
            match *filed {
                Filed::Nothing => continue,
                Filed::One(entry) if is_certain(entry, &scanner.text[atom.clone()], &scanner) => {
                    self.known.push_back(Known { clear_from, atom: atom.clone(), entry: entry.clone() });
                }
                Filed::One(_) | Filed::Several => {}
            }
            clear_from = atom.end;
        }
        Span { end: if atoms.is_full() { end } else { limit }, ..rest }.to_text()
    }
}

/// Whether the only entry for `atom` begins a construction there, whatever follows.
#[inline]
fn is_certain(entry: &Entry, atom: &[u8], scanner: &Scanner<'_>) -> bool {
    entry.definition.kind.meets(scanner.free_kinds.without(Kinds::WARNING))
        && scanner.locals.shows(entry)
        && entry.pattern().as_bytes() == atom
}
