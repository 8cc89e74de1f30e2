//! The layout of assembler source. It means nothing to the macro processor, but shows what the
//! author meant.

use crate::lang::mp::syntax::is_blank;
use crate::source::Span;

/// The maximum number of bytes that are searched for either end of a line.
const MAX_LINE: usize = 1024;

/// What the assembler takes a character for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Region {
    Code,
    /// Inside a string that this quote opened.
    String(u8),
    Comment,
}

impl Region {
    /// The region of the character after `byte`.
    pub fn after(self, byte: u8) -> Self {
        match (self, byte) {
            (_, b'\n') => Self::Code,
            (Self::Code, b';') => Self::Comment,
            (Self::Code, b'\'' | b'"') => Self::String(byte),
            (Self::String(quote), _) if byte == quote => Self::Code,
            _ => self,
        }
    }

    pub fn at(text: &str, offset: usize) -> Self {
        line_before(text, offset)
            .bytes()
            .fold(Self::Code, Self::after)
    }
}

pub fn is_in_comment(place: Span<'_>) -> bool {
    Region::at(place.buffer.text(), place.start) == Region::Comment
}

/// The part of its line that comes before an offset.
pub fn line_before(text: &str, offset: usize) -> &str {
    let window = &text[text.ceil_char_boundary(offset.saturating_sub(MAX_LINE))..offset];
    window.rsplit('\n').next().unwrap_or(window)
}

/// The rest of the line from an offset on, without the line ending.
pub fn line_after(text: &str, offset: usize) -> &str {
    let window = &text[offset..text.floor_char_boundary(offset + MAX_LINE)];
    window.split('\n').next().unwrap_or(window)
}

pub fn is_first_on_line(text: &str, offset: usize) -> bool {
    line_before(text, offset).bytes().all(is_blank)
}

/// Whether only white space and a label come before an offset, so that a mnemonic is expected.
pub fn is_statement_start(text: &str, offset: usize) -> bool {
    let before = line_before(text, offset).trim();
    before.is_empty() || (before.ends_with(':') && !before.contains([' ', '\t', ';', '\'', '"']))
}

/// The width of the white space that a line starts with.
pub fn indentation(line: &str) -> usize {
    let blanks = line.bytes().take_while(|&byte| is_blank(byte));
    blanks.fold(0, |width, byte| {
        if byte == b'\t' {
            width / 8 * 8 + 8
        } else {
            width + 1
        }
    })
}
