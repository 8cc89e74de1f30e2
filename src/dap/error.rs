//! Why a request failed.

use crate::debugger::DebugError;
use crate::repl::CommandError;
use crate::source::quote;

#[derive(Debug, thiserror::Error)]
pub enum RequestError {
    #[error("malformed message: {0}")]
    Malformed(String),
    #[error("unknown request {}", quote(.0))]
    Unknown(String),
    #[error("invalid arguments: {0}")]
    Arguments(String),
    #[error("{0}")]
    Launch(String),
    #[error("no program has been launched")]
    NotLaunched,
    #[error("a program has been launched already; `restart` replaces it")]
    AlreadyLaunched,
    #[error("the run is moving; pause it first")]
    NotStopped,
    #[error("the session has been terminated")]
    Terminated,
    #[error("cancelled")]
    Cancelled,
    #[error("there is no {0}")]
    NotFound(String),
    #[error(transparent)]
    Debugger(#[from] DebugError),
    #[error(transparent)]
    Command(#[from] CommandError),
}

impl RequestError {
    /// The protocol's number for this kind of error.
    pub fn id(&self) -> u32 {
        match self {
            Self::Malformed(_) => 1,
            Self::Unknown(_) => 2,
            Self::Arguments(_) => 3,
            Self::Launch(_) => 4,
            Self::NotLaunched => 5,
            Self::AlreadyLaunched => 6,
            Self::NotStopped => 7,
            Self::Terminated => 8,
            Self::Cancelled => 9,
            Self::NotFound(_) => 10,
            Self::Debugger(_) => 11,
            Self::Command(_) => 12,
        }
    }
}
