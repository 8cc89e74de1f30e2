//! The arguments of an operation: evaluated on demand, and kept until it ends.

use std::ops::Range;

use super::{Fault, Interruption, Progress};
use crate::engine::{Context, Resume};
use crate::lang::ml1::machine::access::Use;
use crate::lang::ml1::machine::{Level, Phase, Processor, Role};
use crate::lang::ml1::names::Builtin;
use crate::lang::ml1::scan::{Construction, Literal};
use crate::lang::ml1::syntax::expression::{self, Flag, Formula, Variable};
use crate::source::Span;

const NO_EXPRESSION: &str =
    "a macro expression is numbers and P, S or T variables, joined by + - * / & or |";

/// Where the value of an argument is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Slot {
    #[default]
    Unevaluated,
    /// In the text of the call.
    Literal,
    Collected,
}

/// What an operation has worked out so far. It is moved for each argument, and so is kept small.
#[derive(Clone, Default)]
pub struct Operation {
    slots: [Slot; Builtin::MAX_ARGUMENTS],
    /// Where the arguments that were evaluated lie in the collected text.
    pub collected: [Range<usize>; Builtin::MAX_ARGUMENTS],
    /// The results of the arguments that are macro expressions.
    has_result: [bool; Builtin::MAX_ARGUMENTS],
    results: [i64; Builtin::MAX_ARGUMENTS],
    /// The variable that MCSET assigns to.
    pub target: Option<Variable>,
    /// Where its arguments begin in the collected text.
    pub base: usize,
    /// While it waits: the index of its level, and that of its own frame.
    pub level: usize,
    pub frame: usize,
    /// Whether a macro's body is being collected.
    pub wants_slice: bool,
}

impl Operation {
    #[inline]
    pub fn result(&self, number: usize) -> Option<i64> {
        self.has_result[number - 1].then_some(self.results[number - 1])
    }

    #[inline]
    pub(super) fn restart(&mut self, base: usize) {
        (self.slots, self.has_result, self.target) = Default::default();
        (self.base, self.wants_slice) = (base, false);
    }
}

impl Processor {
    pub(super) fn enter_operand(&mut self, call: &Construction, number: usize) {
        self.operation.collected[number - 1].start = self.collected.len();
        self.operation.level = self.suspended.len();
        self.operation.frame = self.suspended.len() + self.waiting.len() + 1;
        self.waiting.push_with(|| self.operation.clone());
        let operand = self.inner_level(
            Role::Operand(number),
            call.text.text_at(call.trimmed(number)),
            &self.level.locals,
        );
        let (trail, prospect) = (self.level.trail, self.level.prospect);
        self.push_level(Level {
            trail,
            prospect,
            ..operand
        });
    }

    #[inline]
    pub fn leave_operand(&mut self, number: usize, cx: &mut Context<'_>) -> Resume {
        let trail = self.pop_level();
        self.level.trail = self.level.trail.max(trail);
        if let Some(operation) = self.waiting.pop() {
            self.operation = operation;
        }
        self.operation.slots[number - 1] = Slot::Collected;
        self.operation.collected[number - 1].end = self.collected.len();
        self.phase = Phase::Operating;
        self.operate(cx)
    }

    /// Makes sure that [`Processor::argument`] has the value of this argument.
    #[inline(always)]
    pub fn await_argument(&mut self, call: &Construction, number: usize) -> Progress {
        if self.operation.slots[number - 1] == Slot::Unevaluated {
            // An earlier argument may have defined a name that occurs in this one.
            if call.literal(number).is_none() || call.stamp.global != self.stamp().global {
                return Err(Interruption::Argument(number));
            }
            self.operation.slots[number - 1] = Slot::Literal;
        }
        Ok(())
    }

    #[inline(always)]
    fn literal<'a>(&self, call: &'a Construction, number: usize) -> Option<&'a Literal> {
        call.literal(number)
            .filter(|_| self.operation.slots[number - 1] == Slot::Literal)
    }

    pub fn argument<'a>(&'a self, call: &'a Construction, number: usize) -> &'a str {
        match (self.operation.slots[number - 1], call.literal(number)) {
            (Slot::Collected, _) => &self.collected[self.operation.collected[number - 1].clone()],
            (Slot::Literal, Some(literal)) => call.slice(literal.range.clone()),
            _ => "",
        }
    }

    /// The value of an argument as a slice, if it needed no evaluation.
    pub(super) fn argument_slice<'a>(
        &self,
        call: &'a Construction,
        number: usize,
    ) -> Option<Span<'a>> {
        self.literal(call, number)
            .map(|literal| call.text.span_at(literal.range.clone()))
    }

    /// The flag that an argument begins with, and the rest of it.
    #[inline(always)]
    pub fn formula<'a>(&'a self, call: &'a Construction, number: usize) -> (Flag, Formula<'a>) {
        self.literal(call, number)
            .and_then(|literal| literal.simple)
            .unwrap_or_else(|| {
                let (flag, rest) = expression::split_flag(self.argument(call, number).as_bytes());
                (flag, Formula::Text(rest))
            })
    }

    /// The result of an argument that is a macro expression. It is worked out once.
    #[inline(always)]
    pub fn number(
        &mut self,
        call: &Construction,
        number: usize,
        cx: &mut Context<'_>,
    ) -> Progress<i64> {
        if let Some(result) = self.operation.result(number) {
            return Ok(result);
        }
        self.await_argument(call, number)?;
        let (Flag::None, formula) = self.formula(call, number) else {
            return Err(Fault::illegal(number, NO_EXPRESSION).into());
        };
        let result = self.evaluate(formula, number, NO_EXPRESSION, cx)?;
        (
            self.operation.has_result[number - 1],
            self.operation.results[number - 1],
        ) = (true, result);
        Ok(result)
    }

    /// The variable that an argument names, whose value is known. `help` says what the argument should be.
    #[inline]
    pub fn variable(
        &self,
        call: &Construction,
        number: usize,
        help: &'static str,
        cx: &mut Context<'_>,
    ) -> Result<Variable, Fault> {
        let text = self.argument(call, number).as_bytes();
        expression::variable(text, &mut |variable| {
            self.read_integer(variable, number, cx)
        })
        .map_err(|error| Fault::of(error, number, help))
    }

    /// The result of a formula that stands in this argument.
    #[inline(always)]
    pub fn evaluate(
        &self,
        formula: Formula,
        number: usize,
        help: &'static str,
        cx: &mut Context,
    ) -> Result<i64, Fault> {
        formula
            .evaluate(&mut |variable| self.read_integer(variable, number, cx))
            .map_err(|error| Fault::of(error, number, help))
    }

    #[inline]
    fn read_integer(
        &self,
        variable: Variable,
        argument: usize,
        cx: &mut Context<'_>,
    ) -> Option<i64> {
        let value = self.integer(variable)?;
        self.passing.note_effect();
        if cx.wants_reads() {
            self.note_variable_read(variable, &value, Use::Argument(argument), cx);
        }
        Some(value)
    }
}
