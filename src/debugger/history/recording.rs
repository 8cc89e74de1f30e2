//! Moves a run to any step, a short slice at a time.
//!
//! The *head* is the run that the user sees. Other playheads replay recorded steps for an analysis,
//! or extend the recording ahead of the user.

use std::time::{Duration, Instant};

use super::checkpoints::{Checkpoints, Playhead};
use super::defined_names::DefinedNames;
use super::journal::{Asking, ConsoleEntry, Cursor, Journal};

use super::step_info::{StepInfo, StepRecorder};
use super::timeline::Timeline;
use crate::engine::{
    Channel, Diagnostic, Input, Language, Lengths, Limits, Machine, NoObserver, Observer, Outcome,
    Run, Setup,
};
use crate::program::{Loaded, Program};
use crate::source::{Lines, Span};

/// A slice that takes longer is followed by a shorter one, so that keys are never kept waiting.
const SLICE_TIME: Duration = Duration::from_millis(2);
/// A slice that takes longer was probably suspended, which must not space out the checkpoints.
const MAX_COUNTED_TIME: Duration = Duration::from_millis(100);
/// Bytes of a finished run that may be kept. A larger one is dropped, and is run to its end again.
const MAX_KEPT_END: usize = 128 << 20;
const FIRST_SLICE: u64 = 64;
const MAX_SLICE: u64 = 8192;

/// How a run ended. Its end counts as one more step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Finished,
    Limit,
    Failed,
}

/// The end is never replayed, since it may depend on a limit. The run that reached it is kept.
struct End {
    ending: Ending,
    info: StepInfo,
    /// `None` while the head is at the end.
    kept: Option<Playhead>,
}

impl End {
    /// `None` if the run can go on.
    fn of(outcome: Outcome, run: &Run) -> Option<Self> {
        let step = run.steps() + 1;
        let (ending, info) = match outcome {
            Outcome::Paused | Outcome::NeedsInput | Outcome::NeedsPermission => return None,
            Outcome::Finished | Outcome::HostFailed => {
                (Ending::Finished, StepInfo::end(step, run.machine()))
            }
            Outcome::Limit(_, error) => (Ending::Limit, StepInfo::fatal(step, *error)),
            Outcome::Failed(error) => (Ending::Failed, StepInfo::fatal(step, *error)),
        };
        Some(Self {
            ending,
            info,
            kept: None,
        })
    }
}

/// The number of steps in a slice, adapted to how long steps take.
struct SliceLength(u64);

impl SliceLength {
    fn adapt(&mut self, elapsed: Duration, steps: u64) {
        if elapsed > SLICE_TIME {
            self.0 = (steps / 2).max(1);
        } else if steps == self.0 {
            self.0 = (steps * 2).min(MAX_SLICE);
        }
    }
}

/// The steps that have been made at least once.
struct Recorded {
    /// The last of them, the end aside.
    steps: u64,
    lengths: Lengths,
    /// How long they took the first time.
    time: Duration,
    checkpoints: Checkpoints,
    timeline: Timeline,
    defined: DefinedNames,
}

impl Recorded {
    /// Takes note of a slice that may have gone further than any before.
    fn extend(&mut self, head: &Playhead, outcome: &Outcome, elapsed: Duration) {
        if head.step() < self.steps {
            return;
        }
        self.lengths = head.run.lengths();
        if head.step() == self.steps {
            return;
        }
        self.steps = head.step();
        self.time += elapsed.min(MAX_COUNTED_TIME);
        self.timeline
            .note(self.steps, head.run.machine().depth() - 1);
        if matches!(outcome, Outcome::Paused) {
            self.checkpoints.offer(head, self.time);
        }
    }
}

pub struct Recording {
    pub language: &'static Language,
    pub setup: Setup,
    pub journal: Journal,
    head: Playhead,
    info: StepInfo,
    is_between_steps: bool,
    /// The furthest step that the head has been at, the end aside.
    visited: u64,
    visited_lengths: Lengths,
    /// Whether the head has come to an error or a limit.
    has_seen_error: bool,
    recorded: Recorded,
    end: Option<End>,
    limits: Limits,
    /// Limits that no recorded step exceeds.
    replay_limits: Limits,
    slice: SliceLength,
}

impl Recording {
    pub fn new(program: &Program, loaded: Loaded) -> Self {
        let Loaded {
            language,
            inputs,
            system,
            run,
            setup,
            ..
        } = loaded;
        let mut journal = Journal::new(system, program);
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
            setup,
            journal,
            info: StepInfo::start(head.run.machine()),
            is_between_steps: false,
            visited: 0,
            visited_lengths: Lengths::default(),
            has_seen_error: false,
            recorded: Recorded {
                steps: 0,
                lengths: Lengths::default(),
                time: Duration::ZERO,
                checkpoints: Checkpoints::new(&head),
                timeline: Timeline::default(),
                defined: DefinedNames::default(),
            },
            head,
            end: None,
            limits: program.limits,
            replay_limits: Limits {
                memory: usize::MAX,
                steps: None,
                ..program.limits
            },
            slice: SliceLength(FIRST_SLICE),
        }
    }

    pub fn run(&self) -> &Run {
        &self.head.run
    }

    pub fn machine(&self) -> &dyn Machine {
        self.head.run.machine()
    }

    /// The start of the first source; or, after a system library, of the last that is not in it.
    pub fn main_file(&self) -> Span<'_> {
        let (machine, first) = (self.machine(), self.machine().frame(0).call);
        let mut sources = self
            .setup
            .inputs
            .iter()
            .filter_map(Input::text)
            .map(|text| text.span_at(0..0));
        let start = sources.clone().next().unwrap_or(first);
        match machine.is_library(start.buffer) {
            true => sources
                .rfind(|source| !machine.is_library(source.buffer))
                .unwrap_or(start),
            false => start,
        }
    }

    pub fn step_info(&self) -> &StepInfo {
        &self.info
    }

    pub fn step(&self) -> u64 {
        self.info.step
    }

    pub fn visited(&self) -> u64 {
        self.visited
    }

    /// The last step that can be replayed.
    pub fn recorded(&self) -> u64 {
        self.recorded.steps
    }

    pub fn last_checkpoint(&self) -> u64 {
        self.recorded.checkpoints.latest(|_| true).step()
    }

    /// The last step known, which may be the end.
    pub fn furthest(&self) -> u64 {
        self.end
            .as_ref()
            .map_or(self.recorded.steps, |end| end.info.step)
    }

    pub fn timeline(&self) -> &Timeline {
        &self.recorded.timeline
    }

    pub fn defined_names(&self) -> &DefinedNames {
        &self.recorded.defined
    }

    /// How the run ends, with its last step, if it has been recorded that far.
    pub fn known_ending(&self) -> Option<(Ending, &StepInfo)> {
        self.end.as_ref().map(|end| (end.ending, &end.info))
    }

    pub fn ends_at_limit(&self) -> bool {
        matches!(self.known_ending(), Some((Ending::Limit, _)))
    }

    /// How the run has ended, if the head is at the end.
    pub fn ending(&self) -> Option<Ending> {
        self.end
            .as_ref()
            .filter(|end| end.kept.is_none())
            .map(|end| end.ending)
    }

    /// The machine at the end of the run, or failing that at the last checkpoint.
    pub fn last_machine(&self) -> &dyn Machine {
        match &self.end {
            Some(end) => end.kept.as_ref().unwrap_or(&self.head).run.machine(),
            None => self.recorded.checkpoints.latest(|_| true).run.machine(),
        }
    }

    /// A channel's text up to the current step.
    pub fn text(&self, channel: Channel) -> Lines<'_> {
        self.journal.text(channel, self.run().lengths().of(channel))
    }

    /// A channel's text as far as the run is recorded.
    pub fn whole_text(&self, channel: Channel) -> Lines<'_> {
        self.journal
            .text(channel, self.recorded.lengths.of(channel))
    }

    /// The first errors and lines of input up to this step, each with the length of the console
    /// text before it.
    pub fn console_entries(&self) -> &[(usize, ConsoleEntry)] {
        self.journal.entries_before(self.head.cursor)
    }

    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.console_entries()
            .iter()
            .filter_map(|(_, entry)| match entry {
                ConsoleEntry::Error(error) => Some(&**error),
                ConsoleEntry::Input(_) => None,
            })
    }

    /// Whether the run has left its step, and waits for an answer or for a command before the next.
    pub fn is_between_steps(&self) -> bool {
        self.is_between_steps
    }

    pub fn has_seen_error(&self) -> bool {
        self.has_seen_error
    }

    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// The new limits apply from the furthest step visited, so what was run ahead is discarded.
    /// A run that a limit had ended can go on; if the head is at that end, it goes back one step.
    pub fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
        self.replay_limits.depth = self.replay_limits.depth.max(limits.depth);
        self.replay_limits.nesting = self.replay_limits.nesting.max(limits.nesting);
        let is_at_limit = self.ends_at_limit();
        if is_at_limit {
            let step = self.step().min(self.recorded.steps);
            while !self.approach(step) {}
        }
        if is_at_limit || self.visited < self.recorded.steps {
            self.end = None;
            (self.recorded.steps, self.recorded.lengths) = (self.visited, self.visited_lengths);
            self.recorded.checkpoints.discard_after(self.visited);
        }
    }

    /// Runs the head for one slice, to step `until` at most. The journal has a request if the run
    /// needs an answer.
    pub fn advance(&mut self, observer: &mut impl Observer, until: u64) {
        self.journal.request = None;
        let now = self.head.step();
        if self.end.is_some() && now >= self.recorded.steps {
            return self.go_to_end();
        }
        let (limits, pause_at) = self.plan_slice(now, until);
        let defined = (now >= self.recorded.steps).then_some(&mut self.recorded.defined);
        let mut recorder = StepRecorder {
            observer,
            pause_at,
            info: Some(&mut self.info),
            defined,
        };
        let started = Instant::now();
        let mut host = self.journal.host(&mut self.head.cursor, Asking::User);
        let outcome = self
            .head
            .run
            .advance(&mut host, &mut recorder, limits, pause_at);
        let (elapsed, step) = (started.elapsed(), self.head.step());
        self.slice.adapt(elapsed, step - now);
        self.recorded.extend(&self.head, &outcome, elapsed);

        self.is_between_steps = matches!(outcome, Outcome::NeedsInput | Outcome::NeedsPermission);
        if self.is_between_steps {
            self.info = StepInfo::waiting(step, self.machine());
        } else if let Some(end) = End::of(outcome, &self.head.run) {
            self.info = end.info.clone();
            self.end = Some(end);
        }
        self.note_visit();
    }

    /// Runs another playhead for one slice, and records the steps that are new. It must not be
    /// called once the end is known.
    pub fn extend(
        &mut self,
        head: &mut Playhead,
        observer: &mut impl Observer,
        asking: Asking,
        until: u64,
    ) -> Outcome {
        let now = head.step();
        let (limits, pause_at) = self.plan_slice(now, until);
        let defined = (now >= self.recorded.steps).then_some(&mut self.recorded.defined);
        let mut recorder = StepRecorder {
            observer,
            pause_at,
            info: None,
            defined,
        };
        let started = Instant::now();
        let mut host = self.journal.host(&mut head.cursor, asking);
        let outcome = head.run.advance(&mut host, &mut recorder, limits, pause_at);
        self.slice.adapt(started.elapsed(), head.step() - now);
        self.recorded.extend(head, &outcome, started.elapsed());
        let can_keep = head.run.machine().footprint().total() <= MAX_KEPT_END;
        if let Some(end) = End::of(outcome.clone(), &head.run).filter(|_| can_keep) {
            self.end = Some(End {
                kept: Some(head.clone()),
                ..end
            });
        }
        outcome
    }

    /// Runs one slice towards `step`, from wherever is nearest. Returns whether the head is there,
    /// or at the end.
    pub fn approach(&mut self, step: u64) -> bool {
        let is_there = |this: &Self| match this.ending() {
            Some(_) => step >= this.step(),
            None => step == this.step() && !this.is_between_steps,
        };
        if is_there(self) {
            return true;
        }
        if self.end.is_some() && step > self.recorded.steps {
            self.go_to_end();
            return true;
        }
        // The step itself is always replayed, to get its description.
        let nearest = self.recorded.checkpoints.latest(|run| run.steps() < step);
        if step <= self.step() || nearest.step() > self.step() {
            self.restore(nearest.clone());
        }
        if step > 0 {
            self.advance(&mut NoObserver, step);
        }
        is_there(self)
    }

    /// Moves the head to the latest checkpoint for which `is_early` holds, to be advanced from
    /// there.
    pub fn rewind(&mut self, is_early: impl Fn(&Run) -> bool) {
        self.restore(self.playhead(is_early));
    }

    /// A second run, from the latest checkpoint for which `is_early` holds.
    pub fn playhead(&self, is_early: impl Fn(&Run) -> bool) -> Playhead {
        self.recorded.checkpoints.latest(is_early).clone()
    }

    /// Keeps a playhead as a checkpoint for a while, since moves near its step are likely.
    pub fn keep_temporary_checkpoint(&mut self, head: &Playhead) {
        self.recorded.checkpoints.keep_temporary(head);
    }

    /// Replays one slice on a playhead. Returns whether recorded steps are left before `until`.
    pub fn replay(&mut self, head: &mut Playhead, observer: &mut dyn Observer, until: u64) -> bool {
        let (now, until) = (head.step(), until.min(self.recorded.steps));
        if now >= until {
            return false;
        }
        let (started, pause_at) = (Instant::now(), until.min(now + self.slice.0));
        let mut host = self.journal.host(&mut head.cursor, Asking::Never);
        let outcome = head
            .run
            .advance(&mut host, observer, self.replay_limits, pause_at);
        self.slice.adapt(started.elapsed(), head.step() - now);
        matches!(outcome, Outcome::Paused) && head.step() < until
    }

    /// The limits for a slice from step `now`, and the step at which it pauses. No slice has both
    /// recorded steps and new ones.
    fn plan_slice(&self, now: u64, until: u64) -> (Limits, u64) {
        let (limits, boundary) = match now < self.recorded.steps {
            true => (self.replay_limits, self.recorded.steps),
            false => (self.limits, self.recorded.timeline.next_sample()),
        };
        (limits, until.min(boundary).min(now + self.slice.0))
    }

    fn restore(&mut self, head: Playhead) {
        let left = std::mem::replace(&mut self.head, head);
        if self.ending().is_some() && left.run.machine().footprint().total() > MAX_KEPT_END {
            self.end = None;
        } else if let Some(end) = &mut self.end {
            end.kept.get_or_insert(left);
        }
        self.info = StepInfo {
            step: self.head.step(),
            ..StepInfo::start(self.machine())
        };
        self.is_between_steps = false;
        self.journal.request = None;
    }

    fn go_to_end(&mut self) {
        if let Some(end) = &mut self.end
            && let Some(head) = end.kept.take()
        {
            self.head = head;
            self.info = end.info.clone();
            self.note_visit();
        }
    }

    fn note_visit(&mut self) {
        if self.head.step() >= self.visited {
            (self.visited, self.visited_lengths) = (self.head.step(), self.head.run.lengths());
        }
        self.has_seen_error |= self.head.cursor.has_errors()
            || self
                .ending()
                .is_some_and(|ending| ending != Ending::Finished);
    }
}
