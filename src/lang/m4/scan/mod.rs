//! Finds the next token in the input.
//!
//! The scanner has no state. When a token may continue beyond the text at hand, it says so, and the
//! machine asks again with more.

mod delimiters;
mod input;
mod reader;

use std::rc::Rc;

pub use delimiters::{Delimiters, Pair};
pub use input::Input;
pub use reader::Reader;

use self::delimiters::{begins_with, class};
use super::environment::{Builtin, Definition, Environment};

/// What follows a run of plain text. Lengths include the marks.
pub enum Token {
    /// The run has reached its limit.
    None,
    Name(Name),
    String(usize),
    Comment(usize),
    Open,
    Comma,
    Close,
    Nul,
    /// A string or a comment that the text does not close.
    Unclosed(Unclosed),
    /// More text is needed to decide.
    Incomplete,
}

/// A word that calls a macro.
pub struct Name {
    pub length: usize,
    pub definition: Rc<Definition>,
    pub is_traced: bool,
    /// Whether a `(` follows that opens an argument list.
    pub has_arguments: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unclosed {
    String,
    Comment,
}

/// What ends a run of plain text, besides names, strings and comments.
#[derive(Debug, Clone, Copy)]
pub enum Stops {
    Nothing,
    /// Parentheses and commas, for collecting arguments.
    Punctuation,
    /// The end of each line, for synclines.
    Lines,
}

#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    pub text: &'a [u8],
    /// Whether nothing can follow `text`.
    pub is_complete: bool,
    pub delimiters: &'a Delimiters,
}

impl Scanner<'_> {
    /// The length of the plain text at the start, and the token after it. No token begins at or
    /// after `limit`, though a word may run past it.
    #[inline(always)] // `stops` is a constant at each call.
    pub fn next(self, environment: &Environment, limit: usize, stops: Stops) -> (usize, Token) {
        let mask = (class::WORD_START | class::MARK | class::NUL)
            | match stops {
                Stops::Nothing => 0,
                Stops::Punctuation => class::PUNCTUATION,
                Stops::Lines => class::NEWLINE,
            };
        let searched = &self.text[..limit.min(self.text.len())];
        let mut at = 0;
        while let Some(&byte) = searched.get(at) {
            let class = self.delimiters.class(byte) & mask;
            if class == 0 {
                at += 1;
                continue;
            }
            if class & class::MARK != 0
                && let Some(token) = self.marked_token(at, class & class::WORD_START != 0)
            {
                return (at, token);
            }
            if class & class::WORD_START != 0 {
                let end = self.end_of_word(at);
                match self.name(environment, at, end) {
                    Some(token) => return (at, token),
                    None => at = end,
                }
                continue;
            }
            match byte {
                _ if class == class::MARK => at += 1,
                b'(' => return (at, Token::Open),
                b',' => return (at, Token::Comma),
                b')' => return (at, Token::Close),
                b'\n' => return (at + 1, Token::None),
                _ => return (at, Token::Nul),
            }
        }
        (at, Token::None)
    }

    /// The length of the white space at the start of an argument, and whether that is all of it.
    #[inline]
    pub fn blanks(self) -> (usize, bool) {
        for (at, &byte) in self.text.iter().enumerate() {
            let class = self.delimiters.class(byte);
            if class & class::BLANK == 0 {
                return (at, true);
            }
            match self.begins_mark(at) {
                Some(false) => {}
                is_mark => return (at, is_mark.is_some()),
            }
        }
        (self.text.len(), self.is_complete)
    }

    #[inline]
    fn end_of_word(self, start: usize) -> usize {
        let is_other = |&byte: &u8| self.delimiters.class(byte) & class::WORD == 0;
        let length = self.text[start..].iter().position(is_other);
        length.map_or(self.text.len(), |length| start + length)
    }

    /// `None` if the word is plain text.
    #[inline(always)]
    fn name(self, environment: &Environment, start: usize, end: usize) -> Option<Token> {
        if end == self.text.len() && !self.is_complete {
            return Some(Token::Incomplete);
        }
        let symbol = environment.symbol(&self.text[start..end])?;
        let definition = symbol.definition.as_ref()?;
        let has_arguments = match self.text.get(end) {
            Some(b'(') => match self.begins_mark(end) {
                Some(is_mark) => !is_mark,
                None => return Some(Token::Incomplete),
            },
            _ => false,
        };
        if !has_arguments && definition.builtin().is_some_and(Builtin::needs_parenthesis) {
            return None;
        }
        Some(Token::Name(Name {
            length: end - start,
            definition: Rc::clone(definition),
            is_traced: symbol.is_traced,
            has_arguments,
        }))
    }

    /// Whether a comment or a string begins at `at`.
    #[inline]
    fn begins_mark(self, at: usize) -> Option<bool> {
        if self.delimiters.class(self.text[at]) & class::MARK == 0 {
            return Some(false);
        }
        let begins = |pair: &Pair| begins_with(&self.text[at..], &pair.open, self.is_complete);
        Some(begins(self.delimiters.comments())? || begins(self.delimiters.quotes())?)
    }

    /// The comment or string at `at`, if there is one. A comment is tried before a word, and a
    /// word before a string.
    #[inline(always)]
    fn marked_token(self, at: usize, is_word: bool) -> Option<Token> {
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
