//! A piece of text that is being evaluated, and the stack of them.

use std::ops::Range;
use std::rc::Rc;

use super::jump::Search;
use super::{Phase, Processor};
use crate::engine::LineProgress;
use crate::lang::ml1::names::{Globals, Locals, Stamp};
use crate::lang::ml1::scan::{Construction, Scanner};
use crate::lang::ml1::syntax::expression::Part;
use crate::source::{Span, Text};

/// An argument or delimiter of a call.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Element {
    pub part: Part,
    pub number: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The part of the source text that has been read so far.
    Source,
    /// The text of one of the debugger's queries.
    Query,
    /// The replacement text of a macro.
    Body,
    /// The argument with this number of the operation macro or insert in the text below.
    Operand(usize),
    /// Of the call that owns the text below.
    Inserted(Element),
}

/// How a text is best scanned. The steps are the same in each case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Prospect {
    Once,
    /// It is likely to be evaluated again, so its scan is worth keeping.
    Repeated,
}

/// It is moved at each call, and so is kept small.
#[derive(Clone)]
pub struct Level {
    pub role: Role,
    pub text: Text,
    /// The point of scan, as an offset in the text's buffer.
    pub at: usize,
    pub trail: LineProgress,
    /// The construction that is being matched or performed here, or else the last one.
    pub construction: Option<Rc<Construction>>,
    pub locals: Rc<Locals>,
    /// The call, by its depth, whose arguments and temporary variables this text sees; 0 for none.
    pub owner: usize,
    /// Where its labels begin among all labels.
    pub first_label: usize,
    pub search: Option<Search>,
    /// An MCGO that could have left a loop here, and did not.
    pub way_out: Option<Rc<Construction>>,
    /// Its share of [`Processor::held`].
    pub weight: usize,
    pub prospect: Prospect,
}

impl Level {
    #[inline(always)]
    pub fn new(role: Role, text: Text, locals: Rc<Locals>) -> Self {
        Self {
            role,
            at: text.range().start,
            text,
            trail: LineProgress::default(),
            construction: None,
            locals,
            owner: 0,
            first_label: 0,
            search: None,
            way_out: None,
            weight: 0,
            prospect: Prospect::Once,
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

    /// `follower` is the delimiter after the text, if the text is an argument.
    #[inline(always)]
    pub fn scanner<'a>(
        &'a self,
        globals: &'a Globals,
        follower: Option<Range<usize>>,
    ) -> Scanner<'a> {
        let mut scanner =
            Scanner::new(globals, &self.locals, self.text.buffer().text(), self.end());
        (scanner.follower, scanner.has_stops, scanner.seeks_label) =
            (follower, self.is_source(), self.search.is_some());
        scanner
    }

    /// What is still to be scanned.
    #[inline]
    pub fn rest(&self) -> Span<'_> {
        self.text.span_at(self.at..self.end())
    }
}

impl Processor {
    /// A text that sees what the innermost one sees.
    #[inline(always)]
    pub(super) fn inner_level(&self, role: Role, text: Text, locals: &Rc<Locals>) -> Level {
        Level {
            owner: self.level.owner,
            first_label: self.labels.len(),
            ..Level::new(role, text, Rc::clone(locals))
        }
    }

    #[inline(always)]
    pub(super) fn push_level(&mut self, level: Level) {
        self.held += level.weight;
        self.suspended
            .push_with(|| std::mem::replace(&mut self.level, level));
        self.phase = Phase::Scanning;
    }

    /// Drops the innermost text with its labels and local names, and returns its trail.
    #[inline(always)]
    pub(super) fn pop_level(&mut self) -> LineProgress {
        self.held -= self.level.weight;
        self.labels.drop_from(self.level.first_label);
        let Some(outer) = self.suspended.pop() else {
            return self.level.trail;
        };
        let Level {
            trail,
            construction,
            prospect,
            ..
        } = std::mem::replace(&mut self.level, outer);
        if let Some(ended) = construction.filter(|_| prospect == Prospect::Once) {
            self.spares.keep(ended);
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

    /// The call whose argument or delimiter the level with this index is, if it is inserted text.
    #[inline]
    pub(super) fn lender_of(&self, index: usize) -> usize {
        self.level_at(index.saturating_sub(1)).owner
    }

    /// The delimiter after the innermost text, if that is an argument.
    #[inline(always)]
    pub(super) fn follower(&self) -> Option<Range<usize>> {
        let (call, number) = match self.level.role {
            Role::Operand(number) => (self.suspended.last()?.construction.as_ref()?, number),
            Role::Inserted(Element {
                part: Part::Trimmed | Part::Argument,
                number,
            }) => (
                &self
                    .calls
                    .get(self.lender_of(self.suspended.len()))?
                    .written,
                number,
            ),
            _ => return None,
        };
        Some(call.cuts[number].range())
    }

    /// A scanner for the innermost text.
    pub(super) fn scanner(&self) -> Scanner<'_> {
        self.level.scanner(&self.globals, self.follower())
    }
}

/// The trail of a text just after the construction that begins at `start` began in it.
#[inline]
pub fn trail_within(start: usize) -> LineProgress {
    let mut trail = LineProgress::default();
    trail.begin(start);
    trail
}
