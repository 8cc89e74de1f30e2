//! The smallest parts of a source: blanks, symbols, the metacharacter, comments and escapes.

use std::ops::Range;

use arrayvec::ArrayString;

use crate::lang::common::search::{LANES, WordEnd, find, hits_near, skip};
use crate::lang::mp::dialect::Dialect;

/// The characters of a name that count.
pub const SIGNIFICANT: usize = 31;
/// Clears the bit in which the two cases of a letter differ, in each byte. Other symbol characters stay distinct.
const CASELESS: u64 = 0xDFDF_DFDF_DFDF_DFDF;

pub(super) const BLANK: u8 = 1;
pub(super) const SYMBOL: u8 = 2;
pub(super) const PARENTHESIS: u8 = 4;

static CLASSES: [u8; 256] = {
    let mut classes = [0; 256];
    let mut byte = 0u8;
    while byte.is_ascii() {
        classes[byte as usize] = match byte {
            b' ' | b'\t' | b'\r' | b'\n' => BLANK,
            b'A'..=b'Z' | b'a'..=b'z' | b'0'..=b'9' | b'_' | b'?' => SYMBOL,
            b'(' | b')' => PARENTHESIS,
            _ => 0,
        };
        byte += 1;
    }
    classes
};

#[inline(always)]
pub(super) fn is_in(classes: u8, byte: u8) -> bool {
    CLASSES[usize::from(byte)] & classes != 0
}

#[inline]
pub fn is_blank(byte: u8) -> bool {
    is_in(BLANK, byte)
}

#[inline]
pub fn is_symbol(byte: u8) -> bool {
    is_in(SYMBOL, byte)
}

#[inline]
pub fn trim(text: &str) -> &str {
    text.trim_matches([' ', '\t', '\r', '\n'])
}

pub type Name = ArrayString<SIGNIFICANT>;

/// The significant part of a symbol.
#[derive(Debug, Clone, Copy, Default)]
pub struct Word<'a> {
    text: &'a str,
    /// Its last eight bytes, so that most names compare as one number.
    packed: u64,
}

/// What [`Word::caseless_key`] gives for this name.
pub const fn caseless_key(name: &str) -> u64 {
    let (mut packed, mut bytes) = (0, name.as_bytes());
    while let [first, rest @ ..] = bytes {
        (packed, bytes) = (packed << 8 | *first as u64, rest);
    }
    packed & CASELESS
}

pub const fn slot_of(caseless_key: u64) -> u8 {
    (caseless_key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 56) as u8
}

impl<'a> Word<'a> {
    /// The symbol that starts at `at`, and its end.
    #[inline(always)]
    pub fn read(text: &'a str, at: usize) -> Option<(Self, usize)> {
        if text
            .as_bytes()
            .get(at)
            .is_none_or(|&first| !is_symbol(first) || first.is_ascii_digit())
        {
            return None;
        }
        let end = find(text, at, WordEnd([b'_', b'?']));
        let name = text.get(at..end.min(at + SIGNIFICANT))?;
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

    /// The symbol that is all of `text` but for white space.
    #[inline]
    pub fn whole(text: &'a str) -> Option<Self> {
        let (word, end) = Self::read(text, skip(text, 0, is_blank))?;
        (skip(text, end, is_blank) == text.len()).then_some(word)
    }

    #[inline]
    pub fn as_str(self) -> &'a str {
        self.text
    }

    pub fn to_name(self) -> Name {
        Name::from(self.text).unwrap_or_default()
    }

    /// Equal for two names that the dialect takes for the same.
    #[inline]
    pub fn key(self, dialect: Dialect) -> u64 {
        if dialect.is_mpl() {
            self.caseless_key()
        } else {
            self.packed
        }
    }

    #[inline]
    pub fn caseless_key(self) -> u64 {
        self.packed & CASELESS
    }

    /// A hash in one byte that does not depend on letter case.
    #[inline]
    pub fn slot(self) -> usize {
        slot_of(self.caseless_key()).into()
    }

    /// Whether no other name has the same key.
    #[inline]
    pub fn is_short(self) -> bool {
        self.text.len() < size_of::<u64>()
    }
}

/// The rules by which a text is read at one moment of a run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Lexis {
    pub dialect: Dialect,
    metacharacter: char,
    /// The first byte of the metacharacter.
    pub(super) lead: u8,
}

impl Lexis {
    pub fn new(dialect: Dialect, metacharacter: char) -> Self {
        Self {
            dialect,
            metacharacter,
            lead: metacharacter.encode_utf8(&mut [0; 4]).as_bytes()[0],
        }
    }

    pub fn metacharacter(self) -> char {
        self.metacharacter
    }

    /// The end of the metacharacter, if it stands at `at`.
    #[inline(always)]
    pub fn after_meta(self, text: &str, at: usize) -> Option<usize> {
        if text.as_bytes().get(at) != Some(&self.lead) {
            None
        } else if self.lead.is_ascii() {
            Some(at + 1)
        } else {
            text[at..]
                .starts_with(self.metacharacter)
                .then(|| at + self.metacharacter.len_utf8())
        }
    }

    /// The first metacharacter in a range of the text, or the end of the range.
    #[inline(always)]
    pub fn find_meta(self, text: &str, range: Range<usize>) -> usize {
        match hits_near(text, range.start, [self.lead])
            .map(|hits| (hits | 1 << LANES).trailing_zeros() as usize)
        {
            Some(distance) if range.start + distance >= range.end => range.end,
            Some(distance) if distance < LANES && self.lead.is_ascii() => range.start + distance,
            _ => self.find_far_meta(text, range),
        }
    }

    fn find_far_meta(self, text: &str, range: Range<usize>) -> usize {
        let leads = memchr::memchr_iter(
            self.lead,
            text.as_bytes().get(range.clone()).unwrap_or_default(),
        );
        leads
            .map(|distance| range.start + distance)
            .find(|&at| self.after_meta(text, at).is_some())
            .unwrap_or(range.end)
    }

    pub fn has_meta(self, text: &str) -> bool {
        self.find_meta(text, 0..text.len()) < text.len()
    }

    /// Whether it would make a difference to scan a value again, as MPL does.
    #[inline(always)]
    pub fn is_live(self, value: &str) -> bool {
        self.dialect.is_mpl()
            && (self.has_meta(value) || (value.contains('$') && value.contains('\n')))
    }

    /// Whether the text ends with a metacharacter and a name, or the start of one.
    pub fn ends_in_name(self, text: &str) -> bool {
        let before_name = text.trim_end_matches(|last| u8::try_from(last).is_ok_and(is_symbol));
        before_name
            .strip_suffix('*')
            .unwrap_or(before_name)
            .ends_with(self.metacharacter)
    }

    /// The characters that a comment or an escape stands for, given the end of its metacharacter.
    /// They reach to its end, and a comment has none.
    #[inline(always)]
    pub fn quoted(self, text: &str, at: usize) -> Option<Range<usize>> {
        match *text.as_bytes().get(at)? {
            b'\'' => Some(comment(text, at + 1)),
            b'0' if !self.dialect.is_mpl() => None,
            digit @ b'0'..=b'9' => Some(escape(text, at + 1, digit - b'0')),
            _ => None,
        }
    }

    /// Passes white space and comments.
    #[inline(always)]
    pub(super) fn skip_layout(self, text: &str, mut at: usize) -> usize {
        loop {
            at = skip(text, at, is_blank);
            match self.after_meta(text, at) {
                Some(after) if text.as_bytes().get(after) == Some(&b'\'') => {
                    at = comment(text, after + 1).end
                }
                _ => return at,
            }
        }
    }
}

fn comment(text: &str, start: usize) -> Range<usize> {
    let end = memchr::memchr2(b'\'', b'\n', &text.as_bytes()[start..])
        .map_or(text.len(), |length| start + length + 1);
    end..end
}

fn escape(text: &str, start: usize, count: u8) -> Range<usize> {
    start
        ..start
            + text[start..]
                .chars()
                .take(count.into())
                .map(char::len_utf8)
                .sum::<usize>()
}
