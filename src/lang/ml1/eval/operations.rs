//! The operation macros and inserts that are in progress, and the values of their arguments.
//!
//! An operation that needs an argument evaluated waits on a stack. While any operation waits, value
//! text is collected here and not written to the output.

use std::ops::Range;

use crate::collections::Stack;
use crate::engine::Footprint;
use crate::lang::ml1::environment::Builtin;
use crate::lang::ml1::scan::{Construction, Literal};
use crate::lang::ml1::syntax::expression::{Error, Variable};
use crate::source::{Span, Text};

/// An error that aborts an operation macro or insert.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OperationError {
    /// A variable, argument, delimiter or label that does not exist.
    Missing {
        flag: char,
        number: i64,
    },
    DivisionByZero,
    /// An argument has the wrong form. `help` describes the right one.
    Illegal {
        argument: usize,
        help: &'static str,
    },
}

impl OperationError {
    pub fn missing(variable: Variable) -> Self {
        Self::Missing {
            flag: variable.kind.letter(),
            number: variable.number,
        }
    }

    pub fn illegal(argument: usize, help: &'static str) -> Self {
        Self::Illegal { argument, help }
    }

    /// For an error in the expression in this argument.
    pub fn in_expression(error: Error, argument: usize, help: &'static str) -> Self {
        match error {
            Error::Syntax => Self::illegal(argument, help),
            Error::DivisionByZero => Self::DivisionByZero,
            Error::Missing(variable) => Self::missing(variable),
        }
    }
}

/// Where the value of an argument is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Slot {
    #[default]
    Unevaluated,
    /// In the text of the call.
    Literal,
    Collected,
}

/// What an operation has computed so far. Arguments are numbered from 1.
#[derive(Clone, Default)]
pub struct Operation {
    slots: [Slot; Builtin::MAX_ARGUMENTS],
    /// Where the evaluated arguments lie in the collected text.
    ranges: [Range<usize>; Builtin::MAX_ARGUMENTS],
    /// The results of the arguments that are macro expressions.
    has_result: [bool; Builtin::MAX_ARGUMENTS],
    results: [i64; Builtin::MAX_ARGUMENTS],
    /// Where its arguments begin in the collected text.
    base: usize,
    /// The variable that MCSET assigns to.
    pub target: Option<Variable>,
    /// The growth in bytes that the memory limit is known to allow.
    pub reserved: usize,
    /// Whether the argument that it needs next is the body of a macro.
    pub wants_body: bool,
    /// While it waits: the index of its level, and the argument that it waits for.
    pub level: usize,
    pub awaited: usize,
    /// While it waits: the index of its frame.
    frame: usize,
}

impl Operation {
    #[inline]
    pub fn result(&self, number: usize) -> Option<i64> {
        self.has_result[number - 1].then_some(self.results[number - 1])
    }

    #[inline]
    pub fn set_result(&mut self, number: usize, result: i64) {
        (self.has_result[number - 1], self.results[number - 1]) = (true, result);
    }

    #[inline]
    pub fn has_argument(&self, number: usize) -> bool {
        self.slots[number - 1] != Slot::Unevaluated
    }

    /// Notes that an argument is its own value.
    #[inline]
    pub fn use_literal(&mut self, number: usize) {
        self.slots[number - 1] = Slot::Literal;
    }

    /// An argument of `call` that needed no evaluation.
    #[inline]
    pub fn literal<'a>(&self, call: &'a Construction, number: usize) -> Option<&'a Literal> {
        call.literal(number)
            .filter(|_| self.slots[number - 1] == Slot::Literal)
    }

    /// Where an argument that was evaluated lies in the collected text.
    pub fn range(&self, number: usize) -> Range<usize> {
        self.ranges[number - 1].clone()
    }
}

#[derive(Clone)]
pub struct Operations {
    /// Those that wait, and on top of them the current one, which is in the innermost text.
    stack: Stack<Operation>,
    /// The values of the arguments of all these, one after another.
    collected: String,
    /// The latest slice that was collected for a macro's body. If it turns out to be the whole
    /// body, the body keeps its place in the file.
    body_slice: Option<Text>,
}

impl Default for Operations {
    fn default() -> Self {
        let mut stack = Stack::default();
        stack.push(Operation::default());
        Self {
            stack,
            collected: String::new(),
            body_slice: None,
        }
    }
}

impl Operations {
    #[inline]
    pub fn current(&self) -> &Operation {
        self.stack
            .last()
            .expect("the outermost operation is never popped")
    }

    #[inline]
    pub fn current_mut(&mut self) -> &mut Operation {
        self.stack
            .near_mut()
            .last_mut()
            .expect("the outermost operation is never popped")
    }

    /// Innermost first.
    pub fn waiting(&self) -> impl Iterator<Item = &Operation> {
        self.stack.range(0..self.waiting_count()).rev()
    }

    #[inline]
    pub fn waiting_count(&self) -> usize {
        self.stack.len() - 1
    }

    #[inline]
    pub fn is_collecting(&self) -> bool {
        self.stack.len() > 1
    }

    #[inline]
    pub fn is_collecting_body(&self) -> bool {
        let innermost = self.stack.get(self.stack.len().wrapping_sub(2));
        innermost.is_some_and(|operation| operation.wants_body)
    }

    #[inline]
    pub fn collected(&self) -> &str {
        &self.collected
    }

    pub fn body_slice(&self) -> Option<Span<'_>> {
        self.body_slice.as_ref().map(Text::span)
    }

    #[inline]
    pub fn begin(&mut self) {
        let (base, current) = (self.collected.len(), self.current_mut());
        (current.slots, current.has_result, current.target) = Default::default();
        (current.base, current.reserved, current.wants_body) = (base, 0, false);
    }

    /// Drops the arguments of the current operation.
    #[inline]
    pub fn end(&mut self) {
        if self.collected.len() > self.current().base {
            self.collected.truncate(self.current().base);
        }
    }

    /// Makes the current operation, which is in the level with this index, wait for an argument.
    #[inline]
    pub fn suspend(&mut self, level: usize, number: usize) {
        let (start, frame) = (self.collected.len(), level + self.stack.len());
        let current = self.current_mut();
        current.ranges[number - 1].start = start;
        (current.level, current.awaited, current.frame) = (level, number, frame);
        self.stack.push(Operation::default());
    }

    /// Gives the innermost waiting operation its argument, and makes it the current one.
    #[inline]
    pub fn resume(&mut self) {
        self.stack.pop();
        let (end, current) = (self.collected.len(), self.current_mut());
        let index = current.awaited - 1;
        (current.slots[index], current.ranges[index].end) = (Slot::Collected, end);
    }

    /// Adds value text, which stands at `place` if it is a slice.
    #[inline]
    pub fn collect(&mut self, text: &str, place: Option<Span<'_>>) {
        if self.is_collecting_body() {
            self.body_slice = place.map(Span::to_text);
        }
        self.collected.push_str(text);
    }

    /// The value of an argument of the current operation, or nothing if it has none yet.
    #[inline]
    pub fn argument<'a>(&'a self, call: &'a Construction, number: usize) -> &'a str {
        match (self.current().slots[number - 1], call.literal(number)) {
            (Slot::Collected, _) => &self.collected[self.current().range(number)],
            (Slot::Literal, Some(literal)) => call.slice(literal.range.clone()),
            _ => "",
        }
    }

    /// Each waiting operation with the text collected for it so far, innermost first.
    /// `has_current` says whether the current operation still has its arguments.
    pub fn collecting(&self, has_current: bool) -> impl Iterator<Item = (&Operation, &str)> {
        let mut end = if has_current {
            self.current().base
        } else {
            self.collected.len()
        };
        self.waiting().map(move |operation| {
            let start = operation.range(operation.awaited).start;
            (
                operation,
                &self.collected[start..std::mem::replace(&mut end, operation.base)],
            )
        })
    }

    /// How many waiting operations have a frame up to `frame`, and whether one has that frame.
    pub fn count_up_to(&self, frame: usize) -> (usize, bool) {
        // The current operation's frame is 0 or stale, and either way it does not count.
        let count = self
            .stack
            .partition_point(|operation| (1..=frame).contains(&operation.frame))
            .min(self.waiting_count());
        let last = self.stack.get(count.wrapping_sub(1));
        (
            count,
            last.is_some_and(|operation| operation.frame == frame),
        )
    }

    /// Moves most waiting operations to where checkpoints share them.
    pub fn freeze(&mut self) {
        self.stack.freeze();
    }

    pub fn footprint(&self) -> Footprint {
        self.stack.footprint() + Footprint::of_stack(self.collected.len())
    }
}
