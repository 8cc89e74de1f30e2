//! Hides steps from stepping: those of the macros that the user skips, with all that they call, and
//! those in the text of a system library.

use crate::engine::{Frame, FrameKind, Language, Machine, Step, StepKind};

pub struct SkipFilter {
    language: &'static Language,
    names: Vec<String>,
    hides_library: bool,
    /// The outermost frame of a skipped macro.
    hidden_from: Option<usize>,
}

impl SkipFilter {
    pub fn new(language: &'static Language, names: Vec<String>, hides_library: bool) -> Self {
        Self {
            language,
            names,
            hides_library,
            hidden_from: None,
        }
    }

    pub(super) fn start_at(&mut self, machine: &dyn Machine) {
        if !self.names.is_empty() {
            self.hidden_from =
                (1..machine.depth()).find(|&frame| self.covers(machine.frame(frame)));
        }
    }

    /// To be called for every step in turn.
    pub(super) fn hides(&mut self, step: &Step<'_>) -> bool {
        (!self.names.is_empty() && self.is_in_skipped_macro(step))
            || (self.hides_library && step.machine.is_library(step.event.at.buffer))
    }

    fn is_in_skipped_macro(&mut self, step: &Step<'_>) -> bool {
        let depth = step.machine.depth();
        let is_covered = |&frame: &usize| frame < depth && self.covers(step.machine.frame(frame));
        self.hidden_from = self
            .hidden_from
            .filter(is_covered)
            .or(Some(depth - 1).filter(is_covered));
        let is_own_step = matches!(
            step.kind,
            StepKind::Match
                | StepKind::Begin
                | StepKind::Return
                | StepKind::Builtin
                | StepKind::Skip
        );
        self.hidden_from.is_some() || (is_own_step && self.is_skipped(step.event.name))
    }

    fn covers(&self, frame: Frame<'_>) -> bool {
        frame.kind != FrameKind::File && self.is_skipped(frame.name)
    }

    fn is_skipped(&self, name: &str) -> bool {
        self.names
            .iter()
            .any(|skipped| (self.language.same_name)(skipped, name))
    }
}
