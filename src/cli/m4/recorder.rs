//! A host that passes every request on to another, and records the answers.

use std::env;
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

use jiff::civil::DateTime;

use super::record::{Entry, FOLDER_VARIABLE, Invocation, Writer};
use crate::engine::{Clock, Colour, CommandResult, Diagnostic, Host, Resume};
use crate::source::{FileError, Search, Text, raw};

/// The record of the m4 run in this process.
pub struct Recorder {
    /// The first failure ends the recording, but not the run.
    writer: io::Result<Writer>,
    output: usize,
    recorded_output: usize,
}

impl Recorder {
    /// `None` unless `macrodbg capture` started the command that this run is part of.
    pub fn start(arguments: &[OsString]) -> Option<Self> {
        let folder = env::var_os(FOLDER_VARIABLE)?;
        let mut recorder = Self {
            writer: Writer::create(Path::new(&folder)),
            output: 0,
            recorded_output: 0,
        };
        recorder.write(&Entry::Start(Invocation {
            arguments: arguments.iter().map(|word| raw::from_os(word)).collect(),
            folder: raw::from_os(env::current_dir().unwrap_or_default().as_os_str()),
            search_path: env::var_os("M4PATH").map(|path| raw::from_os(&path)),
        }));
        Some(recorder)
    }

    pub fn wrap<'a>(&'a mut self, inner: &'a mut dyn Host) -> RecordingHost<'a> {
        RecordingHost {
            recorder: self,
            inner,
        }
    }

    /// Fails if any part of the record could not be written.
    pub fn finish(mut self) -> io::Result<()> {
        self.write(&Entry::Output(self.output));
        self.write(&Entry::End);
        self.writer.map(drop)
    }

    fn write(&mut self, entry: &Entry<'_>) {
        if let Ok(writer) = &mut self.writer
            && let Err(error) = writer.write(entry)
        {
            self.writer = Err(error);
        }
    }

    /// A run that is killed cannot record its total, so the count is recorded as it grows.
    fn count_output(&mut self, bytes: usize) {
        self.output += bytes;
        if self.output > self.recorded_output + self.recorded_output / 8 {
            self.recorded_output = self.output;
            self.write(&Entry::Output(self.output));
        }
    }
}

/// Attached commands and temporary files keep the trait's defaults, which go through
/// [`Host::run_command`] and so are recorded.
pub struct RecordingHost<'a> {
    recorder: &'a mut Recorder,
    inner: &'a mut dyn Host,
}

impl Host for RecordingHost<'_> {
    fn output(&mut self, text: &str) -> Resume {
        self.recorder.count_output(raw::byte_len(text));
        self.inner.output(text)
    }

    fn console(&mut self, text: &str, colour: Option<Colour>) -> Resume {
        self.inner.console(text, colour)
    }

    fn report(&mut self, diagnostic: &Diagnostic) -> Resume {
        self.inner.report(diagnostic)
    }

    fn read_line(&mut self) -> Resume<Option<String>> {
        let input = self.inner.read_line()?;
        if let Some(text) = &input {
            self.recorder.write(&Entry::Input(text.into()));
        }
        Ok(input)
    }

    fn run_command(&mut self, command: &str, max_output: usize) -> Resume<CommandResult> {
        let result = self.inner.run_command(command, max_output)?;
        if let CommandResult::Ran(output) = &result {
            self.recorder.write(&Entry::Command {
                line: command.into(),
                stdout: output.stdout.as_str().into(),
                status: output.status,
            });
        }
        Ok(result)
    }

    fn append_to_file(&mut self, path: &str, text: &str) -> Option<io::Result<()>> {
        self.inner.append_to_file(path, text)
    }

    fn current_dir(&mut self) -> PathBuf {
        self.inner.current_dir()
    }

    fn find_file(&mut self, search: Search<'_>) -> Result<Text, FileError> {
        let result = self.inner.find_file(search);
        let name = search.name.into();
        self.recorder.write(&match &result {
            Ok(text) => Entry::File {
                name,
                path: raw::from_os(text.buffer().path().unwrap_or(Path::new("")).as_os_str()),
                text: text.as_str().into(),
            },
            Err(_) => Entry::MissingFile { name },
        });
        result
    }

    fn file_exists(&mut self, search: Search<'_>) -> bool {
        self.inner.file_exists(search)
    }

    fn time(&mut self, clock: Clock<'_>) -> DateTime {
        self.inner.time(clock)
    }
}
