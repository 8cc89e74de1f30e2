//! Hides steps from stepping: those of the macros that the user skips, with all that they call, and
//! those in the text of a system library.

use std::rc::Rc;

use crate::engine::{Frame, FrameKind, Language, Machine, Step, StepKind};
use crate::source::Buffer;

/// The text whose steps are hidden, whatever macro is running.
pub enum HiddenText {
    None,
    Library,
    AllBut(Rc<Buffer>),
}

pub struct SkipFilter {
    language: &'static Language,
    names: Vec<String>,
    hidden: HiddenText,
    /// The outermost frame of a skipped macro.
    hidden_from: Option<usize>,
}

impl SkipFilter {
    pub fn new(language: &'static Language, names: Vec<String>, hidden: HiddenText) -> Self {
        Self {
            language,
            names,
            hidden,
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
            || match &self.hidden {
                HiddenText::None => false,
                HiddenText::Library => step.machine.is_library(step.event.at.buffer),
                HiddenText::AllBut(file) => !Rc::ptr_eq(file, step.event.at.buffer),
            }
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
