//! The real files, clock and shell, from which the hosts are put together.

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::rc::Rc;

use foldhash::HashMap;
use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;

use crate::engine::{Clock, CommandOutput, CommandResult};
use crate::source::{Charset, FileError, Loader, Search, Text, decode_line};

/// Reads each file once, so that a file included twice is one buffer. Clones share what was read.
#[derive(Debug, Clone, Default)]
pub struct System(Rc<RefCell<Known>>);

#[derive(Debug, Clone, Default)]
struct Known {
    loader: Loader,
    files: HashMap<PathBuf, Text>,
    now: Option<DateTime>,
}

impl System {
    /// With `charset`, that encoding overrules detection.
    pub fn new(charset: Option<Charset>) -> Self {
        Self(Rc::new(RefCell::new(Known {
            loader: Loader::new(charset),
            ..Known::default()
        })))
    }

    /// It knows what this one has read so far, but keeps what it reads to itself.
    pub fn detached(&self) -> Self {
        Self(Rc::new(self.0.as_ref().clone()))
    }

    /// The encoding that the files read so far are known to use.
    pub fn charset(&self) -> Option<Charset> {
        self.0.borrow().loader.charset()
    }

    pub fn read(&self, path: &Path) -> Result<Text, FileError> {
        let known = &mut *self.0.borrow_mut();
        if let Some(text) = known.files.get(path) {
            return Ok(text.clone());
        }
        let text = known.loader.file(path)?;
        known.files.insert(path.into(), text.clone());
        Ok(text)
    }

    /// Reads all of a stream that has no path.
    pub fn read_stream(&self, name: &str, stream: impl io::Read) -> Result<Text, FileError> {
        self.0.borrow_mut().loader.stream(name, stream)
    }

    pub fn find(&self, search: Search<'_>) -> Result<Text, FileError> {
        self.read(&search.find()?)
    }

    /// Local time; or, under SOURCE_DATE_EPOCH, that moment in UTC, which no file is later than.
    pub fn time(&self, clock: Clock<'_>) -> DateTime {
        let epoch = std::env::var("SOURCE_DATE_EPOCH").ok();
        let epoch =
            epoch.and_then(|seconds| Timestamp::from_second(seconds.trim().parse().ok()?).ok());
        let modified = match clock {
            Clock::Now => None,
            Clock::Modified(path) => {
                let time = path.metadata().and_then(|metadata| metadata.modified());
                time.ok().and_then(|time| Timestamp::try_from(time).ok())
            }
        };
        match (epoch, modified) {
            (Some(epoch), _) => {
                TimeZone::UTC.to_datetime(modified.map_or(epoch, |time| time.min(epoch)))
            }
            (None, Some(time)) => TimeZone::system().to_datetime(time),
            (None, None) => *self
                .0
                .borrow_mut()
                .now
                .get_or_insert_with(|| TimeZone::system().to_datetime(Timestamp::now())),
        }
    }

    pub fn current_dir(&self) -> PathBuf {
        std::env::current_dir().unwrap_or_default()
    }

    pub fn run_command(&self, command: &str) -> CommandResult {
        self.take_printed(Self::shell(command))
    }

    /// Runs a command in the platform's shell, with no input, and collects what it prints. Any thread may call this.
    pub fn shell(command: &str) -> io::Result<Vec<u8>> {
        let (shell, flag) = if cfg!(windows) {
            ("cmd", "/C")
        } else {
            ("sh", "-c")
        };
        let output = Command::new(shell)
            .args([flag, command])
            .stdin(Stdio::null())
            .output()?;
        Ok([output.stdout, output.stderr].concat())
    }

    /// Takes what [`System::shell`] gave.
    pub fn take_printed(&self, printed: io::Result<Vec<u8>>) -> CommandResult {
        // The command may have changed any file.
        self.0.borrow_mut().files.clear();
        match printed {
            Ok(bytes) => CommandResult::Ran(CommandOutput {
                stdout: decode_line(bytes, self.charset()),
                ..CommandOutput::default()
            }),
            Err(error) => CommandResult::Failed(error.to_string()),
        }
    }
}
