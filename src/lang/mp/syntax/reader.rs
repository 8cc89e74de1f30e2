//! Finds the parts of a call as it is written, before any of it is expanded.

use std::rc::Rc;

use smallvec::SmallVec;

use super::extents::{Opening, Shortcuts, Start};
use super::lexis::{PARENTHESIS, find, find_before, is_blank, is_in, skip};
use super::{Content, Cut, Delimiter, Extents, Lexis, Pattern, Token, Word};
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
enum Sighting {
    Delimiter { start: usize, end: usize },
    Call(usize),
}

impl Reader<'_> {
    /// Adds the parts of a standard macro's call to `cuts`, and returns the end of the call.
    #[inline]
    pub fn builtin(&self, builtin: &Builtin, at: usize, cuts: &mut Vec<Cut>) -> Result<usize, Stop> {
        if builtin.shape != Shape::List {
            return self.outline(builtin.shape, at, |at| self.seek(&Token::Character(b'('), at), |cut| cuts.push(cut));
        }
        let mut rest = self.group(at)?;
        for _ in 1..builtin.operands.len() {
            let inside = Self { text: &self.text[..rest.end], ..*self };
            let (end, after) = inside.seek(&Token::Character(b','), rest.start).map_err(|stop| match stop {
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
    pub fn delimited(&self, delimiters: &[Delimiter], mut at: usize, cuts: &mut Vec<Cut>) -> Result<usize, Stop> {
        for delimiter in delimiters {
            let start = self.lead_in(delimiter, at);
            let cut = if delimiter.ends_argument {
                self.seek(&delimiter.token, start).map(|(end, after)| Cut::new(start..end, after))?
            } else {
                Cut::bare(start..self.delimiter_at(&delimiter.token, start).ok_or(Stop::Lacks(Lack::Delimiter, at))?)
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
        let find_from = |at| find_before(text, at..end, |byte| (byte == lead) | (byte == b'\n'));
        let mut found = find_from(at);
        for cut in cuts.iter_mut().filter(|cut| cut.content == Content::Scanned) {
            if found < at {
                found = find_from(at);
            }
            if found >= cut.end {
                cut.content = Content::Plain;
            }
            at = cut.end;
        }
    }

    /// The end of the call whose metacharacter is at `at`; for a faulty one, as far as it can be read.
    pub fn skip_call(&self, start: usize) -> Result<usize, Stop> {
        match self.skip_head(start)? {
            (end, []) => Ok(end),
            _ => self.skip_nest(start),
        }
    }

    /// As [`Reader::skip_call`], for a call with delimiters of its own, in whose arguments may be others.
    fn skip_nest(&self, mut at: usize) -> Result<usize, Stop> {
        let mut shortcuts = Shortcuts::new(self);
        // The calls that are open, with the delimiters that each still awaits.
        let mut open: SmallVec<[(Opening, &[Delimiter]); 4]> = SmallVec::new();
        let mut is_at_call = true;
        while open.len() <= self.nesting_limit {
            if std::mem::take(&mut is_at_call) {
                let call = shortcuts.open(Start::Call(at));
                let (end, awaited) =
                    shortcuts.take(Start::Call(at)).map_or_else(|| self.skip_head(at), |end| Ok((end, &[])))?;
                at = self.lead_in_to(awaited, end);
                open.push((call, awaited));
            }
            let Some((call, awaited)) = open.last_mut() else { return Ok(at) };
            let [next, later @ ..] = *awaited else {
                shortcuts.close(*call, at);
                open.pop();
                continue;
            };
            match self.sight_next(next, at) {
                Ok(Sighting::Delimiter { end, .. }) => (at, *awaited) = (self.lead_in_to(later, end), later),
                Ok(Sighting::Call(start)) => (at, is_at_call) = (start, true),
                Err(stop) => (at, *awaited) = (stop.reached()?, &[]),
            }
        }
        Err(Stop::TooDeep)
    }

    fn lead_in_to(&self, awaited: &[Delimiter], at: usize) -> usize {
        awaited.first().map_or(at, |next| self.lead_in(next, at))
    }

    fn sight_next(&self, delimiter: &Delimiter, at: usize) -> Result<Sighting, Stop> {
        if delimiter.ends_argument {
            return self.sight(&delimiter.token, at);
        }
        let end = self.delimiter_at(&delimiter.token, at).ok_or(Stop::Lacks(Lack::Delimiter, at))?;
        Ok(Sighting::Delimiter { start: at, end })
    }

    /// The first nested call from `at` on that has the token in it, and so kept it from the outer call.
    pub fn call_holding(&self, token: &Token, mut at: usize) -> Option<std::ops::Range<usize>> {
        while let Ok(Sighting::Call(start)) = self.sight(token, at) {
            at = self.skip_call(start).ok()?;
            if (start..at).any(|inside| token.end_at(self.text, inside).is_some()) {
                return Some(start..at);
            }
        }
        None
    }

    /// Passes as much of a call as parentheses decide, and returns the delimiters that are still to come.
    fn skip_head(&self, mut at: usize) -> Result<(usize, &[Delimiter]), Stop> {
        while let Some(after) = self.lexis.after_meta(self.text, at) {
            at = after;
        }
        if let Some(quoted) = self.lexis.quoted(self.text, at) {
            return Ok((quoted.end, &[]));
        }
        let next = self.text.as_bytes().get(at);
        let is_literal = self.lexis.dialect.is_mpl() && next == Some(&b'*');
        let end = match Word::read(self.text, at + usize::from(is_literal)) {
            Some((name, end)) => match Builtin::named(name, self.lexis.dialect) {
                Some(builtin) => self.outline(builtin.shape, end, |at| self.next_open(at), |_| ()),
                None => match self.patterns.pattern(name) {
                    Some(pattern) if pattern.is_parenthesised => self.skip_list(&pattern.delimiters[0], end),
                    pattern => return Ok((end, pattern.map_or(&[], |pattern| &pattern.delimiters))),
                },
            },
            None if next == Some(&b'(') => self.close(at + 1).map(|close| close + 1),
            None => Ok(at),
        };
        Ok((end.or_else(Stop::reached)?, &[]))
    }

    /// Passes arguments in parentheses, whatever other delimiters they may lack.
    fn skip_list(&self, opening: &Delimiter, at: usize) -> Result<usize, Stop> {
        let start = self.delimiter_at(&opening.token, self.lead_in(opening, at));
        start.map_or(Ok(at), |start| self.close(start).map(|close| close + 1))
    }

    /// Reads the groups and keywords of a standard macro's call. `find_body` finds the end of a local list.
    #[inline]
    fn outline(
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
            Shape::Conditional => at = self.keyword("THEN", at).ok_or(Stop::Lacks(Lack::Then, at))?,
            Shape::Definition => {
                let start = self.lexis.skip_layout(self.text, at);
                at = match self.keyword("LOCAL", start).map(find_body) {
                    Some(Err(Stop::Lacks(_, reached))) => return Err(Stop::Lacks(Lack::Open, reached)),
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

    fn next_open(&self, at: usize) -> Result<(usize, usize), Stop> {
        self.next_parenthesis(at).map(|open| (open, open + 1))
    }

    /// Passes the white space that is no part of a delimiter, nor of the argument before it.
    #[inline(always)]
    fn lead_in(&self, delimiter: &Delimiter, at: usize) -> usize {
        let is_blank = matches!(delimiter.token, Token::Blank | Token::LastBlank);
        if self.lexis.dialect.is_mpl() {
            if is_blank || !delimiter.ends_argument { self.lexis.skip_layout(self.text, at) } else { at }
        } else if is_blank || delimiter.ends_argument {
            at
        } else {
            skip(self.text, at, |byte| matches!(byte, b' ' | b'\t'))
        }
    }

    /// The end of the delimiter, if it stands at `at`. In MP, a blank one takes all its white space.
    #[inline(always)]
    fn delimiter_at(&self, token: &Token, at: usize) -> Option<usize> {
        let end = token.end_at(self.text, at)?;
        let is_run = matches!(token, Token::Blank) && !self.lexis.dialect.is_mpl();
        Some(if is_run { skip(self.text, end, is_blank) } else { end })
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
    fn sight(&self, token: &Token, mut at: usize) -> Result<Sighting, Stop> {
        let (classes, first) = token.beginnings();
        loop {
            let is_marked = |byte| (byte == first) | (byte == self.lexis.lead);
            at = match classes {
                PARENTHESIS => find(self.text, at, |byte| matches!(byte, b'(' | b')') | is_marked(byte)),
                _ => skip(self.text, at, |byte| !is_in(classes, byte) && !is_marked(byte)),
            };
            if let Some(end) = self.delimiter_at(token, at) {
                return Ok(Sighting::Delimiter { start: at, end });
            }
            at = match self.text.as_bytes().get(at) {
                None | Some(b')') => return Err(Stop::Lacks(Lack::Delimiter, at)),
                Some(b'(') => self.close(at + 1)? + 1,
                Some(_) if self.lexis.after_meta(self.text, at).is_some() => return Ok(Sighting::Call(at)),
                Some(_) => at + 1,
            };
        }
    }
}

impl Stop {
    /// How far a nested call was read. Its fault is reported when it is expanded.
    fn reached(self) -> Result<usize, Self> {
        match self {
            Self::Lacks(_, reached) => Ok(reached),
            Self::TooDeep => Err(self),
        }
    }
}
