//! Atoms: a run of letters and digits, or any other single character.

use std::ops::Range;

use crate::lang::common::search::{LANES, WordEnd, find, hits_near};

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

/// The characters that words are made of: ASCII letters and digits, and the one that S6 names.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Letters {
    extra: Option<char>,
}

impl Letters {
    pub fn with(extra: Option<char>) -> Self {
        Self { extra }
    }

    /// The end of the atom that begins at `start`, which is before the end of `text`.
    #[inline]
    pub fn atom_end(self, text: &[u8], start: usize) -> usize {
        match text[start] {
            _ if self.extra.is_some() => self.atom_end_with_extra(text, start),
            first if IS_ALPHANUMERIC[usize::from(first)] => alphanumerics_end(text, start + 1),
            first if first.is_ascii() => start + 1,
            first => start + first.leading_ones() as usize,
        }
    }

    #[inline(never)]
    fn atom_end_with_extra(self, text: &[u8], start: usize) -> usize {
        let mut end = alphanumerics_end(text, start);
        while let Some(extra) = self.extra.filter(|&extra| starts_with(&text[end..], extra)) {
            end = alphanumerics_end(text, end + extra.len_utf8());
        }
        if end > start {
            end
        } else {
            start + (text[start].leading_ones() as usize).max(1)
        }
    }

    #[inline]
    pub fn starts_word(self, text: &[u8]) -> bool {
        text.first()
            .is_some_and(|&byte| IS_ALPHANUMERIC[usize::from(byte)])
            || self.extra.is_some_and(|extra| starts_with(text, extra))
    }

    #[inline]
    pub fn ends_word(self, text: &[u8]) -> bool {
        text.last()
            .is_some_and(|&byte| IS_ALPHANUMERIC[usize::from(byte)])
            || self.extra.is_some_and(|extra| ends_with(text, extra))
    }

    /// Whether `offset` lies between two letters, and so inside an atom.
    #[inline]
    pub fn is_inside_word(self, text: &[u8], offset: usize) -> bool {
        self.starts_word(&text[offset..]) && self.ends_word(&text[..offset])
    }

    pub fn contains(self, character: char) -> bool {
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

#[inline]
fn alphanumerics_end(text: &[u8], start: usize) -> usize {
    find(text, start, WordEnd([]))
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
        _ => (atom.as_bytes() == [STARTLINE as u8]).then_some("SL"),
    }
}

/// `range` without the spaces at its ends. Tabs and newlines stay.
#[inline]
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

/// Counts the newlines in `part`. It takes all of `text` so that it can read a whole vector.
#[inline]
pub fn count_newlines(text: &str, part: Range<usize>) -> i64 {
    let near = hits_near(text, part.start, [b'\n']).filter(|_| part.len() <= LANES);
    match near.map(|hits| hits & ((1 << part.len()) - 1)) {
        Some(0) => 0,
        Some(hits) if hits.is_power_of_two() => 1,
        _ => count_many_newlines(text, part),
    }
}

#[inline(never)]
fn count_many_newlines(text: &str, Range { mut start, end }: Range<usize>) -> i64 {
    let mut count = 0;
    // For short texts this is faster than calling `memchr`.
    while (1..=4 * LANES).contains(&end.saturating_sub(start))
        && let Some(hits) = hits_near(text, start, [b'\n'])
    {
        let length = LANES.min(end - start);
        (count, start) = (
            count + (hits & ((1 << length) - 1)).count_ones() as usize,
            start + length,
        );
    }
    let rest = text
        .as_bytes()
        .get(start..end)
        .filter(|rest| !rest.is_empty());
    (count + rest.map_or(0, |rest| memchr::memchr_iter(b'\n', rest).count())) as i64
}
