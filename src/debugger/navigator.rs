//! Where the user is in the run, the move that is under way, and the way back for `undo`.

use std::collections::VecDeque;
use std::rc::Rc;

use super::analysis::{Execution, OutputPosition};
use super::breakpoints::{Breakpoints, HitAction, Trigger};
use super::caveats;
use super::error::DebugError;
use super::loops::{LoopMonitor, Subject, Target};
use super::stepping::{
    AfterWarnings, Backward, Direction, Forward, Goal, HiddenText, Motion, Seek, SkipFilter,
    StepMode, StopFinder, Why,
};
use super::stop::{Reason, Stop};
use super::view::{Position, View};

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

/// The result of one slice of a move.
#[derive(Debug)]
pub enum Progress {
    /// A log point was hit, and the move goes on.
    Logged(String),
    /// The move is over; [`View::stop`] says why.
    Stopped,
    /// The move cannot be made, and the run is where it was.
    Failed(DebugError),
}

struct ActiveMove {
    wanted: Move,
    motion: Box<dyn Motion>,
    /// The step and the position that it started from.
    from: (u64, Position),
    /// The length of the output at its start.
    written: usize,
}

pub struct Navigator {
    pub position: Position,
    active: Option<ActiveMove>,
    /// What the move has to report, the next first.
    progress: VecDeque<Progress>,
    undo: VecDeque<(u64, Position)>,
    /// The last loop that was proven endless or explained, and its step. Going on dismisses it.
    last_diagnosed: Option<(u64, Subject)>,
}

impl Navigator {
    /// The run must be at step 0. If a system library comes first, a move past it is begun.
    pub fn new(stop: Stop, execution: &Execution) -> Self {
        let position = Position::from(stop);
        let active = past_library(execution).map(|motion| ActiveMove {
            wanted: Move::Restart,
            motion,
            from: (0, position.clone()),
            written: 0,
        });
        Self {
            position,
            active,
            progress: VecDeque::new(),
            undo: VecDeque::new(),
            last_diagnosed: None,
        }
    }

    pub fn is_moving(&self) -> bool {
        self.active.is_some() || !self.progress.is_empty()
    }

    pub fn move_progress(&self, execution: &Execution) -> Option<u64> {
        Some(self.active.as_ref()?.motion.progress(&execution.recording))
    }

    pub fn begin(
        &mut self,
        wanted: Move,
        execution: &mut Execution,
        breakpoints: &Breakpoints,
    ) -> Result<(), DebugError> {
        let from = (execution.recording.step(), self.position.clone());
        let motion: Box<dyn Motion> = match wanted {
            Move::Step(_, _, 0) => {
                self.report_stop();
                return Ok(());
            }
            Move::Step(mode, direction, count) => {
                self.stepping((mode, direction, count), execution, breakpoints)
            }
            Move::Until(ref destination) => self.stepping(
                (StepMode::Continue, Direction::Forward, 1),
                execution,
                &breakpoints.with_destination(destination),
            ),
            Move::Goto(step) => Box::new(Seek::to(step)),
            Move::Restart => {
                // Step 0 is a checkpoint, so this takes no time.
                while !execution.recording.approach(0) {}
                past_library(execution).unwrap_or_else(|| Box::new(Seek::to(0)))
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
        self.position = Stop::plain(&execution.recording).into();
        self.active = Some(ActiveMove {
            wanted,
            motion,
            from,
            written: execution.recording.run().written(),
        });
        Ok(())
    }

    /// Reports a stop where the run is, unless a move is under way that will report its own.
    pub fn report_stop(&mut self) {
        self.progress
            .extend(self.active.is_none().then_some(Progress::Stopped));
    }

    /// Makes the move that is under way test these breakpoints from now on.
    pub fn update_breakpoints(&mut self, execution: &Execution, breakpoints: &Breakpoints) {
        match &mut self.active {
            Some(ActiveMove {
                wanted: Move::Step(..),
                motion,
                ..
            }) => motion.set_breakpoints(breakpoints, &execution.recording),
            Some(ActiveMove {
                wanted: Move::Until(destination),
                motion,
                ..
            }) => {
                motion.set_breakpoints(
                    &breakpoints.with_destination(destination),
                    &execution.recording,
                );
            }
            _ => {}
        }
    }

    /// Does one slice of the move, unless it has something to report already.
    pub fn proceed(
        &mut self,
        execution: &mut Execution,
        breakpoints: &mut Breakpoints,
    ) -> Option<Progress> {
        if self.progress.is_empty()
            && let Some(active) = &mut self.active
        {
            let result = active.motion.proceed(execution);
            self.progress
                .extend(active.motion.take_log().into_iter().map(Progress::Logged));
            match result {
                Ok(None) => {}
                Ok(Some(mut stop)) => {
                    stop.remarks
                        .extend(execution.recording.journal.notice.take());
                    self.arrive(stop, execution, breakpoints);
                    self.progress.push_back(Progress::Stopped);
                }
                Err(error) => {
                    self.position = self.active.take()?.from.1;
                    self.progress.push_back(Progress::Failed(error));
                }
            }
        }
        self.progress.pop_front()
    }

    /// Ends the move where it is. Returns the log messages that it had not reported yet.
    pub fn interrupt(
        &mut self,
        was_waiting: bool,
        execution: &Execution,
        breakpoints: &mut Breakpoints,
    ) -> Vec<String> {
        let plain = Stop::plain(&execution.recording);
        let stop = match plain.reason {
            _ if was_waiting => Reason::Input.into(),
            Reason::Step => Reason::Paused.into(),
            _ => plain,
        };
        self.arrive(stop, execution, breakpoints);
        let logged = |progress| {
            if let Progress::Logged(message) = progress {
                Some(message)
            } else {
                None
            }
        };
        self.progress.drain(..).filter_map(logged).collect()
    }

    fn stepping(
        &self,
        (mode, direction, count): (StepMode, Direction, u64),
        execution: &Execution,
        breakpoints: &Breakpoints,
    ) -> Box<dyn Motion> {
        let (recording, options, position) =
            (&execution.recording, &execution.options, &self.position);
        let is_over_call = (mode, direction) == (StepMode::Over, Direction::Forward)
            && position.stop.is_at_call
            && position.selected == 0;
        let frame =
            View::new(execution, position).index(position.selected + usize::from(is_over_call));
        let hidden = if options.shows_library {
            HiddenText::None
        } else {
            HiddenText::Library
        };
        let skip = SkipFilter::new(recording.language, breakpoints.skipped().into(), hidden);
        let finder = StopFinder::new(
            Goal::new(mode, direction, count, recording, frame),
            breakpoints,
            skip,
            recording,
        );
        let motion: Box<dyn Motion> = match direction {
            Direction::Backward => Box::new(Backward::new(finder, recording)),
            Direction::Forward => {
                let dismissed = self
                    .last_diagnosed
                    .filter(|(step, _)| *step <= recording.step());
                let loops = LoopMonitor::new(
                    options.thresholds,
                    dismissed.map(|(_, subject)| subject),
                    Target::of(recording),
                );
                Box::new(Forward::new(finder, loops, recording))
            }
        };
        if breakpoints.catches(&Trigger::Warning) {
            Box::new(AfterWarnings::new(motion))
        } else {
            motion
        }
    }

    fn arrive(&mut self, mut stop: Stop, execution: &Execution, breakpoints: &mut Breakpoints) {
        let Some(ActiveMove {
            wanted,
            from,
            written,
            ..
        }) = self.active.take()
        else {
            return;
        };
        let recording = &execution.recording;
        match (&stop.reason, &wanted) {
            (_, Move::Undo) => {}
            (Reason::Step, Move::Restart) => {
                stop = Stop {
                    remarks: from
                        .1
                        .stop
                        .remarks
                        .iter()
                        .filter(|_| from.0 == 0)
                        .cloned()
                        .collect(),
                    ..Reason::Start.into()
                }
            }
            (Reason::End, Move::Step(..) | Move::Until(_)) => {
                stop.remarks.extend(caveats::never_reached(breakpoints))
            }
            (Reason::Loop(diagnosis), _) if diagnosis.is_proven || diagnosis.cause.is_some() => {
                self.last_diagnosed = Some((recording.step(), diagnosis.subject));
            }
            (&Reason::Breakpoint(number), _)
                if breakpoints
                    .get(number)
                    .is_ok_and(|it| it.action == HitAction::StopOnce) =>
            {
                breakpoints.delete(number);
            }
            _ => {}
        }
        // After a step, all its output is highlighted; after a longer move, only the last write.
        let is_step = matches!(wanted, Move::Step(mode, ..) if mode != StepMode::Continue);
        let new_output = (is_step && recording.run().written() > written).then_some(written);
        self.position = Position {
            new_output,
            ..stop.into()
        };

        let is_first_start = wanted == Move::Restart && from.0 == 0;
        if wanted != Move::Undo && !is_first_start && recording.step() != from.0 {
            if self.undo.len() == MAX_UNDO {
                self.undo.pop_front();
            }
            self.undo.push_back(from);
        }
    }
}

/// From step 0, the move to the user's first line, if a system library comes before it.
fn past_library(execution: &Execution) -> Option<Box<dyn Motion>> {
    let (recording, machine) = (&execution.recording, execution.recording.machine());
    let main = recording.main_file().buffer;
    let has_library_first =
        machine.is_library(machine.frame(0).call.buffer) && !machine.is_library(main);
    if execution.options.shows_library || !has_library_first {
        return None;
    }
    let goal = Goal::new(StepMode::Into, Direction::Forward, 1, recording, 0);
    let finder = StopFinder::new(
        goal,
        &Breakpoints::default(),
        SkipFilter::new(
            recording.language,
            Vec::new(),
            HiddenText::AllBut(Rc::clone(main)),
        ),
        recording,
    );
    let loops = LoopMonitor::new(execution.options.thresholds, None, Target::of(recording));
    Some(Box::new(Forward::new(finder, loops, recording)))
}
