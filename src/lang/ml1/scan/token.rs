//! A name or a delimiter as it was found in the text.

use std::ops::Range;

use crate::lang::ml1::environment::Definition;
use crate::lang::ml1::syntax::Successor;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Token {
    pub start: usize,
    pub end: usize,
    /// Its index in the structure.
    pub delimiter: usize,
    /// Whether no name was recognised in the argument before it.
    pub(super) follows_plain_text: bool,
}

impl Token {
    #[inline]
    pub(super) fn new(range: Range<usize>, delimiter: usize) -> Self {
        Self {
            start: range.start,
            end: range.end,
            delimiter,
            follows_plain_text: false,
        }
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    #[inline]
    pub fn successor(self, definition: &Definition) -> Successor {
        definition.structure.delimiters()[self.delimiter].successor
    }
}
