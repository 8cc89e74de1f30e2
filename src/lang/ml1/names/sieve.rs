//! Tells cheaply where no name or delimiter can begin. It only ever learns, so it may pass too much.

use super::{Definition, Kinds};
use crate::lang::ml1::syntax::{Letters, Successor};

/// Beside the bits of [`Kinds`]: a secondary delimiter begins with this byte.
const DELIMITER: u8 = 128;
const NEAR: usize = 16;

/// The longest text that gets an outline of its own.
const OUTLINED: usize = 64;

/// The first bytes of a text's atoms, folded into one word.
#[derive(Debug, Clone, Copy)]
pub struct Outline(u64);

impl Outline {
    pub fn of(text: &str) -> Self {
        if text.len() > OUTLINED {
            return Self(u64::MAX);
        }
        let (mut bits, mut is_in_word) = (0, false);
        for byte in text.bytes() {
            let is_letter = Letters::default().begin(&[byte]);
            bits |= if is_in_word && is_letter {
                0
            } else {
                Self::bit(byte)
            };
            is_in_word = is_letter;
        }
        Self(bits)
    }

    fn bit(byte: u8) -> u64 {
        1 << (byte % 64)
    }
}

#[derive(Debug, Clone)]
pub struct Sieve {
    /// What can begin with each byte.
    starts: [u8; 256],
    /// For each first byte, a bit for each length that the first atom of a name has.
    lengths: [u32; 256],
    /// That of all names, and of a newline.
    outline: Outline,
    /// The most spaces that a name or delimiter begins with.
    indent: usize,
}

impl Default for Sieve {
    fn default() -> Self {
        Self {
            starts: [0; 256],
            lengths: [0; 256],
            outline: Outline::of("\n"),
            indent: 0,
        }
    }
}

fn length_bit(atom: &[u8]) -> u32 {
    1 << (atom.len() % 32)
}

impl Sieve {
    pub(super) fn learn(&mut self, definition: &Definition, letters: Letters) {
        let delimiters = definition.structure.delimiters();
        self.indent = delimiters
            .iter()
            .map(|delimiter| delimiter.pattern.indent())
            .fold(self.indent, usize::max);
        for name in definition.structure.names() {
            let atom = delimiters[name].pattern.first_atom(letters);
            self.starts[usize::from(atom[0])] |= definition.kind.0;
            self.lengths[usize::from(atom[0])] |= length_bit(atom);
            self.outline.0 |= Outline::bit(atom[0]);
        }
        if delimiters
            .iter()
            .any(|delimiter| matches!(delimiter.successor, Successor::Delimiter(_)))
        {
            // A jump can make a secondary delimiter of any of them, but that of a name is rare.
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

    /// The first offset in `text` at which a name of these kinds, or if wanted a delimiter, may begin.
    #[inline(always)]
    pub fn find(&self, text: &[u8], kinds: Kinds, wants_delimiters: bool) -> Option<usize> {
        let mask = kinds.0 | if wants_delimiters { DELIMITER } else { 0 };
        // In a call the next delimiter is near.
        let (near, far) = text.split_at(text.len().min(NEAR));
        let found = near
            .iter()
            .position(|&byte| self.starts[usize::from(byte)] & mask != 0);
        found.or_else(|| Some(NEAR + self.find_far(far, mask)?))
    }

    /// Passes plain text a block at a time.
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

    /// The spaces at the start of `text` at which nothing can begin, given that nothing begins at the space before.
    /// Only the last few of a run can: whatever fits earlier has a gap, and would have fitted there too.
    pub fn barren_spaces(&self, text: &[u8]) -> usize {
        text.iter()
            .take_while(|&&byte| byte == b' ')
            .count()
            .saturating_sub(self.indent)
    }

    /// Whether a text with this outline surely has no name and no newline in it.
    #[inline]
    pub fn clears(&self, outline: Outline) -> bool {
        self.outline.0 & outline.0 == 0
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
