//! Which lines are directives, and which directives. That is all that is read of skipped text.

use std::ops::Range;

use memchr::memchr;

use super::token::{is_blank, name_end, skip_blanks};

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

    #[inline]
    pub fn parse(word: &[u8]) -> Option<Self> {
        // No keyword has more than eight letters, so one integer holds it.
        const fn packed(mut word: &[u8]) -> u64 {
            let mut key = 0;
            while let [letter, rest @ ..] = word {
                (key, word) = (key << 8 | (*letter | 0x20) as u64, rest);
            }
            key
        }
        const SPELLINGS: [(u64, Keyword); 11] = [
            (packed(b"DEFINE"), Keyword::Define),
            (packed(b"UNDEF"), Keyword::Undef),
            (packed(b"UNDEFINE"), Keyword::Undef),
            (packed(b"IF"), Keyword::If),
            (packed(b"IFDEF"), Keyword::Ifdef),
            (packed(b"IFNDEF"), Keyword::Ifndef),
            (packed(b"ELIF"), Keyword::Elif),
            (packed(b"ELSE"), Keyword::Else),
            (packed(b"ENDIF"), Keyword::Endif),
            (packed(b"INCLUDE"), Keyword::Include),
            (packed(b"CINCLUDE"), Keyword::Cinclude),
        ];
        let key = (word.len() <= 8).then(|| packed(word))?;
        SPELLINGS
            .iter()
            .find(|&&(spelling, _)| spelling == key)
            .map(|&(_, keyword)| keyword)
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

/// The start of the `#ELIF`, `#ELSE` or `#ENDIF` line that ends the group at `from`, or the end of the text.
pub fn group_end(bytes: &[u8], from: usize) -> usize {
    let mut nested = 0usize;
    let mut at = from;
    while let Some(length) = memchr(b'#', &bytes[at..]) {
        let hash = at + length;
        at = hash + 1;
        let indent = bytes[from..hash]
            .iter()
            .rev()
            .take_while(|&&byte| is_blank(byte))
            .count();
        let line_start = hash - indent;
        if line_start > from && bytes[line_start - 1] != b'\n' {
            continue;
        }
        match Keyword::parse(&bytes[keyword_range(bytes, hash)]) {
            Some(Keyword::If | Keyword::Ifdef | Keyword::Ifndef) => nested += 1,
            Some(Keyword::Elif | Keyword::Else | Keyword::Endif) if nested == 0 => {
                return line_start;
            }
            Some(Keyword::Endif) => nested -= 1,
            _ => {}
        }
    }
    bytes.len()
}
