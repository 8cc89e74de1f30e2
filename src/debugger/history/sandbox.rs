//! The host of a run that must leave no trace: an evaluation or a trial run.

use jiff::civil::DateTime;

use crate::engine::{Clock, Colour, CommandResult, Diagnostic, Halt, Host, Resume};
use crate::host::System;
use crate::source::{FileError, Search, Text};

/// It may read files, but is refused input and shell commands.
#[derive(Debug)]
pub struct Sandbox {
    system: System,
    /// Whether `system` is no longer the run's. Most evaluations read no file, and need no copy.
    is_detached: bool,
    pub output: String,
    pub first_error: Option<Diagnostic>,
    /// Whether the run asked about a file, which someone else may create or touch at any time.
    pub has_polled: bool,
}

impl Sandbox {
    pub fn new(system: &System) -> Self {
        Self {
            system: system.clone(),
            is_detached: false,
            output: String::new(),
            first_error: None,
            has_polled: false,
        }
    }
}

impl Host for Sandbox {
    fn output(&mut self, text: &str) -> Resume {
        self.output.push_str(text);
        Ok(())
    }

    fn kept(&self) -> usize {
        self.output.len()
    }

    fn console(&mut self, _text: &str, _colour: Option<Colour>) -> Resume {
        Ok(())
    }

    fn report(&mut self, diagnostic: &Diagnostic) -> Resume {
        self.first_error.get_or_insert_with(|| diagnostic.clone());
        Ok(())
    }

    fn read_line(&mut self) -> Resume<Option<String>> {
        Err(Halt::Input)
    }

    fn current_dir(&mut self) -> std::path::PathBuf {
        self.system.current_dir()
    }

    fn run_command(&mut self, _command: &str, _max_output: usize) -> Resume<CommandResult> {
        Err(Halt::Permission)
    }

    fn find_file(&mut self, search: Search<'_>) -> Result<Text, FileError> {
        if !std::mem::replace(&mut self.is_detached, true) {
            self.system = self.system.detached();
        }
        self.system.find(search)
    }

    fn file_exists(&mut self, search: Search<'_>) -> bool {
        self.has_polled = true;
        search.find().is_ok()
    }

    fn time(&mut self, clock: Clock<'_>) -> DateTime {
        self.has_polled |= matches!(clock, Clock::Modified(_));
        self.system.time(clock)
    }
}
