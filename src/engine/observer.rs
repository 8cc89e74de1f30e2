//! The observer of a run. It subscribes to some events, and the others cost nothing.

use std::ops::ControlFlow;

use super::backtrace::users_place;
use super::{
    Comparison, Diagnostic, Event, EventFilter, Lengths, Machine, Read, StepKind, Transfer,
    Unevaluated, Write,
};
use crate::source::Span;

/// A step that has just been made, and the machine as it is afterwards.
pub struct Step<'a> {
    /// From 1.
    pub number: u64,
    pub kind: StepKind,
    pub event: Event<'a>,
    pub machine: &'a dyn Machine,
    /// How much has been written so far.
    pub lengths: Lengths,
    /// Says in one plain line what the step does.
    pub describe: &'a dyn Fn() -> String,
}

impl<'a> Step<'a> {
    /// The step's place; or, in built text or a system library, that of the innermost call in a
    /// file of the user's.
    pub fn place_in_file(&self) -> Span<'a> {
        users_place(self.machine, self.event.at)
    }
}

/// Everything but a step is reported before the step that it belongs to.
pub trait Observer {
    /// Called when the run is resumed, and after each step that was passed for its depth, round
    /// or offset.
    fn filter(&self) -> EventFilter;

    /// Gets each step that passes the filter, and the one at which the run was told to pause.
    /// `Break` pauses the run.
    fn step(&mut self, step: &Step<'_>) -> ControlFlow<()>;

    fn read(&mut self, _read: &Read<'_>) {}

    fn comparison(&mut self, _comparison: Comparison) {}

    /// Returns whether it wants the step that this write belongs to, whatever its kind.
    fn write(&mut self, _write: &Write<'_>) -> bool {
        false
    }

    /// `step` is the number of the step that the transfer belongs to.
    fn transfer(&mut self, _step: u64, _transfer: &Transfer<'_>) {}

    fn unevaluated(&mut self, _text: &Unevaluated<'_>) {}

    /// Gets the warnings of a machine that was started with [`Setup::lint`](super::Setup::lint).
    fn warning(&mut self, _step: u64, _warning: Diagnostic) {}
}

/// The observer of a plain run.
pub struct NoObserver;

impl Observer for NoObserver {
    fn filter(&self) -> EventFilter {
        EventFilter::default()
    }

    fn step(&mut self, _step: &Step<'_>) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}
