//! Finds the next few words of the input at once, so that their symbols can be loaded together.

use wide::u8x32;

/// The bytes that are searched: one for each bit of a mask.
pub const LENGTH: usize = u128::BITS as usize;

/// The offset and the length of each word that ends within `text`.
#[inline]
pub fn word_bounds(text: &[u8; LENGTH]) -> impl Iterator<Item = (usize, usize)> {
    let is_in = |bytes: u8x32, first: u8, last: u8| {
        let offsets = bytes - u8x32::splat(first);
        offsets.min(u8x32::splat(last - first)).simd_eq(offsets)
    };
    let letters = text
        .as_chunks()
        .0
        .iter()
        .rev()
        .fold(0, |bits: u128, &block| {
            let block = u8x32::from_array(block);
            let is_word = is_in(block | u8x32::splat(b'a' - b'A'), b'a', b'z')
                | is_in(block, b'0', b'9')
                | block.simd_eq(u8x32::splat(b'_'));
            bits << 32 | u128::from(is_word.to_bitmask())
        });
    // A bit for the first byte of each word, and one for the byte after it.
    let mut edges = letters ^ letters << 1;
    let mut next_edge = move || {
        let edge = (edges != 0).then(|| edges.trailing_zeros() as usize);
        edges &= edges.wrapping_sub(1);
        edge
    };
    std::iter::from_fn(move || {
        let start = next_edge()?;
        Some((start, next_edge()? - start))
    })
}
