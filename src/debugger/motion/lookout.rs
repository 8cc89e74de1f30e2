//! Picks out the steps at which a move may end.

use super::goal::{Goal, Level, Stride};
use super::sentry::Sentry;
use super::veil::Veil;
use crate::debugger::Stop;
use crate::debugger::breakpoints::Breakpoints;
use crate::debugger::history::Recording;
use crate::engine::{EventFilter, Step, StepKind};

/// A step that the goal may count, or that a breakpoint stops at.
pub struct Sighting {
    pub step: u64,
    pub kind: StepKind,
    pub level: Level,
    pub stop: Option<Box<Stop>>,
}

pub struct Lookout {
    pub(super) goal: Goal,
    pub(super) sentry: Sentry,
    pub(super) veil: Veil,
    pub(super) filter: EventFilter,
}

impl Lookout {
    pub fn new(goal: Goal, breakpoints: &Breakpoints, recording: &Recording) -> Self {
        let sentry = Sentry::new(recording, &breakpoints.list);
        let filter = if goal.stride == Stride::Run {
            sentry.filter()
        } else {
            sentry.filter().all_steps()
        };
        Self {
            goal,
            sentry,
            veil: Veil::new(recording.language, breakpoints.skipped.clone()),
            filter,
        }
    }

    #[inline]
    pub(super) fn sight(&mut self, step: &Step<'_>) -> Option<Sighting> {
        let stop = self.sentry.check(step);
        if self.goal.stride == Stride::Run && stop.is_none() {
            return None;
        }
        let level = Level::of(step.machine, step.machine.depth(), step.machine.calls());
        let is_counted = !self.veil.hides(step) && self.goal.may_count(step.kind, level);
        (is_counted || stop.is_some()).then_some(Sighting {
            step: step.number,
            kind: step.kind,
            level,
            stop,
        })
    }
}
