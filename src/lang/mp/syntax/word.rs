//! Character classes and names.

use arrayvec::ArrayString;

use crate::lang::common::search::{WordEnd, find, skip};

/// The number of significant characters in a name. Further ones are ignored.
pub const MAX_NAME: usize = 31;
/// Clears the case bit of each byte. Symbol characters other than letters stay distinct.
const CASE_MASK: u64 = 0xDFDF_DFDF_DFDF_DFDF;

#[inline]
pub fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r' | b'\n')
}

/// Whether a byte may be part of a name.
#[inline]
pub fn is_symbol(byte: u8) -> bool {
    static SYMBOLS: [bool; 256] = {
        let (mut symbols, mut byte) = ([false; 256], 0u8);
        while byte.is_ascii() {
            symbols[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'?');
            byte += 1;
        }
        symbols
    };
    SYMBOLS[usize::from(byte)]
}

#[inline]
pub fn trim(text: &str) -> &str {
    text.trim_matches([' ', '\t', '\r', '\n'])
}

/// An owned name.
pub type Name = ArrayString<MAX_NAME>;

/// The significant part of a name in the source.
#[derive(Debug, Clone, Copy, Default)]
pub struct Word<'a> {
    text: &'a str,
    /// Its last eight bytes, so that built-ins, operators and parameters are found by comparing
    /// integers.
    packed: u64,
}

/// [`Word::caseless_key`] for a constant name.
pub(super) const fn caseless_key(name: &str) -> u64 {
    let (mut packed, mut bytes) = (0, name.as_bytes());
    while let [first, rest @ ..] = bytes {
        (packed, bytes) = (packed << 8 | *first as u64, rest);
    }
    packed & CASE_MASK
}

impl<'a> Word<'a> {
    /// The name that starts at `at`, and its end.
    #[inline(always)]
    pub fn read(text: &'a str, at: usize) -> Option<(Self, usize)> {
        let first = *text.as_bytes().get(at)?;
        if !is_symbol(first) || first.is_ascii_digit() {
            return None;
        }
        let end = find(text, at, WordEnd([b'_', b'?']));
        let name = text.get(at..end.min(at + MAX_NAME))?;
        let packed = match text.as_bytes()[..at + name.len()].last_chunk() {
            Some(&last) => {
                u64::from_be_bytes(last) & u64::MAX >> (8 * 8usize.saturating_sub(name.len()))
            }
            None => name
                .bytes()
                .fold(0, |packed, byte| packed << 8 | u64::from(byte)),
        };
        Some((Self { text: name, packed }, end))
    }

    /// The name in `text`, if it holds one name and otherwise only white space.
    #[inline]
    pub fn whole(text: &'a str) -> Option<Self> {
        let (word, end) = Self::read(text, skip(text, 0, is_blank))?;
        (skip(text, end, is_blank) == text.len()).then_some(word)
    }

    /// The names in a text, in order.
    pub fn all_in(text: &'a str) -> impl Iterator<Item = Self> {
        text.split(|next| !u8::try_from(next).is_ok_and(is_symbol))
            .filter_map(Self::whole)
    }

    /// The end of `keyword`, in either case, if it is at `at` and no symbol character follows.
    #[inline]
    pub fn end_of_keyword(keyword: &str, text: &str, at: usize) -> Option<usize> {
        let (found, rest) = text.as_bytes().get(at..)?.split_at_checked(keyword.len())?;
        let is_whole = rest.first().is_none_or(|&next| !is_symbol(next));
        (is_whole && found.eq_ignore_ascii_case(keyword.as_bytes())).then_some(at + keyword.len())
    }

    #[inline]
    pub fn as_str(self) -> &'a str {
        self.text
    }

    pub fn to_name(self) -> Name {
        Name::from(self.text).unwrap_or_default()
    }

    /// Equal for equal names. See [`Word::has_unique_key`] for the converse.
    #[inline]
    pub(super) fn exact_key(self) -> u64 {
        self.packed
    }

    /// Equal for names that differ only in letter case.
    #[inline]
    pub(super) fn caseless_key(self) -> u64 {
        self.packed & CASE_MASK
    }

    /// Whether the name is short enough that no other name has its key.
    #[inline]
    pub fn has_unique_key(self) -> bool {
        self.text.len() < size_of::<u64>()
    }
}
