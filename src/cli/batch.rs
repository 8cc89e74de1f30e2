//! The host of a run with no debugger: it streams the output and keeps nothing.

use std::fs::OpenOptions;
use std::io::{self, Stdin, Write};
use std::ops::ControlFlow;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use jiff::civil::DateTime;

use super::SOURCE_ERRORS;
use super::console::Console;
use super::sink::Sink;
use crate::engine::{
    Clock, Colour, CommandResult, Diagnostic, EventFilter, Halt, Host, Limits, Observer, Outcome,
    Resume, Run, Step, Stream,
};
use crate::host::System;
use crate::source::{FileError, LineStream, Search, Text, raw};

/// The number of steps between two checks of the clock.
pub const SLICE: u64 = 1 << 16;
/// How long output may wait in a buffer.
pub const MAX_WAIT: Duration = Duration::from_millis(50);

pub fn read_line(stdin: &mut LineStream<Stdin>, system: &System) -> Result<Option<String>> {
    stdin
        .next_line(system.charset())
        .context("cannot read standard input")
}

pub struct BatchHost {
    pub system: System,
    pub output: Sink,
    /// The further streams that have a destination.
    pub streams: Vec<(Stream, Sink)>,
    pub console: Console,
    pub allow_system: bool,
    /// Errors that the run recovered from.
    pub errors: usize,
    /// Whether standard input is the main source, whose format the output keeps.
    pub follows_stdin: bool,
    /// The warnings that are turned off.
    pub allowed: Vec<String>,
    stdin: LineStream<Stdin>,
    failure: Option<anyhow::Error>,
}

impl BatchHost {
    pub fn new(system: System, output: Sink, allow_system: bool) -> Self {
        let (console, stdin) = (Console::new(), LineStream::new(io::stdin()));
        Self {
            system,
            output,
            streams: Vec::new(),
            console,
            allow_system,
            errors: 0,
            follows_stdin: false,
            allowed: Vec::new(),
            stdin,
            failure: None,
        }
    }

    /// Runs to the end, and returns the error that ended the run early, if any.
    pub fn drive(&mut self, run: &mut Run, limits: Limits) -> Result<Option<Diagnostic>> {
        let mut flushed = Instant::now();
        let mut warnings = Warnings::default();
        loop {
            let outcome = run.advance(self, &mut warnings, limits, run.steps() + SLICE);
            for warning in warnings
                .0
                .drain(..)
                .filter(|warning| !warning.is_allowed(&self.allowed))
            {
                self.console.diagnostic(&warning);
            }
            if !matches!(outcome, Outcome::Paused) {
                return self.conclude(outcome);
            }
            if flushed.elapsed() > MAX_WAIT {
                self.flush()?;
                flushed = Instant::now();
            }
        }
    }

    /// Turns the outcome of a finished run into what [`BatchHost::drive`] returns.
    pub fn conclude(&mut self, outcome: Outcome) -> Result<Option<Diagnostic>> {
        self.failure.take().map_or_else(|| self.flush(), Err)?;
        match outcome {
            Outcome::Finished => Ok(None),
            Outcome::Limit(_, fatal) | Outcome::Failed(fatal) => Ok(Some(*fatal)),
            _ => Err(anyhow!("the run stopped before its end")),
        }
    }

    /// Reports the error that ended the run early, if any, and returns the exit status.
    pub fn status(&mut self, fatal: Option<&Diagnostic>) -> ExitCode {
        if let Some(fatal) = fatal {
            self.console.diagnostic(fatal);
        }
        if fatal.is_some() || self.errors > 0 {
            ExitCode::from(SOURCE_ERRORS)
        } else {
            ExitCode::SUCCESS
        }
    }

    /// As [`BatchHost::status`], for our own commands. They also print the machine's closing
    /// remarks, and use the exit status that the source asked for.
    pub fn finish(&mut self, run: &Run, fatal: Option<&Diagnostic>) -> ExitCode {
        let status = self.status(fatal);
        if fatal.is_some() {
            return status;
        }
        for remark in run.machine().closing_remarks() {
            self.console.line(&format!("note: {remark}"));
        }
        run.machine().exit_status().map_or(status, ExitCode::from)
    }

    fn flush(&mut self) -> Result<()> {
        self.output.flush()?;
        self.console.flush();
        self.streams
            .iter_mut()
            .try_for_each(|(_, sink)| sink.flush())
    }

    /// Keeps a failure for [`BatchHost::conclude`], and halts the machine.
    fn attempt<T>(&mut self, action: impl FnOnce(&mut Self) -> Result<T>) -> Resume<T> {
        if self.failure.is_some() {
            return Err(Halt::Host);
        }
        action(self).map_err(|error| {
            self.failure = Some(error);
            Halt::Host
        })
    }

    /// On a terminal, output and console text must appear in the order in which they were made.
    fn on_console(&mut self, write: impl FnOnce(&mut Console)) -> Resume {
        self.attempt(|host| {
            if host.output.is_terminal() || host.console.is_on_stdout {
                host.output.flush()?;
                write(&mut host.console);
                host.console.flush();
            } else {
                write(&mut host.console);
            }
            Ok(())
        })
    }
}

impl Host for BatchHost {
    fn output(&mut self, text: &str) -> Resume {
        self.attempt(|host| host.output.write(text))
    }

    fn stream(&mut self, stream: Stream, text: &str) -> Resume {
        self.attempt(
            |host| match host.streams.iter_mut().find(|(open, _)| *open == stream) {
                Some((_, sink)) => sink.write(text),
                None => Ok(()),
            },
        )
    }

    fn console(&mut self, text: &str, colour: Option<Colour>) -> Resume {
        self.on_console(|console| console.text(text, colour))
    }

    fn report(&mut self, diagnostic: &Diagnostic) -> Resume {
        self.errors += 1;
        self.on_console(|console| match &diagnostic.classic {
            Some(classic) => console.text(classic, None),
            None => console.diagnostic(diagnostic),
        })
    }

    fn read_line(&mut self) -> Resume<Option<String>> {
        self.attempt(|host| {
            // Whoever feeds the input may be waiting to see the output.
            if !host.stdin.has_line() {
                host.flush()?;
            }
            let line = read_line(&mut host.stdin, &host.system)?;
            if host.follows_stdin {
                let outputs = std::iter::once(&mut host.output)
                    .chain(host.streams.iter_mut().map(|(_, sink)| sink));
                outputs.for_each(|sink| sink.follow(host.stdin.format()));
            }
            Ok(line)
        })
    }

    fn current_dir(&mut self) -> std::path::PathBuf {
        self.system.current_dir()
    }

    fn run_command(&mut self, command: &str, max_output: usize) -> Resume<CommandResult> {
        if !self.allow_system {
            return Ok(CommandResult::Forbidden);
        }
        self.attempt(Self::flush)?;
        Ok(self.system.run_command(command, max_output))
    }

    fn append_to_file(&mut self, path: &str, text: &str) -> Option<io::Result<()>> {
        self.allow_system.then(|| {
            let mut options = OpenOptions::new();
            let mut file = options.append(true).create(true).open(raw::to_os(path))?;
            file.write_all(&raw::encode(text))
        })
    }

    fn find_file(&mut self, search: Search<'_>) -> Result<Text, FileError> {
        let text = self.system.find(search)?;
        if let Some(path) = text.buffer().path() {
            // A failure is kept, and halts the run at its next write.
            let _ = self.attempt(|host| host.output.note_input(path, text.buffer().format()));
        }
        Ok(text)
    }

    fn file_exists(&mut self, search: Search<'_>) -> bool {
        self.system.exists(search)
    }

    fn time(&mut self, clock: Clock<'_>) -> DateTime {
        // A failure is kept, and halts the run at its next write.
        let _ = self.attempt(|host| Ok(host.system.check_clock()?));
        self.system.time(clock)
    }
}

/// Collects the warnings of one slice. A machine gives none unless its linter is on.
#[derive(Default)]
struct Warnings(Vec<Diagnostic>);

impl Observer for Warnings {
    fn filter(&self) -> EventFilter {
        EventFilter::default()
    }

    fn step(&mut self, _step: &Step<'_>) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn warning(&mut self, _step: u64, warning: Diagnostic) {
        self.0.push(warning);
    }
}
