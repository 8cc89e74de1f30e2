//! Moves a run to any step, a short slice at a time.

use std::time::{Duration, Instant};

use super::checkpoints::{Checkpoints, Playhead};
use super::journal::{Aside, Cursor, Journal};
use super::moment::{Moment, Witness};
use super::{Sandbox, Timeline};
use crate::engine::{
    Diagnostic, Input, Language, Limits, Machine, NoObserver, Observer, Outcome, Run,
};
use crate::program::{Loaded, Program};
use crate::source::Lines;

/// A slice is made shorter when it takes longer than this, so that the keyboard is never kept waiting.
const SLICE_TIME: Duration = Duration::from_millis(2);
/// A slice that takes longer is likely to have been suspended, which must not space out the checkpoints.
const STALL: Duration = Duration::from_millis(100);
/// Bytes of a run that may be set aside at its end. A larger one is dropped, and must meet its end anew.
const HEAVIEST_END: usize = 128 << 20;
const FIRST_SLICE: u64 = 64;
const MAX_SLICE: u64 = 8192;

/// How a run ended. Its end counts as one more step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Finished,
    Limit,
    Failed,
}

/// An end is never replayed, since it may depend on a limit. The run that met it is set aside instead.
struct End {
    ending: Ending,
    moment: Moment,
    /// `None` while the run stands at its end.
    set_aside: Option<Playhead>,
}

pub struct Recording {
    pub language: &'static Language,
    pub journal: Journal,
    pub timeline: Timeline,
    head: Playhead,
    moment: Moment,
    is_between_steps: bool,
    checkpoints: Checkpoints,
    /// The last step that was ever made, the end aside.
    recorded: u64,
    /// How long the recorded steps took when they were first made.
    recorded_time: Duration,
    end: Option<End>,
    limits: Limits,
    /// Limits that no recorded step has passed.
    replay_limits: Limits,
    slice: u64,
    was_cut_short: bool,
}

impl Recording {
    pub fn new(program: &Program, loaded: Loaded) -> Self {
        let Loaded {
            language,
            inputs,
            system,
            run,
            ..
        } = loaded;
        let mut journal = Journal::new(system, program.input.as_deref(), program.allow_system);
        inputs
            .iter()
            .filter_map(Input::text)
            .for_each(|text| journal.files.note(text));
        let head = Playhead {
            run,
            cursor: Cursor::default(),
        };
        Self {
            language,
            journal,
            timeline: Timeline::default(),
            moment: Moment::start(head.run.machine()),
            is_between_steps: false,
            checkpoints: Checkpoints::new(&head),
            head,
            recorded: 0,
            recorded_time: Duration::ZERO,
            end: None,
            limits: program.limits,
            replay_limits: Limits {
                memory: usize::MAX,
                steps: None,
                ..program.limits
            },
            slice: FIRST_SLICE,
            was_cut_short: false,
        }
    }

    pub fn run(&self) -> &Run {
        &self.head.run
    }

    pub fn machine(&self) -> &dyn Machine {
        self.head.run.machine()
    }

    pub fn moment(&self) -> &Moment {
        &self.moment
    }

    pub fn step(&self) -> u64 {
        self.moment.step
    }

    /// The last step that can be replayed.
    pub fn recorded(&self) -> u64 {
        self.recorded
    }

    pub fn furthest(&self) -> u64 {
        self.end
            .as_ref()
            .map_or(self.recorded, |end| end.moment.step)
    }

    /// How the run ends, if it has ever come that far.
    pub fn known_ending(&self) -> Option<Ending> {
        self.end.as_ref().map(|end| end.ending)
    }

    /// How the run has ended, if it stands at its end.
    pub fn ending(&self) -> Option<Ending> {
        self.end
            .as_ref()
            .filter(|end| end.set_aside.is_none())
            .map(|end| end.ending)
    }

    pub fn output(&self) -> Lines<'_> {
        self.journal.output.up_to(self.run().written())
    }

    pub fn console(&self) -> Lines<'_> {
        self.journal.console.up_to(self.run().lengths().console)
    }

    /// The first errors and lines of input up to this step, each with the length of the console text before it.
    pub fn asides(&self) -> &[(usize, Aside)] {
        self.journal
            .asides
            .get(..self.head.cursor.asides())
            .unwrap_or(&self.journal.asides)
    }

    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.asides().iter().filter_map(|(_, aside)| {
            if let Aside::Error(error) = aside {
                Some(&**error)
            } else {
                None
            }
        })
    }

    /// Whether the run has left its step, and waits for an answer or for a command before the next.
    pub fn is_between_steps(&self) -> bool {
        self.is_between_steps
    }

    /// Whether the run has met an error or a limit, as far as it has ever come.
    pub fn has_met_trouble(&self) -> bool {
        self.was_cut_short
            || self
                .journal
                .asides
                .iter()
                .any(|(_, aside)| matches!(aside, Aside::Error(_)))
    }

    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// A run that a limit had ended may go on after this. If it stands there, it goes back one step.
    pub fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
        self.replay_limits.depth = self.replay_limits.depth.max(limits.depth);
        self.replay_limits.nesting = self.replay_limits.nesting.max(limits.nesting);
        if self.known_ending() == Some(Ending::Limit) {
            let step = self.step().min(self.recorded);
            while !self.approach(step) {}
            self.end = None;
        }
    }

    pub fn sandbox(&self) -> Sandbox {
        Sandbox::new(&self.journal.system)
    }

    /// Runs one slice, to step `until` at most. The journal has a request if the run needs an answer.
    pub fn advance(&mut self, observer: &mut impl Observer, until: u64) {
        self.journal.request = None;
        let now = self.head.step();
        if self.end.is_some() && now >= self.recorded {
            return self.go_to_end();
        }
        let (limits, horizon) = match now < self.recorded {
            true => (self.replay_limits, self.recorded),
            false => (self.limits, self.timeline.next_sample()),
        };
        let pause_at = until.min(horizon).min(now + self.slice);
        let mut witness = Witness {
            observer,
            pause_at,
            moment: &mut self.moment,
        };
        let started = Instant::now();
        let outcome = self.head.run.advance(
            &mut self.journal.host(&mut self.head.cursor),
            &mut witness,
            limits,
            pause_at,
        );

        let elapsed = started.elapsed();
        if self.head.step() > self.recorded {
            self.recorded_time += elapsed.min(STALL);
        }
        self.pace(elapsed, self.head.step() - now);
        self.record(outcome);
    }

    /// Runs one slice towards `step`, from wherever is nearest. Returns whether it is there, or at the end.
    pub fn approach(&mut self, step: u64) -> bool {
        let is_there = |this: &Self| match this.ending() {
            Some(_) => step >= this.step(),
            None => step == this.step() && !this.is_between_steps,
        };
        if is_there(self) {
            return true;
        }
        if self.end.is_some() && step > self.recorded {
            self.go_to_end();
            return true;
        }
        // The step itself is always replayed, for what it tells.
        let nearest = self.checkpoints.latest(|run| run.steps() < step);
        if step <= self.step() || nearest.step() > self.step() {
            self.restore(nearest.clone());
        }
        if step > 0 {
            self.advance(&mut NoObserver, step);
        }
        is_there(self)
    }

    /// Goes to the latest checkpoint for which `is_early` holds. The run is to be moved on from there.
    pub fn rewind(&mut self, is_early: impl Fn(&Run) -> bool) {
        self.restore(self.playhead(is_early));
    }

    /// A second run, from the latest checkpoint for which `is_early` holds, to be given to [`Recording::replay`].
    pub fn playhead(&self, is_early: impl Fn(&Run) -> bool) -> Playhead {
        self.checkpoints.latest(is_early).clone()
    }

    /// Keeps a second run as a checkpoint for a while, since moves near its step are likely.
    pub fn keep_landmark(&mut self, head: &Playhead) {
        self.checkpoints.keep_landmark(head);
    }

    /// Replays one slice on a second run. Returns whether recorded steps are left before `until`.
    pub fn replay(&mut self, head: &mut Playhead, observer: &mut dyn Observer, until: u64) -> bool {
        let (now, until) = (head.step(), until.min(self.recorded));
        if now >= until {
            return false;
        }
        let (started, pause_at) = (Instant::now(), until.min(now + self.slice));
        let outcome = head.run.advance(
            &mut self.journal.host(&mut head.cursor),
            observer,
            self.replay_limits,
            pause_at,
        );

        self.pace(started.elapsed(), head.step() - now);
        matches!(outcome, Outcome::Paused) && head.step() < until
    }

    fn pace(&mut self, elapsed: Duration, steps: u64) {
        if elapsed > SLICE_TIME {
            self.slice = (steps / 2).max(1);
        } else if steps == self.slice {
            self.slice = (steps * 2).min(MAX_SLICE);
        }
    }

    fn record(&mut self, outcome: Outcome) {
        let step = self.head.step();
        self.is_between_steps = matches!(outcome, Outcome::NeedsInput | Outcome::NeedsPermission);
        let is_new = step > self.recorded;
        self.recorded = self.recorded.max(step);
        let (ending, moment) = match outcome {
            Outcome::Paused if is_new => {
                self.timeline.note(step, self.machine().depth() - 1);
                return self.checkpoints.offer(&self.head, self.recorded_time);
            }
            Outcome::Paused => return,
            Outcome::NeedsInput | Outcome::NeedsPermission => {
                self.timeline.note(step, self.machine().depth() - 1);
                self.moment = Moment::waiting(step, self.machine());
                return;
            }
            Outcome::Finished | Outcome::HostFailed => {
                (Ending::Finished, Moment::end(step + 1, self.machine()))
            }
            Outcome::Limit(_, error) => (Ending::Limit, Moment::fatal(step + 1, *error)),
            Outcome::Failed(error) => (Ending::Failed, Moment::fatal(step + 1, *error)),
        };
        self.was_cut_short = ending != Ending::Finished;
        self.moment = moment.clone();
        self.end = Some(End {
            ending,
            moment,
            set_aside: None,
        });
    }

    fn restore(&mut self, head: Playhead) {
        let left = std::mem::replace(&mut self.head, head);
        if self.ending().is_some() && left.run.machine().footprint().total() > HEAVIEST_END {
            self.end = None;
        } else if let Some(end) = &mut self.end {
            end.set_aside.get_or_insert(left);
        }
        self.moment = Moment {
            step: self.head.step(),
            ..Moment::start(self.machine())
        };
        self.is_between_steps = false;
        self.journal.request = None;
    }

    fn go_to_end(&mut self) {
        if let Some(end) = &mut self.end
            && let Some(head) = end.set_aside.take()
        {
            self.head = head;
            self.moment = end.moment.clone();
        }
    }
}
