//! The host of a traced run: a batch host that keeps some of the output instead of writing it.

use jiff::civil::DateTime;

use crate::cli::batch::BatchHost;
use crate::engine::{Clock, Colour, CommandResult, Diagnostic, Host, Resume};
use crate::source::{FileError, Search, Text};

pub struct TraceHost {
    pub batch: BatchHost,
    output: String,
    capacity: usize,
}

impl TraceHost {
    pub fn new(batch: BatchHost) -> Self {
        Self {
            batch,
            output: String::new(),
            capacity: 0,
        }
    }

    /// Discards the captured output, and captures up to `capacity` further bytes.
    pub fn capture(&mut self, capacity: usize) {
        self.output.clear();
        self.capacity = capacity;
    }

    pub fn captured(&self) -> &str {
        &self.output
    }
}

impl Host for TraceHost {
    fn output(&mut self, text: &str) -> Resume {
        self.output.push_str(
            &text[..text.ceil_char_boundary(self.capacity.saturating_sub(self.output.len()))],
        );
        Ok(())
    }

    fn console(&mut self, text: &str, colour: Option<Colour>) -> Resume {
        self.batch.console(text, colour)
    }

    fn report(&mut self, diagnostic: &Diagnostic) -> Resume {
        self.batch.report(diagnostic)
    }

    fn read_line(&mut self) -> Resume<Option<String>> {
        self.batch.read_line()
    }

    fn current_dir(&mut self) -> std::path::PathBuf {
        self.batch.current_dir()
    }

    fn run_command(&mut self, command: &str, max_output: usize) -> Resume<CommandResult> {
        self.batch.run_command(command, max_output)
    }

    fn append_to_file(&mut self, path: &str, text: &str) -> Option<std::io::Result<()>> {
        self.batch.append_to_file(path, text)
    }

    fn find_file(&mut self, search: Search<'_>) -> Result<Text, FileError> {
        self.batch.find_file(search)
    }

    fn file_exists(&mut self, search: Search<'_>) -> bool {
        self.batch.file_exists(search)
    }

    fn time(&mut self, clock: Clock<'_>) -> DateTime {
        self.batch.time(clock)
    }
}
