//! Searches for bytes that are likely to be near, sixteen bytes at a time.
//!
//! At such distances the setup of a `memchr` call costs more than it saves. With `memchr` and byte
//! loops instead, MP's `calls`, `names` and `macros` benchmarks run 13 to 18% more instructions.
//! Pass the whole buffer where you can: its last fifteen bytes are searched one at a time.

use std::ops::Range;

use wide::u8x16;

pub const LANES: usize = 16;

/// The bytes that a search stops at.
pub trait ByteSet: Copy {
    fn contains(self, byte: u8) -> bool;

    /// A bit for each of `bytes` that is in the set.
    fn mask(self, bytes: u8x16) -> u32;
}

impl<const N: usize> ByteSet for [u8; N] {
    #[inline]
    fn contains(self, byte: u8) -> bool {
        self.into_iter().any(|it| it == byte)
    }

    #[inline]
    fn mask(self, bytes: u8x16) -> u32 {
        self.iter()
            .fold(u8x16::splat(0), |hits, &own| {
                hits | bytes.simd_eq(u8x16::splat(own))
            })
            .to_bitmask()
    }
}

/// All bytes except ASCII's letters and digits and the ones given.
#[derive(Clone, Copy)]
pub struct WordEnd<const N: usize>(pub [u8; N]);

impl<const N: usize> ByteSet for WordEnd<N> {
    #[inline]
    fn contains(self, byte: u8) -> bool {
        !byte.is_ascii_alphanumeric() && !ByteSet::contains(self.0, byte)
    }

    #[inline]
    fn mask(self, bytes: u8x16) -> u32 {
        let between = |bytes: u8x16, first: u8, last: u8| {
            let offsets = bytes - u8x16::splat(first);
            offsets.min(u8x16::splat(last - first)).simd_eq(offsets)
        };
        let alphanumerics =
            between(bytes | u8x16::splat(0x20), b'a', b'z') | between(bytes, b'0', b'9');
        (alphanumerics.to_bitmask() | self.0.mask(bytes)) ^ 0xFFFF
    }
}

/// The first offset from `at` on whose byte is not skipped, or the end.
#[inline]
pub fn skip(text: impl AsRef<[u8]>, mut at: usize, is_skipped: impl Fn(u8) -> bool) -> usize {
    while text.as_ref().get(at).is_some_and(|&byte| is_skipped(byte)) {
        at += 1;
    }
    at
}

/// The first offset from `at` on whose byte is in the set, or the end.
#[inline]
pub fn find(text: impl AsRef<[u8]>, mut at: usize, set: impl ByteSet) -> usize {
    loop {
        match hits_near(&text, at, set) {
            Some(0) => at += LANES,
            Some(hits) => return at + hits.trailing_zeros() as usize,
            None => return skip(text, at, |byte| !set.contains(byte)),
        }
    }
}

/// As [`find`], within a range; its end if no byte there is in the set.
#[inline]
pub fn find_within(text: impl AsRef<[u8]>, range: Range<usize>, set: impl ByteSet) -> usize {
    let mut at = range.start;
    while at < range.end {
        match hits_near(&text, at, set) {
            Some(0) => at += LANES,
            Some(hits) => return range.end.min(at + hits.trailing_zeros() as usize),
            None => return range.end.min(skip(text, at, |byte| !set.contains(byte))),
        }
    }
    range.end
}

/// A bit for each of the [`LANES`] bytes from `at` on that is in the set, if the text has so many.
#[inline]
pub fn hits_near(text: impl AsRef<[u8]>, at: usize, set: impl ByteSet) -> Option<u32> {
    Some(set.mask(u8x16::from_array(*text.as_ref().get(at..)?.first_chunk()?)))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::{WordEnd, find, find_within};
    use crate::collections::testing::check;

    #[test]
    fn a_search_agrees_with_a_plain_loop() {
        let byte = prop_oneof![12 => b'a'..=b'z', 4 => b'/'..=b'{', 1 => any::<u8>()];
        check(prop::collection::vec(byte, 0..70), |text| {
            let plain = |start: usize, is_found: fn(u8) -> bool| {
                (start..text.len())
                    .find(|&at| is_found(text[at]))
                    .unwrap_or(text.len())
            };
            for start in 0..=text.len() {
                let word_end = plain(start, |byte| !byte.is_ascii_alphanumeric() && byte != b'_');
                assert_eq!(find(&text, start, WordEnd([b'_'])), word_end);
                let either = plain(start, |byte| matches!(byte, b'@' | b'q'));
                for end in start..=text.len() {
                    assert_eq!(
                        find_within(&text, start..end, [b'@', b'q']),
                        either.min(end)
                    );
                }
            }
        });
    }
}
