//! How far the run is recorded, and what stopped it.

use std::fmt;

use crate::debugger::history::Request;
use crate::debugger::loops::Diagnosis;
use crate::engine::Diagnostic;
use crate::source::clip;

/// Why the run is known only up to some step.
#[derive(Debug, Clone)]
pub enum Cutoff {
    EndlessLoop(Box<Diagnosis>),
    /// A limit or a fatal error.
    Fatal(Box<Diagnostic>),
    /// The budget of this many steps is used up.
    Budget(u64),
    Input,
    Command(String),
}

impl From<Request> for Cutoff {
    fn from(request: Request) -> Self {
        match request {
            Request::Line => Self::Input,
            Request::Permission(command) => Self::Command(command),
        }
    }
}

impl fmt::Display for Cutoff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::EndlessLoop(diagnosis) => write!(
                f,
                "the run has an endless loop at {}",
                diagnosis.at.span().place()
            ),
            Self::Fatal(error) => write!(
                f,
                "the run ends at {} with {}",
                error.at.span().place(),
                error.headline()
            ),
            Self::Budget(steps) => write!(
                f,
                "the run goes on beyond the budget of {steps} steps; `set budget` or --max-steps raises it"
            ),
            Self::Input => write!(f, "the run waits for input"),
            Self::Command(command) => write!(
                f,
                "the run waits for the shell command `{}`; see --allow-system",
                clip(command, 200)
            ),
        }
    }
}

/// How much of the run is known.
#[derive(Debug, Clone)]
pub enum Extent {
    /// Running ahead has more to do.
    Growing,
    Complete,
    Cut(Cutoff),
}
