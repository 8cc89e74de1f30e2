//! What is known of the step at which the run stands. It is the same by whatever way the step was reached.

use std::ops::ControlFlow;

use crate::engine::{
    Detail, Diagnostic, EventFilter, Machine, Observer, Read, Step, StepKind, Write,
};
use crate::source::{Text, clip};

/// Characters of the line that tells a step.
const MAX_LINE: usize = 400;

#[derive(Debug, Clone)]
pub struct Moment {
    pub step: u64,
    /// `None` at the start, at the end, and while the run waits.
    pub kind: Option<StepKind>,
    pub told: String,
    /// The characters being evaluated.
    pub at: Text,
    /// Where the text that the step wrote came from, if not from `at`.
    pub origin: Option<Text>,
    pub error: Option<Diagnostic>,
}

impl Moment {
    pub(super) fn start(machine: &dyn Machine) -> Self {
        Self::between(
            0,
            "The run is at its start".into(),
            machine.frame(0).call.to_text(),
        )
    }

    pub(super) fn end(step: u64, machine: &dyn Machine) -> Self {
        let source = machine.frame(0).call.to_text();
        let end = source.buffer().text().len();
        Self::between(step, "The run is over".into(), source.text_at(end..end))
    }

    pub(super) fn waiting(step: u64, machine: &dyn Machine) -> Self {
        let innermost = machine.frame(machine.depth() - 1);
        Self::between(
            step,
            format!("{} is waiting", clip(innermost.name, 60)),
            innermost.call.to_text(),
        )
    }

    pub(super) fn fatal(step: u64, error: Diagnostic) -> Self {
        let (told, at) = (error.headline(), error.at.clone());
        Self {
            error: Some(error),
            ..Self::between(step, told, at)
        }
    }

    fn between(step: u64, told: String, at: Text) -> Self {
        Self {
            step,
            kind: None,
            told,
            at,
            origin: None,
            error: None,
        }
    }

    fn of(step: &Step<'_>) -> Self {
        let told = clip(&(step.describe)(), MAX_LINE);
        let mut moment = Self {
            kind: Some(step.kind),
            ..Self::between(step.number, told, step.event.at.to_text())
        };
        match step.event.detail {
            Detail::Origin(origin) => moment.origin = Some(origin.to_text()),
            Detail::Error(error) => moment.error = Some(error.clone()),
            _ => {}
        }
        moment
    }
}

/// Passes everything on to a observer, and notes the step at which the run pauses.
pub(super) struct Witness<'a, W> {
    pub observer: &'a mut W,
    pub pause_at: u64,
    pub moment: &'a mut Moment,
}

impl<W: Observer> Observer for Witness<'_, W> {
    fn filter(&self) -> EventFilter {
        self.observer.filter()
    }

    fn step(&mut self, step: &Step<'_>) -> ControlFlow<()> {
        let flow = self.observer.step(step);
        if flow.is_break() || step.number >= self.pause_at {
            *self.moment = Moment::of(step);
        }
        flow
    }

    fn read(&mut self, read: &Read<'_>) {
        self.observer.read(read);
    }

    fn write(&mut self, write: &Write<'_>) -> bool {
        self.observer.write(write)
    }
}
