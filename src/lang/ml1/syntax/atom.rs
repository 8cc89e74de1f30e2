//! Atoms: a run of letters and digits, or any other single character.

use std::ops::Range;

/// The character that S1 puts before each source line. It never reaches the output.
pub const STARTLINE: char = '\u{2}';

static IS_ALPHANUMERIC: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric();
        byte += 1;
    }
    table
};

/// The characters that words are made of: ASCII's letters and digits, and the one that S6 names.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Letters {
    extra: Option<char>,
}

impl Letters {
    pub fn with(extra: Option<char>) -> Self {
        Self { extra }
    }

    /// The end of the atom that begins at `start`, which is before the end of `text`.
    #[inline(always)]
    pub fn atom_end(self, text: &[u8], start: usize) -> usize {
        let mut end = alphanumerics_end(text, start);
        while let Some(extra) = self.extra.filter(|&extra| starts_with(&text[end..], extra)) {
            end = alphanumerics_end(text, end + extra.len_utf8());
        }
        if end > start { end } else { start + (text[start].leading_ones() as usize).max(1) }
    }

    #[inline(always)]
    pub fn begin(self, text: &[u8]) -> bool {
        text.first().is_some_and(|&byte| IS_ALPHANUMERIC[usize::from(byte)])
            || self.extra.is_some_and(|extra| starts_with(text, extra))
    }

    #[inline(always)]
    pub fn end(self, text: &[u8]) -> bool {
        text.last().is_some_and(|&byte| IS_ALPHANUMERIC[usize::from(byte)])
            || self.extra.is_some_and(|extra| ends_with(text, extra))
    }

    /// Whether `offset` lies between two letters, and so inside an atom.
    #[inline(always)]
    pub fn surround(self, text: &[u8], offset: usize) -> bool {
        self.begin(&text[offset..]) && self.end(&text[..offset])
    }

    pub fn contain(self, character: char) -> bool {
        character.is_ascii_alphanumeric() || self.extra == Some(character)
    }

    pub fn atoms(self, mut text: &str) -> impl Iterator<Item = &str> {
        std::iter::from_fn(move || {
            let end = (!text.is_empty()).then(|| self.atom_end(text.as_bytes(), 0))?;
            let (atom, rest) = text.split_at(end);
            text = rest;
            Some(atom)
        })
    }
}

#[inline(always)]
fn alphanumerics_end(text: &[u8], mut end: usize) -> usize {
    while text.get(end).is_some_and(|&byte| IS_ALPHANUMERIC[usize::from(byte)]) {
        end += 1;
    }
    end
}

#[cold]
#[inline(never)]
fn ends_with(text: &[u8], character: char) -> bool {
    text.ends_with(character.encode_utf8(&mut [0; 4]).as_bytes())
}

#[cold]
#[inline(never)]
fn starts_with(text: &[u8], character: char) -> bool {
    text.starts_with(character.encode_utf8(&mut [0; 4]).as_bytes())
}

/// The word by which messages name a layout character.
pub fn layout_keyword(atom: &str) -> Option<&'static str> {
    match atom {
        " " => Some("SPACE"),
        "\t" => Some("TAB"),
        "\n" => Some("NL"),
        _ => atom.chars().eq([STARTLINE]).then_some("SL"),
    }
}

/// `range` without the spaces at its ends. Tabs and newlines stay.
#[inline(always)]
pub fn trim_spaces(text: &str, range: Range<usize>) -> Range<usize> {
    let (mut start, mut trimmed) = (range.start, &text.as_bytes()[range]);
    while let [b' ', rest @ ..] = trimmed {
        (start, trimmed) = (start + 1, rest);
    }
    while let [rest @ .., b' '] = trimmed {
        trimmed = rest;
    }
    start..start + trimmed.len()
}

/// Most pieces of text are too short to repay the start of a vectorised search.
const SHORT: usize = 32;

#[inline(always)]
pub fn has_newline(text: &[u8]) -> bool {
    const NEWLINES: u64 = u64::from_ne_bytes([b'\n'; 8]);
    let in_word = |word: &[u8; 8]| {
        let zeros = u64::from_ne_bytes(*word) ^ NEWLINES;
        zeros.wrapping_sub(u64::from_ne_bytes([1; 8])) & !zeros & u64::from_ne_bytes([0x80; 8]) != 0
    };
    match text.last_chunk() {
        None => text.iter().any(|byte| matches!(byte, b'\n')),
        Some(last) if text.len() < SHORT => in_word(last) || text.as_chunks().0.iter().any(in_word),
        Some(_) => memchr::memchr(b'\n', text).is_some(),
    }
}

#[inline]
pub fn count_newlines(text: &[u8]) -> i64 {
    match text {
        [b'\n', rest @ ..] if !has_newline(rest) => 1,
        _ if !has_newline(text) => 0,
        _ => count_many_newlines(text),
    }
}

#[inline(never)]
fn count_many_newlines(text: &[u8]) -> i64 {
    memchr::memchr_iter(b'\n', text).count() as i64
}
