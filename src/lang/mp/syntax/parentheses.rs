//! Finds the end of balanced text.

use super::extents::{SHORT, Shortcuts, Start};
use super::{Lack, Reader, Stop};
use crate::lang::common::search::find;

impl Reader<'_> {
    /// The offset of the parenthesis that closes the group whose content begins at `start`.
    #[inline]
    pub fn close(&self, start: usize) -> Result<usize, Stop> {
        let (mut at, mut depth) = (start, 1);
        while at < start + SHORT && depth <= self.nesting_limit {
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
    fn close_long(&self, start: usize) -> Result<usize, Stop> {
        let mut shortcuts = Shortcuts::new(self);
        if let Some(end) = shortcuts.take(Start::Group(start)) {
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
                shortcuts.close(group, at);
            } else if let Some(end) = shortcuts.take(Start::Group(at)) {
                at = end;
            } else {
                inner.push(shortcuts.open(Start::Group(at)));
            }
        }
        Err(Stop::TooDeep)
    }

    /// The next parenthesis that is not in a comment or an escape.
    #[inline(always)]
    pub(super) fn next_parenthesis(&self, mut at: usize) -> Result<usize, Stop> {
        let (text, lexis) = (self.text, self.lexis);
        loop {
            at = find(text, at, [b'(', b')', lexis.lead]);
            match text.as_bytes().get(at) {
                None => return Err(Stop::Lacks(Lack::Close, text.len())),
                Some(b'(' | b')') => return Ok(at),
                Some(_) => {
                    let quoted = lexis
                        .after_meta(text, at)
                        .and_then(|after| lexis.quoted(text, after));
                    at = quoted.map_or(at + 1, |quoted| quoted.end);
                }
            }
        }
    }
}
