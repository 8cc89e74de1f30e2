//! Why the run stands where it does.

use super::history::{Ending, Recording};
use super::loops::Diagnosis;
use crate::engine::StepKind;
use crate::source::Text;

#[derive(Debug, Clone)]
pub enum Reason {
    Start,
    Step,
    /// The user broke off a move.
    Paused,
    Breakpoint(usize),
    Watch(usize),
    Error,
    Loop(Box<Diagnosis>),
    Limit,
    Input,
    End,
    Why,
}

#[derive(Debug, Clone)]
pub struct Stop {
    pub reason: Reason,
    /// What there is to say besides what the step does; often empty.
    pub remark: String,
    /// The text in question, if it is not just what the step evaluates.
    pub place: Option<Text>,
    /// Whether a line was sought, and its first step enters a call. `next` then passes over that call.
    pub is_at_call: bool,
}

impl Reason {
    /// The reason in the `state` record.
    pub fn word(&self) -> &'static str {
        match self {
            Self::Start => "start",
            Self::Step | Self::Paused | Self::Why => "step",
            Self::Breakpoint(_) => "breakpoint",
            Self::Watch(_) => "watch",
            Self::Error => "error",
            Self::Loop(_) => "loop",
            Self::Limit => "limit",
            Self::Input => "input",
            Self::End => "end",
        }
    }

    /// The reason for people.
    pub fn label(&self) -> String {
        match self {
            Self::Paused => "paused".into(),
            Self::Breakpoint(number) => format!("breakpoint {number}"),
            Self::Watch(number) => format!("watchpoint {number}"),
            Self::Loop(diagnosis) if diagnosis.is_proven => "endless loop".into(),
            Self::Loop(_) => "suspected loop".into(),
            Self::Why => "why".into(),
            _ => self.word().into(),
        }
    }

    pub fn with(self, remark: String) -> Stop {
        Stop {
            reason: self,
            remark,
            place: None,
            is_at_call: false,
        }
    }
}

impl From<Reason> for Stop {
    fn from(reason: Reason) -> Self {
        reason.with(String::new())
    }
}

impl Stop {
    /// The stop that the present step is by itself, with no breakpoint.
    pub(super) fn plain(recording: &Recording) -> Self {
        match recording.ending() {
            Some(Ending::Finished) => Reason::End,
            Some(Ending::Limit) => Reason::Limit,
            Some(Ending::Failed) => Reason::Error,
            None if recording.step() == 0 => Reason::Start,
            None if recording.moment().kind == Some(StepKind::Error) => Reason::Error,
            None => Reason::Step,
        }
        .into()
    }

    pub fn diagnosis(&self) -> Option<&Diagnosis> {
        match &self.reason {
            Reason::Loop(diagnosis) => Some(diagnosis),
            _ => None,
        }
    }
}
