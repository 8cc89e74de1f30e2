//! Lines and columns of a text of any size, at a cost that does not depend on that size.

use std::cell::{Ref, RefCell};
use std::ops::Range;

/// Bytes between two entries of the index, and so the maximum that a lookup scans.
const BLOCK: usize = 1024;

/// The counts before each block of a text. It is filled in lazily, and the text may grow.
#[derive(Debug, Default)]
pub struct LineIndex(RefCell<Vec<Counts>>);

#[derive(Debug, Clone, Copy, Default)]
struct Counts {
    newlines: usize,
    characters: usize,
}

impl Counts {
    /// `bytes` is at most one block, so a `u16` sum suffices, which the compiler vectorises.
    fn after(self, bytes: &[u8]) -> Self {
        let characters = || {
            bytes
                .iter()
                .map(|&byte| u16::from(is_character_start(byte)))
                .sum::<u16>()
                .into()
        };
        Self {
            newlines: self.newlines + memchr::memchr_iter(b'\n', bytes).count(),
            characters: self.characters
                + if bytes.is_ascii() {
                    bytes.len()
                } else {
                    characters()
                },
        }
    }
}

fn is_character_start(byte: u8) -> bool {
    byte & 0xC0 != 0x80
}

/// A text, or the start of one, with its index. Rows and columns count from 0, and columns
/// are in characters.
#[derive(Debug, Clone, Copy)]
pub struct Lines<'a> {
    pub text: &'a str,
    index: &'a LineIndex,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str, index: &'a LineIndex) -> Self {
        Self { text, index }
    }

    /// A final line ending starts no further row.
    pub fn count(self) -> usize {
        self.text
            .len()
            .checked_sub(1)
            .map_or(0, |last| self.row_of(last) + 1)
    }

    pub fn row_of(self, offset: usize) -> usize {
        self.counts_before(offset).newlines
    }

    pub fn column_of(self, offset: usize) -> usize {
        let start = self.range(self.row_of(offset)).start;
        self.counts_before(offset).characters - self.counts_before(start).characters
    }

    /// The bytes of a row without its line ending; empty for a row that the text does not have.
    pub fn range(self, row: usize) -> Range<usize> {
        let start = self.after_newlines(row).unwrap_or(self.text.len());
        let end = self
            .after_newlines(row.saturating_add(1))
            .map_or(self.text.len(), |next| next - 1);
        start..end
    }

    /// The offset of a character, or of the end of its row if that is shorter.
    pub fn offset(self, row: usize, column: usize) -> usize {
        let range = self.range(row);
        let wanted = self
            .counts_before(range.start)
            .characters
            .saturating_add(column);
        let blocks = self.blocks();
        let block = blocks.partition_point(|counts| counts.characters <= wanted) - 1;
        let mut starts =
            (block * BLOCK..range.end).filter(|&at| is_character_start(self.text.as_bytes()[at]));
        starts
            .nth(wanted - blocks[block].characters)
            .unwrap_or(range.end)
    }

    /// Fills in the index now, so that no later lookup waits for it.
    pub fn prepare(self) {
        self.blocks();
    }

    fn blocks(self) -> Ref<'a, [Counts]> {
        let needed = self.text.len() / BLOCK + 1;
        if self.index.0.borrow().len() < needed {
            let blocks = &mut *self.index.0.borrow_mut();
            for block in blocks.len()..needed {
                let previous = |counts: &Counts| {
                    counts.after(&self.text.as_bytes()[(block - 1) * BLOCK..][..BLOCK])
                };
                blocks.push(blocks.last().map(previous).unwrap_or_default());
            }
        }
        Ref::map(self.index.0.borrow(), |blocks| &blocks[..needed])
    }

    fn counts_before(self, offset: usize) -> Counts {
        let offset = offset.min(self.text.len());
        let block = offset / BLOCK;
        self.blocks()[block].after(&self.text.as_bytes()[block * BLOCK..offset])
    }

    /// The offset just past the `count`th line ending.
    fn after_newlines(self, count: usize) -> Option<usize> {
        if count == 0 {
            return Some(0);
        }
        let blocks = self.blocks();
        let block = blocks.partition_point(|counts| counts.newlines < count) - 1;
        let start = block * BLOCK;
        let mut newlines = memchr::memchr_iter(b'\n', &self.text.as_bytes()[start..]);
        newlines
            .nth(count - blocks[block].newlines - 1)
            .map(|at| start + at + 1)
    }
}
