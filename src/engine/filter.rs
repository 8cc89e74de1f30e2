//! The events that an observer subscribes to.
//!
//! The context tests the filter before it builds an event, so a run with idle breakpoints is
//! nearly as fast as one with no observer.

use std::ops::Range;
use std::rc::Rc;

use super::{Channel, StepKind};
use crate::source::Buffer;

/// Gives the offsets of a buffer in which an observer wants to see steps.
pub type Regions = Rc<dyn Fn(&Rc<Buffer>) -> Option<Range<usize>>>;

/// A subscription, built up from [`EventFilter::default`], which passes nothing.
///
/// A filter may pass more than was asked for, so an observer still tests what it is given.
#[derive(Clone)]
pub struct EventFilter {
    pub(super) kinds: KindSet,
    pub(super) names: NameSet,
    pub(super) regions: Option<Regions>,
    pub(super) offset: Option<(Channel, usize)>,
    pub(super) calls: usize,
    pub(super) rounds: Option<u64>,
    pub(super) writes: NameSet,
    pub(super) reads: bool,
    pub(super) transfers: bool,
    pub(super) unevaluated: bool,
}

impl Default for EventFilter {
    fn default() -> Self {
        Self {
            kinds: KindSet::NONE,
            names: NameSet::NONE,
            regions: None,
            offset: None,
            calls: usize::MAX,
            rounds: None,
            writes: NameSet::NONE,
            reads: false,
            transfers: false,
            unevaluated: false,
        }
    }
}

impl EventFilter {
    pub fn all_steps(mut self) -> Self {
        self.kinds = KindSet::ALL;
        self
    }

    pub fn steps(mut self, kinds: &[StepKind]) -> Self {
        self.kinds = self.kinds.union(KindSet::of(kinds));
        self
    }

    /// The `Call`, `Insert` and `Skip` steps whose name a user may have meant by `typed`.
    pub fn steps_named(mut self, typed: &str) -> Self {
        self.names.insert(typed);
        self
    }

    /// The steps that have a [`LineProgress`](super::LineProgress) and overlap a region.
    pub fn steps_in(mut self, regions: Regions) -> Self {
        self.regions = Some(regions);
        self
    }

    /// The step that writes the byte at `offset` of a channel.
    pub fn step_writing(mut self, channel: Channel, offset: usize) -> Self {
        self.offset = Some((channel, offset));
        self
    }

    /// Each `Call` step that leaves at least this many calls in progress.
    pub fn calls_from_depth(mut self, calls: usize) -> Self {
        self.calls = calls;
        self
    }

    /// Of an unbounded loop, each round whose number is a power of two or follows a multiple of
    /// `interval`.
    pub fn round_milestones(mut self, interval: u64) -> Self {
        self.rounds = Some(interval);
        self
    }

    pub fn all_writes(mut self) -> Self {
        self.writes = NameSet::ALL;
        self
    }

    /// The writes of the variables that a user may have meant by `typed`.
    pub fn writes_of(mut self, typed: &str) -> Self {
        self.writes.insert(typed);
        self
    }

    /// Reads and comparisons.
    pub fn reads(mut self) -> Self {
        self.reads = true;
        self
    }

    pub fn transfers(mut self) -> Self {
        self.transfers = true;
        self
    }

    pub fn unevaluated(mut self) -> Self {
        self.unevaluated = true;
        self
    }

    /// The kinds of step whose event must be built before the filter can decide.
    pub(super) fn candidates(&self) -> KindSet {
        let only_if = |applies: bool, kinds| if applies { kinds } else { KindSet::NONE };
        self.kinds
            .union(only_if(self.regions.is_some(), KindSet::WITH_PROGRESS))
            .union(only_if(!self.names.is_empty(), KindSet::NAMED))
    }

    /// The length of a channel beyond which a write is of interest.
    pub(super) fn offset_in(&self, channel: Channel) -> usize {
        match self.offset {
            Some((own, offset)) if own == channel => offset,
            _ => usize::MAX,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct KindSet(u16);

impl KindSet {
    const NONE: Self = Self(0);
    const ALL: Self = Self(u16::MAX);
    const WITH_PROGRESS: Self = Self(!Self::of(&[StepKind::Match, StepKind::Return]).0);
    pub const NAMED: Self = Self::of(&[StepKind::Call, StepKind::Insert, StepKind::Skip]);

    const fn of(mut kinds: &[StepKind]) -> Self {
        let mut bits = 0;
        while let [kind, rest @ ..] = kinds {
            bits |= 1 << *kind as u16;
            kinds = rest;
        }
        Self(bits)
    }

    fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline]
    pub fn contains(self, kind: StepKind) -> bool {
        self.0 & (1 << kind as u16) != 0
    }
}

/// A Bloom filter on the first letter of each word of a name, in either case.
#[derive(Clone, Copy)]
pub(super) struct NameSet(u32);

impl NameSet {
    const NONE: Self = Self(0);
    const ALL: Self = Self(u32::MAX);

    fn insert(&mut self, typed: &str) {
        // A name that starts with punctuation may carry a prefix that the language ignores.
        let initial = typed.bytes().next().filter(u8::is_ascii_alphanumeric);
        self.0 |= initial.map_or(u32::MAX, Self::bit);
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub fn may_contain(self, name: &str) -> bool {
        let has_initial = |word: &[u8]| word.first().is_some_and(|&it| self.0 & Self::bit(it) != 0);
        !self.is_empty() && name.as_bytes().split(|&byte| byte == b' ').any(has_initial)
    }

    #[inline]
    fn bit(initial: u8) -> u32 {
        1 << (initial % 32)
    }
}
