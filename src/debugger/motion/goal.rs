//! Which steps a stepping command counts, and when it has counted enough. It is the same in both directions.

use super::lookout::Sighting;
use crate::debugger::history::Recording;
use crate::debugger::{Reason, Stop};
use crate::engine::{Frame, Kind, Machine};

/// Frames, from the innermost, among which an included file is sought.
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
    pub calls: usize,
    pub depth: usize,
    /// The frame of the included file that is being read within the innermost call, or 0.
    pub file: usize,
}

impl Level {
    /// Of the outermost `depth` frames, of which `calls` are macros.
    pub fn of(machine: &dyn Machine, depth: usize, calls: usize) -> Self {
        let frames = (1..depth).rev().take(SEARCHED_FRAMES).map(|index| (index, machine.frame(index)));
        let file = frames.take_while(|(_, frame)| !frame.is_macro()).find(|(_, frame)| frame.kind == Frame::FILE);
        Self { calls, depth, file: file.map_or(0, |(index, _)| index) }
    }
}

#[derive(Debug)]
pub struct Goal {
    pub stride: Stride,
    remaining: u64,
    /// The level from which the next stride starts.
    from: Level,
    /// The depth of a call whose arguments are about to be expanded: stepping over it passes them too.
    opened: Option<usize>,
    is_forward: bool,
}

impl Goal {
    /// `frame` is the one that [`Stride::Out`] leaves.
    pub fn new(stride: Stride, count: u64, is_forward: bool, recording: &Recording, frame: usize) -> Self {
        let machine = recording.machine();
        let depth = if stride == Stride::Out { frame + 1 } else { machine.depth() };
        let inner_calls = (depth..machine.depth()).filter(|&inner| machine.frame(inner).is_macro()).count();
        let from = Level::of(machine, depth, machine.calls().saturating_sub(inner_calls));
        let mut goal = Self { stride, remaining: count, from, opened: None, is_forward };
        goal.start_from(from, recording.moment().kind);
        goal
    }

    /// Whether a step at this level counts. Each stride leaves it true of fewer levels, or of the same.
    pub fn counts(&self, kind: Kind, level: Level) -> bool {
        match self.stride {
            Stride::Finest => true,
            _ if kind == Kind::Match => false,
            Stride::Into => true,
            Stride::Over => {
                (level.calls, level.file) <= (self.from.calls, self.from.file)
                    && self.opened.is_none_or(|depth| level.depth < depth)
            }
            Stride::Out if self.from.calls > 0 && self.from.file == 0 => level.calls < self.from.calls,
            Stride::Out if self.from.file > 0 => level.depth <= self.from.file,
            Stride::Out => level.depth < self.from.depth,
            Stride::Run => false,
        }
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

    fn start_from(&mut self, level: Level, kind: Option<Kind>) {
        self.from = level;
        self.opened = (self.is_forward && kind == Some(Kind::Begin)).then_some(level.depth);
    }
}
