//! Filters steps down to the candidates for a stop.

use super::goal::{Candidate, Direction, Goal, StepMode};
use super::level::Level;
use super::matcher::BreakpointMatcher;
use super::skip::SkipFilter;
use crate::debugger::breakpoints::{Breakpoints, HitAction};
use crate::debugger::history::Recording;
use crate::engine::{EventFilter, Machine, Step};

pub struct StopFinder {
    pub(super) goal: Goal,
    pub(super) matcher: BreakpointMatcher,
    pub(super) filter: EventFilter,
    skip: SkipFilter,
    /// Of the step before.
    level: Level,
}

impl StopFinder {
    pub fn new(
        goal: Goal,
        breakpoints: &Breakpoints,
        skip: SkipFilter,
        recording: &Recording,
    ) -> Self {
        let (matcher, filter) = matcher_for(&goal, breakpoints, recording);
        Self {
            goal,
            matcher,
            filter,
            skip,
            level: Level::default(),
        }
    }

    pub(super) fn set_breakpoints(&mut self, breakpoints: &Breakpoints, recording: &Recording) {
        (self.matcher, self.filter) = matcher_for(&self.goal, breakpoints, recording);
    }

    /// To be called before the steps of a machine are observed from a new place.
    pub(super) fn start_at(&mut self, machine: &dyn Machine) {
        self.skip.start_at(machine);
        self.level = Level::default();
    }

    #[inline]
    pub(super) fn candidate(&mut self, step: &Step<'_>) -> Option<Candidate> {
        let stop = self.matcher.check(step);
        let is_counted = self.goal.mode != StepMode::Continue && {
            self.level = self.level.next(step.machine);
            !self.skip.hides(step) && self.goal.may_count(step.kind, self.level)
        };
        (is_counted || stop.is_some()).then_some(Candidate {
            step: step.number,
            kind: step.kind,
            level: self.level,
            stop,
        })
    }
}

fn matcher_for(
    goal: &Goal,
    breakpoints: &Breakpoints,
    recording: &Recording,
) -> (BreakpointMatcher, EventFilter) {
    let active = breakpoints.list().iter().filter(|breakpoint| {
        let is_log = matches!(breakpoint.action, HitAction::Log(_));
        breakpoint.is_enabled && !(is_log && goal.direction == Direction::Backward)
    });
    let matcher = BreakpointMatcher::new(recording, active);
    let filter = match goal.mode {
        StepMode::Continue => matcher.filter(),
        _ => matcher.filter().all_steps(),
    };
    (matcher, filter)
}
