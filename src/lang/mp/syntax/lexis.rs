//! The smallest parts of a source: blanks, symbols, the metacharacter, comments and escapes.

use std::ops::Range;

use arrayvec::ArrayString;

use crate::lang::mp::dialect::Dialect;

/// The characters of a name that count.
const SIGNIFICANT: usize = 31;
/// A search that is shorter than this is over before `memchr` has begun.
const SHORT_SEARCH: usize = 16;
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

#[inline]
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

/// The first offset from `at` on whose byte is not passed over, or the end.
#[inline]
pub(super) fn skip(text: &str, mut at: usize, is_passed: impl Fn(u8) -> bool) -> usize {
    while text.as_bytes().get(at).is_some_and(|&byte| is_passed(byte)) {
        at += 1;
    }
    at
}

#[inline]
pub fn trim(text: &str) -> &str {
    text.trim_matches([' ', '\t', '\r', '\n'])
}

pub type Name = ArrayString<SIGNIFICANT>;

/// The significant part of a symbol.
#[derive(Debug, Clone, Copy)]
pub struct Word<'a> {
    text: &'a str,
    /// Its last eight bytes, so that most names compare as one number.
    packed: u64,
}

/// What [`Word::key`] gives for this name in MPL.
pub const fn caseless_key(name: &str) -> u64 {
    let (mut packed, mut bytes) = (0, name.as_bytes());
    while let [first, rest @ ..] = bytes {
        (packed, bytes) = (packed << 8 | *first as u64, rest);
    }
    packed & CASELESS
}

impl<'a> Word<'a> {
    /// The symbol that starts at `at`, and its end.
    #[inline(always)]
    pub fn read(text: &'a str, at: usize) -> Option<(Self, usize)> {
        let rest = text.as_bytes().get(at..)?;
        if rest.first().is_none_or(|&first| !is_symbol(first) || first.is_ascii_digit()) {
            return None;
        }
        let (mut packed, mut end) = (0, at);
        for &byte in rest.iter().take(SIGNIFICANT) {
            if !is_symbol(byte) {
                return Some((Self { text: text.get(at..end)?, packed }, end));
            }
            (packed, end) = (packed << 8 | u64::from(byte), end + 1);
        }
        Some((Self { text: text.get(at..end)?, packed }, skip(text, end, is_symbol)))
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
        if dialect.is_mpl() { self.packed & CASELESS } else { self.packed }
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
        Self { dialect, metacharacter, lead: metacharacter.encode_utf8(&mut [0; 4]).as_bytes()[0] }
    }

    pub fn metacharacter(self) -> char {
        self.metacharacter
    }

    /// The end of the metacharacter, if it stands at `at`.
    #[inline]
    pub fn after_meta(self, text: &str, at: usize) -> Option<usize> {
        if text.as_bytes().get(at) != Some(&self.lead) {
            None
        } else if self.lead.is_ascii() {
            Some(at + 1)
        } else {
            text[at..].starts_with(self.metacharacter).then(|| at + self.metacharacter.len_utf8())
        }
    }

    /// The next metacharacter from `at` on, or the end.
    #[inline]
    pub fn find_meta(self, text: &str, mut at: usize) -> usize {
        loop {
            let rest = text.as_bytes().get(at..).unwrap_or_default();
            let (near, far) = rest.split_at(rest.len().min(SHORT_SEARCH));
            at += match near.iter().position(|&byte| byte == self.lead) {
                Some(distance) => distance,
                None if far.is_empty() => return text.len(),
                None => near.len() + memchr::memchr(self.lead, far).unwrap_or(far.len()),
            };
            if self.lead.is_ascii() || self.after_meta(text, at).is_some() {
                return at;
            }
            at += 1;
        }
    }

    #[inline]
    pub fn has_meta(self, text: &str) -> bool {
        self.find_meta(text, 0) < text.len()
    }

    /// The characters that a comment or an escape stands for, given the end of its metacharacter.
    /// They reach to its end, and a comment has none.
    #[inline]
    pub fn quoted(self, text: &str, at: usize) -> Option<Range<usize>> {
        match *text.as_bytes().get(at)? {
            b'\'' => Some(comment(text, at + 1)),
            b'0' if !self.dialect.is_mpl() => None,
            digit @ b'0'..=b'9' => Some(escape(text, at + 1, digit - b'0')),
            _ => None,
        }
    }

    /// Passes white space and comments.
    #[inline]
    pub(super) fn skip_layout(self, text: &str, mut at: usize) -> usize {
        loop {
            at = skip(text, at, is_blank);
            match self.after_meta(text, at) {
                Some(after) if text.as_bytes().get(after) == Some(&b'\'') => at = comment(text, after + 1).end,
                _ => return at,
            }
        }
    }
}

fn comment(text: &str, start: usize) -> Range<usize> {
    let end = memchr::memchr2(b'\'', b'\n', &text.as_bytes()[start..]).map_or(text.len(), |length| start + length + 1);
    end..end
}

fn escape(text: &str, start: usize, count: u8) -> Range<usize> {
    start..start + text[start..].chars().take(count.into()).map(char::len_utf8).sum::<usize>()
}
