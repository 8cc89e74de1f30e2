//! Finds the next token in the input.
//!
//! The scanner has no state. When a token may continue beyond the text at hand, it says so, and the
//! machine asks again with more.

mod blocks;
mod delimiters;
mod input;
mod reader;

use std::ops::Range;

pub use delimiters::{Delimiters, Pair, class};
pub use input::Input;
pub use reader::Reader;

use self::blocks::ByteQuotes;
use self::delimiters::begins_with;
use super::environment::Environment;

/// What follows a run of plain text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Token {
    /// The run has reached its limit.
    None,
    /// A word of this length that may be defined.
    Word(usize),
    /// The opening mark of a string or a comment.
    Mark,
    /// The comma that ends an argument.
    Comma,
    /// The parenthesis that ends the arguments.
    Close,
    Nul,
    /// More text is needed to decide.
    Incomplete,
}

/// Text that is passed on without being searched for names.
pub struct Literal {
    pub kind: TextKind,
    /// The offsets of what is passed on.
    pub content: Range<usize>,
    pub end: usize,
}

impl Literal {
    #[inline]
    pub fn plain(length: usize) -> Self {
        Self {
            kind: TextKind::Plain,
            content: 0..length,
            end: length,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TextKind {
    Plain,
    String,
    Comment,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unclosed {
    String,
    Comment,
}

/// Finds tokens at offsets in the unread input.
#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    input: &'a Input,
    delimiters: &'a Delimiters,
    environment: &'a Environment,
}

impl<'a> Scanner<'a> {
    #[inline]
    pub fn new(input: &'a Input, delimiters: &'a Delimiters, environment: &'a Environment) -> Self {
        Self {
            input,
            delimiters,
            environment,
        }
    }

    #[inline]
    pub fn class(self, byte: u8) -> u8 {
        self.delimiters.class(byte)
    }

    /// Valid after a byte of [`class::QUOTE`].
    #[inline]
    pub fn quotes(self) -> &'a ByteQuotes {
        self.delimiters.byte_quotes()
    }

    /// Where the plain text at `at` ends, and the token there. No token begins at or after `limit`,
    /// though a word may run past it. With `by_lines`, a line ending ends the text.
    #[inline]
    pub fn skip_text(self, mut at: usize, limit: usize, by_lines: bool) -> (usize, Token) {
        let newline = if by_lines { class::NEWLINE } else { 0 };
        let stops = class::WORD_START | class::MARK | class::NUL | newline;
        let searched = &self.input.padded()[..limit.min(self.input.len())];
        while let Some(&byte) = searched.get(at) {
            let class = self.class(byte);
            if class & stops == 0 {
                at += 1;
                continue;
            }
            if class & class::QUOTE != 0 {
                return (at, Token::Mark);
            }
            if class & class::MARK != 0
                && let Some(token) = self.mark(at)
            {
                return (at, token);
            }
            if class & class::WORD_START != 0 {
                let length = self.word_length(at);
                match self.word(at, length) {
                    Some(token) => return (at, token),
                    None => at += length,
                }
            } else if class & newline != 0 {
                return (at + 1, Token::None);
            } else if class & class::NUL != 0 {
                return (at, Token::Nul);
            } else {
                at += 1;
            }
        }
        (at, Token::None)
    }

    #[inline]
    pub fn word_length(self, at: usize) -> usize {
        let text = &self.input.padded()[at..];
        let mut length = 1;
        while text
            .get(length)
            .is_some_and(|&byte| self.class(byte) & class::WORD != 0)
        {
            length += 1;
        }
        length
    }

    /// The token for a word; `None` if it is certainly plain text.
    #[inline(always)] // Its result is tested at once.
    pub fn word(self, at: usize, length: usize) -> Option<Token> {
        // A word before a parenthesis is usually a call, so the filter would only cost time.
        if self.input.padded()[at + length] == b'(' {
            return Some(Token::Word(length));
        }
        if at + length >= self.input.len() && !self.input.is_complete() {
            return Some(Token::Incomplete);
        }
        if self
            .environment
            .may_define(&self.input.padded()[at..][..length])
        {
            return Some(Token::Word(length));
        }
        None
    }

    /// Whether an argument list opens at `at`; `None` if more text is needed.
    #[inline]
    pub fn opens_arguments(self, at: usize) -> Option<bool> {
        if self.input.padded()[at] != b'(' {
            return Some(false);
        }
        if self.class(b'(') & class::MARK == 0 {
            return Some(true);
        }
        match self.mark(at) {
            Some(Token::Incomplete) => None,
            mark => Some(mark.is_none()),
        }
    }

    /// The token for a byte of [`class::MARK`]; `None` if it begins no string or comment after all.
    #[inline]
    pub fn mark(self, at: usize) -> Option<Token> {
        std::hint::cold_path();
        match mark_at(self.input, self.delimiters, at) {
            Some(TextKind::Plain) => None,
            Some(_) => Some(Token::Mark),
            None => Some(Token::Incomplete),
        }
    }

    /// The string or comment at the start of the input, after [`Token::Mark`].
    #[inline]
    pub fn literal(self) -> Result<Literal, Unclosed> {
        let text = self.input.padded();
        if self.class(text[0]) & class::QUOTE != 0
            && !self.input.has_had_nul()
            && let Some(length) = self.quotes().find_closing(text, 1, |_, _| ())
        {
            return Ok(Literal {
                kind: TextKind::String,
                content: 1..1 + length,
                end: length + 2,
            });
        }
        any_literal(self.input, self.delimiters)
    }
}

/// What begins at `at`; `None` if more text is needed. A comment is tried before a word, and a word
/// before a string.
#[inline(never)]
fn mark_at(input: &Input, delimiters: &Delimiters, at: usize) -> Option<TextKind> {
    let text = &input.rest()[at..];
    let begins = |pair: &Pair| begins_with(text, &pair.open, input.is_complete());
    Some(if begins(delimiters.comments())? {
        TextKind::Comment
    } else if delimiters.class(text[0]) & class::WORD_START == 0 && begins(delimiters.quotes())? {
        TextKind::String
    } else {
        TextKind::Plain
    })
}

#[inline(never)]
fn any_literal(input: &Input, delimiters: &Delimiters) -> Result<Literal, Unclosed> {
    let text = input.rest();
    let mut literal = if mark_at(input, delimiters, 0) == Some(TextKind::Comment) {
        let Pair { open, close } = delimiters.comments();
        let length = match **close {
            [byte] => memchr::memchr(byte, &text[open.len()..]),
            _ => memchr::memmem::find(&text[open.len()..], close),
        };
        let end = open.len() + length.ok_or(Unclosed::Comment)? + close.len();
        Literal {
            kind: TextKind::Comment,
            content: 0..end,
            end,
        }
    } else {
        let quotes @ Pair { open, close } = delimiters.quotes();
        let length = quotes.find_closing(&text[open.len()..], input.is_complete());
        let content = open.len()..open.len() + length.ok_or(Unclosed::String)?;
        Literal {
            kind: TextKind::String,
            end: content.end + close.len(),
            content,
        }
    };

    if input.has_had_nul()
        && let Some(length) = memchr::memchr(0, &text[literal.content.clone()])
    {
        literal.content.end = literal.content.start + length;
    }
    Ok(literal)
}
