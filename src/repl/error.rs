//! Why a command was refused.

use std::path::Path;

use crate::debugger::DebugError;
use crate::host::OutputError;
use crate::source::quote;

#[derive(Debug, thiserror::Error)]
pub enum CommandError {
    #[error("unknown {what} {}; {}", quote(word), nearest.map_or_else(|| "`help` lists them".into(), |name| format!("did you mean `{name}`?")))]
    Unknown {
        what: &'static str,
        word: String,
        nearest: Option<&'static str>,
    },
    #[error("{} could be {}", quote(word), candidates.join(" or "))]
    Ambiguous {
        word: String,
        candidates: Vec<&'static str>,
    },
    #[error("expected {expected}{}{usage}", if found.is_empty() { String::new() } else { format!(", not {}", quote(found)) })]
    Argument {
        expected: &'static str,
        found: String,
        usage: String,
    },
    #[error(transparent)]
    Debugger(#[from] DebugError),
    #[error("cannot {action} {path}: {cause}")]
    File {
        action: &'static str,
        path: String,
        cause: String,
    },
    #[error(transparent)]
    Output(#[from] OutputError),
    #[error("{place}: {cause}")]
    InScript { place: String, cause: Box<Self> },
}

impl CommandError {
    pub(super) fn expected(expected: &'static str, found: &str) -> Self {
        Self::Argument {
            expected,
            found: found.into(),
            usage: String::new(),
        }
    }

    pub(super) fn file(action: &'static str, path: &Path, cause: impl ToString) -> Self {
        Self::File {
            action,
            path: path.display().to_string(),
            cause: cause.to_string(),
        }
    }

    pub(super) fn with_usage(mut self, syntax: String) -> Self {
        if let Self::Argument { usage, .. } = &mut self {
            *usage = format!("; usage: {syntax}");
        }
        self
    }
}
