//! Why the debugger cannot do what it was asked.

use super::evaluate::EvaluationError;
use crate::engine::Channel;
use crate::source::{clip, quote};

#[derive(Debug, Clone, thiserror::Error)]
pub enum DebugError {
    #[error("there is no breakpoint {0}; `info breakpoints` lists them")]
    NoSuchBreakpoint(usize),
    #[error("there is no display {0}; `display` lists them")]
    NoSuchDisplay(usize),
    #[error("there is no frame {frame}; the outermost is {outermost}")]
    NoSuchFrame { frame: usize, outermost: usize },
    #[error("the run reads no file {0}")]
    NoSuchFile(String),
    #[error("{file} has no line {line}; it has {lines}")]
    NoSuchLine {
        file: String,
        line: usize,
        lines: usize,
    },
    #[error("the {channel} has no line {line}; it has {lines}{}", so_far(cutoff))]
    NoSuchOutputLine {
        channel: Channel,
        line: usize,
        lines: usize,
        cutoff: Option<String>,
    },
    #[error(
        "line {line} has no column {column}; it has {columns}{}",
        so_far(cutoff)
    )]
    NoSuchColumn {
        line: usize,
        column: usize,
        columns: usize,
        cutoff: Option<String>,
    },
    #[error("{} is not {what}{}", clip(name, 60), suggestion(nearest))]
    NoSuchName {
        name: String,
        what: &'static str,
        nearest: Option<String>,
    },
    #[error("cannot evaluate {}: {cause}{}", quote(text), remark.as_ref().map(|remark| format!("; {remark}")).unwrap_or_default())]
    Evaluation {
        text: String,
        cause: EvaluationError,
        remark: Option<String>,
    },
    #[error("there is no move to undo")]
    NothingToUndo,
    #[error("there is nothing to compare with: `reload` or `rerun` after an edit first")]
    NothingToCompare,
    #[error("cannot reload: {0}")]
    Reload(crate::program::Error),
}

fn so_far(cutoff: &Option<String>) -> String {
    cutoff
        .as_ref()
        .map(|cutoff| format!(" so far: {cutoff}"))
        .unwrap_or_default()
}

pub(super) fn suggestion(nearest: &Option<String>) -> String {
    nearest
        .as_ref()
        .map(|name| format!("; did you mean `{}`?", clip(name, 60)))
        .unwrap_or_default()
}
