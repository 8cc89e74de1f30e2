//! Clones of the run at intervals, thinned out to fit a budget.

use super::journal::Cursor;
use crate::engine::{Footprint, Run};

const FIRST_INTERVAL: u64 = 32;
const MOST_CHECKPOINTS: usize = 1024;
/// Footprints are estimates, so this stays well under the 256 MiB that history may take.
const BUDGET: usize = 128 << 20;
/// Bytes that are copied for each step between two checkpoints, at most. It bounds their share of the time.
const BYTES_PER_STEP: usize = 16;

/// A run with its place in the journal.
#[derive(Clone)]
pub struct Playhead {
    pub run: Run,
    pub(super) cursor: Cursor,
}

impl Playhead {
    pub fn step(&self) -> u64 {
        self.run.steps()
    }
}

struct Checkpoint {
    head: Playhead,
    footprint: Footprint,
}

/// In the order of their steps. The first is the start, and is always kept.
pub struct Checkpoints {
    kept: Vec<Checkpoint>,
    /// One more, near where the user is moving. Under a deep stack the others stand far apart.
    landmark: Option<Playhead>,
    interval: u64,
    bytes: usize,
}

impl Checkpoints {
    pub fn new(start: &Playhead) -> Self {
        let first = Checkpoint { head: start.clone(), footprint: start.run.machine().footprint() };
        Self { kept: vec![first], landmark: None, interval: FIRST_INTERVAL, bytes: 0 }
    }

    /// The latest checkpoint for which `is_early` holds; it must hold for all before that one too.
    pub fn latest(&self, is_early: impl Fn(&Run) -> bool) -> &Playhead {
        let regular = &self.kept[self.kept.partition_point(|kept| is_early(&kept.head.run)).saturating_sub(1)].head;
        self.landmark
            .as_ref()
            .filter(|landmark| landmark.step() > regular.step() && is_early(&landmark.run))
            .unwrap_or(regular)
    }

    pub fn keep_landmark(&mut self, head: &Playhead) {
        self.landmark = (head.run.machine().footprint().total() <= BUDGET).then(|| head.clone());
    }

    /// Keeps a clone of a run that is further on than any before, if one is due.
    pub fn offer(&mut self, head: &Playhead) {
        let last = &self.kept[self.kept.len() - 1];
        let footprint = head.run.machine().footprint();
        let cost = cost(last.footprint, footprint);
        let due = last.head.step() + self.interval.max((cost / BYTES_PER_STEP) as u64);
        if head.step() < due || cost > BUDGET / 2 {
            return;
        }
        self.kept.push(Checkpoint { head: head.clone(), footprint });
        self.bytes += cost;
        while self.kept.len() > MOST_CHECKPOINTS || self.bytes > BUDGET {
            self.thin_out();
        }
    }

    /// Doubles the interval, and drops the checkpoints that then stand too close.
    fn thin_out(&mut self) {
        self.interval = self.interval.saturating_mul(2);
        self.kept.dedup_by(|later, earlier| later.head.step() - earlier.head.step() < self.interval);
        self.bytes = self.kept.windows(2).map(|pair| cost(pair[0].footprint, pair[1].footprint)).sum();
    }
}

/// What a checkpoint holds that it does not share with the one before.
fn cost(earlier: Footprint, later: Footprint) -> usize {
    later.stack + later.shared.min(later.churn.saturating_sub(earlier.churn))
}
