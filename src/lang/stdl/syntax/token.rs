//! Where names, numbers, strings and comments begin and end.

use std::ops::Range;

use memchr::{memchr, memchr2};

use crate::lang::common::search::skip;
use crate::source::Span;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TokenKind {
    Name,
    Number,
    String,
    Comment,
    /// An operator, or any other character.
    Symbol,
}

#[derive(Debug, Clone, Copy)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub fn is_word(&self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }
}

/// The tokens of a text from an offset on. A string that is not closed ends with its line.
#[derive(Clone)]
pub struct Tokens<'a> {
    text: &'a str,
    position: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, position: usize) -> Self {
        Self { text, position }
    }

    /// The tokens of a span, with the offsets of its buffer.
    pub fn of(span: Span<'a>) -> Self {
        Self::new(&span.buffer.text()[..span.end], span.start)
    }

    pub fn names(self) -> impl Iterator<Item = Token<'a>> {
        self.filter(|token| token.kind == TokenKind::Name)
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let bytes = self.text.as_bytes();
        let start = skip(bytes, self.position, |byte| is_blank(byte) || byte == b'\n');
        let (kind, end) = match bytes[start..] {
            [] => return None,
            [b'a'..=b'z' | b'A'..=b'Z', ..] => (TokenKind::Name, name_end(bytes, start)),
            [b'0'..=b'9', ..] => (TokenKind::Number, number_end(bytes, start)),
            [b'"', ..] => (
                TokenKind::String,
                string_end(bytes, start).unwrap_or_else(|| line_end(bytes, start)),
            ),
            [b'!', ..] => (TokenKind::Comment, line_end(bytes, start)),
            [b'<', b'>' | b'=', ..] | [b'>', b'=', ..] => (TokenKind::Symbol, start + 2),
            _ => (TokenKind::Symbol, self.text.ceil_char_boundary(start + 1)),
        };
        self.position = end;
        Some(Token {
            kind,
            text: &self.text[start..end],
            start,
        })
    }
}

/// Whether two texts differ only in their spacing and in the case of their names.
pub fn are_same_tokens(first: &str, second: &str) -> bool {
    let mut others = Tokens::new(second, 0);
    let is_same = |one: Token<'_>, other: Token<'_>| match one.kind {
        TokenKind::Name => one.is_word(other.text),
        _ => one.text == other.text,
    };
    Tokens::new(first, 0).all(|one| others.next().is_some_and(|other| is_same(one, other)))
        && others.next().is_none()
}

/// The bytes that can continue a name.
const IN_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-');
        byte += 1;
    }
    table
};

#[inline]
pub fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\x0B' | b'\x0C' | b'\r')
}

#[inline]
pub fn skip_blanks(bytes: &[u8], at: usize) -> usize {
    skip(bytes, at, is_blank)
}

/// The offset of the line end at or after `at`, or the end of the text.
#[inline]
pub fn line_end(bytes: &[u8], at: usize) -> usize {
    memchr(b'\n', &bytes[at..]).map_or(bytes.len(), |length| at + length)
}

/// The end of the name at `start`; `start` itself if no name begins there.
#[inline]
pub fn name_end(bytes: &[u8], start: usize) -> usize {
    if !bytes.get(start).is_some_and(u8::is_ascii_alphabetic) {
        return start;
    }
    let mut end = skip(bytes, start + 1, |byte| IN_NAME[usize::from(byte)]);
    while bytes[end - 1] == b'-' {
        end -= 1;
    }
    end
}

pub fn is_name(text: &str) -> bool {
    !text.is_empty() && name_end(text.as_bytes(), 0) == text.len()
}

#[inline]
pub fn number_end(bytes: &[u8], start: usize) -> usize {
    let part_end = |at| skip(bytes, at, |byte| IN_NAME[usize::from(byte)] && byte != b'-');
    let end = part_end(start);
    match bytes[end..] {
        [b'.', b'0'..=b'9', ..] => part_end(end + 1),
        _ => end,
    }
}

/// The end of the string that opens at `start`, if its line closes it.
pub fn string_end(bytes: &[u8], start: usize) -> Option<usize> {
    let mut at = start + 1;
    loop {
        at += memchr2(b'"', b'\n', &bytes[at..])?;
        match bytes[at..] {
            [b'"', b'"', ..] => at += 2,
            [b'"', ..] => return Some(at + 1),
            _ => return None,
        }
    }
}
