//! The sources and the files that they include.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::Processor;
use super::frame::{Stage, Task};
use super::pass::{Pass, Sink};
use crate::engine::{Context, Diagnostic, Event, Halt, Resume, StepKind};
use crate::lang::mp::builtin::{Action, Builtin, INCLUDE_CONTROL};
use crate::lang::mp::fault::{Fatal, Fault};
use crate::lang::mp::options::is_file_name;
use crate::lang::mp::syntax::{trim, turns_macros_off};
use crate::source::{CaseRule, FileError, Search, Text, Value, clip};

/// The files that may be open below the source.
const DEEPEST_INCLUDE: usize = 13;
const CTRL_Z: u8 = 0x1A;

#[derive(Clone)]
pub struct OpenFile {
    pub text: Text,
    pub name: Rc<str>,
    pub frame: usize,
    /// The start of the first line that may still be listed.
    pub unlisted: usize,
}

impl OpenFile {
    pub fn new(text: &Text, frame: usize) -> Self {
        Self {
            text: text.clone(),
            name: text.buffer().short_name().into(),
            frame,
            unlisted: 0,
        }
    }
}

impl Processor {
    pub(super) fn source(&self) -> &Text {
        &self.settings.sources[self.sources_begun.saturating_sub(1)]
    }

    /// The innermost file that is being read.
    pub(super) fn file(&self) -> &OpenFile {
        &self.files[self.files.len() - 1]
    }

    pub(super) fn begin_source(&mut self, source: &Text) {
        self.sources_begun += 1;
        self.is_switched_off = self.dialect().is_mpl() && turns_macros_off(source.as_str());
        self.files.clear();
        self.pass = Pass::over(source, Sink::Output, 0);
        self.top_mut().outer = self.pass.clone();
        self.note_file(source);
    }

    /// Takes the pass that has just been begun for one over a file.
    fn note_file(&mut self, file: &Text) {
        self.files.push(OpenFile::new(file, self.top_index()));
        if self.dialect().is_mpl()
            && let Some(length) = memchr::memchr(CTRL_Z, file.as_str().as_bytes())
        {
            self.pass.turn_to(self.pass.at..self.pass.at + length);
        }
        if self.is_switched_off {
            self.pass.plain_until = self.pass.end;
        }
    }

    pub(super) fn end_file(&mut self, cx: &mut Context<'_>) -> Resume {
        let end = self.pass.end..self.pass.end;
        if self.top_index() == 0 {
            return self.end_source(cx, end);
        }
        if self.dialect().is_mpl() && self.lines.present_column(cx) > 0 {
            self.deliver(cx, "\n", end.clone())?;
            let tell = || format!("{} gets the line end that it lacks", self.file().name);
            return cx.step(
                self,
                StepKind::Effect,
                || Event::at(self.pass.span(end)),
                tell,
            );
        }
        self.files.pop();
        self.pop();
        Ok(())
    }

    fn end_source(&mut self, cx: &mut Context<'_>, end: Range<usize>) -> Resume {
        if let Some(next) = self.settings.sources.get(self.sources_begun).cloned() {
            self.begin_source(&next);
            return Ok(());
        }
        let end = self.pass.span(end);
        if !self.lines.finish(cx, end) {
            return Err(Halt::Finished);
        }
        cx.step(
            self,
            StepKind::Effect,
            || Event::at(end),
            || "the last line is written".into(),
        )
    }

    /// INCLUDE, or MACROLIB.
    pub(super) fn include(&mut self, cx: &mut Context<'_>, builtin: &Builtin) -> Resume {
        let is_library = builtin.action == Action::Macrolib;
        let written = trim(self.operand(0));
        if let Sink::Operand(frame) = self.pass.sink {
            let note = format!(
                "its text would go into {}, not to the output",
                self.purpose_of(frame)
            );
            return self.reject(cx, Fault::IncludeInArgument, |error| error.note(note));
        }
        if let Some(fault) = self.obstacle_to_including(written) {
            return self.reject(cx, fault, |error| error);
        }
        let options = &self.settings.options;
        let name = match if is_library {
            &options.library_folder
        } else {
            &options.include_folder
        } {
            Some(folder) => format!(
                "{folder}{}",
                written.rsplit(['/', '\\', ':']).next().unwrap_or(written)
            ),
            None => written.into(),
        };
        self.open_file(
            cx,
            builtin.name,
            &name,
            if is_library {
                Sink::Nowhere
            } else {
                self.pass.sink
            },
        )
    }

    /// MPL's `$INCLUDE`, whose line has just been taken out of the output.
    pub(super) fn obey_control_line(
        &mut self,
        cx: &mut Context<'_>,
        line: Range<usize>,
        name: &str,
    ) -> Resume {
        if let Some(fault) = self.obstacle_to_including(name) {
            return cx.error(self, self.diagnose(&fault, self.pass.place(line)));
        }
        let trail = self.pass.trail;
        self.push(Task::Builtin(&INCLUDE_CONTROL), Stage::Acting, line, false);
        self.top_mut().outer.trail = trail;
        self.names.push_value(|| Value::built("file name", name));
        cx.step(
            self,
            StepKind::Builtin,
            || self.event(),
            || format!("$INCLUDE({}) is obeyed", clip(name, 60)),
        )
    }

    fn obstacle_to_including(&self, name: &str) -> Option<Fault> {
        if !is_file_name(name) {
            return Some(Fault::BadFileName);
        }
        (self.files.len() > DEEPEST_INCLUDE).then_some(Fault::IncludeTooDeep)
    }

    /// Makes the innermost frame that of a file.
    fn open_file(&mut self, cx: &mut Context<'_>, opener: &str, name: &str, sink: Sink) -> Resume {
        let file = match cx.host().find_file(search(name, &self.folders())) {
            Ok(file) => file,
            Err(error) => return Err(self.fail_to_open(cx, name, &error)),
        };
        self.top_mut().task = Task::File;
        self.go_away_to(&file, Stage::File);
        self.pass.sink = sink;
        self.note_file(&file);
        let event = || Event::at(self.top().call_span()).named(opener);
        cx.step(self, StepKind::Effect, event, || {
            format!("{opener} opens {}", clip(&file.buffer().name(), 80))
        })
    }

    fn fail_to_open(&self, cx: &mut Context<'_>, name: &str, error: &FileError) -> Halt {
        let fatal = Fatal::of_input(name, error).to_string();
        let diagnostic = Diagnostic::new(&fatal, self.top().call_span()).because(error);
        cx.fail(
            self,
            Diagnostic {
                classic: Some(fatal),
                ..diagnostic
            },
        )
    }

    /// Where a relative name is sought: the current folder, the including file's, then those given with -I.
    fn folders(&self) -> Vec<PathBuf> {
        let beside = self
            .file()
            .text
            .buffer()
            .path()
            .and_then(Path::parent)
            .map(Path::to_owned);
        [PathBuf::new()]
            .into_iter()
            .chain(beside)
            .chain(self.settings.include_folders.iter().cloned())
            .collect()
    }

    pub(super) fn exist(&mut self, cx: &mut Context<'_>) -> Resume {
        let name = trim(self.operand(0));
        if !is_file_name(name) {
            return self.reject(cx, Fault::BadFileName, |error| error);
        }
        let exists = cx.host().file_exists(search(name, &self.folders()));
        self.give(cx, self.dialect().truth(exists), Self::subject)
    }
}

fn search<'a>(name: &'a str, folders: &'a [PathBuf]) -> Search<'a> {
    Search {
        name,
        folders,
        case: CaseRule::AfterAllFolders,
    }
}
