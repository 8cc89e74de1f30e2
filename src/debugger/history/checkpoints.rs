//! Clones of the run at intervals, thinned out to fit a budget.
//!
//! Steps differ a hundredfold in cost, so distances are measured in the time that the run took. A
//! checkpoint is due whenever that time has grown by a 256th. When there are too many, the one that
//! saves the least replay for its memory is dropped. With equal sizes at 0, 1, 2, 4 and 8 ms, the
//! one at 1 ms goes first: it saves 1 ms of replay for moves into a gap of 1 ms, while the one at
//! 4 ms saves 2 ms for moves into a gap of 4 ms. So the gaps stay about even.

use std::time::Duration;

use super::journal::Cursor;
use crate::engine::{Footprint, Run};

const MIN_STEPS: u64 = 32;
/// A checkpoint is due when the run has grown by this part of itself.
const GROWTH: u32 = 256;
const MAX_CHECKPOINTS: usize = 512;
/// Footprints are estimates, so this stays well under the 256 MiB that history may take.
const BUDGET: usize = 160 << 20;
/// Bytes that checkpoints may take up in a microsecond of the run. It bounds their share of the
/// time.
const BYTES_PER_MICROSECOND: u128 = 4096;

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
    /// How long the run took to come here.
    time: Duration,
}

/// In the order of their steps. The first is the start, and is always kept.
pub struct Checkpoints {
    kept: Vec<Checkpoint>,
    /// One more, just before where the user is moving.
    temporary: Option<Playhead>,
    bytes: usize,
}

impl Checkpoints {
    pub fn new(start: &Playhead) -> Self {
        let (head, footprint) = (start.clone(), start.run.machine().footprint());
        Self {
            kept: vec![Checkpoint {
                head,
                footprint,
                time: Duration::ZERO,
            }],
            temporary: None,
            bytes: 0,
        }
    }

    /// The latest checkpoint for which `is_early` holds; it must hold for all before that one too.
    pub fn latest(&self, is_early: impl Fn(&Run) -> bool) -> &Playhead {
        let regular = &self.kept[self
            .kept
            .partition_point(|kept| is_early(&kept.head.run))
            .saturating_sub(1)]
        .head;
        self.temporary
            .as_ref()
            .filter(|temporary| temporary.step() > regular.step() && is_early(&temporary.run))
            .unwrap_or(regular)
    }

    pub fn keep_temporary(&mut self, head: &Playhead) {
        self.temporary = (head.run.machine().footprint().stack <= BUDGET / 4).then(|| head.clone());
    }

    pub fn discard_after(&mut self, step: u64) {
        self.kept.retain(|kept| kept.head.step() <= step);
        self.temporary.take_if(|temporary| temporary.step() > step);
        self.count_bytes();
    }

    /// Keeps a clone of a run that is further on than any before, if one is due. It took `time` to
    /// come there.
    pub fn offer(&mut self, head: &Playhead, time: Duration) {
        let last = &self.kept[self.kept.len() - 1];
        let elapsed = time - last.time;
        if head.step() < last.head.step() + MIN_STEPS || elapsed < time / GROWTH {
            return;
        }
        let footprint = head.run.machine().footprint();
        let cost = cost(last.footprint, footprint);
        if cost as u128 > elapsed.as_micros() * BYTES_PER_MICROSECOND
            || footprint.stack > BUDGET / 2
        {
            return;
        }
        self.kept.push(Checkpoint {
            head: head.clone(),
            footprint,
            time,
        });
        self.bytes += cost;
        while (self.kept.len() > MAX_CHECKPOINTS || self.bytes > BUDGET)
            && let Some(index) = self.least_useful()
        {
            self.kept.remove(index);
            self.count_bytes();
        }
    }

    fn count_bytes(&mut self) {
        self.bytes = self
            .kept
            .windows(2)
            .map(|pair| cost(pair[0].footprint, pair[1].footprint))
            .sum();
    }

    /// The checkpoint that saves the least replay for the memory that it takes. The first and the
    /// last stay.
    fn least_useful(&self) -> Option<usize> {
        let value = |[before, own, after]: &[Checkpoint; 3]| {
            let with = cost(before.footprint, own.footprint) + cost(own.footprint, after.footprint);
            let freed = with.saturating_sub(cost(before.footprint, after.footprint));
            // A move that ends between it and the next need not start from the one before.
            let saved =
                (after.time - own.time).as_secs_f64() * (own.time - before.time).as_secs_f64();
            saved / (freed + BUDGET / MAX_CHECKPOINTS) as f64
        };
        let values = (1..).zip(self.kept.array_windows().map(value));
        values
            .min_by(|(_, left), (_, right)| left.total_cmp(right))
            .map(|(index, _)| index)
    }
}

/// What a checkpoint holds that it does not share with the one before.
fn cost(earlier: Footprint, later: Footprint) -> usize {
    later.stack + later.shared.min(later.churn.saturating_sub(earlier.churn))
}
