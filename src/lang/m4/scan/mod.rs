//! Finds the next token in the input.
//!
//! The scanner has no state. When a token may continue beyond the text at hand, it says so, and the
//! machine asks again with more.

mod delimiters;
mod input;
mod reader;

use std::ops::Range;
use std::rc::Rc;

pub use delimiters::{Delimiters, Pair, class};
pub use input::Input;
pub use reader::Reader;

use self::delimiters::begins_with;
use super::environment::{Builtin, Definition, Environment};

/// What follows a run of plain text. Lengths include the marks.
#[repr(usize)] // A niche would make each copy of a token wait for the stores that built it.
pub enum Token {
    /// The run has reached its limit.
    None,
    /// A word that calls a macro.
    Name {
        length: usize,
        definition: Rc<Definition>,
        is_traced: bool,
        /// Whether a `(` follows that opens an argument list.
        has_arguments: bool,
    },
    String(usize),
    Comment(usize),
    /// The comma that ends an argument.
    Comma,
    /// The parenthesis that ends the arguments.
    Close,
    Nul,
    /// A string or a comment that the text does not close.
    Unclosed(Unclosed),
    /// More text is needed to decide.
    Incomplete,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unclosed {
    String,
    Comment,
}

#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    pub text: &'a [u8],
    /// Whether nothing can follow `text`.
    is_complete: bool,
    pub delimiters: &'a Delimiters,
    environment: &'a Environment,
}

impl<'a> Scanner<'a> {
    #[inline]
    pub fn new(input: &'a Input, delimiters: &'a Delimiters, environment: &'a Environment) -> Self {
        Self {
            text: input.rest(),
            is_complete: input.is_complete(),
            delimiters,
            environment,
        }
    }

    /// The length of the plain text at the start, and the token after it. No token begins at or
    /// after `limit`, though a word may run past it. With `by_lines`, a line ending ends the text.
    #[inline]
    pub fn next(self, limit: usize, by_lines: bool) -> (usize, Token) {
        let newline = if by_lines { class::NEWLINE } else { 0 };
        let stops = class::WORD_START | class::MARK | class::NUL | newline;
        let searched = &self.text[..limit.min(self.text.len())];
        let mut at = 0;
        while let Some(&byte) = searched.get(at) {
            let class = self.delimiters.class(byte);
            if class & stops == 0 {
                at += 1;
                continue;
            }
            if class & class::MARK != 0
                && let Some(token) = self.marked_token(at, class)
            {
                return (at, token);
            }
            if class & class::WORD_START != 0 {
                let end = self.end_of_word(at);
                match self.name(at, end) {
                    Some(token) => return (at, token),
                    None => at = end,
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

    /// Where the white space at the start of an argument ends, and whether that is certain.
    #[inline]
    pub fn end_of_blanks(self, mut at: usize) -> (usize, bool) {
        while let Some(&byte) = self.text.get(at) {
            match self.delimiters.class(byte) & (class::BLANK | class::MARK) {
                class::BLANK => at += 1,
                0 | class::MARK => return (at, true),
                _ => return self.end_of_marked_blanks(at),
            }
        }
        (at, self.is_complete)
    }

    /// For when a quote or a comment mark begins with a blank.
    #[cold]
    fn end_of_marked_blanks(&self, mut at: usize) -> (usize, bool) {
        while let Some(&byte) = self.text.get(at) {
            if self.delimiters.class(byte) & class::BLANK == 0 {
                return (at, true);
            }
            match self.begins_mark(at) {
                Some(false) => at += 1,
                is_mark => return (at, is_mark.is_some()),
            }
        }
        (at, self.is_complete)
    }

    #[inline]
    pub fn end_of_word(self, start: usize) -> usize {
        let is_other = |&byte: &u8| self.delimiters.class(byte) & class::WORD == 0;
        let mut end = start + 1;
        while self.text.get(end).is_some_and(|byte| !is_other(byte)) {
            end += 1;
        }
        end
    }

    /// The content of the string of `length` bytes at `at`.
    #[inline]
    pub fn inside_quotes(self, at: usize, length: usize) -> Range<usize> {
        let Pair { open, close } = self.delimiters.quotes();
        at + open.len()..at + length - close.len()
    }

    /// `None` if the word is plain text.
    #[inline(always)]
    pub fn name(self, start: usize, end: usize) -> Option<Token> {
        if end == self.text.len() && !self.is_complete {
            return Some(Token::Incomplete);
        }
        let symbol = self.environment.symbol(&self.text[start..end])?;
        let definition = symbol.definition.as_ref()?;
        let has_arguments = match self.text.get(end) {
            Some(b'(') if self.delimiters.class(b'(') & class::MARK == 0 => true,
            Some(b'(') => match self.begins_mark(end) {
                Some(is_mark) => !is_mark,
                None => return Some(Token::Incomplete),
            },
            _ => false,
        };
        if !has_arguments && definition.builtin().is_some_and(Builtin::needs_parenthesis) {
            return None;
        }
        Some(Token::Name {
            length: end - start,
            definition: Rc::clone(definition),
            is_traced: symbol.is_traced,
            has_arguments,
        })
    }

    /// Whether a comment or a string begins at `at`; `None` if more text is needed.
    #[cold]
    fn begins_mark(&self, at: usize) -> Option<bool> {
        let begins = |pair: &Pair| begins_with(&self.text[at..], &pair.open, self.is_complete);
        Some(begins(self.delimiters.comments())? || begins(self.delimiters.quotes())?)
    }

    /// The comment or string at `at`, if there is one. `class` is that of the byte there.
    #[inline(always)]
    pub fn marked_token(self, at: usize, class: u8) -> Option<Token> {
        if class & class::QUOTE != 0
            && let Some(end) = self.delimiters.find_closing_byte(&self.text[at + 1..])
        {
            return Some(Token::String(end + 2));
        }
        self.any_marked_token(at, class & class::WORD_START != 0)
    }

    /// A comment is tried before a word, and a word before a string.
    #[inline(never)]
    fn any_marked_token(&self, at: usize, is_word: bool) -> Option<Token> {
        let text = &self.text[at..];
        let unclosed = |kind| match self.is_complete {
            true => Token::Unclosed(kind),
            false => Token::Incomplete,
        };
        let Pair { open, close } = self.delimiters.comments();
        match begins_with(text, open, self.is_complete) {
            None => return Some(Token::Incomplete),
            Some(true) => {
                let end = match **close {
                    [byte] => memchr::memchr(byte, &text[open.len()..]),
                    _ => memchr::memmem::find(&text[open.len()..], close),
                };
                let token = end.map(|end| Token::Comment(open.len() + end + close.len()));
                return Some(token.unwrap_or(unclosed(Unclosed::Comment)));
            }
            Some(false) if is_word => return None,
            Some(false) => {}
        }
        let quotes @ Pair { open, close } = self.delimiters.quotes();
        match begins_with(text, open, self.is_complete) {
            None => Some(Token::Incomplete),
            Some(true) => {
                let end = quotes.find_closing(&text[open.len()..], self.is_complete);
                let token = end.map(|end| Token::String(open.len() + end + close.len()));
                Some(token.unwrap_or(unclosed(Unclosed::String)))
            }
            Some(false) => None,
        }
    }
}
