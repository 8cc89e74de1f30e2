//! Why a command was refused.

use super::Entry;
use crate::debugger::look::LookError;
use crate::source::{clip, quote};

#[derive(Debug, Clone, thiserror::Error)]
pub enum CommandError {
    #[error("unknown {what} {}; did you mean `{nearest}`?", quote(word))]
    Unknown {
        what: &'static str,
        word: String,
        nearest: &'static str,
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
    #[error("there is no breakpoint {0}; `info breakpoints` lists them")]
    NoSuchBreakpoint(usize),
    #[error("there is no frame {frame}; the outermost is {outermost}")]
    NoSuchFrame { frame: usize, outermost: usize },
    #[error("{text} has no line {line}; it has {lines}")]
    NoSuchLine {
        text: String,
        line: usize,
        lines: usize,
    },
    #[error("line {line} has no column {column}")]
    NoSuchColumn { line: usize, column: usize },
    #[error("{} is not {what}", clip(name, 60))]
    NoSuchName { name: String, what: &'static str },
    #[error("cannot work out {}: {cause}", quote(text))]
    Look { text: String, cause: LookError },
    #[error("cannot {action} {path}: {cause}")]
    File {
        action: &'static str,
        path: String,
        cause: String,
    },
    #[error("cannot reload: {0}")]
    Reload(crate::program::Error),
    #[error("{place}: {cause}")]
    InScript { place: String, cause: Box<Self> },
}

impl CommandError {
    pub(in crate::debugger) fn expected(expected: &'static str, found: &str) -> Self {
        Self::Argument {
            expected,
            found: found.into(),
            usage: String::new(),
        }
    }

    pub(super) fn with_usage(mut self, entry: &Entry) -> Self {
        if let Self::Argument { usage, .. } = &mut self {
            *usage = format!("; usage: {}", entry.usage());
        }
        self
    }
}

/// The name that is fewest keystrokes away.
pub fn nearest<'a>(word: &str, names: impl IntoIterator<Item = &'a str>) -> &'a str {
    let word: String = word.chars().take(40).flat_map(char::to_lowercase).collect();
    let distance = |name: &&str| {
        (
            strsim::osa_distance(&word, name),
            name.chars().next() != word.chars().next(),
        )
    };
    names.into_iter().min_by_key(distance).unwrap_or_default()
}

/// The choice that a word names, in whole or by a start that no other has.
pub(super) fn choose<T: Copy>(
    what: &'static str,
    word: &str,
    choices: impl Iterator<Item = (&'static str, T)> + Clone,
) -> Result<T, CommandError> {
    let lower = word.to_lowercase();
    let starting: Vec<_> = choices
        .clone()
        .filter(|(name, _)| name.starts_with(&lower))
        .collect();
    match (
        starting.iter().find(|(name, _)| *name == lower),
        &starting[..],
    ) {
        (Some(&(_, choice)), _) | (None, &[(_, choice)]) => Ok(choice),
        (None, []) => Err(CommandError::Unknown {
            what,
            word: word.into(),
            nearest: nearest(word, choices.map(|(name, _)| name)),
        }),
        (None, _) => Err(CommandError::Ambiguous {
            word: word.into(),
            candidates: starting.iter().map(|&(name, _)| name).collect(),
        }),
    }
}
