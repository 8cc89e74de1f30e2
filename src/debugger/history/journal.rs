//! The debugger's host. It asks the world each question once, and answers every replay from its journal.

use std::collections::VecDeque;
use std::time::Duration;

use jiff::civil::DateTime;

use super::files::Files;
use super::shell::RunningCommand;
use super::transcript::Transcript;
use crate::engine::{Clock, Colour, CommandResult, Diagnostic, Halt, Host, Resume};
use crate::host::System;
use crate::source::{FileError, Search, Text};

/// Errors, and lines of input, that are kept for the console. Later ones can be reached by a replay.
const KEPT_ASIDES: usize = 1000;
const MOMENT: Duration = Duration::from_millis(5);

/// What the run needs from the user before it can go on.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Request {
    Line,
    /// Leave to run this shell command.
    Permission(String),
}

/// What the console shows between the pieces of its own text.
#[derive(Debug)]
pub enum Aside {
    Error(Box<Diagnostic>),
    Input(String),
}

#[derive(Debug)]
enum Answer {
    Line(Option<String>),
    Command(CommandResult),
    File(Box<Result<Text, FileError>>),
    Exists(bool),
    Time(DateTime),
}

/// How much of the journal lies behind a run.
#[derive(Debug, Clone, Copy, Default)]
pub struct Cursor {
    answers: usize,
    output: usize,
    console: usize,
    errors: usize,
    lines: usize,
}

impl Cursor {
    pub fn asides(self) -> usize {
        self.errors.min(KEPT_ASIDES) + self.lines.min(KEPT_ASIDES)
    }
}

#[derive(Debug, Default)]
pub struct Journal {
    pub system: System,
    pub files: Files,
    pub output: Transcript,
    pub console: Transcript,
    /// Where the colour of the console text changes.
    pub colours: Vec<(usize, Option<Colour>)>,
    /// Each with the length of the console text before it.
    pub asides: Vec<(usize, Aside)>,
    pub request: Option<Request>,
    /// It runs on when the user pauses, and is waited for again when the run comes back to it.
    running: Option<RunningCommand>,
    /// The number of bytes that the pending command may print.
    max_output: usize,
    answers: Vec<Answer>,
    answered_bytes: usize,
    /// The rest of the input, once all of it is known.
    known_input: Option<VecDeque<String>>,
    allow_system: bool,
}

impl Journal {
    pub fn new(system: System, input: Option<&str>, allow_system: bool) -> Self {
        system.refuse_special_files();
        let known_input =
            input.map(|input| input.split_inclusive('\n').map(String::from).collect());
        Self {
            system,
            known_input,
            allow_system,
            ..Self::default()
        }
    }

    /// Answers a request for a line, with its line end; `None` ends the input for good.
    pub fn answer_line(&mut self, line: Option<String>) {
        if self
            .request
            .take_if(|request| *request == Request::Line)
            .is_some()
        {
            if line.is_none() {
                self.known_input = Some(VecDeque::new());
            }
            self.record(Answer::Line(line));
        }
    }

    pub fn answer_permission(&mut self, is_granted: bool) {
        if let Some(Request::Permission(command)) =
            self.request.take_if(|request| *request != Request::Line)
        {
            match is_granted {
                true => self.running = Some(RunningCommand::start(command, self.max_output)),
                false => self.record(Answer::Command(CommandResult::Forbidden)),
            }
        }
    }

    pub fn running_command(&self) -> Option<&str> {
        self.running
            .as_ref()
            .map(|running| running.command.as_str())
    }

    /// Waits a moment for the command that the run has come to.
    fn await_command(&mut self, command: &str, max_output: usize) -> Option<Answer> {
        self.max_output = max_output;
        if self.running.is_none() && !self.allow_system {
            self.request = Some(Request::Permission(command.into()));
            return None;
        }
        let printed = self
            .running
            .get_or_insert_with(|| RunningCommand::start(command.into(), max_output))
            .wait(MOMENT)?;
        self.running = None;
        Some(Answer::Command(self.system.finish_command(printed)))
    }

    pub fn host<'a>(&'a mut self, cursor: &'a mut Cursor) -> impl Host + 'a {
        JournalHost {
            journal: self,
            cursor,
        }
    }

    fn record(&mut self, answer: Answer) {
        self.answered_bytes += size_of::<Answer>();
        if let Answer::Line(Some(text))
        | Answer::Command(CommandResult::Ran(crate::engine::CommandOutput {
            stdout: text,
            ..
        })) = &answer
        {
            self.answered_bytes += text.len();
        }
        self.answers.push(answer);
    }
}

struct JournalHost<'a> {
    journal: &'a mut Journal,
    cursor: &'a mut Cursor,
}

impl JournalHost<'_> {
    /// The next answer: from the journal, or else from the world, unless that has none yet.
    fn answer(&mut self, ask: impl FnOnce(&mut Journal) -> Option<Answer>) -> Option<&Answer> {
        if self.cursor.answers >= self.journal.answers.len() {
            let answer = ask(self.journal)?;
            self.journal.record(answer);
        }
        self.cursor.answers += 1;
        self.journal.answers.get(self.cursor.answers - 1)
    }

    /// To be called when the cursor has counted the aside.
    fn keep(&mut self, aside: impl FnOnce() -> Aside) {
        if self.cursor.asides() > self.journal.asides.len() {
            self.journal.asides.push((self.cursor.console, aside()));
        }
    }
}

impl Host for JournalHost<'_> {
    fn output(&mut self, text: &str) -> Resume {
        self.journal.output.write(self.cursor.output, text);
        self.cursor.output += text.len();
        Ok(())
    }

    fn kept(&self) -> usize {
        let colours = size_of_val(self.journal.colours.as_slice());
        self.cursor.output + self.cursor.console + self.journal.answered_bytes + colours
    }

    fn console(&mut self, text: &str, colour: Option<Colour>) -> Resume {
        let Journal {
            console, colours, ..
        } = self.journal;
        if self.cursor.console == console.len()
            && colours.last().and_then(|&(_, last)| last) != colour
        {
            colours.push((console.len(), colour));
        }
        console.write(self.cursor.console, text);
        self.cursor.console += text.len();
        Ok(())
    }

    fn report(&mut self, diagnostic: &Diagnostic) -> Resume {
        self.cursor.errors += 1;
        self.keep(|| Aside::Error(Box::new(diagnostic.clone())));
        Ok(())
    }

    fn read_line(&mut self) -> Resume<Option<String>> {
        let ask = |journal: &mut Journal| {
            journal.request = journal.known_input.is_none().then_some(Request::Line);
            Some(Answer::Line(journal.known_input.as_mut()?.pop_front()))
        };
        let Some(Answer::Line(line)) = self.answer(ask) else {
            return Err(Halt::Input);
        };
        let line = line.clone();
        if let Some(line) = &line {
            self.cursor.lines += 1;
            self.keep(|| Aside::Input(line.trim_end_matches('\n').into()));
        }
        Ok(line)
    }

    fn current_dir(&mut self) -> std::path::PathBuf {
        self.journal.system.current_dir()
    }

    fn run_command(&mut self, command: &str, max_output: usize) -> Resume<CommandResult> {
        match self.answer(|journal| journal.await_command(command, max_output)) {
            Some(Answer::Command(result)) => Ok(result.clone()),
            _ => Err(Halt::Permission),
        }
    }

    fn find_file(&mut self, search: Search<'_>) -> Result<Text, FileError> {
        let ask = |journal: &mut Journal| {
            Some(Answer::File(Box::new(
                journal
                    .system
                    .find(search)
                    .inspect(|text| journal.files.note(text)),
            )))
        };
        match self.answer(ask) {
            Some(Answer::File(file)) => Result::clone(file),
            _ => self.journal.system.find(search),
        }
    }

    fn file_exists(&mut self, search: Search<'_>) -> bool {
        matches!(
            self.answer(|journal| Some(Answer::Exists(journal.system.exists(search)))),
            Some(Answer::Exists(true))
        )
    }

    fn time(&mut self, clock: Clock<'_>) -> DateTime {
        match self.answer(|journal| Some(Answer::Time(journal.system.time(clock)))) {
            Some(&Answer::Time(time)) => time,
            _ => self.journal.system.time(clock),
        }
    }
}
