//! Hides the steps of the macros that the user skips, and of all that they call.

use crate::engine::{Frame, FrameKind, Language, Machine, Step, StepKind};

pub struct Veil {
    language: &'static Language,
    names: Vec<String>,
    /// The outermost frame of a skipped macro.
    hidden_from: Option<usize>,
}

impl Veil {
    pub fn new(language: &'static Language, names: Vec<String>) -> Self {
        Self {
            language,
            names,
            hidden_from: None,
        }
    }

    /// To be called before the steps of `machine` are watched from a new place.
    pub fn start_at(&mut self, machine: &dyn Machine) {
        if !self.names.is_empty() {
            self.hidden_from =
                (1..machine.depth()).find(|&frame| self.covers(machine.frame(frame)));
        }
    }

    /// To be asked of every step in turn.
    pub fn hides(&mut self, step: &Step<'_>) -> bool {
        if self.names.is_empty() {
            return false;
        }
        let depth = step.machine.depth();
        let is_covered = |&frame: &usize| frame < depth && self.covers(step.machine.frame(frame));
        self.hidden_from = self
            .hidden_from
            .filter(is_covered)
            .or(Some(depth - 1).filter(is_covered));
        let is_own_step = matches!(
            step.kind,
            StepKind::Match | StepKind::Begin | StepKind::Return | StepKind::Builtin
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
