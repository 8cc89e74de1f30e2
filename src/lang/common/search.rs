//! Searches for bytes that are likely to be near, where the start of a `memchr` would cost more than it saves.
//!
//! They look at sixteen bytes at once, so they are quickest in a text that goes on after the part that matters.

use std::ops::Range;

use wide::u8x16;

pub const LANES: usize = 16;

/// The bytes that a search stops at.
pub trait Sought: Copy {
    fn has(self, byte: u8) -> bool;

    /// A bit for each byte that it has.
    fn among(self, bytes: u8x16) -> u32;
}

impl<const N: usize> Sought for [u8; N] {
    #[inline(always)]
    fn has(self, byte: u8) -> bool {
        self.into_iter().any(|own| own == byte)
    }

    #[inline(always)]
    fn among(self, bytes: u8x16) -> u32 {
        self.iter()
            .fold(u8x16::splat(0), |hits, &own| {
                hits | bytes.simd_eq(u8x16::splat(own))
            })
            .to_bitmask()
    }
}

/// Any byte but ASCII's letters and digits, and these.
#[derive(Clone, Copy)]
pub struct WordEnd<const N: usize>(pub [u8; N]);

impl<const N: usize> Sought for WordEnd<N> {
    #[inline(always)]
    fn has(self, byte: u8) -> bool {
        !byte.is_ascii_alphanumeric() && !self.0.has(byte)
    }

    #[inline(always)]
    fn among(self, bytes: u8x16) -> u32 {
        let between = |bytes: u8x16, first: u8, last: u8| {
            let offsets = bytes - u8x16::splat(first);
            offsets.min(u8x16::splat(last - first)).simd_eq(offsets)
        };
        let alphanumerics =
            between(bytes | u8x16::splat(0x20), b'a', b'z') | between(bytes, b'0', b'9');
        (alphanumerics.to_bitmask() | self.0.among(bytes)) ^ 0xFFFF
    }
}

/// The first offset from `at` on whose byte is not passed over, or the end. It takes one byte at a time.
#[inline(always)]
pub fn skip(text: impl AsRef<[u8]>, mut at: usize, is_passed: impl Fn(u8) -> bool) -> usize {
    while text.as_ref().get(at).is_some_and(|&byte| is_passed(byte)) {
        at += 1;
    }
    at
}

/// The first offset from `at` on whose byte is sought, or the end.
#[inline(always)]
pub fn find(text: impl AsRef<[u8]>, mut at: usize, sought: impl Sought) -> usize {
    loop {
        match hits_near(&text, at, sought) {
            Some(0) => at += LANES,
            Some(hits) => return at + hits.trailing_zeros() as usize,
            None => return skip(text, at, |byte| !sought.has(byte)),
        }
    }
}

/// As [`find`], within a range; its end if no byte there is sought.
#[inline(always)]
pub fn find_within(text: impl AsRef<[u8]>, range: Range<usize>, sought: impl Sought) -> usize {
    let mut at = range.start;
    while at < range.end {
        match hits_near(&text, at, sought) {
            Some(0) => at += LANES,
            Some(hits) => return range.end.min(at + hits.trailing_zeros() as usize),
            None => return range.end.min(skip(text, at, |byte| !sought.has(byte))),
        }
    }
    range.end
}

/// A bit for each of the [`LANES`] bytes from `at` on that is sought; `None` if the text ends sooner.
#[inline(always)]
pub fn hits_near(text: impl AsRef<[u8]>, at: usize, sought: impl Sought) -> Option<u32> {
    Some(sought.among(u8x16::from_array(*text.as_ref().get(at..)?.first_chunk()?)))
}

/// Compares two names with no call of `memcmp`, unless they are long. Their ends overlap.
#[inline(always)]
pub fn is_same(first: &[u8], second: &[u8]) -> bool {
    fn ends<const N: usize>(text: &[u8]) -> Option<(&[u8; N], &[u8; N])> {
        text.first_chunk().zip(text.last_chunk())
    }
    first.len() == second.len()
        && match first.len() {
            ..4 => first.iter().zip(second).all(|(own, its)| own == its),
            4..8 => ends::<4>(first) == ends(second),
            8..=16 => ends::<8>(first) == ends(second),
            _ => first == second,
        }
}
