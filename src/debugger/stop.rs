//! Why the run has stopped where it has.

use super::history::{Ending, Recording};
use super::loops::Diagnosis;
use crate::engine::{Diagnostic, StepKind};
use crate::source::Text;

#[derive(Debug, Clone)]
pub enum Reason {
    Start,
    Step,
    /// The user interrupted a move.
    Paused,
    Breakpoint(usize),
    Watch(usize),
    Error,
    Warning(Box<Diagnostic>),
    Loop(Box<Diagnosis>),
    Limit,
    Input,
    End,
    Why,
}

#[derive(Debug, Clone)]
pub struct Stop {
    pub reason: Reason,
    /// Sentences for the user, besides what the step does; often none.
    pub remarks: Vec<String>,
    /// The text to show, if it is not just what the step evaluates.
    pub place: Option<Text>,
    /// Whether a line breakpoint stopped at a step that enters a call. `next` then passes over it.
    pub is_at_call: bool,
}

impl Reason {
    pub fn with(self, remark: String) -> Stop {
        Stop {
            remarks: vec![remark],
            ..self.into()
        }
    }
}

impl From<Reason> for Stop {
    fn from(reason: Reason) -> Self {
        Self {
            reason,
            remarks: Vec::new(),
            place: None,
            is_at_call: false,
        }
    }
}

impl Stop {
    /// The stop that the current step is by itself, with no breakpoint.
    pub(super) fn plain(recording: &Recording) -> Self {
        match recording.ending() {
            Some(Ending::Finished) => Self {
                remarks: recording.machine().closing_remarks(),
                ..Reason::End.into()
            },
            Some(Ending::Limit) => Reason::Limit.into(),
            Some(Ending::Failed) => Reason::Error.into(),
            None if recording.step() == 0 => Reason::Start.into(),
            None if recording.step_info().kind == Some(StepKind::Error) => Reason::Error.into(),
            None => Reason::Step.into(),
        }
    }

    pub fn diagnosis(&self) -> Option<&Diagnosis> {
        match &self.reason {
            Reason::Loop(diagnosis) => Some(diagnosis),
            _ => None,
        }
    }
}
