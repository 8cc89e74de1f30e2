//! The trait through which a machine reaches files, the clock, input and the shell.

use std::io;
use std::path::{Path, PathBuf};

use jiff::civil::DateTime;

use super::{Diagnostic, Resume};
use crate::source::{FileError, Search, Text};

const MAX_MKTEMP_OUTPUT: usize = 64 << 10;

/// A colour of console text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Colour {
    Blue,
    Red,
    Violet,
    Green,
    Cyan,
    Yellow,
    White,
}

/// A text that a run produces, and that the debugger shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Channel {
    Output,
    Console,
    /// A further output stream, by its number.
    Stream(usize),
}

impl std::fmt::Display for Channel {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Output => write!(f, "output"),
            Self::Console => write!(f, "console"),
            Self::Stream(number) => write!(f, "stream {number}"),
        }
    }
}

impl Channel {
    pub const STREAMS: [Self; 3] = [Self::Stream(2), Self::Stream(3), Self::Stream(4)];
}

/// Where text can be written besides the main output.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stream {
    /// A further output, from 2 on.
    Output(usize),
    Listing,
}

#[derive(Debug, Clone, Copy)]
pub enum Clock<'a> {
    /// The time of the run. It is read once, and stands still from then on.
    Now,
    Modified(&'a Path),
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct CommandOutput {
    pub stdout: String,
    pub stderr: String,
    /// The exit code, or 256 times the number of the signal that ended the command.
    pub status: i32,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum CommandResult {
    Ran(CommandOutput),
    /// It printed more than the machine had memory for, and was ended.
    TooMuchOutput,
    /// The user has not allowed commands.
    Forbidden,
    /// It could not be started, for this reason.
    Failed(String),
}

pub trait Host {
    /// Takes a piece of the main output.
    fn output(&mut self, text: &str) -> Resume;

    /// Bytes of output that the host keeps, which count towards the memory limit.
    fn kept(&self) -> usize {
        0
    }

    /// Takes text for another stream. A host that has no such stream discards it.
    fn stream(&mut self, _stream: Stream, _text: &str) -> Resume {
        Ok(())
    }

    fn console(&mut self, text: &str, colour: Option<Colour>) -> Resume;

    /// Takes an error from which the run recovers.
    fn report(&mut self, diagnostic: &Diagnostic) -> Resume;

    /// A line of standard input with its line end, or `None` at the end.
    fn read_line(&mut self) -> Resume<Option<String>>;

    /// `max_output` is in bytes, for both streams together.
    fn run_command(&mut self, command: &str, max_output: usize) -> Resume<CommandResult>;

    /// Runs a command whose output the machine only passes on. A host may let the command write to
    /// the real standard streams, and then returns no text.
    fn run_attached_command(&mut self, command: &str, max_output: usize) -> Resume<CommandResult> {
        self.run_command(command, max_output)
    }

    /// Creates an empty file, named by replacing the `XXXXXX` that ends `template`, and returns
    /// its name or the reason for failure. By default this is a shell command, so it needs the
    /// same permission and a replay does not repeat it.
    fn create_temporary_file(&mut self, template: &str) -> Resume<Result<String, String>> {
        let command = format!("mktemp -- {}", shell_words::quote(template));
        Ok(match self.run_command(&command, MAX_MKTEMP_OUTPUT)? {
            CommandResult::Ran(output) if output.status == 0 => {
                Ok(output.stdout.trim_end_matches('\n').into())
            }
            CommandResult::Ran(output) => Err(output.stderr.trim_end().into()),
            CommandResult::TooMuchOutput => Err("mktemp printed too much".into()),
            CommandResult::Forbidden => Err("creating a file needs --allow-system".into()),
            CommandResult::Failed(reason) => Err(reason),
        })
    }

    /// Appends to a log file, creating it if need be. Returns `None` if this host writes no files;
    /// the machine then prints the text on the console.
    fn append_to_file(&mut self, _path: &str, _text: &str) -> Option<io::Result<()>> {
        None
    }

    fn current_dir(&mut self) -> PathBuf;

    fn find_file(&mut self, search: Search<'_>) -> Result<Text, FileError>;

    fn file_exists(&mut self, search: Search<'_>) -> bool;

    fn time(&mut self, clock: Clock<'_>) -> DateTime;
}
