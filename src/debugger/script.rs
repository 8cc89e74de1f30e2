//! The commands that wait their turn, and the files that they are read from and saved to.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::CommandError;
use crate::source::Loader;

#[derive(Debug, Clone, Default)]
pub struct Line {
    pub text: String,
    /// The scripts that led to this line, the outermost first, each with its line.
    scripts: Rc<[(PathBuf, usize)]>,
}

impl Line {
    /// Says where a command that failed came from, if from a script.
    pub fn locate(&self, cause: CommandError) -> CommandError {
        match self.scripts.last() {
            Some((path, line)) => CommandError::InScript {
                place: format!("{}:{line}", path.display()),
                cause: Box::new(cause),
            },
            None => cause,
        }
    }
}

#[derive(Debug, Default)]
pub struct Queue(VecDeque<Line>);

impl Queue {
    pub fn push(&mut self, text: &str) {
        self.0.push_back(Line {
            text: text.into(),
            ..Line::default()
        });
    }

    pub fn pop(&mut self) -> Option<Line> {
        self.0.pop_front()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Puts a file's commands before all others.
    pub fn source(&mut self, path: &Path, asked_by: &Line) -> Result<(), CommandError> {
        let refusal = |cause: String| CommandError::File {
            action: "run",
            path: path.display().to_string(),
            cause,
        };
        if asked_by
            .scripts
            .iter()
            .any(|(running, _)| same_file::is_same_file(running, path).unwrap_or(false))
        {
            return Err(refusal("it is running already".into()));
        }
        let script = Loader::new(None)
            .file(path)
            .map_err(|error| refusal(error.to_string()))?;
        let lines: Vec<&str> = script.as_str().lines().collect();
        for (index, text) in lines.into_iter().enumerate().rev() {
            let scripts = asked_by
                .scripts
                .iter()
                .cloned()
                .chain([(path.into(), index + 1)])
                .collect();
            self.0.push_front(Line {
                text: text.into(),
                scripts,
            });
        }
        Ok(())
    }
}

/// Refuses to write over one of the `sources`.
pub fn save<'a>(
    path: &Path,
    script: &str,
    mut sources: impl Iterator<Item = &'a Path>,
) -> Result<(), CommandError> {
    let refusal = |cause: String| CommandError::File {
        action: "write",
        path: path.display().to_string(),
        cause,
    };
    if path.is_file()
        && sources.any(|source| same_file::is_same_file(source, path).unwrap_or(false))
    {
        return Err(refusal("it is one of the sources".into()));
    }
    std::fs::write(path, script).map_err(|error| refusal(error.to_string()))
}
