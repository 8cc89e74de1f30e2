//! A recorded m4 run: its description, and the program that repeats it.

use std::fmt;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Context, Result};
use foldhash::HashMap;

use crate::cli::m4::Arguments;
use crate::cli::m4::record::{self, Entry, Invocation};
use crate::engine::{CommandOutput, CommandResult, Input};
use crate::host::Replay;
use crate::lang::m4::{M4, Options, SYSTEM_FOLDERS, Task, autoconf};
use crate::program::{Program, Source};
use crate::source::{FileError, Origin, Text, TextFormat, raw, visible_line};

pub struct RecordedRun {
    record: PathBuf,
    invocation: Invocation,
    /// In bytes. For a run that did not end, it may be a little too low.
    pub output: usize,
    has_ended: bool,
}

impl RecordedRun {
    /// The runs that are recorded in a folder, oldest first.
    pub fn all_in(folder: &Path) -> Result<Vec<Self>> {
        let mut runs = Vec::new();
        for record in record::list(folder)? {
            let mut entries = record::read(&record)?;
            let Some(Entry::Start(invocation)) = entries.next() else {
                continue;
            };
            let mut run = Self {
                record,
                invocation,
                output: 0,
                has_ended: false,
            };
            for entry in entries {
                match entry {
                    Entry::Output(bytes) => run.output = bytes,
                    Entry::End => run.has_ended = true,
                    _ => {}
                }
            }
            runs.push(run);
        }
        Ok(runs)
    }

    /// A program that reads what the run read, and gets the same results from its commands.
    pub fn program(&self) -> Result<Program> {
        let mut options = self.options()?;
        let (replay, input) = self
            .load(&options.working_folder)
            .context("cannot read the record of the run")?;
        // As one text, standard input can be shown and given breakpoints before it is read.
        let mut input = Some(input);
        let mut inputs = Vec::new();
        for task in &mut options.tasks {
            match task {
                Task::Stream(_) => {
                    let text = Text::new(input.take().unwrap_or_default(), stdin_origin());
                    inputs.push(text.clone());
                    *task = Task::Read(text);
                }
                Task::Open(name) => {
                    let text = replay.first_version(&raw::decode(name.clone()));
                    // The debugger shows the first input before the first step.
                    if let Some(text) = text.clone().filter(|_| inputs.is_empty()) {
                        *task = Task::Read(text);
                    }
                    inputs.extend(text);
                }
                _ => {}
            }
        }
        let is_library = |text: &Text| {
            let path = text.buffer().path();
            path.is_some_and(|path| options.library.iter().any(|root| path.starts_with(root)))
        };
        inputs.retain(|text| !is_library(text));
        if inputs.is_empty() {
            inputs.push(Text::new(String::new(), stdin_origin()));
        }
        Ok(Program {
            replay: Some(Rc::new(replay)),
            options: Some(Rc::new(options)),
            ..Program::of(inputs.into_iter().map(Source::Text).collect()).language(M4.id)
        })
    }

    /// One on each line.
    pub fn describe_arguments(&self) -> String {
        let lines = self.invocation.arguments.iter();
        lines.map(|word| visible_line(word) + "\n").collect()
    }

    fn options(&self) -> Result<Options> {
        let Invocation {
            arguments,
            search_path,
            ..
        } = &self.invocation;
        let words = arguments.iter().map(|word| raw::to_os(word));
        let mut options = Arguments::parse(words, search_path.as_deref().map(raw::to_os))
            .context("the record of the run is damaged")?
            .options;
        options.working_folder = self.folder();
        let is_installed = |root: &PathBuf| !Path::new(&self.invocation.folder).starts_with(root);
        options.library.extend(
            SYSTEM_FOLDERS
                .map(PathBuf::from)
                .into_iter()
                .filter(is_installed),
        );
        for folder in &mut options.include_folders {
            *folder = options.working_folder.join(&folder);
            options.library.extend(autoconf::library_in(folder));
        }
        Ok(options)
    }

    /// Relative to the current folder if it is inside that, and empty if it is the same.
    fn folder(&self) -> PathBuf {
        let folder = PathBuf::from(raw::to_os(&self.invocation.folder));
        let current = std::env::current_dir().unwrap_or_default();
        folder.strip_prefix(current).unwrap_or(&folder).into()
    }

    /// The files and commands, and standard input.
    fn load(&self, folder: &Path) -> Result<(Replay, String)> {
        let (mut replay, mut input) = (Replay::default(), String::new());
        // A file that is read twice is one buffer, so that a breakpoint in it holds both times.
        let mut files: HashMap<String, Text> = HashMap::default();
        for entry in record::read(&self.record)? {
            match entry {
                Entry::Input(text) => input += &text,
                Entry::File { name, path, text } => {
                    let known = files.remove(&path).filter(|old| old.as_str() == text);
                    let file = known.unwrap_or_else(|| {
                        let (path, format) = (folder.join(raw::to_os(&path)), TextFormat::BYTES);
                        Text::new(text.into_owned(), Origin::File { path, format })
                    });
                    replay.add_file(name.into_owned(), Ok(file.clone()));
                    files.insert(path, file);
                }
                Entry::MissingFile { name } => {
                    let (name, tried) = (name.into_owned(), Vec::new());
                    replay.add_file(name.clone(), Err(FileError::NotFound { name, tried }));
                }
                Entry::Command {
                    line,
                    stdout,
                    status,
                } => {
                    let output = CommandOutput {
                        stdout: stdout.into_owned(),
                        stderr: String::new(),
                        status,
                    };
                    replay.add_command(line.into_owned(), CommandResult::Ran(output));
                }
                Entry::Start(_) | Entry::Output(_) | Entry::End => {}
            }
        }
        // A character may have been split between two pieces.
        Ok((replay, raw::normalize(&input).into_owned()))
    }
}

fn stdin_origin() -> Origin {
    Origin::Named {
        name: Input::STDIN_NAME.into(),
        format: TextFormat::BYTES,
        first_line: 1,
    }
}

/// One line, with the inputs and without the options, of which `autom4te` passes dozens.
impl fmt::Display for RecordedRun {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name_of = |task: Task| match task {
            Task::Open(path) => raw::decode(path).rsplit('/').next().map(String::from),
            Task::Stream(_) => Some(Input::STDIN_NAME.into()),
            _ => None,
        };
        let tasks = self.options().map(|options| options.tasks);
        let names: Vec<_> = tasks.into_iter().flatten().filter_map(name_of).collect();
        let mut text = match &names[..] {
            [first, _, _, _, .., last] => format!("{first} … {last}"),
            few => few.join(" "),
        };
        let folder = self.folder();
        if folder != Path::new("") {
            text += &format!(" in {}", folder.display());
        }
        let ending = if self.has_ended { "" } else { ", did not end" };
        let text = visible_line(&text);
        let unit = if self.output == 1 { "byte" } else { "bytes" };
        write!(f, "m4 {text} ({} {unit} of output{ending})", self.output)
    }
}
