//! The macro expansions and included files that are being read.
//!
//! m4 has no returns: an expansion is merely used up. Here a call returns when its text, and the
//! expansion of every call that began in that text, has been read. So a chain of tail calls returns
//! all at once, and needs only a count.

use std::rc::Rc;

use crate::lang::m4::environment::Definition;
use crate::lang::m4::sources::{Place, SourceId};

#[derive(Clone)]
pub enum Callee {
    /// The last macro of a chain of tail calls, and the length of that chain.
    Macro(Rc<Definition>, usize),
    File(SourceId),
}

#[derive(Clone)]
pub struct Expansion {
    pub callee: Callee,
    /// The address at which its text ends.
    pub end: usize,
    /// The number of calls that were collecting arguments when it began.
    pub open_calls: usize,
    pub place: Place,
}

#[derive(Clone)]
pub struct Expansions {
    stack: Vec<Expansion>,
    files: usize,
    /// The `end` and `open_calls` of the innermost expansion, which are tested at every token.
    top_end: usize,
    top_open_calls: usize,
}

impl Default for Expansions {
    fn default() -> Self {
        Self {
            stack: Vec::new(),
            files: 0,
            top_end: usize::MAX,
            top_open_calls: 0,
        }
    }
}

impl Expansions {
    #[inline]
    pub fn all(&self) -> &[Expansion] {
        &self.stack
    }

    /// How many entries are macros.
    #[inline]
    pub fn macros(&self) -> usize {
        self.stack.len() - self.files
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.all())
    }

    /// The address at which the next return is due, while this many calls are open.
    #[inline]
    pub fn next_end(&self, open_calls: usize) -> usize {
        if self.top_open_calls >= open_calls {
            self.top_end
        } else {
            usize::MAX
        }
    }

    /// Whether an expansion began inside the arguments of the innermost of this many calls.
    #[inline]
    pub fn is_inside(&self, open_calls: usize) -> bool {
        self.top_open_calls >= open_calls
    }

    /// Whether reading has passed the end of the innermost expansion.
    pub fn is_overrun(&self, address: usize) -> bool {
        self.stack.last().is_some_and(|top| top.end < address)
    }

    /// A call that began in the innermost expansion has ended at `address`. What it expands to
    /// belongs to that expansion too.
    #[inline]
    pub fn extend(&mut self, open_calls: usize, address: usize) {
        if self.top_open_calls == open_calls
            && self.top_end < address
            && let Some(top) = self.stack.last_mut()
        {
            (top.end, self.top_end) = (address, address);
        }
    }

    #[inline]
    pub fn enter_macro(
        &mut self,
        definition: Rc<Definition>,
        place: Place,
        open_calls: usize,
        end: usize,
    ) {
        let mut chain = 1;
        while let Some(top) = self.stack.last()
            && let Callee::Macro(_, length) = top.callee
            && top.open_calls == open_calls
            && top.end <= end
        {
            chain += length;
            self.stack.pop();
        }
        (self.top_end, self.top_open_calls) = (end, open_calls);
        self.stack.push(Expansion {
            callee: Callee::Macro(definition, chain),
            end,
            open_calls,
            place,
        });
    }

    pub fn enter_file(&mut self, source: SourceId, place: Place, open_calls: usize, end: usize) {
        self.files += 1;
        (self.top_end, self.top_open_calls) = (end, open_calls);
        self.stack.push(Expansion {
            callee: Callee::File(source),
            end,
            open_calls,
            place,
        });
    }

    /// Ends the innermost call or file. Returns the macro, or `None` for a file.
    #[inline]
    pub fn leave(&mut self) -> Option<Rc<Definition>> {
        if let Callee::Macro(definition, chain @ 2..) = &mut self.stack.last_mut()?.callee {
            *chain -= 1;
            return Some(Rc::clone(definition));
        }
        let callee = self.stack.pop()?.callee;
        (self.top_end, self.top_open_calls) = self
            .stack
            .last()
            .map_or((usize::MAX, 0), |top| (top.end, top.open_calls));
        match callee {
            Callee::Macro(definition, _) => Some(definition),
            Callee::File(_) => {
                self.files -= 1;
                None
            }
        }
    }
}
