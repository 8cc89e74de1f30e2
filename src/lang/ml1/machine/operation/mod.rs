//! Operation macros and inserts, whose arguments are evaluated before they act.
//!
//! Each is written as straight-line code that asks for its arguments in ML/I's order. An argument that needs
//! evaluating interrupts it, and when the value is there it runs again from the top and finds what it had.

mod assign;
mod define;
mod fault;
mod function;

use std::ops::Range;
use std::rc::Rc;

pub use fault::Fault;

use super::access::Use;
use super::{Level, Phase, Processor, Role};
use crate::engine::{Context, Halt, Kind, Resume};
use crate::lang::ml1::names::{Builtin, Meaning};
use crate::lang::ml1::scan::{Construction, Literal};
use crate::lang::ml1::syntax::expression::{self, Flag, Formula, Variable};
use crate::source::{Span, clip};

const NO_EXPRESSION: &str = "a macro expression is numbers and P, S or T variables, joined by + - * / & or |";

/// Why an operation did not reach its end.
#[derive(Debug, Clone, Copy)]
pub enum Interruption {
    /// It needs the value of this argument.
    Argument(usize),
    Fault(Fault),
    Halt(Halt),
}

pub type Progress<T = ()> = Result<T, Interruption>;

impl From<Fault> for Interruption {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl From<Halt> for Interruption {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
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

/// What an operation has worked out so far. It is moved for each argument, and so is kept small.
#[derive(Clone, Default)]
pub struct Operation {
    slots: [Slot; 3],
    /// Where the arguments that were evaluated lie in the collected text.
    pub collected: [Range<usize>; 3],
    /// The results of the arguments that are macro expressions.
    has_result: [bool; 3],
    results: [i64; 3],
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
    fn restart(&mut self, base: usize) {
        (self.slots, self.has_result, self.target) = Default::default();
        (self.base, self.wants_slice) = (base, false);
    }
}

impl Processor {
    #[inline(always)]
    pub(super) fn begin_operation(&mut self, call: &Rc<Construction>, cx: &mut Context<'_>) -> Resume {
        let since = self.level.search.is_none().then(|| self.level.trail.begin(call.start()));
        self.operation.restart(self.collected.len());
        self.phase = Phase::Operating;
        // An insert with nothing to evaluate is one step, unless it is at fault.
        if let Meaning::Insert { is_protected } = call.definition.meaning
            && call.literal(1).is_some()
        {
            match self.insert(call, is_protected, since, cx) {
                Ok(()) => return Ok(()),
                Err(Interruption::Halt(halt)) => return Err(halt),
                Err(Interruption::Argument(_) | Interruption::Fault(_)) => {}
            }
        }
        if call.definition.is_builtin() {
            self.count_call();
            let event = || self.event_since(call.span(), since).named(call.title());
            let tell = || format!("{} is called: {}", call.title(), clip(call.span().as_str(), 60));
            cx.step(self, Kind::Builtin, event, tell)?;
        } else {
            let tell = || format!("the insert {} evaluates its argument", clip(call.text.as_str(), 40));
            cx.step(self, Kind::Insert, || self.insert_event(call, since), tell)?;
        }
        self.perform(call, cx)
    }

    pub(super) fn operate(&mut self, cx: &mut Context<'_>) -> Resume {
        match self.level.construction.clone() {
            Some(call) => self.perform(&call, cx),
            None => Err(Halt::Finished),
        }
    }

    fn perform(&mut self, call: &Rc<Construction>, cx: &mut Context<'_>) -> Resume {
        let progress = match call.definition.meaning {
            Meaning::Insert { is_protected } => self.insert(call, is_protected, None, cx),
            Meaning::Builtin(builtin) => self.perform_builtin(builtin, call, cx),
            _ => Ok(()),
        };
        match progress {
            Ok(()) => Ok(()),
            Err(Interruption::Halt(halt)) => Err(halt),
            Err(Interruption::Fault(fault)) => self.report_fault(call, fault, cx),
            Err(Interruption::Argument(number)) => {
                self.enter_operand(call, number);
                Ok(())
            }
        }
    }

    #[inline(always)]
    fn perform_builtin(&mut self, builtin: Builtin, call: &Rc<Construction>, cx: &mut Context<'_>) -> Progress {
        match builtin {
            Builtin::Go => self.go(call, cx),
            Builtin::Set => self.set(call, cx),
            Builtin::Define { is_global } => self.define_macro(call, is_global, cx),
            Builtin::Insert { is_global } => self.define_insert(call, is_global, cx),
            Builtin::Skip { is_global } => self.define_skip(call, is_global, cx),
            Builtin::Warn { is_global } => self.define_marker(call, Meaning::Warning, is_global, cx),
            Builtin::Stop => self.define_marker(call, Meaning::Stop, false, cx),
            Builtin::Forget(kind) => self.forget(call, kind, cx),
            Builtin::Alter => self.alter(call, cx),
            Builtin::Length => self.length(call, cx),
            Builtin::Substring => self.substring(call, cx),
            Builtin::Note => self.note(call, cx),
            Builtin::PermanentVariables => self.add_permanents(call, cx),
            Builtin::CharacterVariables => self.add_characters(call, cx),
            Builtin::Print => self.print_value(call, cx),
            Builtin::Test => self.print_truth(call, cx),
        }
    }

    /// Ends an operation that has had its effect, with the step that tells it.
    #[inline]
    fn conclude(&mut self, call: &Construction, cx: &mut Context<'_>, tell: impl Fn(&Self) -> String) -> Progress {
        self.phase = Phase::Operated;
        let event = || self.event_since(call.span(), None).named(call.title());
        Ok(cx.step(self, Kind::Effect, event, || tell(self))?)
    }

    #[inline]
    pub(super) fn drop_operation(&mut self) {
        self.collected.truncate(self.operation.base);
        self.phase = Phase::Scanning;
    }

    fn enter_operand(&mut self, call: &Construction, number: usize) {
        self.operation.collected[number - 1].start = self.collected.len();
        self.operation.level = self.suspended.len();
        self.operation.frame = self.suspended.len() + self.waiting.len() + 1;
        self.waiting.push(self.operation.clone());
        let operand =
            self.inner_level(Role::Operand(number), call.text.text_at(call.trimmed(number)), &self.level.locals);
        let (trail, prospect) = (self.level.trail, self.level.prospect);
        self.push_level(Level { trail, prospect, ..operand });
    }

    #[inline]
    pub(super) fn leave_operand(&mut self, number: usize, cx: &mut Context<'_>) -> Resume {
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
    pub(super) fn await_argument(&mut self, call: &Construction, number: usize) -> Progress {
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
        call.literal(number).filter(|_| self.operation.slots[number - 1] == Slot::Literal)
    }

    pub(super) fn argument<'a>(&'a self, call: &'a Construction, number: usize) -> &'a str {
        match (self.operation.slots[number - 1], call.literal(number)) {
            (Slot::Collected, _) => &self.collected[self.operation.collected[number - 1].clone()],
            (Slot::Literal, Some(literal)) => call.slice(literal.range.clone()),
            _ => "",
        }
    }

    /// The value of an argument as a slice, if it needed no evaluation.
    fn argument_slice<'a>(&self, call: &'a Construction, number: usize) -> Option<Span<'a>> {
        self.literal(call, number).map(|literal| call.text.span_at(literal.range.clone()))
    }

    /// The flag that an argument begins with, and the rest of it.
    #[inline(always)]
    pub(super) fn formula<'a>(&'a self, call: &'a Construction, number: usize) -> (Flag, Formula<'a>) {
        self.literal(call, number).and_then(|literal| literal.simple).unwrap_or_else(|| {
            let (flag, rest) = expression::split_flag(self.argument(call, number).as_bytes());
            (flag, Formula::Text(rest))
        })
    }

    /// The result of an argument that is a macro expression. It is worked out once.
    #[inline(always)]
    pub(super) fn number(&mut self, call: &Construction, number: usize, cx: &mut Context<'_>) -> Progress<i64> {
        if let Some(result) = self.operation.result(number) {
            return Ok(result);
        }
        self.await_argument(call, number)?;
        let (Flag::None, formula) = self.formula(call, number) else {
            return Err(Fault::illegal(number, NO_EXPRESSION).into());
        };
        let result = self.evaluate(formula, number, NO_EXPRESSION, cx)?;
        (self.operation.has_result[number - 1], self.operation.results[number - 1]) = (true, result);
        Ok(result)
    }

    /// The variable that an argument names, whose value is known. `help` says what the argument should be.
    #[inline]
    pub(super) fn variable(
        &self,
        call: &Construction,
        number: usize,
        help: &'static str,
        cx: &mut Context<'_>,
    ) -> Result<Variable, Fault> {
        let text = self.argument(call, number).as_bytes();
        expression::variable(text, &mut |variable| self.read_integer(variable, number, cx))
            .map_err(|error| Fault::of(error, number, help))
    }

    /// The result of a formula that stands in this argument.
    #[inline(always)]
    pub(super) fn evaluate(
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
    fn read_integer(&self, variable: Variable, argument: usize, cx: &mut Context<'_>) -> Option<i64> {
        let value = self.integer(variable)?;
        self.passing.note_effect();
        if cx.wants_reads() {
            self.note_variable_read(variable, &value, Use::Argument(argument), cx);
        }
        Some(value)
    }
}
