//! The batch host, with errors in the original's wording.

use jiff::civil::DateTime;

use super::output::Output;
use crate::cli::batch::BatchHost;
use crate::engine::{Clock, Colour, CommandResult, Diagnostic, Host, Resume};
use crate::source::{FileError, Search, Text, visible_line};

pub struct ClassicHost {
    pub batch: BatchHost,
    pub errors: Option<Output>,
    pub symbols: Option<Output>,
}

impl Host for ClassicHost {
    fn report(&mut self, diagnostic: &Diagnostic) -> Resume {
        let line = visible_line(diagnostic.classic.as_ref().unwrap_or(&diagnostic.message));
        self.batch.errors += 1;
        self.batch.console.line(&line);
        if let Some(file) = &mut self.errors {
            file.write(&format!("{line}\n"));
        }
        Ok(())
    }

    fn find_file(&mut self, search: Search<'_>) -> Result<Text, FileError> {
        let text = self.batch.find_file(search)?;
        if let Some(path) = text.buffer().path() {
            for file in self.errors.iter_mut().chain(&mut self.symbols) {
                file.note_input(path, text.buffer().format());
            }
        }
        Ok(text)
    }

    fn output(&mut self, text: &str) -> Resume {
        self.batch.output(text)
    }

    /// The run is never paused to flush, so console text is shown at once.
    fn console(&mut self, text: &str, colour: Option<Colour>) -> Resume {
        self.batch
            .console(text, colour)
            .map(|()| self.batch.console.flush())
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

    fn file_exists(&mut self, search: Search<'_>) -> bool {
        self.batch.file_exists(search)
    }

    fn time(&mut self, clock: Clock<'_>) -> DateTime {
        self.batch.time(clock)
    }
}
