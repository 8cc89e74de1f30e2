//! Which steps a stepping command counts, and when it has counted enough. It is the same in both directions.

use super::lookout::Sighting;
use crate::debugger::history::Recording;
use crate::debugger::{Reason, Stop};
use crate::engine::{FrameKind, Machine, StepKind};

/// Frames, from the innermost, among which a call and an included file are sought.
const SEARCHED_FRAMES: usize = 32;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stride {
    /// Every step, the matching of delimiters included.
    Finest,
    Into,
    Over,
    Out,
    /// Only breakpoints.
    Run,
}

/// How deep a step lies.
#[derive(Debug, Clone, Copy)]
pub struct Level {
    calls: usize,
    depth: usize,
    /// The frame of the innermost call, if that is near the top.
    call: Option<usize>,
    /// The frame of the included file that is being read within that call.
    file: Option<usize>,
}

impl Level {
    /// Of the outermost `depth` frames, of which `calls` are macros.
    pub fn of(machine: &dyn Machine, depth: usize, calls: usize) -> Self {
        let mut level = Self {
            calls,
            depth,
            call: None,
            file: None,
        };
        for index in (1..depth).rev().take(SEARCHED_FRAMES) {
            match machine.frame(index).kind {
                FrameKind::Macro => {
                    return Self {
                        call: Some(index),
                        ..level
                    };
                }
                FrameKind::File => level.file = level.file.or(Some(index)),
                _ => {}
            }
        }
        level
    }
}

#[derive(Debug)]
pub struct Goal {
    pub stride: Stride,
    remaining: u64,
    /// The level from which the next stride starts.
    from: Level,
    /// The frame of a call that is passed whole, with the expansion of its arguments.
    passed: Option<usize>,
    is_forward: bool,
}

impl Goal {
    /// `frame` is the one that the stride starts from.
    pub fn new(
        stride: Stride,
        count: u64,
        is_forward: bool,
        recording: &Recording,
        frame: usize,
    ) -> Self {
        let (machine, depth) = (recording.machine(), frame + 1);
        let inner_calls = (depth..machine.depth())
            .filter(|&inner| machine.frame(inner).is_macro())
            .count();
        let from = Level::of(machine, depth, machine.calls().saturating_sub(inner_calls));
        let mut goal = Self {
            stride,
            remaining: count,
            from,
            passed: None,
            is_forward,
        };
        goal.start_from(
            from,
            recording.moment().kind.filter(|_| depth == machine.depth()),
        );
        goal
    }

    /// Whether a step may count, in this stride or a later one.
    pub fn may_count(&self, kind: StepKind, level: Level) -> bool {
        match (self.stride, self.from.file) {
            (Stride::Finest, _) => true,
            _ if kind == StepKind::Match => false,
            (Stride::Into, _) => true,
            (Stride::Over, _) => (level.calls, level.file) <= (self.from.calls, self.from.file),
            (Stride::Out, Some(file)) => level.depth <= file,
            (Stride::Out, None) if self.from.calls > 0 => level.calls < self.from.calls,
            (Stride::Out, None) => level.depth < self.from.depth,
            (Stride::Run, _) => false,
        }
    }

    /// Going back, the step that begins a passed call is the place before it.
    fn counts(&self, kind: StepKind, level: Level) -> bool {
        let is_outside = |frame: usize| {
            level.depth <= frame + usize::from(!self.is_forward && kind == StepKind::Begin)
        };
        self.may_count(kind, level) && self.passed.is_none_or(is_outside)
    }

    /// Passes a step, and gives the stop if the move ends there.
    pub fn pass(&mut self, sighting: Sighting) -> Option<Stop> {
        let stop = match sighting.stop {
            Some(stop) if self.stride != Stride::Run => return Some(*stop),
            Some(stop) => *stop,
            None if self.counts(sighting.kind, sighting.level) => Reason::Step.into(),
            None => return None,
        };
        self.start_from(sighting.level, Some(sighting.kind));
        self.remaining = self.remaining.saturating_sub(1);
        (self.remaining == 0).then_some(stop)
    }

    fn start_from(&mut self, level: Level, kind: Option<StepKind>) {
        self.from = level;
        self.passed = match (self.stride, self.is_forward, kind) {
            (Stride::Over, true, Some(StepKind::Begin)) => Some(level.depth - 1),
            (Stride::Over, false, Some(StepKind::Return)) => Some(level.depth),
            (Stride::Out, false, _) => level.call.filter(|_| level.file.is_none()),
            _ => None,
        };
    }
}
