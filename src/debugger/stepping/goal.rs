//! Which steps a stepping command counts, and when it has counted enough, in either direction.

use super::level::Level;
use crate::debugger::history::Recording;
use crate::debugger::stop::{Reason, Stop};
use crate::engine::StepKind;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum StepMode {
    /// `stepi`: every step, the matching of delimiters included.
    Instruction,
    /// `step`.
    Into,
    /// `next`.
    Over,
    /// `finish`.
    Out,
    /// `continue`: only breakpoints.
    Continue,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

/// A step that the goal may count, or that a breakpoint stops at.
pub struct Candidate {
    pub step: u64,
    pub kind: StepKind,
    pub level: Level,
    pub stop: Option<Box<Stop>>,
}

#[derive(Debug)]
pub struct Goal {
    pub mode: StepMode,
    pub direction: Direction,
    remaining: u64,
    /// The level from which the next repetition starts.
    from: Level,
    /// The frame of a call that is passed whole, with the expansion of its arguments.
    passed: Option<usize>,
}

impl Goal {
    /// `frame` is the one that the move starts from.
    pub fn new(
        mode: StepMode,
        direction: Direction,
        count: u64,
        recording: &Recording,
        frame: usize,
    ) -> Self {
        let (machine, depth) = (recording.machine(), frame + 1);
        let inner_calls = (depth..machine.depth())
            .filter(|&inner| machine.frame(inner).is_macro())
            .count();
        let from = Level::of(machine, depth, machine.calls().saturating_sub(inner_calls));
        let mut goal = Self {
            mode,
            direction,
            remaining: count,
            from,
            passed: None,
        };
        goal.start_from(
            from,
            recording
                .step_info()
                .kind
                .filter(|_| depth == machine.depth()),
        );
        goal
    }

    /// Whether a step may count, in this repetition or a later one.
    pub fn may_count(&self, kind: StepKind, level: Level) -> bool {
        match (self.mode, self.from.file) {
            (StepMode::Instruction, _) => true,
            _ if kind == StepKind::Match => false,
            (StepMode::Into, _) => true,
            (StepMode::Over, _) => (level.calls, level.file) <= (self.from.calls, self.from.file),
            (StepMode::Out, Some(file)) => level.depth <= file,
            (StepMode::Out, None) if self.from.calls > 0 => level.calls < self.from.calls,
            (StepMode::Out, None) => level.depth < self.from.depth,
            (StepMode::Continue, _) => false,
        }
    }

    /// Passes a step, and gives the stop if the move ends there.
    pub fn pass(&mut self, candidate: Candidate) -> Option<Stop> {
        let stop = match candidate.stop {
            Some(stop) if self.mode != StepMode::Continue => return Some(*stop),
            Some(stop) => *stop,
            None if self.counts(candidate.kind, candidate.level) => Reason::Step.into(),
            None => return None,
        };
        self.start_from(candidate.level, Some(candidate.kind));
        self.remaining = self.remaining.saturating_sub(1);
        (self.remaining == 0).then_some(stop)
    }

    /// In reverse, the `Begin` step of a call that is passed over counts as outside it.
    fn counts(&self, kind: StepKind, level: Level) -> bool {
        let is_before_call = self.direction == Direction::Backward && kind == StepKind::Begin;
        let is_outside = |frame: usize| level.depth <= frame + usize::from(is_before_call);
        self.may_count(kind, level) && self.passed.is_none_or(is_outside)
    }

    fn start_from(&mut self, level: Level, kind: Option<StepKind>) {
        self.from = level;
        self.passed = match (self.mode, self.direction, kind) {
            (StepMode::Over, Direction::Forward, Some(StepKind::Begin)) => Some(level.depth - 1),
            (StepMode::Over, Direction::Backward, Some(StepKind::Return)) => Some(level.depth),
            (StepMode::Out, Direction::Backward, _) => level.call.filter(|_| level.file.is_none()),
            _ => None,
        };
    }
}
