//! Searches that classify a block of bytes at a time. Most tokens are too short, and quotes too
//! dense, for `memchr`. Each text must have a [`BLOCK`] of zeros or other bytes after the part that
//! matters.

use wide::u8x32;

use crate::collections::BLOCK;

/// Quotes that are one byte each, and differ.
#[derive(Clone, Default)]
pub struct ByteQuotes {
    open: u8x32,
    close: u8x32,
}

impl ByteQuotes {
    pub fn new(open: u8, close: u8) -> Self {
        Self {
            open: u8x32::splat(open),
            close: u8x32::splat(close),
        }
    }

    /// The length of the content of a string, which begins at `start`. Each block that is read is
    /// passed on, with its offset from `start`, so that a caller can copy the string meanwhile.
    ///
    /// Each closing quote is paired off with an opening quote before it. In `a[b]c]`, the first
    /// `]` takes the `[`; the second finds none, and so it closes the string.
    #[inline(always)] // In the collector, this is the innermost loop.
    pub fn find_closing(
        &self,
        text: &[u8],
        start: usize,
        mut on_block: impl FnMut(usize, &[u8; BLOCK]),
    ) -> Option<usize> {
        // The opening quotes that earlier blocks have left unpaired.
        let mut depth = 0_u64;
        let mut offset = 0;
        while start + offset <= text.len().checked_sub(BLOCK)? {
            let block = *text[start + offset..].first_chunk()?;
            on_block(offset, &block);
            let bits_of = |quote: u8x32| u8x32::from_array(block).simd_eq(quote).to_bitmask();
            let (mut opens, mut closes) = (bits_of(self.open), bits_of(self.close));
            while depth > 0 && closes != 0 {
                depth -= 1;
                closes &= closes - 1;
            }
            while closes != 0 {
                let up_to_first_close = closes ^ (closes - 1);
                if opens & up_to_first_close == 0 {
                    return Some(offset + closes.trailing_zeros() as usize);
                }
                opens &= opens - 1;
                closes &= closes - 1;
            }
            // Few are left, and `count_ones` takes 15 instructions on a plain x86-64.
            while opens != 0 {
                depth += 1;
                opens &= opens - 1;
            }
            offset += BLOCK;
        }
        None
    }
}

/// The line endings in the first `length` bytes of a text.
#[inline]
pub fn count_newlines(text: &[u8], length: usize) -> usize {
    match text.first_chunk() {
        Some(&block) if length < BLOCK => {
            let newlines = u8x32::from_array(block).simd_eq(u8x32::splat(b'\n'));
            (newlines.to_bitmask() & ((1 << length) - 1)).count_ones() as usize
        }
        _ => memchr::memchr_iter(b'\n', &text[..length]).count(),
    }
}
