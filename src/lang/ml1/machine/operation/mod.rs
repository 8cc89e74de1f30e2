//! Operation macros and inserts, whose arguments are evaluated before they act.
//!
//! Each is written as straight-line code that asks for its arguments in ML/I's order. An argument that needs
//! evaluating interrupts it, and when the value is there it runs again from the top and finds what it had.

mod arguments;
mod assign;
mod define;
mod fault;
mod function;

use std::rc::Rc;

pub use arguments::Operation;
pub use fault::Fault;

use super::{Phase, Processor};
use crate::engine::{Context, Halt, Resume, StepKind};
use crate::lang::ml1::names::{Builtin, Meaning};
use crate::lang::ml1::scan::Construction;
use crate::source::clip;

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

impl Processor {
    #[inline(always)]
    pub(super) fn begin_operation(
        &mut self,
        call: &Rc<Construction>,
        cx: &mut Context<'_>,
    ) -> Resume {
        let since = self
            .level
            .search
            .is_none()
            .then(|| self.level.trail.begin(call.start()));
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
            let tell = || {
                format!(
                    "{} is called: {}",
                    call.title(),
                    clip(call.span().as_str(), 60)
                )
            };
            cx.step(self, StepKind::Builtin, event, tell)?;
        } else {
            let tell = || {
                format!(
                    "the insert {} evaluates its argument",
                    clip(call.text.as_str(), 40)
                )
            };
            cx.step(
                self,
                StepKind::Insert,
                || self.insert_event(call, since),
                tell,
            )?;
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
    fn perform_builtin(
        &mut self,
        builtin: Builtin,
        call: &Rc<Construction>,
        cx: &mut Context<'_>,
    ) -> Progress {
        match builtin {
            Builtin::Go => self.go(call, cx),
            Builtin::Set => self.set(call, cx),
            Builtin::Define { is_global } => self.define_macro(call, is_global, cx),
            Builtin::Insert { is_global } => self.define_insert(call, is_global, cx),
            Builtin::Skip { is_global } => self.define_skip(call, is_global, cx),
            Builtin::Warn { is_global } => {
                self.define_marker(call, Meaning::Warning, is_global, cx)
            }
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
    fn conclude(
        &mut self,
        call: &Construction,
        cx: &mut Context<'_>,
        tell: impl Fn(&Self) -> String,
    ) -> Progress {
        self.phase = Phase::Operated;
        let event = || self.event_since(call.span(), None).named(call.title());
        Ok(cx.step(self, StepKind::Effect, event, || tell(self))?)
    }

    #[inline(always)]
    pub(super) fn drop_operation(&mut self) {
        if self.collected.len() > self.operation.base {
            self.collected.truncate(self.operation.base);
        }
        self.phase = Phase::Scanning;
    }
}
