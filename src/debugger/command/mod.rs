//! The one command language of the keys, the prompt, `-x` and scripts.

mod arguments;
mod error;
mod table;

pub use arguments::number;
pub use error::{CommandError, nearest};
pub use table::{COMMANDS, Entry, SETTINGS, TOPICS};

use std::path::PathBuf;

use super::motion::{Channel, Stride};
use crate::engine::Query;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Command {
    Forward(Stride, u64),
    Backward(Stride, u64),
    Until(Location),
    Goto(u64),
    /// `rerun` also continues, if the run had left its start.
    Reload {
        rerun: bool,
    },
    Why {
        channel: Channel,
        line: usize,
        column: Option<usize>,
    },
    Break(Option<Location>, Option<String>),
    Watch(String, Option<String>),
    Catch(bool),
    /// No numbers means all.
    Change(Change, Vec<Number>),
    Skip(String),
    Unskip(String),
    Backtrace(Option<usize>),
    Frame(Option<usize>),
    /// Frames outwards; inwards if negative.
    Up(isize),
    Info(Topic, String),
    Look(Query, String),
    Profile(ProfileOrder),
    State,
    Set(Setting, String),
    Source(PathBuf),
    SaveBreakpoints(PathBuf),
    Help(String),
    Quit,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Location {
    Name(String),
    /// With no file, the one that is in view.
    Line(Option<String>, usize),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Change {
    Delete,
    Disable,
    Enable,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Number {
    Given(usize),
    /// `$bpnum`: the breakpoint that was set last.
    Newest,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Topic {
    Variables,
    Names,
    Breakpoints,
    Match,
    Loop,
    Output,
    Console,
    Definition,
    Errors,
    Settings,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Setting {
    LoopRounds,
    LoopDepth,
    MaxDepth,
    MaxMemory,
    MaxNesting,
    MaxSteps,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum ProfileOrder {
    #[default]
    Total,
    Own,
    Calls,
    Output,
    Name,
}

impl Command {
    /// `None` for a blank line or a comment.
    pub fn parse(line: &str) -> Result<Option<Self>, CommandError> {
        let (word, rest) = split_word(line);
        if word.is_empty() || word.starts_with('#') {
            return Ok(None);
        }
        let entry = Entry::named(word)?;
        (entry.parse)(rest)
            .map(Some)
            .map_err(|error| error.with_usage(entry))
    }
}

/// The first word of a line, and the rest without the blanks around it.
fn split_word(line: &str) -> (&str, &str) {
    let line = line.trim();
    line.split_once(char::is_whitespace)
        .map_or((line, ""), |(word, rest)| (word, rest.trim_start()))
}
