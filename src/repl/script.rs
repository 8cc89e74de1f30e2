//! The queue of commands, and the files that they are read from and saved to.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::command::Command;
use super::error::CommandError;
use crate::debugger::View;
use crate::source::Loader;

/// `None` for a blank line or a comment.
type Parsed = Result<Option<Command>, CommandError>;

/// The scripts that led to a command, the outermost first, each with its line.
#[derive(Debug, Clone, Default)]
pub struct Location(Rc<[(PathBuf, usize)]>);

impl Location {
    /// Says where a command that failed came from, if from a script.
    pub fn attach(&self, cause: CommandError) -> CommandError {
        match self.0.last() {
            Some((path, line)) => CommandError::InScript {
                place: format!("{}:{line}", path.display()),
                cause: Box::new(cause),
            },
            None => cause,
        }
    }
}

#[derive(Debug, Default)]
pub struct Queue(VecDeque<(Parsed, Location)>);

impl Queue {
    pub fn push(&mut self, command: Parsed) {
        self.0.push_back((command, Location::default()));
    }

    pub fn pop(&mut self) -> Option<(Parsed, Location)> {
        self.0.pop_front()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Puts a file's commands before all others.
    pub fn source(&mut self, path: &Path, from: &Location) -> Result<(), CommandError> {
        if from
            .0
            .iter()
            .any(|(running, _)| is_same_file(running, path))
        {
            return Err(CommandError::file("run", path, "it is running already"));
        }
        let script = Loader::new(None)
            .file(path)
            .map_err(|error| CommandError::file("run", path, error))?;
        let lines: Vec<&str> = script.as_str().lines().collect();
        for (index, line) in lines.into_iter().enumerate().rev() {
            let scripts = from
                .0
                .iter()
                .cloned()
                .chain([(path.into(), index + 1)])
                .collect();
            self.0.push_front((Command::parse(line), Location(scripts)));
        }
        Ok(())
    }
}

/// Replaces only an empty file or an earlier breakpoint script. Any other may be a source that the
/// run has not read yet.
pub fn save(path: &Path, script: &str, view: View<'_>) -> Result<(), CommandError> {
    if path.is_file() {
        if view
            .files()
            .filter_map(|text| text.buffer().path())
            .any(|source| is_same_file(source, path))
        {
            return Err(CommandError::file(
                "write",
                path,
                "it is one of the sources",
            ));
        }
        if !Loader::new(None)
            .file(path)
            .is_ok_and(|old| is_breakpoint_script(old.as_str()))
        {
            return Err(CommandError::file(
                "write",
                path,
                "it exists, and is not a breakpoint script",
            ));
        }
    }
    std::fs::write(path, script).map_err(|error| CommandError::file("write", path, error))
}

fn is_breakpoint_script(text: &str) -> bool {
    let Ok(commands) = text
        .lines()
        .map(Command::parse)
        .collect::<Result<Vec<_>, _>>()
    else {
        return false;
    };
    let is_about_breakpoints = |command: &Command| {
        matches!(
            command,
            Command::Break { .. }
                | Command::Watch(..)
                | Command::Catch(..)
                | Command::Update(..)
                | Command::Skip(_)
        )
    };
    // A source whose lines all start with `#` reads as a script of comments.
    text.trim().is_empty()
        || (commands.iter().any(Option::is_some)
            && commands.iter().flatten().all(is_about_breakpoints))
}

fn is_same_file(left: &Path, right: &Path) -> bool {
    same_file::is_same_file(left, right).unwrap_or(false)
}
