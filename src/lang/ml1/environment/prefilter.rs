//! A quick test of where a name or a delimiter may begin, which spares the scan most lookups.
//!
//! Nothing is ever removed from it, so it may give false positives, but never false negatives.

use super::definition::Definition;
use super::kinds::Kinds;
use crate::lang::ml1::syntax::{Initials, Letters, Successor};

/// A bit beside those of [`Kinds`]: a secondary delimiter begins with this byte.
const DELIMITER: u8 = 128;
/// Bytes that are tested one by one before a search goes on in blocks.
const NEAR: usize = 16;

#[derive(Debug, Clone)]
pub struct Prefilter {
    /// What can begin with each byte.
    starts: [u8; 256],
    /// For each first byte, a bit for each length that the first atom of a name has.
    lengths: [u32; 256],
    /// The initials of all names, and a newline.
    initials: Initials,
    /// The maximum number of spaces that a name or delimiter begins with.
    indent: usize,
}

impl Default for Prefilter {
    fn default() -> Self {
        Self {
            starts: [0; 256],
            lengths: [0; 256],
            initials: Initials::of("\n"),
            indent: 0,
        }
    }
}

fn length_bit(atom: &[u8]) -> u32 {
    1 << (atom.len() % 32)
}

impl Prefilter {
    pub(super) fn add(&mut self, definition: &Definition, letters: Letters) {
        let delimiters = definition.structure.delimiters();
        self.indent = delimiters
            .iter()
            .map(|delimiter| delimiter.pattern.indent())
            .fold(self.indent, usize::max);
        for name in definition.structure.names() {
            let atom = delimiters[name].pattern.first_atom(letters);
            self.starts[usize::from(atom[0])] |= definition.kind.0;
            self.lengths[usize::from(atom[0])] |= length_bit(atom);
            self.initials.insert(atom[0]);
        }
        if delimiters
            .iter()
            .any(|delimiter| matches!(delimiter.successor, Successor::Delimiter(_)))
        {
            // The name is a secondary delimiter too if a jump leads back to it.
            let first = usize::from(
                !delimiters
                    .iter()
                    .any(|each| each.successor == Successor::Delimiter(0)),
            );
            for delimiter in &delimiters[first..] {
                self.starts[usize::from(delimiter.pattern.as_bytes()[0])] |= DELIMITER;
            }
        }
    }

    /// The first offset at which a name of these kinds, or if wanted a delimiter, may begin.
    #[inline]
    pub fn find(&self, text: &[u8], kinds: Kinds, wants_delimiters: bool) -> Option<usize> {
        let mask = kinds.0 | if wants_delimiters { DELIMITER } else { 0 };

        let (near, far) = text.split_at(text.len().min(NEAR));
        let found = near
            .iter()
            .position(|&byte| self.starts[usize::from(byte)] & mask != 0);
        found.or_else(|| Some(NEAR + self.find_far(far, mask)?))
    }

    #[inline(never)]
    fn find_far(&self, text: &[u8], mask: u8) -> Option<usize> {
        let class = |byte: &u8| self.starts[usize::from(*byte)];
        let is_clear = |block: &&[u8; 8]| {
            block.iter().fold(0, |classes, byte| classes | class(byte)) & mask == 0
        };
        let clear = 8 * text.as_chunks().0.iter().take_while(is_clear).count();
        text[clear..]
            .iter()
            .position(|byte| class(byte) & mask != 0)
            .map(|offset| clear + offset)
    }

    /// The spaces at the start of `text` at which nothing can match, given that nothing matched at
    /// the space before. A pattern that matched before the last few would have matched there too.
    pub fn skippable_spaces(&self, text: &[u8]) -> usize {
        text.iter()
            .take_while(|&&byte| byte == b' ')
            .count()
            .saturating_sub(self.indent)
    }

    /// Whether a text with these initials certainly has no name and no newline in it.
    #[inline]
    pub fn rules_out(&self, initials: Initials) -> bool {
        self.initials.is_disjoint(initials)
    }

    #[inline]
    pub fn may_begin(&self, byte: u8, kinds: Kinds) -> bool {
        self.starts[usize::from(byte)] & kinds.0 != 0
    }

    /// Whether a name of these kinds may begin with `atom`.
    #[inline]
    pub fn passes(&self, atom: &[u8], kinds: Kinds) -> bool {
        self.may_begin(atom[0], kinds) && self.lengths[usize::from(atom[0])] & length_bit(atom) != 0
    }
}
