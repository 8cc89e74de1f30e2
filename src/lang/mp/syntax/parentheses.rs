//! Finds the end of balanced text.
//!
//! Each level of a nest of calls seeks its own end before it is expanded. So that this stays linear in
//! the length of the text, the ends of long groups are remembered.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use foldhash::HashMap;

use super::lexis::find;
use super::{Lack, Reader, Stop};
use crate::source::Buffer;

/// Bytes that are quicker to read again than to remember.
const SHORT: usize = 256;

/// A buffer, a metacharacter, and the offset just inside an opening parenthesis.
type Key = (*const Buffer, char, usize);

/// An offset. The weak reference keeps another buffer from taking the address in the key.
type Close = (usize, Weak<Buffer>);

/// Where long groups close. It depends on the text alone, so the clones of a machine share it.
#[derive(Debug, Clone, Default)]
pub struct LongGroups(Rc<RefCell<HashMap<Key, Close>>>);

impl LongGroups {
    fn get(&self, key: Key) -> Option<usize> {
        self.0.borrow().get(&key).map(|&(close, _)| close)
    }

    fn insert(&self, key: Key, close: usize, buffer: &Rc<Buffer>) {
        let groups = &mut *self.0.borrow_mut();
        if groups.len() == groups.capacity() {
            groups.retain(|_, (_, buffer)| buffer.strong_count() > 0);
            groups.reserve(groups.len());
        }
        groups.insert(key, (close, Rc::downgrade(buffer)));
    }
}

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
        let key = |start| (Rc::as_ptr(self.buffer), self.lexis.metacharacter(), start);
        let known = |start| self.groups.get(key(start)).filter(|&close| close < self.text.len());
        if let Some(close) = known(start) {
            return Ok(close);
        }
        // For each inner group that is open: its start, and the bytes that had been read by then.
        let mut open: Vec<(usize, usize)> = Vec::new();
        let (mut at, mut read) = (start, 0);
        while open.len() < self.nesting_limit {
            let found = self.next_parenthesis(at)?;
            (at, read) = (found + 1, read + found + 1 - at);
            if self.text.as_bytes()[found] == b'(' {
                match known(at) {
                    Some(close) => at = close + 1,
                    None => open.push((at, read)),
                }
                continue;
            }
            let Some((inner, read_before)) = open.pop() else { return Ok(found) };
            if read - read_before > SHORT {
                self.groups.insert(key(inner), found, self.buffer);
                read = read_before;
            }
        }
        Err(Stop::TooDeep)
    }

    /// The next parenthesis that is not in a comment or an escape.
    #[inline(always)]
    pub(super) fn next_parenthesis(&self, mut at: usize) -> Result<usize, Stop> {
        let (text, lexis) = (self.text, self.lexis);
        loop {
            at = find(text, at, |byte| matches!(byte, b'(' | b')') | (byte == lexis.lead));
            match text.as_bytes().get(at) {
                None => return Err(Stop::Lacks(Lack::Close, text.len())),
                Some(b'(' | b')') => return Ok(at),
                Some(_) => {
                    let quoted = lexis.after_meta(text, at).and_then(|after| lexis.quoted(text, after));
                    at = quoted.map_or(at + 1, |quoted| quoted.end);
                }
            }
        }
    }
}
