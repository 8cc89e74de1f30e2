//! The metacharacter, and the comments and escapes that begin with it.

use std::ops::Range;

use super::dialect::Dialect;
use super::word::{is_blank, is_symbol};
use crate::lang::common::search::{find_within, skip};

/// Bytes that are searched inline before `memchr`, which has a start-up cost, takes over.
const NEAR: usize = 128;

/// The lexical rules in force at one point of a run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Lexer {
    pub dialect: Dialect,
    metacharacter: char,
    lead_byte: u8,
}

impl Lexer {
    pub fn new(dialect: Dialect, metacharacter: char) -> Self {
        Self {
            dialect,
            metacharacter,
            lead_byte: metacharacter.encode_utf8(&mut [0; 4]).as_bytes()[0],
        }
    }

    pub fn metacharacter(self) -> char {
        self.metacharacter
    }

    /// The first byte of the metacharacter.
    pub fn lead_byte(self) -> u8 {
        self.lead_byte
    }

    /// The end of the metacharacter, if it is at `at`.
    #[inline]
    pub fn after_meta(self, text: &str, at: usize) -> Option<usize> {
        if text.as_bytes().get(at) != Some(&self.lead_byte) {
            None
        } else if self.lead_byte.is_ascii() {
            Some(at + 1)
        } else {
            self.after_wide_meta(text, at)
        }
    }

    #[cold]
    fn after_wide_meta(self, text: &str, at: usize) -> Option<usize> {
        text[at..]
            .starts_with(self.metacharacter)
            .then(|| at + self.metacharacter.len_utf8())
    }

    /// The first metacharacter in a range of the text, or the end of the range.
    #[inline]
    pub fn find_meta(self, text: &str, range: Range<usize>) -> usize {
        if range.len() <= NEAR && self.lead_byte.is_ascii() {
            return find_within(text, range, [self.lead_byte]);
        }
        self.find_meta_in_long(text, range)
    }

    #[inline(never)]
    fn find_meta_in_long(self, text: &str, range: Range<usize>) -> usize {
        let near_end = range.end.min(range.start + NEAR);
        let found = find_within(text, range.start..near_end, [self.lead_byte]);
        if found < near_end && self.lead_byte.is_ascii() {
            return found;
        }
        let range = found..range.end;
        let bytes = text.as_bytes().get(range.clone()).unwrap_or_default();
        memchr::memchr_iter(self.lead_byte, bytes)
            .map(|distance| range.start + distance)
            .find(|&at| self.after_meta(text, at).is_some())
            .unwrap_or(range.end)
    }

    pub fn has_meta(self, text: &str) -> bool {
        self.find_meta(text, 0..text.len()) < text.len()
    }

    /// Whether scanning a text again, as MPL does, may differ from copying it: it may hold a call
    /// or a control line.
    #[inline]
    pub fn needs_rescan(self, text: &str) -> bool {
        self.dialect.is_mpl()
            && (self.has_meta(text) || (text.contains('$') && text.contains('\n')))
    }

    /// Whether the text ends with a metacharacter and a name, or the start of one.
    pub fn ends_in_name(self, text: &str) -> bool {
        let before_name = text.trim_end_matches(|last| u8::try_from(last).is_ok_and(is_symbol));
        before_name
            .strip_suffix('*')
            .unwrap_or(before_name)
            .ends_with(self.metacharacter)
    }

    /// The characters that a comment or an escape yields, given the end of its metacharacter. The
    /// range ends where the construction does, and is empty for a comment.
    #[inline]
    pub fn quoted(self, text: &str, at: usize) -> Option<Range<usize>> {
        match *text.as_bytes().get(at)? {
            b'\'' => Some(comment(text, at + 1)),
            b'0' if !self.dialect.is_mpl() => None,
            digit @ b'0'..=b'9' => Some(escape(text, at + 1, digit - b'0')),
            _ => None,
        }
    }

    /// The end of the comment that starts at `at`, if one does.
    #[inline]
    pub fn after_comment(self, text: &str, at: usize) -> Option<usize> {
        let after = self.after_meta(text, at)?;
        (text.as_bytes().get(after) == Some(&b'\'')).then(|| comment(text, after + 1).end)
    }

    /// Skips white space and comments.
    #[inline]
    pub fn skip_layout(self, text: &str, mut at: usize) -> usize {
        loop {
            at = skip(text, at, is_blank);
            match self.after_comment(text, at) {
                Some(end) => at = end,
                None => return at,
            }
        }
    }
}

#[inline(never)]
fn comment(text: &str, start: usize) -> Range<usize> {
    let end = memchr::memchr2(b'\'', b'\n', &text.as_bytes()[start..])
        .map_or(text.len(), |length| start + length + 1);
    end..end
}

#[inline(never)]
fn escape(text: &str, start: usize, count: u8) -> Range<usize> {
    let characters = text[start..].chars().take(count.into());
    start..start + characters.map(char::len_utf8).sum::<usize>()
}
