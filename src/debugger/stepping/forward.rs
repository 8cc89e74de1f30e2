//! Runs on to the next stop.

use std::ops::ControlFlow;

use super::finder::StopFinder;
use super::motion::Motion;
use crate::debugger::analysis::{Execution, Finding};
use crate::debugger::breakpoints::{Breakpoints, DESTINATION};
use crate::debugger::error::DebugError;
use crate::debugger::history::Recording;
use crate::debugger::loops::{LoopMonitor, Target};
use crate::debugger::stop::{Reason, Stop};
use crate::engine::{EventFilter, Observer, Step, Write};

pub struct Forward {
    finder: StopFinder,
    loops: LoopMonitor,

    next_warning: Option<Finding>,
    stop: Option<Stop>,
}

impl Forward {
    pub fn new(mut finder: StopFinder, loops: LoopMonitor, recording: &Recording) -> Self {
        finder.start_at(recording.machine());
        Self {
            finder,
            loops,

            next_warning: None,
            stop: None,
        }
    }

    fn find_stop(&mut self, recording: &mut Recording) -> Option<Stop> {
        let warning_step = self
            .next_warning
            .as_ref()
            .map_or(u64::MAX, |warning| warning.step);
        recording.advance(self, self.loops.next_pause().min(warning_step));
        match self.stop.take() {
            Some(
                stop @ Stop {
                    reason: Reason::Breakpoint(DESTINATION),
                    ..
                },
            ) => Some(Stop {
                reason: Reason::Step,
                ..stop
            }),
            Some(stop) => Some(stop),
            None if recording.step() >= warning_step => self.next_warning.as_ref().map(Stop::from),
            None if recording.ending().is_some() => Some(Stop::plain(recording)),
            None if recording.is_between_steps() => None,
            None => {
                let diagnosis = self
                    .loops
                    .examine(Target::of(recording))?
                    .with_trend(recording);
                let message = diagnosis.message.clone();
                Some(Reason::Loop(Box::new(diagnosis)).with(message))
            }
        }
    }
}

impl Motion for Forward {
    fn proceed(&mut self, execution: &mut Execution) -> Result<Option<Stop>, DebugError> {
        let mut stop = self.find_stop(&mut execution.recording);
        if let Some(Stop {
            reason: Reason::Error | Reason::Limit,
            remarks,
            ..
        }) = &mut stop
        {
            let runaway = self.loops.runaway(execution.recording.machine());
            remarks.extend(runaway.map(|diagnosis| diagnosis.message.clone()));
        }
        Ok(stop)
    }

    fn set_breakpoints(&mut self, breakpoints: &Breakpoints, recording: &Recording) {
        self.finder.set_breakpoints(breakpoints, recording);
    }

    fn take_log(&mut self) -> Vec<String> {
        self.finder.matcher.take_log()
    }

    fn catch_warnings(&mut self, warnings: &mut dyn Iterator<Item = &Finding>, now: u64) {
        self.next_warning = warnings
            .filter(|warning| warning.step > now)
            .min_by_key(|warning| warning.step)
            .cloned();
    }
}

impl Observer for Forward {
    fn filter(&self) -> EventFilter {
        self.loops.subscribe(self.finder.filter.clone())
    }

    #[inline]
    fn step(&mut self, step: &Step<'_>) -> ControlFlow<()> {
        if let Some(candidate) = self.finder.candidate(step) {
            self.stop = self.finder.goal.pass(candidate);
        }
        if self.stop.is_some() || self.loops.note_step(step) || self.finder.matcher.take_was_slow()
        {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn write(&mut self, write: &Write<'_>) -> bool {
        self.finder.matcher.note_write(write)
    }
}
