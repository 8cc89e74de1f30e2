//! One run's view of the files, the clock and the shell.

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use foldhash::HashMap;
use jiff::civil::DateTime;

use super::clock::{self, InvalidEpoch, RunClock};
use super::replay::Replay;
use super::shell::{self, ShellError, ShellResult};
use crate::engine::{Clock, CommandOutput, CommandResult};
use crate::source::{Charset, FileError, FolderCache, Loader, Search, Text, decode_line};

/// Reads each file once, so that a file included twice is one buffer. Clones share what was read.
#[derive(Debug, Clone, Default)]
pub struct System(Rc<RefCell<State>>);

#[derive(Debug, Clone, Default)]
struct State {
    loader: Loader,
    files: HashMap<PathBuf, Text>,
    folders: FolderCache,
    clock: RunClock,
    refuses_special_files: bool,
    replay: Option<Rc<Replay>>,
    replayed_commands: usize,
}

impl System {
    /// A `charset` overrides the detection of encodings.
    pub fn new(charset: Option<Charset>) -> Self {
        Self(Rc::new(RefCell::new(State {
            loader: Loader::new(charset),
            ..State::default()
        })))
    }

    /// A copy that has the files read so far, but does not share those that it reads later.
    pub fn detached(&self) -> Self {
        Self(Rc::new(self.0.as_ref().clone()))
    }

    /// From now on, refuses to read a FIFO or a device. Such a read can block for ever, which would
    /// freeze an interactive front end.
    pub fn refuse_special_files(&self) {
        self.0.borrow_mut().refuses_special_files = true;
    }

    /// From now on, answers from the record of an earlier run wherever that has the answer.
    pub fn replay(&self, replay: Rc<Replay>) {
        self.0.borrow_mut().replay = Some(replay);
    }

    /// The recorded result of the next command, which then need not be run.
    pub fn replayed_command(&self, command: &str) -> Option<CommandResult> {
        let state = &mut *self.0.borrow_mut();
        let result = state
            .replay
            .as_ref()?
            .command(state.replayed_commands, command)?;
        state.replayed_commands += 1;
        Some(result.clone())
    }

    fn replayed_file(&self, name: &str) -> Option<Result<Text, FileError>> {
        let state = self.0.borrow();
        state
            .replay
            .as_ref()?
            .file(name, state.replayed_commands)
            .cloned()
    }

    /// See [`Loader::expect_conversion`].
    pub fn expect_conversion(&self) {
        self.0.borrow_mut().loader.expect_conversion();
    }

    /// See [`Loader::charset`].
    pub fn charset(&self) -> Option<Charset> {
        self.0.borrow().loader.charset()
    }

    pub fn read(&self, path: &Path) -> Result<Text, FileError> {
        let state = &mut *self.0.borrow_mut();
        if let Some(text) = state.files.get(path) {
            return Ok(text.clone());
        }
        if state.refuses_special_files && can_block(path) {
            return Err(FileError::Unreadable {
                path: path.into(),
                cause: "it is a pipe or a device, and the debugger includes only regular files"
                    .into(),
            });
        }
        let text = state.loader.file(path)?;
        state.files.insert(path.into(), text.clone());
        Ok(text)
    }

    /// Reads all of a stream that has no path.
    pub fn read_stream(&self, name: &str, stream: impl io::Read) -> Result<Text, FileError> {
        self.0.borrow_mut().loader.stream(name, stream)
    }

    pub fn find(&self, search: Search<'_>) -> Result<Text, FileError> {
        if let Some(found) = self.replayed_file(search.name) {
            return found;
        }
        let path = search.find_with(&mut self.0.borrow_mut().folders)?;
        self.read(&path)
    }

    pub fn exists(&self, search: Search<'_>) -> bool {
        search.find_with(&mut self.0.borrow_mut().folders).is_ok()
    }

    pub fn time(&self, clock: Clock<'_>) -> DateTime {
        self.0.borrow_mut().clock.time(clock)
    }

    /// Fails if `SOURCE_DATE_EPOCH` is invalid, in which case [`System::time`] gives 1970.
    pub fn check_clock(&self) -> Result<(), InvalidEpoch> {
        clock::source_date_epoch().map(drop)
    }

    pub fn current_dir(&self) -> PathBuf {
        std::env::current_dir().unwrap_or_default()
    }

    /// See [`shell::run`].
    pub fn run_command(&self, command: &str, max_output: usize) -> CommandResult {
        self.finish_command(shell::run(command, max_output))
    }

    /// Decodes the output of a command that has ended.
    pub fn finish_command(&self, result: ShellResult) -> CommandResult {
        self.forget_files();
        match result {
            Ok(captured) => CommandResult::Ran(CommandOutput {
                stdout: decode_line(captured.stdout, self.charset()),
                stderr: decode_line(captured.stderr, self.charset()),
                status: captured.status,
            }),
            Err(ShellError::TooMuchOutput) => CommandResult::TooMuchOutput,
            Err(ShellError::Io(error)) => CommandResult::Failed(error.to_string()),
        }
    }

    /// Empties the caches, after something that may have changed any file.
    pub fn forget_files(&self) {
        let state = &mut *self.0.borrow_mut();
        state.files.clear();
        state.folders = FolderCache::default();
    }
}

fn can_block(path: &Path) -> bool {
    path != Path::new("/dev/null")
        && path
            .metadata()
            .is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}
