//! The host of the stand-in. As in GNU m4, commands run unasked and share the standard streams.

use std::collections::VecDeque;
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, StdoutLock, Write};
use std::path::{Path, PathBuf};
use std::process::Stdio;

use jiff::civil::DateTime;

use crate::engine::{Clock, Colour, CommandOutput, CommandResult, Diagnostic, Halt, Host, Resume};
use crate::host::{System, shell};
use crate::source::{FileError, Origin, Search, Text, TextFormat, raw};

/// Bytes that are read from a stream, or written, at a time.
const BUFFER_SIZE: usize = 16 << 10;
/// A larger file cannot be included, since a device may never end.
const MAX_FILE_SIZE: u64 = 1 << 30;
/// The letters that replace the `X`s of a temporary file's template.
const RANDOM_LETTERS: usize = 6;

pub struct StandardHost {
    stdout: BufWriter<StdoutLock<'static>>,
    /// The debug file that was written last, and its name.
    log: Option<(String, BufWriter<File>)>,
    /// The inputs that are read a piece at a time, in the order in which the machine will ask.
    streams: VecDeque<Box<dyn Read>>,
    failure: Option<(&'static str, io::Error)>,
}

impl StandardHost {
    pub fn new(streams: VecDeque<Box<dyn Read>>) -> Self {
        Self {
            stdout: BufWriter::with_capacity(BUFFER_SIZE, io::stdout().lock()),
            log: None,
            streams,
            failure: None,
        }
    }

    /// Writes all that is buffered.
    pub fn flush(&mut self) -> Resume {
        let log = self.log.as_mut().map_or(Ok(()), |(_, log)| log.flush());
        self.check("error writing to debug stream", log)?;
        let result = self.stdout.flush();
        self.check("write error", result)
    }

    /// The first failure to read or write, and what it is called in a message.
    pub fn take_failure(&mut self) -> Option<(&'static str, io::Error)> {
        self.failure.take()
    }

    fn check<T>(&mut self, what: &'static str, result: io::Result<T>) -> Resume<T> {
        result.map_err(|error| {
            self.failure.get_or_insert((what, error));
            Halt::Host
        })
    }

    fn append(&mut self, path: &str, text: &str) -> io::Result<()> {
        if text.is_empty() || self.log.as_ref().is_none_or(|(open, _)| open != path) {
            let file = File::options()
                .append(true)
                .create(true)
                .open(raw::to_os(path))?;
            let _ = self.flush();
            self.log = Some((path.into(), BufWriter::with_capacity(BUFFER_SIZE, file)));
        }
        if let Some((_, log)) = &mut self.log {
            let mut result = log.write_all(&raw::encode(text));
            // Such a file shares its destination with the output or the messages.
            if path.starts_with("/dev/") {
                result = result.and(self.stdout.flush()).and_then(|()| log.flush());
            }
            let _ = self.check("error writing to debug stream", result);
        }
        Ok(())
    }
}

impl Host for StandardHost {
    fn output(&mut self, text: &str) -> Resume {
        let result = self.stdout.write_all(&raw::encode(text));
        self.check("write error", result)
    }

    /// The output is flushed first, in case both streams lead to one place.
    fn console(&mut self, text: &str, _colour: Option<Colour>) -> Resume {
        let result = self.stdout.flush();
        self.check("write error", result)?;
        let result = io::stderr().write_all(&raw::encode(text));
        self.check("write error", result)
    }

    fn report(&mut self, diagnostic: &Diagnostic) -> Resume {
        self.console(&format!("m4: {}\n", diagnostic.message), None)
    }

    /// Whatever can be had from the stream without waiting twice; not necessarily one line.
    fn read_line(&mut self) -> Resume<Option<String>> {
        // Whoever feeds the input may be waiting to see the output.
        self.flush()?;
        let Some(stream) = self.streams.front_mut() else {
            return Ok(None);
        };
        let mut chunk = vec![0; BUFFER_SIZE];
        let result = loop {
            match stream.read(&mut chunk) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result,
            }
        };
        chunk.truncate(self.check("read error", result)?);
        if chunk.is_empty() {
            self.streams.pop_front();
            return Ok(None);
        }
        Ok(Some(raw::decode(chunk)))
    }

    fn run_command(&mut self, command: &str, max_output: usize) -> Resume<CommandResult> {
        self.flush()?;
        let failed = |error: io::Error| CommandResult::Failed(error.to_string());
        Ok(read_command(command, max_output).unwrap_or_else(failed))
    }

    fn run_attached_command(&mut self, command: &str, _max: usize) -> Resume<CommandResult> {
        self.flush()?;
        Ok(match shell::command(command).status() {
            Ok(status) => CommandResult::Ran(CommandOutput {
                status: shell::status_code(status),
                ..CommandOutput::default()
            }),
            Err(error) => CommandResult::Failed(error.to_string()),
        })
    }

    fn create_temporary_file(&mut self, template: &str) -> Resume<Result<String, String>> {
        Ok(create_temporary_file(template).map_err(|error| error.to_string()))
    }

    fn append_to_file(&mut self, path: &str, text: &str) -> Option<io::Result<()>> {
        Some(self.append(path, text))
    }

    fn current_dir(&mut self) -> PathBuf {
        std::env::current_dir().unwrap_or_default()
    }

    /// If no folder has the file, the error is that of the first.
    fn find_file(&mut self, search: Search<'_>) -> Result<Text, FileError> {
        let name = raw::to_os(search.name);
        let read_in = |folder: &PathBuf| read_file(&folder.join(&name));
        read_file(Path::new(&name)).or_else(|error| {
            let mut others = search.folders.iter().skip(1);
            others.find_map(|folder| read_in(folder).ok()).ok_or(error)
        })
    }

    fn file_exists(&mut self, search: Search<'_>) -> bool {
        search.find().is_ok()
    }

    fn time(&mut self, clock: Clock<'_>) -> DateTime {
        System::default().time(clock)
    }
}

fn read_file(path: &Path) -> Result<Text, FileError> {
    let result = read_text(path);
    let path = path.to_owned();
    match result {
        Ok(None) => Err(FileError::TooLarge(path)),
        Ok(Some(text)) => {
            let format = TextFormat::BYTES;
            Ok(Text::new(text, Origin::File { path, format }))
        }
        Err(error) => {
            let cause = error.to_string();
            Err(FileError::Unreadable { path, cause })
        }
    }
}

/// `None` if the file is too large. It is decoded as it is read, so that it is held only once.
fn read_text(path: &Path) -> io::Result<Option<String>> {
    let file = File::open(path)?;
    let mut text = String::with_capacity(file.metadata()?.len().min(MAX_FILE_SIZE) as usize);
    let (mut file, mut chunk) = (file.take(MAX_FILE_SIZE + 1), [0; BUFFER_SIZE]);
    // The bytes at the start of `chunk` that may be part of a character.
    let mut held = 0;
    loop {
        let length = match file.read(&mut chunk[held..]) {
            Ok(0) => break,
            Ok(count) => held + count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Err(error) => return Err(error),
        };
        let last_three = length.saturating_sub(3)..length;
        let end = last_three
            .rev()
            .find(|&at| chunk[at] >= 0xC0)
            .unwrap_or(length);
        raw::decode_into(&mut text, &chunk[..end]);
        chunk.copy_within(end..length, 0);
        held = length - end;
    }
    raw::decode_into(&mut text, &chunk[..held]);
    Ok((file.limit() > 0).then_some(text))
}

/// Captures only the standard output.
fn read_command(command: &str, max_output: usize) -> io::Result<CommandResult> {
    let mut child = shell::command(command).stdout(Stdio::piped()).spawn()?;
    let mut stdout = Vec::new();
    if let Some(pipe) = child.stdout.take() {
        pipe.take(max_output as u64).read_to_end(&mut stdout)?;
    }
    if stdout.len() == max_output {
        child.kill().and_then(|()| child.wait())?;
        return Ok(CommandResult::TooMuchOutput);
    }
    Ok(CommandResult::Ran(CommandOutput {
        stdout: raw::decode(stdout),
        stderr: String::new(),
        status: shell::status_code(child.wait()?),
    }))
}

fn create_temporary_file(template: &str) -> io::Result<String> {
    let start =
        &template[..template.floor_char_boundary(template.len().saturating_sub(RANDOM_LETTERS))];
    let (folder, prefix) = start.split_at(start.rfind('/').map_or(0, |slash| slash + 1));
    let path = PathBuf::from(raw::to_os(if folder.is_empty() { "." } else { folder }));
    // This gives the plain reason for a missing folder, where `tempfile` would add the path.
    fs::metadata(&path)?;
    let prefix = raw::to_os(prefix);
    let mut builder = tempfile::Builder::new();
    let file = builder
        .prefix(&prefix)
        .rand_bytes(RANDOM_LETTERS)
        .tempfile_in(path)?;
    let (_, path) = file.keep()?;
    Ok(format!(
        "{folder}{}",
        raw::from_os(path.file_name().unwrap_or_default())
    ))
}
