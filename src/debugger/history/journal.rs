//! The debugger's host. It asks the world each question once, and answers every replay from its journal.

use std::collections::VecDeque;

use jiff::civil::DateTime;

use super::files::Files;
use super::transcript::Transcript;
use crate::engine::{Clock, Colour, CommandResult, Diagnostic, Disk, Halt, Host, Resume};
use crate::source::{FileError, Search, Text};

/// Errors whose whole message is kept for the console. Any error can be reached again by a replay.
const KEPT_ERRORS: usize = 1000;

/// What the run needs from the user before it can go on.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Request {
    Line,
    /// Leave to run this shell command.
    Permission(String),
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
    pub errors: usize,
}

#[derive(Debug, Default)]
pub struct Journal {
    pub disk: Disk,
    pub files: Files,
    pub output: Transcript,
    pub console: Transcript,
    /// Where the colour of the console text changes.
    pub colours: Vec<(usize, Option<Colour>)>,
    /// The first errors, each with the length of the console text before it.
    pub errors: Vec<(usize, Diagnostic)>,
    pub request: Option<Request>,
    answers: Vec<Answer>,
    answered_bytes: usize,
    /// The rest of the input, once all of it is known.
    known_input: Option<VecDeque<String>>,
    allow_system: bool,
}

impl Journal {
    pub fn new(disk: Disk, input: Option<&str>, allow_system: bool) -> Self {
        let known_input = input.map(|input| input.split_inclusive('\n').map(String::from).collect());
        Self { disk, known_input, allow_system, ..Self::default() }
    }

    /// Answers a request for a line, with its line end; `None` ends the input for good.
    pub fn answer_line(&mut self, line: Option<String>) {
        if self.request.take_if(|request| *request == Request::Line).is_some() {
            if line.is_none() {
                self.known_input = Some(VecDeque::new());
            }
            self.record(Answer::Line(line));
        }
    }

    pub fn answer_permission(&mut self, is_granted: bool) {
        if let Some(Request::Permission(command)) = self.request.take_if(|request| *request != Request::Line) {
            let result = if is_granted { self.disk.run_command(&command) } else { CommandResult::Forbidden };
            self.record(Answer::Command(result));
        }
    }

    pub fn host<'a>(&'a mut self, cursor: &'a mut Cursor) -> impl Host + 'a {
        JournalHost { journal: self, cursor }
    }

    fn record(&mut self, answer: Answer) {
        self.answered_bytes += size_of::<Answer>();
        if let Answer::Line(Some(text)) | Answer::Command(CommandResult::Ran(text)) = &answer {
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
    /// The next answer: from the journal, or else from the world, unless only the user can give it.
    fn answer(&mut self, ask: impl FnOnce(&mut Journal) -> Result<Answer, Request>) -> Option<&Answer> {
        if self.cursor.answers >= self.journal.answers.len() {
            match ask(self.journal) {
                Ok(answer) => self.journal.record(answer),
                Err(request) => self.journal.request = Some(request),
            }
        }
        let answer = self.journal.answers.get(self.cursor.answers)?;
        self.cursor.answers += 1;
        Some(answer)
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
        let Journal { console, colours, .. } = self.journal;
        if self.cursor.console == console.len() && colours.last().and_then(|&(_, last)| last) != colour {
            colours.push((console.len(), colour));
        }
        console.write(self.cursor.console, text);
        self.cursor.console += text.len();
        Ok(())
    }

    fn report(&mut self, diagnostic: &Diagnostic) -> Resume {
        if self.cursor.errors == self.journal.errors.len() && self.cursor.errors < KEPT_ERRORS {
            self.journal.errors.push((self.cursor.console, diagnostic.clone()));
        }
        self.cursor.errors += 1;
        Ok(())
    }

    fn read_line(&mut self) -> Resume<Option<String>> {
        let ask = |journal: &mut Journal| {
            journal.known_input.as_mut().map(|lines| Answer::Line(lines.pop_front())).ok_or(Request::Line)
        };
        match self.answer(ask) {
            Some(Answer::Line(line)) => Ok(line.clone()),
            _ => Err(Halt::Input),
        }
    }

    fn run_command(&mut self, command: &str) -> Resume<CommandResult> {
        let ask = |journal: &mut Journal| match journal.allow_system {
            true => Ok(Answer::Command(journal.disk.run_command(command))),
            false => Err(Request::Permission(command.into())),
        };
        match self.answer(ask) {
            Some(Answer::Command(result)) => Ok(result.clone()),
            _ => Err(Halt::Permission),
        }
    }

    fn find_file(&mut self, search: Search<'_>) -> Result<Text, FileError> {
        let ask = |journal: &mut Journal| {
            Ok(Answer::File(Box::new(journal.disk.find(search).inspect(|text| journal.files.note(text)))))
        };
        match self.answer(ask) {
            Some(Answer::File(file)) => Result::clone(file),
            _ => self.journal.disk.find(search),
        }
    }

    fn file_exists(&mut self, search: Search<'_>) -> bool {
        matches!(self.answer(|_| Ok(Answer::Exists(search.find().is_ok()))), Some(Answer::Exists(true)))
    }

    fn time(&mut self, clock: Clock<'_>) -> DateTime {
        match self.answer(|journal| Ok(Answer::Time(journal.disk.time(clock)))) {
            Some(&Answer::Time(time)) => time,
            _ => self.journal.disk.time(clock),
        }
    }
}
