//! Finds the end of balanced text.

use std::rc::Rc;

use super::extent_cache::{ExtentCache, ExtentSearch, MAX_UNCACHED, Start, Version};
use crate::lang::common::search::find;
use crate::lang::mp::syntax::Lexer;
use crate::source::Buffer;

/// Why a call could not be parsed to its end.
#[derive(Debug, Clone, Copy)]
pub enum ParseError {
    /// What is missing, and how far the call had been parsed.
    Missing(Missing, usize),
    TooDeep,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Missing {
    Open,
    Close,
    Comma,
    Then,
    Fi,
    Delimiter,
}

impl ParseError {
    /// How far a nested call was parsed. Its error is reported when it is expanded.
    pub(super) fn reached(self) -> Result<usize, Self> {
        match self {
            Self::Missing(_, reached) => Ok(reached),
            Self::TooDeep => Err(self),
        }
    }
}

/// Matches the parentheses of a text. Those in comments and escapes do not count.
#[derive(Clone, Copy)]
pub struct Groups<'a> {
    pub buffer: &'a Rc<Buffer>,
    /// The buffer's text, up to the end of the text that encloses the call.
    pub text: &'a str,
    pub lexer: Lexer,
    pub extents: &'a ExtentCache,
    pub nesting_limit: usize,
}

impl<'a> Groups<'a> {
    /// The offset of the parenthesis that closes the group whose content begins at `start`.
    #[inline]
    pub fn close(&self, start: usize) -> Result<usize, ParseError> {
        let (mut at, mut depth) = (start, 1);
        while at < start + MAX_UNCACHED && depth <= self.nesting_limit {
            at = self.next_parenthesis(at)?;
            if self.text.as_bytes()[at] == b'(' {
                depth += 1;
            } else if depth == 1 {
                return Ok(at);
            } else {
                depth -= 1;
            }
            at += 1;
        }
        self.close_long(start)
    }

    #[cold]
    fn close_long(&self, start: usize) -> Result<usize, ParseError> {
        let (mut search, limit) = (self.search(Version::default()), self.text.len());
        if let Some(end) = search.skip(Start::Group(start), limit) {
            return Ok(end - 1);
        }
        let (mut at, mut inner) = (start, Vec::new());
        while inner.len() < self.nesting_limit {
            let found = self.next_parenthesis(at)?;
            at = found + 1;
            if self.text.as_bytes()[found] == b')' {
                let Some(group) = inner.pop() else {
                    return Ok(found);
                };
                search.close(group, at);
            } else if let Some(end) = search.skip(Start::Group(at), limit) {
                at = end;
            } else {
                inner.push(search.open(Start::Group(at)));
            }
        }
        Err(ParseError::TooDeep)
    }

    pub(super) fn search(&self, version: Version) -> ExtentSearch<'a> {
        self.extents
            .search(self.buffer, self.lexer.metacharacter(), version)
    }

    #[inline(always)]
    pub(super) fn next_parenthesis(&self, mut at: usize) -> Result<usize, ParseError> {
        let (text, lexer) = (self.text, self.lexer);
        loop {
            at = find(text, at, [b'(', b')', lexer.lead_byte()]);
            match text.as_bytes().get(at) {
                None => return Err(ParseError::Missing(Missing::Close, text.len())),
                Some(b'(' | b')') => return Ok(at),
                Some(_) => {
                    let after = lexer.after_meta(text, at);
                    let quoted = after.and_then(|after| lexer.quoted(text, after));
                    at = quoted.map_or(at + 1, |quoted| quoted.end);
                }
            }
        }
    }
}
