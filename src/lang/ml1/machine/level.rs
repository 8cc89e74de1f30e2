//! A piece of text that is being evaluated, and the stack of them.

use std::rc::Rc;

use super::jump::Search;
use super::{Phase, Processor};
use crate::engine::Trail;
use crate::lang::ml1::names::{Locals, Stamp};
use crate::lang::ml1::scan::{Construction, Scanner};
use crate::lang::ml1::syntax::expression::Part;
use crate::source::{Span, Text};

/// An argument or delimiter of a call in progress.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Element {
    /// The call, by its depth.
    pub owner: usize,
    pub part: Part,
    pub number: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The part of the source text that has been read so far.
    Source,
    /// The text of one of the debugger's queries.
    Query,
    /// The replacement text of a macro, and where its value begins in the output or the collected text.
    Body {
        value_start: usize,
    },
    /// The argument with this number of the operation macro or insert in the text below.
    Operand(usize),
    Inserted(Element),
}

#[derive(Clone)]
pub struct Level {
    pub role: Role,
    pub text: Text,
    /// The point of scan, as an offset in the text's buffer.
    pub at: usize,
    pub trail: Trail,
    /// The construction that is being matched or performed here, or else the last one.
    pub construction: Option<Rc<Construction>>,
    pub locals: Rc<Locals>,
    /// The call, by its depth, whose arguments and temporary variables this text sees; 0 for none.
    pub owner: usize,
    /// Where its labels begin among all labels.
    pub first_label: usize,
    pub search: Option<Search>,
    /// The latest MCGO that could have left a loop here, and did not.
    pub way_out: Option<Rc<Construction>>,
    /// How many operations are waiting under it.
    pub waiting: usize,
    /// Its share of [`Processor::held`].
    pub weight: usize,
    /// Whether the text is likely to be evaluated again, so that its scan is worth keeping.
    pub is_repeated: bool,
}

impl Level {
    pub fn outermost(role: Role, text: Text, locals: Rc<Locals>) -> Self {
        Self {
            role,
            at: text.range().start,
            text,
            trail: Trail::default(),
            construction: None,
            locals,
            owner: 0,
            first_label: 0,
            search: None,
            way_out: None,
            waiting: 0,
            weight: 0,
            is_repeated: false,
        }
    }

    #[inline]
    pub fn is_source(&self) -> bool {
        matches!(self.role, Role::Source)
    }

    #[inline]
    pub fn end(&self) -> usize {
        self.text.range().end
    }

    /// What is still to be scanned.
    #[inline]
    pub fn rest(&self) -> Span<'_> {
        self.text.span_at(self.at..self.end())
    }
}

impl Processor {
    /// A text that sees what the innermost one sees.
    #[inline]
    pub(super) fn inner_level(&self, role: Role, text: Text, locals: &Rc<Locals>) -> Level {
        Level {
            owner: self.level.owner,
            first_label: self.labels.len(),
            waiting: self.waiting.len(),
            ..Level::outermost(role, text, Rc::clone(locals))
        }
    }

    #[inline]
    pub(super) fn push_level(&mut self, level: Level) {
        self.held += level.weight;
        self.suspended.push(std::mem::replace(&mut self.level, level));
        self.phase = Phase::Scanning;
    }

    /// Drops the innermost text with its labels and local names, and returns its trail.
    #[inline]
    pub(super) fn pop_level(&mut self) -> Trail {
        let trail = self.level.trail;
        self.held -= self.level.weight;
        self.labels.truncate(self.level.first_label);
        if let Some(outer) = self.suspended.pop() {
            self.level = outer;
        }
        trail
    }

    /// Charges the innermost text with bytes that it holds until it ends, or with a negative count, no longer.
    pub(super) fn hold(&mut self, bytes: isize) {
        self.held -= self.level.weight;
        self.level.weight = self.level.weight.saturating_add_signed(bytes);
        self.held += self.level.weight;
    }

    /// By its index from the outside.
    pub(super) fn level_at(&self, index: usize) -> &Level {
        self.suspended.get(index).unwrap_or(&self.level)
    }

    #[inline]
    pub(super) fn stamp(&self) -> Stamp {
        self.globals.stamp(&self.level.locals)
    }

    /// A scanner for the innermost text.
    #[inline]
    pub(super) fn scanner(&self) -> Scanner<'_> {
        let Level { text, locals, role, .. } = &self.level;
        let mut scanner = Scanner::new(&self.globals, locals, text.buffer().text(), self.level.end());
        scanner.follower = match *role {
            Role::Operand(number) => {
                self.suspended.last().and_then(|outer| outer.construction.as_ref()).zip(Some(number))
            }
            Role::Inserted(Element { part: Part::Delimiter, .. }) => None,
            Role::Inserted(Element { owner, number, .. }) => self.calls.get(owner).map(|call| (&call.written, number)),
            Role::Source | Role::Query | Role::Body { .. } => None,
        }
        .map(|(construction, number)| construction.cuts[number].range());
        scanner.has_stops = self.level.is_source();
        scanner.seeks_label = self.level.search.is_some();
        scanner
    }
}
