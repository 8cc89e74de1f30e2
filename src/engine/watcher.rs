//! Whoever watches a run. A watcher names the steps that it cares for, and pays for no others.

use std::ops::{ControlFlow, Range};
use std::rc::Rc;

use super::{Event, Focus, Kind, Machine, Read, Write};
use crate::source::Buffer;

/// A set of the things that a machine reports.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Interest(u16);

impl Interest {
    pub const NONE: Self = Self(0);
    pub const STEPS: Self = Self(0x0FFF);
    pub const READS: Self = Self(0x1000);
    pub const WRITES: Self = Self(0x2000);
    /// The steps that have a trail, and lie in the watcher's [`region`](Watcher::region).
    pub const REGION: Self = Self(0x4000);
    /// The calls and inserts whose names are in the watcher's [`focus`](Watcher::focus).
    pub const NAMED: Self = Self(0x8000);
    /// The kinds of step that may have a trail.
    const TRAILED: Self =
        Self(Self::STEPS.0 & !Self::one(Kind::Match).0 & !Self::one(Kind::Return).0);
    pub(super) const NAMING: Self = Self::one(Kind::Call).and(Self::one(Kind::Insert));

    pub fn of(kinds: &[Kind]) -> Self {
        kinds
            .iter()
            .fold(Self::NONE, |set, &kind| set.and(Self::one(kind)))
    }

    #[inline]
    pub(super) const fn one(kind: Kind) -> Self {
        Self(1 << kind as u16)
    }

    pub const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// With the kinds of step that may turn out to be of interest once their events are known.
    pub(super) fn widened(self) -> Self {
        let implied = |by: Self, kinds: Self| if self.meets(by) { kinds } else { Self::NONE };
        self.and(implied(Self::REGION, Self::TRAILED))
            .and(implied(Self::NAMED, Self::NAMING))
    }

    #[inline]
    pub(super) fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

/// A step that has just been made, and the machine as it is after it.
pub struct Step<'a> {
    /// From 1.
    pub number: u64,
    pub kind: Kind,
    pub event: Event<'a>,
    pub machine: &'a dyn Machine,
    /// Bytes of output so far.
    pub written: usize,
    /// Bytes of console text so far.
    pub printed: usize,
    /// Says in one plain line what the step does.
    pub tell: &'a dyn Fn() -> String,
}

pub trait Watcher {
    /// Asked each time that the run is resumed.
    fn interest(&self) -> Interest;

    /// Sees each step of interest, and the one at which the run was told to pause. `Break` pauses it.
    fn step(&mut self, step: &Step<'_>) -> ControlFlow<()>;

    /// The offsets in a buffer that matter under [`Interest::REGION`]. The answer is kept for the steps that follow.
    fn region(&mut self, _buffer: &Rc<Buffer>) -> Option<Range<usize>> {
        None
    }

    /// Asked each time that the run is resumed, and after a call or round that the focus has picked out by its number.
    fn focus(&self) -> Focus {
        Focus::default()
    }

    fn read(&mut self, _read: &Read<'_>) {}

    /// Returns whether it wants to see the step to which this write belongs, whatever its kind.
    fn write(&mut self, _write: &Write<'_>) -> bool {
        false
    }
}

/// Nobody.
pub struct Unwatched;

impl Watcher for Unwatched {
    fn interest(&self) -> Interest {
        Interest::NONE
    }

    fn step(&mut self, _step: &Step<'_>) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}
