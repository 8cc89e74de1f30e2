//! A description of the current step. It is the same however the step was reached.

use std::ops::ControlFlow;

use super::defined_names::DefinedNames;
use crate::engine::{
    Detail, Diagnostic, EventFilter, Machine, Observer, Step, StepKind, Unevaluated, Write,
};
use crate::source::{Text, clip};

/// In characters.
const MAX_DESCRIPTION: usize = 400;

#[derive(Debug, Clone)]
pub struct StepInfo {
    pub step: u64,
    /// `None` at the start, at the end, and while the run waits.
    pub kind: Option<StepKind>,
    pub description: String,
    /// The characters being evaluated.
    pub at: Text,
    /// Where the text that the step wrote came from, if not from `at`.
    pub origin: Option<Text>,
    pub error: Option<Diagnostic>,
}

impl StepInfo {
    pub(super) fn start(machine: &dyn Machine) -> Self {
        Self::new(
            0,
            "The run is at its start".into(),
            machine.frame(0).call.to_text(),
        )
    }

    pub(super) fn end(step: u64, machine: &dyn Machine) -> Self {
        let source = machine.frame(0).call.to_text();
        let end = source.buffer().text().len();
        Self::new(step, "The run is over".into(), source.text_at(end..end))
    }

    pub(super) fn waiting(step: u64, machine: &dyn Machine) -> Self {
        let innermost = machine.frame(machine.depth() - 1);
        Self::new(
            step,
            format!("{} is waiting", clip(innermost.name, 60)),
            innermost.call.to_text(),
        )
    }

    pub(super) fn fatal(step: u64, error: Diagnostic) -> Self {
        let (description, at) = (error.headline(), error.at.clone());
        Self {
            error: Some(error),
            ..Self::new(step, description, at)
        }
    }

    fn new(step: u64, description: String, at: Text) -> Self {
        Self {
            step,
            kind: None,
            description,
            at,
            origin: None,
            error: None,
        }
    }

    fn of(step: &Step<'_>) -> Self {
        let description = clip(&(step.describe)(), MAX_DESCRIPTION);
        let mut info = Self::new(step.number, description, step.event.at.to_text());
        info.kind = Some(step.kind);
        match step.event.detail {
            Detail::Origin(origin) => info.origin = Some(origin.to_text()),
            Detail::Error(error) => info.error = Some(error.clone()),
            _ => {}
        }
        info
    }
}

/// Passes steps and writes on to an observer, and records the step at which the run pauses.
pub(super) struct StepRecorder<'a, O> {
    pub observer: &'a mut O,
    pub pause_at: u64,
    /// `None` if nobody will see the pause.
    pub info: Option<&'a mut StepInfo>,
    /// `None` in a replay, which defines nothing new.
    pub defined: Option<&'a mut DefinedNames>,
}

impl<O: Observer> Observer for StepRecorder<'_, O> {
    fn filter(&self) -> EventFilter {
        let filter = self.observer.filter();
        if self.defined.is_some() {
            filter.unevaluated()
        } else {
            filter
        }
    }

    fn step(&mut self, step: &Step<'_>) -> ControlFlow<()> {
        let flow = self.observer.step(step);
        if (flow.is_break() || step.number >= self.pause_at)
            && let Some(info) = &mut self.info
        {
            **info = StepInfo::of(step);
        }
        flow
    }

    fn write(&mut self, write: &Write<'_>) -> bool {
        self.observer.write(write)
    }

    fn unevaluated(&mut self, text: &Unevaluated<'_>) {
        if let (Unevaluated::Body { name, .. }, Some(defined)) = (text, &mut self.defined) {
            defined.insert(name);
        }
    }
}
