//! Runs a program to its end, in memory.

use std::fmt;
use std::str::SplitInclusive;

use jiff::civil::DateTime;

use super::{Error, Loaded, Program};
use crate::engine::{Clock, Colour, CommandResult, Diagnostic, Host, NoObserver, Outcome, Resume};
use crate::host::System;
use crate::source::{FileError, Search, Text};

/// All that a run produced. A run that had errors keeps its output.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expansion {
    /// The expanded text, with LF line ends.
    pub output: String,
    /// What the source printed on the console.
    pub console: String,
    /// The errors, in order. If the run was cut short, the last one says why.
    pub problems: Vec<Problem>,
}

/// An error in the source. It displays with the source line, a caret and the chain of calls.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The language's own number for the error, where it has one.
    pub code: Option<String>,
    /// What is wrong, in one line.
    pub message: String,
    /// The file, or in angle brackets what built the text.
    pub file: String,
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
    rendered: String,
}

impl Problem {
    fn of(diagnostic: &Diagnostic) -> Self {
        let place = diagnostic.at.span().place();
        Self {
            code: diagnostic.code.map(String::from),
            message: diagnostic.message.clone(),
            file: place.file,
            line: place.line,
            column: place.column,
            rendered: diagnostic.render(false),
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.rendered)
    }
}

impl Program {
    /// Runs the program to its end. The output is kept, so it counts towards the memory limit.
    pub fn expand(&self) -> Result<Expansion, Error> {
        let Loaded {
            system, mut run, ..
        } = self.clone().load(false)?;
        let input = self
            .input
            .as_deref()
            .unwrap_or_default()
            .split_inclusive('\n');
        let mut host = MemoryHost {
            system,
            input,
            expansion: Expansion::default(),
            problem_bytes: 0,
        };
        if let Outcome::Limit(_, fatal) | Outcome::Failed(fatal) =
            run.advance(&mut host, &mut NoObserver, self.limits, u64::MAX)
        {
            host.expansion.problems.push(Problem::of(&fatal));
        }
        Ok(host.expansion)
    }
}

struct MemoryHost<'a> {
    system: System,
    input: SplitInclusive<'a, char>,
    expansion: Expansion,
    problem_bytes: usize,
}

impl Host for MemoryHost<'_> {
    fn output(&mut self, text: &str) -> Resume {
        self.expansion.output.push_str(text);
        Ok(())
    }

    fn kept(&self) -> usize {
        self.expansion.output.len() + self.expansion.console.len() + self.problem_bytes
    }

    fn console(&mut self, text: &str, _colour: Option<Colour>) -> Resume {
        self.expansion.console.push_str(text);
        Ok(())
    }

    fn report(&mut self, diagnostic: &Diagnostic) -> Resume {
        let problem = Problem::of(diagnostic);
        self.problem_bytes += size_of::<Problem>() + problem.rendered.len() + problem.message.len();
        self.expansion.problems.push(problem);
        Ok(())
    }

    fn read_line(&mut self) -> Resume<Option<String>> {
        Ok(self.input.next().map(String::from))
    }

    fn current_dir(&mut self) -> std::path::PathBuf {
        self.system.current_dir()
    }

    fn run_command(&mut self, _command: &str, _max_output: usize) -> Resume<CommandResult> {
        Ok(CommandResult::Forbidden)
    }

    fn find_file(&mut self, search: Search<'_>) -> Result<Text, FileError> {
        self.system.find(search)
    }

    fn file_exists(&mut self, search: Search<'_>) -> bool {
        search.find().is_ok()
    }

    fn time(&mut self, clock: Clock<'_>) -> DateTime {
        self.system.time(clock)
    }
}
