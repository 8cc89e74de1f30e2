//! Warnings and errors, in GNU's words, and the exit status that they lead to.

use std::collections::VecDeque;

use crate::engine::{Context, Halt, Resume};
use crate::lang::m4::options::Options;
use crate::lang::m4::sources::{Place, Sources};
use crate::source::FileError;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Severity {
    /// It changes the exit status only under `-E`.
    Warning,
    /// It makes the exit status 1.
    Error,
}

#[derive(Debug, Clone)]
pub struct Message {
    pub text: String,
    /// Why a file could not be read, if that is the subject.
    pub cause: Option<FileError>,
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self { text, cause: None }
    }
}

impl Message {
    /// `action` is as in `cannot open`.
    pub fn about_file(action: &str, name: &str, error: FileError) -> Self {
        Self {
            text: format!("cannot {action} `{name}': {}", reason(&error)),
            cause: Some(error),
        }
    }
}

/// The C library's words for why a file could not be read.
pub fn reason(error: &FileError) -> String {
    match error {
        FileError::NotFound { .. } => "No such file or directory".into(),
        FileError::Folder(_) => "Is a directory".into(),
        FileError::TooLarge(_) => "File too large".into(),
        FileError::Unreadable { cause, .. } => without_error_number(cause).into(),
        _ => error.to_string(),
    }
}

/// The text of an `io::Error` as `strerror` gives it.
pub fn without_error_number(text: &str) -> &str {
    text.split(" (os error").next().unwrap_or(text)
}

/// A message as GNU m4 prints it.
pub fn classic(sources: &Sources, place: Place, text: &str) -> String {
    match place.line {
        0 => format!("m4: {text}\n"),
        line => format!("m4:{}:{line}: {text}\n", sources.name(place.source)),
    }
}

#[derive(Clone)]
pub struct Messages {
    is_classic: bool,
    fatal_warnings: usize,
    status: u8,
    /// Those that are still to be reported as steps.
    queue: VecDeque<(Severity, Message)>,
}

impl Messages {
    pub fn new(options: &Options) -> Self {
        Self {
            is_classic: options.classic_messages,
            fatal_warnings: options.fatal_warnings,
            status: 0,
            queue: VecDeque::new(),
        }
    }

    pub fn status(&self) -> u8 {
        self.status
    }

    /// As `m4exit`: 0 keeps an earlier failure.
    pub fn set_status(&mut self, status: u8) {
        if status != 0 {
            self.status = status;
        }
    }

    /// Prints a message or queues it. Returns `Halt::Finished` if `-E` was given twice.
    #[cold]
    pub fn add(
        &mut self,
        cx: &mut Context<'_>,
        (sources, place): (&Sources, Place),
        severity: Severity,
        message: Message,
    ) -> Resume {
        let severity = if self.fatal_warnings > 0 {
            Severity::Error
        } else {
            severity
        };
        match self.is_classic {
            true => cx.print(&classic(sources, place, &message.text), None),
            false => self.queue.push_back((severity, message)),
        }
        if severity == Severity::Error {
            self.status = 1;
        }
        match self.fatal_warnings {
            0 | 1 => Ok(()),
            _ => Err(Halt::Finished),
        }
    }

    #[inline]
    pub fn has_queue(&self) -> bool {
        !self.queue.is_empty()
    }

    pub fn next(&mut self) -> Option<(Severity, Message)> {
        self.queue.pop_front()
    }

    /// Drops those of a built-in that will be run again.
    pub fn clear(&mut self) {
        self.queue.clear();
    }
}
