//! Recognises directive lines and their keywords, which is all that is read of skipped text.

use std::ops::Range;

use memchr::memchr_iter;

use super::token::{is_blank, name_end, skip_blanks};
use crate::source::Span;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Keyword {
    Define,
    Undef,
    If,
    Ifdef,
    Ifndef,
    Elif,
    Else,
    Endif,
    Include,
    Cinclude,
}

impl Keyword {
    /// In the order of the variants.
    pub const NAMES: [&str; 10] = [
        "#DEFINE",
        "#UNDEF",
        "#IF",
        "#IFDEF",
        "#IFNDEF",
        "#ELIF",
        "#ELSE",
        "#ENDIF",
        "#INCLUDE",
        "#CINCLUDE",
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// `word` is in any case, and has no `#`.
    pub fn parse(word: &[u8]) -> Option<Self> {
        let spellings = [
            ("IF", Self::If),
            ("ELSE", Self::Else),
            ("ELIF", Self::Elif),
            ("ENDIF", Self::Endif),
            ("IFDEF", Self::Ifdef),
            ("UNDEF", Self::Undef),
            ("DEFINE", Self::Define),
            ("IFNDEF", Self::Ifndef),
            ("INCLUDE", Self::Include),
            ("CINCLUDE", Self::Cinclude),
            ("UNDEFINE", Self::Undef),
        ];
        let is_it = |(spelling, _): &(&str, _)| spelling.as_bytes().eq_ignore_ascii_case(word);
        spellings
            .into_iter()
            .find(is_it)
            .map(|(_, keyword)| keyword)
    }

    pub fn opens_conditional(self) -> bool {
        matches!(self, Self::If | Self::Ifdef | Self::Ifndef)
    }
}

#[inline]
pub fn is_directive_line(bytes: &[u8], line_start: usize) -> bool {
    bytes.get(skip_blanks(bytes, line_start)) == Some(&b'#')
}

/// The keyword of a line, if it is a known directive.
pub fn keyword_of(line: &str) -> Option<Keyword> {
    let bytes = line.as_bytes();
    is_directive_line(bytes, 0)
        .then(|| Keyword::parse(&bytes[keyword_range(bytes, skip_blanks(bytes, 0))]))?
}

/// The word after the `#` at `hash`.
#[inline]
pub fn keyword_range(bytes: &[u8], hash: usize) -> Range<usize> {
    let start = skip_blanks(bytes, hash + 1);
    start..name_end(bytes, start)
}

/// The start of the `#ELIF`, `#ELSE` or `#ENDIF` line that ends the group of lines at `from`, or
/// the end of the text.
pub fn group_end(bytes: &[u8], from: usize) -> usize {
    let mut nested = 0usize;
    for (line_start, word) in directive_lines(bytes, from) {
        match Keyword::parse(&bytes[word]) {
            Some(keyword) if keyword.opens_conditional() => nested += 1,
            Some(Keyword::Elif | Keyword::Else | Keyword::Endif) if nested == 0 => {
                return line_start;
            }
            Some(Keyword::Endif) => nested -= 1,
            _ => {}
        }
    }
    bytes.len()
}

/// The name after each directive with this keyword in `text`, in skipped groups too.
pub fn names_after(keyword: Keyword, text: Span<'_>) -> impl Iterator<Item = Span<'_>> {
    let bytes = &text.buffer.text().as_bytes()[..text.end];
    directive_lines(bytes, text.start)
        .filter(move |(_, word)| Keyword::parse(&bytes[word.clone()]) == Some(keyword))
        .map(move |(_, word)| {
            let start = skip_blanks(bytes, word.end);
            let end = name_end(bytes, start);
            Span { start, end, ..text }
        })
}

/// The start of each directive line from `from` on, and the range of its keyword.
#[inline]
fn directive_lines(bytes: &[u8], from: usize) -> impl Iterator<Item = (usize, Range<usize>)> {
    memchr_iter(b'#', &bytes[from..]).filter_map(move |length| {
        let hash = from + length;
        let before = bytes[from..hash].iter().rev();
        let line_start = hash - before.take_while(|&&byte| is_blank(byte)).count();
        (line_start == from || bytes[line_start - 1] == b'\n')
            .then(|| (line_start, keyword_range(bytes, hash)))
    })
}
