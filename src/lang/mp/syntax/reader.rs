//! Finds the parts of a call as it is written, before any of it is expanded.

use std::rc::Rc;

use super::lexis::{PARENTHESIS, is_blank, is_in};
use super::{Content, Cut, Delimiter, Extents, Lexis, Pattern, Token, Word};
use crate::lang::common::search::{find, find_within, skip};
use crate::lang::mp::builtin::{Builtin, Shape};
use crate::source::Buffer;

/// Knows how far the call of a user's macro reaches.
pub trait Patterns {
    /// `None` if the name is not that of a macro.
    fn pattern(&self, name: Word<'_>) -> Option<&Pattern>;

    /// Is the same only while the answers are.
    fn version(&self) -> (u64, u64);
}

pub struct Reader<'a> {
    pub buffer: &'a Rc<Buffer>,
    /// The buffer's text, up to the end of the text that encloses the call.
    pub text: &'a str,
    pub lexis: Lexis,
    pub patterns: &'a dyn Patterns,
    pub extents: &'a Extents,
    pub nesting_limit: usize,
}

/// Why a call could not be read to its end.
#[derive(Debug, Clone, Copy)]
pub enum Stop {
    /// What is missing, and how far the call had been read.
    Lacks(Lack, usize),
    TooDeep,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Lack {
    Open,
    Close,
    Comma,
    Then,
    Fi,
    Delimiter,
}

/// Where the search for a delimiter came to.
pub(super) enum Sighting {
    Delimiter { start: usize, end: usize },
    Call(usize),
}

impl Reader<'_> {
    /// Adds the parts of a standard macro's call to `cuts`, and returns the end of the call.
    #[inline]
    pub fn builtin(
        &self,
        builtin: &Builtin,
        at: usize,
        cuts: &mut Vec<Cut>,
    ) -> Result<usize, Stop> {
        if builtin.shape != Shape::List {
            return self.outline(
                builtin.shape,
                at,
                |at| self.seek(&Token::Character(b'('), at),
                |cut| cuts.push(cut),
            );
        }
        let mut rest = self.group(at)?;
        for _ in 1..builtin.operands.len() {
            let inside = Self {
                text: &self.text[..rest.end],
                ..*self
            };
            let (end, after) =
                inside
                    .seek(&Token::Character(b','), rest.start)
                    .map_err(|stop| match stop {
                        Stop::Lacks(..) => Stop::Lacks(Lack::Comma, rest.after),
                        Stop::TooDeep => stop,
                    })?;
            cuts.push(Cut::new(rest.start..end, after));
            rest.start = after;
        }
        cuts.push(rest);
        Ok(rest.after)
    }

    /// Adds a cut to `cuts` for each delimiter of a user's macro, and returns the end of the call.
    #[inline]
    pub fn delimited(
        &self,
        delimiters: &[Delimiter],
        mut at: usize,
        cuts: &mut Vec<Cut>,
    ) -> Result<usize, Stop> {
        for delimiter in delimiters {
            let start = self.lead_in(delimiter, at);
            let cut = if delimiter.ends_argument {
                self.seek(&delimiter.token, start)
                    .map(|(end, after)| Cut::new(start..end, after))?
            } else {
                Cut::bare(
                    start
                        ..self
                            .delimiter_at(&delimiter.token, start)
                            .ok_or(Stop::Lacks(Lack::Delimiter, at))?,
                )
            };
            cuts.push(cut);
            at = cut.after;
        }
        Ok(at)
    }

    /// Notes which parts of a call, whose name ends at `at`, have no call and no line end in or before them.
    #[inline]
    pub fn mark_plain(&self, mut at: usize, cuts: &mut [Cut]) {
        let Some(last) = cuts.last() else { return };
        let (text, end, lead) = (self.buffer.text(), last.end, self.lexis.lead);
        let find_from = |at| find_within(text, at..end, [lead, b'\n']);
        let mut found = find_from(at);
        for cut in cuts
            .iter_mut()
            .filter(|cut| cut.content == Content::Scanned)
        {
            if found < at {
                found = find_from(at);
            }
            if found >= cut.end {
                cut.content = Content::Plain;
            }
            at = cut.end;
        }
    }

    /// Reads the groups and keywords of a standard macro's call. `find_body` finds the end of a local list.
    #[inline]
    pub(super) fn outline(
        &self,
        shape: Shape,
        at: usize,
        find_body: impl Fn(usize) -> Result<(usize, usize), Stop>,
        mut part: impl FnMut(Cut),
    ) -> Result<usize, Stop> {
        if shape == Shape::Bare {
            return Ok(at);
        }
        let first = self.group(at)?;
        part(first);
        let mut at = first.after;
        match shape {
            Shape::Bare | Shape::List => return Ok(at),
            Shape::Pair => {}
            Shape::Conditional => {
                at = self
                    .keyword("THEN", at)
                    .ok_or(Stop::Lacks(Lack::Then, at))?
            }
            Shape::Definition => {
                let start = self.lexis.skip_layout(self.text, at);
                at = match self.keyword("LOCAL", start).map(find_body) {
                    Some(Err(Stop::Lacks(_, reached))) => {
                        return Err(Stop::Lacks(Lack::Open, reached));
                    }
                    Some(found) => found?.0,
                    None => at,
                };
                part(Cut::new(start.min(at)..at, at));
            }
        }
        let second = self.group(at)?;
        part(second);
        at = second.after;
        if shape != Shape::Conditional {
            return Ok(at);
        }
        if let Some(after) = self.keyword("ELSE", at) {
            let third = self.group(after)?;
            part(third);
            at = third.after;
        }
        self.keyword("FI", at).ok_or(Stop::Lacks(Lack::Fi, at))
    }

    #[inline]
    fn group(&self, at: usize) -> Result<Cut, Stop> {
        let open = self.lexis.skip_layout(self.text, at);
        if self.text.as_bytes().get(open) != Some(&b'(') {
            return Err(Stop::Lacks(Lack::Open, at));
        }
        let end = self.close(open + 1)?;
        Ok(Cut::new(open + 1..end, end + 1))
    }

    /// The end of the keyword, if it is what comes next.
    #[inline(always)]
    fn keyword(&self, keyword: &str, at: usize) -> Option<usize> {
        super::pattern::word_end(keyword, self.text, self.lexis.skip_layout(self.text, at))
    }

    /// Passes the white space that is no part of a delimiter, nor of the argument before it.
    #[inline(always)]
    pub(super) fn lead_in(&self, delimiter: &Delimiter, at: usize) -> usize {
        let is_blank = matches!(delimiter.token, Token::Blank | Token::LastBlank);
        if self.lexis.dialect.is_mpl() {
            if is_blank || !delimiter.ends_argument {
                self.lexis.skip_layout(self.text, at)
            } else {
                at
            }
        } else if is_blank || delimiter.ends_argument {
            at
        } else {
            skip(self.text, at, |byte| matches!(byte, b' ' | b'\t'))
        }
    }

    /// The end of the delimiter, if it stands at `at`. In MP, a blank one takes all its white space.
    #[inline(always)]
    pub(super) fn delimiter_at(&self, token: &Token, at: usize) -> Option<usize> {
        let end = token.end_at(self.text, at)?;
        let is_run = matches!(token, Token::Blank) && !self.lexis.dialect.is_mpl();
        Some(if is_run {
            skip(self.text, end, is_blank)
        } else {
            end
        })
    }

    /// The start and end of the next such delimiter outside nested parentheses and calls.
    #[inline(always)]
    fn seek(&self, token: &Token, mut at: usize) -> Result<(usize, usize), Stop> {
        if let Token::Character(b')') = token {
            // No nested call can reach past it.
            return self.close(at).map(|close| (close, close + 1));
        }
        loop {
            match self.sight(token, at)? {
                Sighting::Delimiter { start, end } => return Ok((start, end)),
                Sighting::Call(start) => at = self.skip_call(start)?,
            }
        }
    }

    #[inline(always)]
    pub(super) fn sight(&self, token: &Token, mut at: usize) -> Result<Sighting, Stop> {
        let (classes, first) = token.beginnings();
        loop {
            at = match classes {
                PARENTHESIS => find(self.text, at, [b'(', b')', first, self.lexis.lead]),
                _ => skip(self.text, at, |byte| {
                    !is_in(classes, byte) && byte != first && byte != self.lexis.lead
                }),
            };
            if let Some(end) = self.delimiter_at(token, at) {
                return Ok(Sighting::Delimiter { start: at, end });
            }
            at = match self.text.as_bytes().get(at) {
                None | Some(b')') => return Err(Stop::Lacks(Lack::Delimiter, at)),
                Some(b'(') => self.close(at + 1)? + 1,
                Some(_) if self.lexis.after_meta(self.text, at).is_some() => {
                    return Ok(Sighting::Call(at));
                }
                Some(_) => at + 1,
            };
        }
    }
}
