//! The commands of the debugger.

use std::path::Path;
use std::time::{Duration, Instant};

use super::analysis::{Baseline, Cutoff, Diff, Execution, Task, explain_undefined};
use super::breakpoints::{Breakpoint, Breakpoints, HitAction, Trigger};
use super::caveats;
use super::displays::Displays;
use super::error::DebugError;
use super::evaluate::Evaluator;
use super::history::{Asking, Recording, Request};
use super::loops::{LoopTable, loop_table};
use super::navigator::{Move, Navigator, Progress};
use super::options::Options;
use super::source_line::SourceLine;
use super::stop::{Reason, Stop};
use super::view::View;
use crate::engine::{Channel, Limits, Query};
use crate::host::{OutputError, output_format, write_output};
use crate::program::{Error, Program};
use crate::source::{Charset, Text};

/// A breakpoint that has been set.
#[derive(Debug)]
pub struct Added {
    pub number: usize,
    /// Why it may never fire.
    pub caveats: Vec<String>,
}

/// The result of `print` or `expand`.
#[derive(Debug)]
pub struct Evaluated {
    pub value: String,
    /// What is known of the text, if it is a name that is not defined.
    pub remark: Option<String>,
}

pub struct Debugger {
    program: Program,
    execution: Execution,
    breakpoints: Breakpoints,
    displays: Displays,
    navigator: Navigator,
    /// Whether a move that is under way has yet to be given the changed breakpoints.
    have_breakpoints_changed: bool,
    baseline: Option<Baseline>,
    generation: usize,
}

impl Debugger {
    /// The run is at step 0. If [`Debugger::is_moving`], it is on its way past a system library.
    pub fn start(mut program: Program, options: Options) -> Result<Self, Error> {
        let loaded = program.load(true)?;
        let execution = Execution::new(Recording::new(&program, loaded), options);
        Ok(Self {
            navigator: Navigator::new(Reason::Start.into(), &execution),
            execution,
            program,
            breakpoints: Breakpoints::default(),
            displays: Displays::default(),
            have_breakpoints_changed: false,
            baseline: None,
            generation: 0,
        })
    }

    pub fn view(&self) -> View<'_> {
        View::new(&self.execution, &self.navigator.position)
    }

    /// It grows with each reload, after which step numbers mean something else and tasks are void.
    pub fn generation(&self) -> usize {
        self.generation
    }

    /// Starts a move, in place of one that is under way. [`Debugger::work`] makes it.
    pub fn begin(&mut self, wanted: Move) -> Result<(), DebugError> {
        if let Move::Until(trigger) = &wanted {
            self.check_line(trigger)?;
        }
        self.have_breakpoints_changed = false;
        self.navigator
            .begin(wanted, &mut self.execution, &self.breakpoints)
    }

    /// Whether a move has been begun and has not reported its end. It may be waiting for an answer.
    pub fn is_moving(&self) -> bool {
        self.navigator.is_moving()
    }

    /// The step that the move has come to.
    pub fn move_progress(&self) -> Option<u64> {
        self.navigator.move_progress(&self.execution)
    }

    /// Works on the move until it has something to report, it needs an answer, or the time is up.
    /// Breakpoints that were changed since the last call apply from here on.
    pub fn work(&mut self, time: Duration) -> Option<Progress> {
        let started = Instant::now();
        self.execution.asking = self.foreground_asking();
        if std::mem::take(&mut self.have_breakpoints_changed) {
            self.navigator
                .update_breakpoints(&self.execution, &self.breakpoints);
        }
        while self.is_moving() && self.request().is_none() {
            let progress = self
                .navigator
                .proceed(&mut self.execution, &mut self.breakpoints);
            if progress.is_some() || started.elapsed() >= time {
                return progress;
            }
        }
        None
    }

    /// Ends the move where it is, and withdraws a request. No more [`Progress`] is reported for it;
    /// the log messages that were still to come are returned instead.
    pub fn interrupt(&mut self) -> Vec<String> {
        let was_waiting = self.execution.recording.journal.request.take().is_some();
        self.navigator
            .interrupt(was_waiting, &self.execution, &mut self.breakpoints)
    }

    /// What the move or the task needs from the user. The answer resumes it.
    pub fn request(&self) -> Option<&Request> {
        self.execution.recording.journal.request.as_ref()
    }

    /// A line with its line ending, or `None` for the end of the input.
    pub fn answer_line(&mut self, line: Option<String>) {
        self.execution.recording.journal.answer_line(line);
    }

    pub fn answer_permission(&mut self, is_granted: bool) {
        self.execution
            .recording
            .journal
            .answer_permission(is_granted);
    }

    /// The encoding in which lines of input are expected.
    pub fn charset(&self) -> Option<Charset> {
        self.execution.recording.journal.system.charset()
    }

    /// Does one slice of a task that the user asked for. It may run shell commands that are
    /// allowed.
    pub fn poll<T: 'static>(&mut self, task: &mut Task<T>) -> Option<T> {
        self.execution.asking = self.foreground_asking();
        task.proceed(&mut self.execution)
    }

    /// Does one slice of a task that the user did not ask for, and so asks and runs nothing.
    pub fn poll_in_background<T: 'static>(&mut self, task: &mut Task<T>) -> Option<T> {
        self.execution.asking = Asking::Never;
        task.proceed(&mut self.execution)
    }

    /// Runs one slice ahead, asking and running nothing. Returns whether there was anything to do.
    pub fn run_ahead(&mut self) -> bool {
        self.execution.asking = Asking::Never;
        !self.execution.run_ahead(u64::MAX)
    }

    /// Lets running ahead go on past the input or the shell command that it stopped at. That makes
    /// a [`Request`], unless commands are allowed.
    pub fn unblock(&mut self) {
        if matches!(
            self.execution.cutoff(),
            Some(Cutoff::Input | Cutoff::Command(_))
        ) {
            self.execution.asking = Asking::User;
            self.execution.run_ahead(u64::MAX);
        }
    }

    pub fn select_frame(&mut self, frame: usize) -> Result<(), DebugError> {
        let outermost = self.view().depth() - 1;
        if frame > outermost {
            return Err(DebugError::NoSuchFrame { frame, outermost });
        }
        self.navigator.position.selected = frame;
        Ok(())
    }

    /// Evaluates a text as `frame` sees it. The run does not change.
    pub fn evaluate(
        &self,
        frame: usize,
        query: Query,
        text: &str,
    ) -> Task<Result<Evaluated, DebugError>> {
        let (view, recording, text) = (self.view(), &self.execution.recording, text.to_owned());
        let mut evaluation = Evaluator::new(recording).start(
            recording.machine(),
            view.index(frame),
            query,
            &Text::built("command", &text),
        );
        let result = Task::new(move |_| evaluation.proceed());
        result.then(move |result, execution| {
            // An undefined name is an error in some languages, and expands to itself in others.
            let word = text.trim_matches(|c: char| !c.is_alphanumeric() && c != '_');
            let is_name = word.starts_with(char::is_alphabetic)
                && word
                    .chars()
                    .all(|it| execution.recording.machine().is_name_character(it));
            let is_undefined = query == Query::Value
                && is_name
                && result.as_ref().ok().is_none_or(|value| *value == text);
            let remark = match is_undefined && execution.asking != Asking::Never {
                true => explain_undefined(word.into(), execution.recording.run().clone()),
                false => Task::ready(None),
            };
            remark.map(|remark| match result {
                Ok(value) => Ok(Evaluated { value, remark }),
                Err(cause) => Err(DebugError::Evaluation {
                    text,
                    cause,
                    remark,
                }),
            })
        })
    }

    /// The last rounds of the running loop, or the last calls of the innermost recursion.
    pub fn loop_table(&mut self) -> Option<LoopTable> {
        let subject = self
            .navigator
            .position
            .stop
            .diagnosis()
            .map(|diagnosis| diagnosis.subject);
        loop_table(subject, &mut self.execution.recording)
    }

    /// Compares the whole output with the one before the last reload.
    pub fn diff(&self) -> Result<Task<Diff>, DebugError> {
        self.baseline
            .clone()
            .map(Baseline::diff)
            .ok_or(DebugError::NothingToCompare)
    }

    /// The whole output so far, written as `run -o` writes it.
    pub fn save_output(&self, path: &Path) -> Result<(), OutputError> {
        let recording = &self.execution.recording;
        let sources: Vec<_> = self
            .view()
            .files()
            .filter_map(|text| text.buffer().path())
            .collect();
        let format = output_format(&recording.setup.inputs, &recording.journal.system);
        write_output(
            path,
            recording.whole_text(Channel::Output).text,
            format,
            &sources,
        )
    }

    pub fn breakpoints(&self) -> &Breakpoints {
        &self.breakpoints
    }

    pub fn breakpoints_mut(&mut self) -> &mut Breakpoints {
        self.have_breakpoints_changed = true;
        &mut self.breakpoints
    }

    pub fn add_breakpoint(
        &mut self,
        trigger: Trigger,
        condition: Option<&str>,
        action: HitAction,
    ) -> Result<Added, DebugError> {
        self.check_line(&trigger)?;
        self.execution.asking = Asking::Never;
        let mut caveats = Vec::from_iter(match &trigger {
            Trigger::Name(name) | Trigger::Watch(name) if !caveats::is_known(name, self.view()) => {
                Some(caveats::unknown_name(name, &mut self.execution))
            }
            Trigger::Line(line) if self.files_with(line).next().is_none() => {
                Some("no such file is read yet".into())
            }
            _ => None,
        });
        caveats.extend(condition.and_then(|condition| {
            self.execution
                .recording
                .machine()
                .condition_warning(condition)
        }));
        Ok(Added {
            number: self.breakpoints_mut().add(trigger, condition, action),
            caveats,
        })
    }

    /// A breakpoint on the same line or name, however that was written.
    pub fn find_breakpoint(&self, trigger: &Trigger) -> Option<&Breakpoint> {
        self.breakpoints
            .list()
            .iter()
            .find(|set| match (&set.trigger, trigger) {
                (Trigger::Name(set), Trigger::Name(name))
                | (Trigger::Watch(set), Trigger::Watch(name)) => {
                    (self.view().language().same_name)(set, name)
                }
                (Trigger::Line(set), Trigger::Line(line)) if set.line == line.line => {
                    set == line || self.files_with(set).any(|file| line.is_in(file.buffer()))
                }
                _ => false,
            })
    }

    pub fn displays(&self) -> &Displays {
        &self.displays
    }

    pub fn displays_mut(&mut self) -> &mut Displays {
        &mut self.displays
    }

    pub fn options(&self) -> &Options {
        &self.execution.options
    }

    pub fn set_options(&mut self, options: Options) {
        self.execution.options = options;
        self.execution.forget_results();
    }

    /// A run that a limit had ended can go on after this.
    pub fn set_limits(&mut self, limits: Limits) {
        if limits != self.program.limits {
            self.program.limits = limits;
            self.execution.recording.set_limits(limits);
            self.execution.forget_results();
            self.navigator.position = Stop::plain(&self.execution.recording).into();
        }
    }

    /// Reads the files again, and goes to the start, as [`Move::Restart`] does. If they cannot be
    /// read, the old run stays.
    pub fn reload(&mut self) -> Result<(), DebugError> {
        let loaded = self.program.load(true).map_err(DebugError::Reload)?;
        for old in self.execution.recording.journal.files.texts() {
            let path = old.buffer().path().filter(|path| path.is_file());
            if let Some(new) = path.and_then(|path| loaded.system.read(path).ok()) {
                self.breakpoints.follow_edit(old.buffer(), new.buffer());
            }
        }
        let execution = Execution::new(
            Recording::new(&self.program, loaded),
            self.options().clone(),
        );
        self.baseline = Some(Baseline::new(std::mem::replace(
            &mut self.execution,
            execution,
        )));
        self.generation += 1;
        let stop = Reason::Start.with("the files have been read again".into());
        self.navigator = Navigator::new(stop, &self.execution);
        self.navigator.report_stop();
        Ok(())
    }

    fn foreground_asking(&self) -> Asking {
        if self.options().asks_ahead {
            Asking::User
        } else {
            Asking::IfAllowed
        }
    }

    fn files_with<'a>(&'a self, line: &'a SourceLine) -> impl Iterator<Item = &'a Text> {
        self.view().files().filter(|text| line.is_in(text.buffer()))
    }

    /// Refuses a line beyond the end of its file.
    fn check_line(&self, trigger: &Trigger) -> Result<(), DebugError> {
        let Trigger::Line(wanted) = trigger else {
            return Ok(());
        };
        match self
            .files_with(wanted)
            .map(|text| text.buffer().last_line())
            .max()
        {
            Some(lines) if lines < wanted.line => Err(DebugError::NoSuchLine {
                file: wanted.file.clone(),
                line: wanted.line,
                lines,
            }),
            _ => Ok(()),
        }
    }
}
