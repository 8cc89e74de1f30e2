//! The debugger's host. It gets each answer from the real system once, and from its journal in
//! every replay.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::time::Duration;

use jiff::civil::DateTime;

use super::files::Files;
use super::shell::RunningCommand;
use super::transcript::Transcript;
use crate::engine::{
    Channel, Clock, Colour, CommandResult, Diagnostic, Halt, Host, Resume, Stream,
};
use crate::host::System;
use crate::program::Program;
use crate::source::{FileError, Lines, Search, Text};

/// Errors, and lines of input, that are kept for the console. Later ones can be reached by a
/// replay.
const MAX_ENTRIES: usize = 1000;
const CHANNELS: usize = 2 + Channel::STREAMS.len();
const COMMAND_POLL_TIME: Duration = Duration::from_millis(5);

/// What the run needs from the user before it can go on.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Request {
    Line,
    /// Permission to run this shell command.
    Permission(String),
}

/// What a run may do about a question that the journal cannot answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Asking {
    /// It is blocked.
    Never,
    /// It runs a shell command if commands are allowed, and is blocked otherwise.
    IfAllowed,
    /// It makes a [`Request`].
    User,
}

/// What the console shows between the pieces of its own text.
#[derive(Debug)]
pub enum ConsoleEntry {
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

/// A run's position in the journal.
#[derive(Debug, Clone, Copy, Default)]
pub struct Cursor {
    answers: usize,
    lengths: [usize; CHANNELS],
    errors: usize,
    lines: usize,
}

impl Cursor {
    pub fn has_errors(self) -> bool {
        self.errors > 0
    }

    fn entries(self) -> usize {
        self.errors.min(MAX_ENTRIES) + self.lines.min(MAX_ENTRIES)
    }
}

#[derive(Debug, Default)]
pub struct Journal {
    pub system: System,
    pub files: Files,
    transcripts: [Transcript; CHANNELS],
    /// Whether the text is dropped instead of kept.
    pub discards_text: bool,
    /// Where the colour of the console text changes.
    pub colours: Vec<(usize, Option<Colour>)>,
    /// Each with the length of the console text before it.
    entries: Vec<(usize, ConsoleEntry)>,
    pub request: Option<Request>,
    /// What the last run that could not ask was blocked on.
    pub blocked_on: Option<Request>,
    /// What the user should be told at the next stop about an answer that was given.
    pub notice: Option<String>,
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
    pub fn new(system: System, program: &Program) -> Self {
        let (input, allow_system) = (program.input.as_deref(), program.allow_system);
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

    /// The first `length` bytes of a channel.
    pub fn text(&self, channel: Channel, length: usize) -> Lines<'_> {
        self.transcripts[index_of(channel)].up_to(length)
    }

    pub fn entries_before(&self, cursor: Cursor) -> &[(usize, ConsoleEntry)] {
        self.entries
            .get(..cursor.entries())
            .unwrap_or(&self.entries)
    }

    /// It grows whenever a run that was blocked may be able to go on.
    pub fn answer_count(&self) -> usize {
        self.answers.len() + usize::from(self.running.is_some())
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
    fn await_command(
        &mut self,
        asking: Asking,
        command: &str,
        max_output: usize,
    ) -> Option<Answer> {
        if let Some(result) = self.system.replayed_command(command) {
            return Some(Answer::Command(result));
        }
        self.max_output = max_output;
        if self.running.is_none() && (!self.allow_system || asking == Asking::Never) {
            self.ask(asking, Request::Permission(command.into()));
            return None;
        }
        let printed = self
            .running
            .get_or_insert_with(|| RunningCommand::start(command.into(), max_output))
            .wait(COMMAND_POLL_TIME)?;
        self.running = None;
        Some(Answer::Command(self.system.finish_command(printed)))
    }

    pub fn host<'a>(&'a mut self, cursor: &'a mut Cursor, asking: Asking) -> JournalHost<'a> {
        self.blocked_on = None;
        JournalHost {
            journal: self,
            cursor,
            asking,
        }
    }

    fn ask(&mut self, asking: Asking, request: Request) {
        match asking {
            Asking::User => self.request = Some(request),
            Asking::IfAllowed | Asking::Never => self.blocked_on = Some(request),
        }
    }

    fn record(&mut self, answer: Answer) {
        self.answered_bytes += size_of::<Answer>();
        self.answered_bytes += match &answer {
            Answer::Line(Some(text)) => text.len(),
            Answer::Command(CommandResult::Ran(output)) => {
                output.stdout.len() + output.stderr.len()
            }
            _ => 0,
        };
        self.answers.push(answer);
    }
}

fn index_of(channel: Channel) -> usize {
    match channel {
        Channel::Output => 0,
        Channel::Console => 1,
        Channel::Stream(number) => number.clamp(2, CHANNELS - 1),
    }
}

pub struct JournalHost<'a> {
    asking: Asking,
    journal: &'a mut Journal,
    cursor: &'a mut Cursor,
}

impl JournalHost<'_> {
    /// The next answer: from the journal, or else from the system, unless that has none yet.
    fn answer(&mut self, ask: impl FnOnce(&mut Journal) -> Option<Answer>) -> Option<&Answer> {
        if self.cursor.answers >= self.journal.answers.len() {
            let answer = ask(self.journal)?;
            self.journal.record(answer);
        }
        self.cursor.answers += 1;
        self.journal.answers.get(self.cursor.answers - 1)
    }

    fn length(&self, channel: Channel) -> usize {
        self.cursor.lengths[index_of(channel)]
    }

    fn write(&mut self, channel: Channel, text: &str) -> Resume {
        if !self.journal.discards_text {
            let length = &mut self.cursor.lengths[index_of(channel)];
            self.journal.transcripts[index_of(channel)].write(*length, text);
            *length += text.len();
        }
        Ok(())
    }

    /// To be called when the cursor has counted the entry.
    fn keep(&mut self, entry: impl FnOnce() -> ConsoleEntry) {
        if self.cursor.entries() > self.journal.entries.len() {
            let offset = self.length(Channel::Console);
            self.journal.entries.push((offset, entry()));
        }
    }
}

impl Host for JournalHost<'_> {
    fn output(&mut self, text: &str) -> Resume {
        self.write(Channel::Output, text)
    }

    fn stream(&mut self, stream: Stream, text: &str) -> Resume {
        match stream {
            Stream::Output(number) => self.write(Channel::Stream(number), text),
            _ => Ok(()),
        }
    }

    fn kept(&self) -> usize {
        let colours = size_of_val(self.journal.colours.as_slice());
        self.cursor.lengths.iter().sum::<usize>() + self.journal.answered_bytes + colours
    }

    fn console(&mut self, text: &str, colour: Option<Colour>) -> Resume {
        let length = self.length(Channel::Console);
        let is_new = length == self.journal.transcripts[index_of(Channel::Console)].len()
            && !self.journal.discards_text;
        if is_new && self.journal.colours.last().and_then(|&(_, last)| last) != colour {
            self.journal.colours.push((length, colour));
        }
        self.write(Channel::Console, text)
    }

    fn report(&mut self, diagnostic: &Diagnostic) -> Resume {
        self.cursor.errors += 1;
        self.keep(|| ConsoleEntry::Error(Box::new(diagnostic.clone())));
        Ok(())
    }

    fn read_line(&mut self) -> Resume<Option<String>> {
        let asking = self.asking;
        let ask = |journal: &mut Journal| {
            if journal.known_input.is_none() {
                journal.ask(asking, Request::Line);
            }
            Some(Answer::Line(journal.known_input.as_mut()?.pop_front()))
        };
        let Some(Answer::Line(line)) = self.answer(ask) else {
            return Err(Halt::Input);
        };
        let line = line.clone();
        if let Some(line) = &line {
            self.cursor.lines += 1;
            self.keep(|| ConsoleEntry::Input(line.trim_end_matches('\n').into()));
        }
        Ok(line)
    }

    fn current_dir(&mut self) -> PathBuf {
        self.journal.system.current_dir()
    }

    fn run_command(&mut self, command: &str, max_output: usize) -> Resume<CommandResult> {
        let asking = self.asking;
        match self.answer(|journal| journal.await_command(asking, command, max_output)) {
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
        if let Err(error) = self.journal.system.check_clock() {
            self.journal.notice = Some(error.to_string());
        }
        match self.answer(|journal| Some(Answer::Time(journal.system.time(clock)))) {
            Some(&Answer::Time(time)) => time,
            _ => self.journal.system.time(clock),
        }
    }
}
