//! The commands of the debugger.

use std::collections::VecDeque;
use std::path::Path;
use std::time::{Duration, Instant};

use super::analysis::{Baseline, Cutoff, Diff, Execution, OutputPosition, Task, explain_undefined};
use super::breakpoints::{Breakpoint, Breakpoints, HitAction, Trigger};
use super::caveats;
use super::displays::Displays;
use super::error::DebugError;
use super::evaluate::Evaluator;
use super::history::{Asking, Recording, Request};
use super::loops::{LoopMonitor, LoopTable, Subject, Target, loop_table};
use super::options::Options;
use super::source_line::SourceLine;
use super::stepping::{
    AfterWarnings, Backward, Direction, Forward, Goal, Motion, Seek, SkipFilter, StepMode,
    StopFinder, Why,
};
use super::stop::{Reason, Stop};
use super::view::{Position, View};
use crate::engine::{Channel, Limits, Query};
use crate::host::{OutputError, output_format, write_output};
use crate::program::{Error, Program};
use crate::source::{Charset, Text};

/// Moves that `undo` can take back.
const MAX_UNDO: usize = 1000;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Move {
    /// A stepping command, repeated this many times.
    Step(StepMode, Direction, u64),
    Until(Trigger),
    /// To a step by its number; one that is too large means the end.
    Goto(u64),
    /// To the start, or past a system library to the first step in the user's files.
    Restart,
    /// To the step that wrote a character.
    Why(OutputPosition),
    /// Back to where the run was before the last move.
    Undo,
}

/// What a slice of a move came to.
#[derive(Debug)]
pub enum Progress {
    /// A log point was hit, and the move goes on.
    Logged(String),
    /// The move is over; [`View::stop`] says why.
    Stopped,
    /// The move cannot be made, and the run is where it was.
    Failed(DebugError),
}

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

struct ActiveMove {
    motion: Box<dyn Motion>,
    /// The step and the position that it started from.
    from: (u64, Position),
    /// The length of the output at its start, if all that it writes counts as new.
    written: Option<usize>,
    can_be_undone: bool,
    tests_breakpoints: bool,
    /// The reason that its stop is given, whatever the motion says.
    reason: Option<Reason>,
}

pub struct Debugger {
    program: Program,
    execution: Execution,
    breakpoints: Breakpoints,
    displays: Displays,
    position: Position,
    active: Option<ActiveMove>,
    /// What a move has to report, the next first.
    progress: VecDeque<Progress>,
    undo: VecDeque<(u64, Position)>,
    /// The last loop that was proven endless or explained, and its step. Going on from there dismisses it.
    last_diagnosed: Option<(u64, Subject)>,
    baseline: Option<Baseline>,
    generation: usize,
}

impl Debugger {
    /// The run is at step 0. If [`Debugger::is_moving`], it is on its way past a system library.
    pub fn start(mut program: Program, options: Options) -> Result<Self, Error> {
        let loaded = program.load(true)?;
        let mut debugger = Self {
            execution: Execution::new(Recording::new(&program, loaded), options),
            program,
            breakpoints: Breakpoints::default(),
            displays: Displays::default(),
            position: Stop::from(Reason::Start).into(),
            active: None,
            progress: VecDeque::new(),
            undo: VecDeque::new(),
            last_diagnosed: None,
            baseline: None,
            generation: 0,
        };
        debugger.pass_library();
        Ok(debugger)
    }

    pub fn view(&self) -> View<'_> {
        View::new(&self.execution, &self.position)
    }

    /// It grows with each reload, after which step numbers mean something else and tasks are void.
    pub fn generation(&self) -> usize {
        self.generation
    }

    /// Starts a move, in place of one that is under way. [`Debugger::work`] makes it.
    pub fn begin(&mut self, wanted: Move) -> Result<(), DebugError> {
        let recording = &self.execution.recording;
        let (mut written, can_be_undone) = (None, wanted != Move::Undo);
        let tests_breakpoints = matches!(wanted, Move::Step(..) | Move::Until(_));
        let motion: Box<dyn Motion> = match wanted {
            Move::Step(_, _, 0) => {
                self.progress.push_back(Progress::Stopped);
                return Ok(());
            }
            Move::Step(mode, direction, count) => {
                written = (mode != StepMode::Continue).then(|| recording.run().written());
                self.stepping(mode, direction, count, None)
            }
            Move::Until(trigger) => {
                self.check_line(&trigger)?;
                self.stepping(StepMode::Continue, Direction::Forward, 1, Some(trigger))
            }
            Move::Goto(step) => Box::new(Seek::to(step)),
            Move::Restart => {
                let from = (recording.step(), self.position.clone());
                while !self.execution.recording.approach(0) {}
                self.position = Stop::from(Reason::Start).into();
                self.remember(from);
                if !self.pass_library() {
                    self.active = None;
                    self.progress.push_back(Progress::Stopped);
                }
                return Ok(());
            }
            Move::Why(position) => Box::new(Why::new(position)),
            Move::Undo => {
                let (step, position) = self.undo.pop_back().ok_or(DebugError::NothingToUndo)?;
                Box::new(Seek {
                    step,
                    stop: Some(position.stop),
                })
            }
        };
        let from = (
            recording.step(),
            std::mem::replace(&mut self.position, Stop::plain(recording).into()),
        );
        self.active = Some(ActiveMove {
            motion,
            from,
            written,
            can_be_undone,
            tests_breakpoints,
            reason: None,
        });
        Ok(())
    }

    /// Whether a move has been begun and has not reported its end. It may be waiting for an answer.
    pub fn is_moving(&self) -> bool {
        self.active.is_some() || !self.progress.is_empty()
    }

    /// The step that the move has come to.
    pub fn move_progress(&self) -> Option<u64> {
        Some(
            self.active
                .as_ref()?
                .motion
                .progress(&self.execution.recording),
        )
    }

    /// Works on the move until it has something to report, it needs an answer, or the time is up.
    pub fn work(&mut self, time: Duration) -> Option<Progress> {
        let started = Instant::now();
        self.execution.asking = self.foreground_asking();
        while self.progress.is_empty()
            && self.request().is_none()
            && let Some(active) = &mut self.active
        {
            let result = active.motion.proceed(&mut self.execution);
            self.progress
                .extend(active.motion.take_log().into_iter().map(Progress::Logged));
            if let Some(result) = result.transpose() {
                self.end_move(result);
            } else if started.elapsed() >= time {
                break;
            }
        }
        self.progress.pop_front()
    }

    /// Ends the move where it is, and withdraws a request. No [`Progress`] is reported for it.
    pub fn interrupt(&mut self) {
        let was_waiting = self.execution.recording.journal.request.take().is_some();
        if self.active.is_some() {
            let plain = Stop::plain(&self.execution.recording);
            self.end_move(Ok(match plain.reason {
                _ if was_waiting => Reason::Input.into(),
                Reason::Step => Reason::Paused.into(),
                _ => plain,
            }));
        }
        self.progress.clear();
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

    /// Does one slice of a task that the user asked for. It may run shell commands that are allowed.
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
        self.position.selected = frame;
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
            let word = text.trim_matches(|own: char| !own.is_alphanumeric() && own != '_');
            let is_name = word.starts_with(char::is_alphabetic)
                && word.chars().all(|own| own.is_alphanumeric() || own == '_');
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
            number: self.breakpoints.add(trigger, condition, action),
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
            self.position = Stop::plain(&self.execution.recording).into();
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
        (self.active, self.last_diagnosed) = (None, None);
        self.undo.clear();
        self.position = Reason::Start
            .with("the files have been read again".into())
            .into();
        if !self.pass_library() {
            self.progress.push_back(Progress::Stopped);
        }
        Ok(())
    }

    /// From step 0, begins a move to the user's first line, if a system library comes before it.
    fn pass_library(&mut self) -> bool {
        let recording = &self.execution.recording;
        if !recording
            .machine()
            .is_library(recording.machine().frame(0).call.buffer)
            || self.options().shows_library
        {
            return false;
        }
        let goal = Goal::new(StepMode::Into, Direction::Forward, 1, recording, 0);
        let skip = SkipFilter::new(recording.language, Vec::new(), true);
        let finder = StopFinder::new(goal, &Breakpoints::default(), skip, recording);
        let loops = LoopMonitor::new(self.options().thresholds, None, Target::of(recording));
        let motion = Box::new(Forward::new(finder, loops, None, recording));
        let from = (0, self.position.clone());
        self.active = Some(ActiveMove {
            motion,
            from,
            written: None,
            can_be_undone: false,
            tests_breakpoints: false,
            reason: Some(Reason::Start),
        });
        true
    }

    fn stepping(
        &self,
        mode: StepMode,
        direction: Direction,
        count: u64,
        destination: Option<Trigger>,
    ) -> Box<dyn Motion> {
        let (recording, position) = (&self.execution.recording, &self.position);
        let mut breakpoints = self.breakpoints.clone();
        let destination =
            destination.map(|trigger| breakpoints.add(trigger, None, HitAction::Stop));
        let is_over_call = (mode, direction) == (StepMode::Over, Direction::Forward)
            && position.stop.is_at_call
            && position.selected == 0;
        let frame = self
            .view()
            .index(position.selected + usize::from(is_over_call));
        let hides_library = !self.options().shows_library;
        let skip = SkipFilter::new(
            recording.language,
            breakpoints.skipped().into(),
            hides_library,
        );
        let finder = StopFinder::new(
            Goal::new(mode, direction, count, recording, frame),
            &breakpoints,
            skip,
            recording,
        );
        let motion: Box<dyn Motion> = match direction {
            Direction::Backward => Box::new(Backward::new(finder, recording)),
            Direction::Forward => {
                let dismissed = self
                    .last_diagnosed
                    .filter(|(step, _)| *step <= recording.step())
                    .map(|(_, subject)| subject);
                let loops =
                    LoopMonitor::new(self.options().thresholds, dismissed, Target::of(recording));
                Box::new(Forward::new(finder, loops, destination, recording))
            }
        };
        if breakpoints.catches(&Trigger::Warning) {
            Box::new(AfterWarnings::new(motion))
        } else {
            motion
        }
    }

    fn end_move(&mut self, result: Result<Stop, DebugError>) {
        let Some(ActiveMove {
            from,
            written,
            can_be_undone,
            reason,
            tests_breakpoints,
            ..
        }) = self.active.take()
        else {
            return;
        };
        let mut stop = match result {
            Ok(stop) => stop,
            Err(error) => {
                self.position = from.1;
                return self.progress.push_back(Progress::Failed(error));
            }
        };
        let recording = &self.execution.recording;
        match &stop.reason {
            Reason::Step => stop.reason = reason.unwrap_or(Reason::Step),
            Reason::Loop(diagnosis) if diagnosis.is_proven || diagnosis.cause.is_some() => {
                self.last_diagnosed = Some((recording.step(), diagnosis.subject))
            }
            Reason::Breakpoint(number)
                if self
                    .breakpoints
                    .get(*number)
                    .is_ok_and(|own| own.action == HitAction::StopOnce) =>
            {
                self.breakpoints.delete(*number);
            }
            _ => {}
        }
        if tests_breakpoints && matches!(stop.reason, Reason::End) {
            stop.remarks
                .extend(caveats::never_reached(&self.breakpoints));
        }
        let new_output = written.filter(|&written| recording.run().written() > written);
        let has_moved = recording.step() != from.0;
        self.position = Position {
            new_output,
            ..stop.into()
        };
        if can_be_undone && has_moved {
            self.remember(from);
        }
        self.progress.push_back(Progress::Stopped);
    }

    fn remember(&mut self, from: (u64, Position)) {
        if self.undo.len() == MAX_UNDO {
            self.undo.pop_front();
        }
        self.undo.push_back(from);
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
