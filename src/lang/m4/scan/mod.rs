//! Finds the next token in the input.
//!
//! The scanner has no state. When a token may continue beyond the text at hand, it says so, and the
//! machine asks again with more.

mod delimiters;
mod input;
mod reader;

use std::ops::Range;

pub use delimiters::{Delimiters, Pair, class};
pub use input::Input;
pub use reader::Reader;

use self::delimiters::begins_with;
use self::input::PADDING;
use super::environment::Environment;
use crate::collections::BLOCK;

/// What follows a run of plain text.
#[derive(Clone, Copy)]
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

/// A position in the unread input.
#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    /// From the position on, with the padding.
    rest: &'a [u8],
    /// The length of `rest` at the limit.
    floor: usize,
    /// The length of `rest` at the start.
    length: usize,
    input: &'a Input,
    delimiters: &'a Delimiters,
    environment: &'a Environment,
}

impl<'a> Scanner<'a> {
    /// No token begins `limit` bytes into the input, or later, though one may run past that.
    #[inline]
    pub fn new(
        input: &'a Input,
        delimiters: &'a Delimiters,
        environment: &'a Environment,
        limit: usize,
    ) -> Self {
        let rest = input.padded();
        Self {
            rest,
            floor: rest.len().saturating_sub(limit).max(PADDING),
            length: rest.len(),
            input,
            delimiters,
            environment,
        }
    }

    /// The input from the position on, with its padding.
    #[inline]
    pub fn rest(self) -> &'a [u8] {
        self.rest
    }

    /// How far into the unread input the position is.
    #[inline]
    pub fn offset(self) -> usize {
        self.length - self.rest.len()
    }

    #[inline]
    pub fn advance(&mut self, length: usize) {
        self.rest = &self.rest[length..];
    }

    /// The next byte and its class, unless the limit has been reached.
    #[inline]
    pub fn peek(self) -> Option<(u8, u8)> {
        (self.rest.len() > self.floor).then(|| (self.rest[0], self.delimiters.class(self.rest[0])))
    }

    /// Skips plain text outside any call. With `by_lines`, a line ending ends the text.
    #[inline(always)]
    pub fn skip_text(&mut self, by_lines: bool) -> Token {
        let newline = if by_lines { class::NEWLINE } else { 0 };
        let stops = class::WORD_START | class::MARK | class::NUL | newline;
        while let Some((_, class)) = self.peek() {
            if class & stops == 0 {
                self.advance(1);
                continue;
            }
            if class & class::QUOTE != 0 {
                return Token::Mark;
            }
            if class & class::MARK != 0
                && let Some(token) = self.mark()
            {
                return token;
            }
            if class & class::WORD_START != 0 {
                let length = self.word_length();
                if let Some(token) = self.word(length) {
                    return token;
                }
                self.advance(length);
                continue;
            }
            if class & class::NUL != 0 {
                return Token::Nul;
            }
            self.advance(1);
            if class & newline != 0 {
                break;
            }
        }
        Token::None
    }

    /// Skips the white space at the start of an argument. Returns false if more input is needed to
    /// find its end.
    #[inline]
    pub fn skip_blanks(&mut self) -> bool {
        let class = |rest: &[u8]| self.delimiters.class(rest[0]);
        loop {
            while class(self.rest) & (class::BLANK | class::MARK) == class::BLANK {
                self.rest = &self.rest[1..];
            }
            if class(self.rest) & (class::BLANK | class::NUL) == 0 {
                return true;
            }
            std::hint::cold_path();
            if class(self.rest) & class::BLANK == 0 {
                return self.rest.len() > PADDING || self.input.is_complete();
            }
            if let Some(token) = self.mark() {
                return matches!(token, Token::Mark);
            }
            self.rest = &self.rest[1..];
        }
    }

    #[inline]
    pub fn word_length(self) -> usize {
        let is_other = |&byte: &u8| self.delimiters.class(byte) & class::WORD == 0;
        let mut length = 1;
        while self.rest.get(length).is_some_and(|byte| !is_other(byte)) {
            length += 1;
        }
        length
    }

    /// The token for the word at the position; `None` if it is certainly plain text.
    #[inline]
    pub fn word(self, length: usize) -> Option<Token> {
        if length + PADDING >= self.rest.len() && !self.input.is_complete() {
            return Some(Token::Incomplete);
        }
        self.environment
            .may_define(&self.rest[..length])
            .then_some(Token::Word(length))
    }

    /// The token for a byte of [`class::MARK`]; `None` if it begins no string or comment after all.
    #[inline]
    pub fn mark(self) -> Option<Token> {
        std::hint::cold_path();
        match mark_at(self.input, self.delimiters, self.offset()) {
            Some(TextKind::Plain) => None,
            Some(_) => Some(Token::Mark),
            None => Some(Token::Incomplete),
        }
    }

    /// The length of the content of a string that begins with a byte of [`class::QUOTE`]. `None`
    /// leaves it to [`Scanner::literal`].
    #[inline(always)]
    pub fn simple_string(self, on_block: impl FnMut(usize, &[u8; BLOCK])) -> Option<usize> {
        self.delimiters.find_closing_byte(&self.rest[1..], on_block)
    }

    /// The string or comment at the start of the input, after [`Token::Mark`].
    #[inline]
    pub fn literal(self) -> Result<Literal, Unclosed> {
        if self.delimiters.class(self.rest[0]) & class::QUOTE != 0
            && !self.input.has_had_nul()
            && let Some(length) = self.simple_string(|_, _| ())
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
    // GNU m4 cuts a string or a comment at a NUL.
    if input.has_had_nul()
        && let Some(length) = memchr::memchr(0, &text[literal.content.clone()])
    {
        literal.content.end = literal.content.start + length;
    }
    Ok(literal)
}
