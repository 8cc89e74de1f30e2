//! Passes over a call that is nested in another, whose delimiters it hides.

use std::ops::Range;

use smallvec::SmallVec;

use super::extents::{Opening, Shortcuts, Start};
use super::reader::Sighting;
use super::{Delimiter, Lack, Reader, Stop, Token, Word};
use crate::lang::mp::builtin::Builtin;

impl Reader<'_> {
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
                let (end, awaited) = shortcuts
                    .take(Start::Call(at))
                    .map_or_else(|| self.skip_head(at), |end| Ok((end, &[])))?;
                at = self.lead_in_to(awaited, end);
                open.push((call, awaited));
            }
            let Some((call, awaited)) = open.last_mut() else {
                return Ok(at);
            };
            let [next, later @ ..] = *awaited else {
                shortcuts.close(*call, at);
                open.pop();
                continue;
            };
            match self.sight_next(next, at) {
                Ok(Sighting::Delimiter { end, .. }) => {
                    (at, *awaited) = (self.lead_in_to(later, end), later)
                }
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
        let end = self
            .delimiter_at(&delimiter.token, at)
            .ok_or(Stop::Lacks(Lack::Delimiter, at))?;
        Ok(Sighting::Delimiter { start: at, end })
    }

    /// The first nested call from `at` on that has the token in it, and so kept it from the outer call.
    pub fn call_holding(&self, token: &Token, mut at: usize) -> Option<Range<usize>> {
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
                    Some(pattern) if pattern.is_parenthesised => {
                        self.skip_list(&pattern.delimiters[0], end)
                    }
                    pattern => {
                        return Ok((end, pattern.map_or(&[], |pattern| &pattern.delimiters)));
                    }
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

    fn next_open(&self, at: usize) -> Result<(usize, usize), Stop> {
        self.next_parenthesis(at).map(|open| (open, open + 1))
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
