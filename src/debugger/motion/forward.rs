//! Runs on to the next stop.

use std::ops::ControlFlow;

use super::{Lookout, Motion};
use crate::debugger::history::Recording;
use crate::debugger::loops::LoopWatch;
use crate::debugger::{Reason, Stop};
use crate::engine::{EventFilter, Observer, Step, Write};

pub struct Forward {
    lookout: Lookout,
    loops: LoopWatch,
    /// The number of a breakpoint that was set for this move alone.
    destination: Option<usize>,
    stop: Option<Stop>,
}

impl Forward {
    pub fn new(
        mut lookout: Lookout,
        loops: LoopWatch,
        destination: Option<usize>,
        recording: &Recording,
    ) -> Self {
        lookout.veil.start_at(recording.machine());
        Self {
            lookout,
            loops,
            destination,
            stop: None,
        }
    }
}

impl Motion for Forward {
    fn proceed(&mut self, recording: &mut Recording) -> Option<Stop> {
        let until = self.loops.next_verdict();
        recording.advance(self, until);
        match self.stop.take() {
            Some(
                stop @ Stop {
                    reason: Reason::Breakpoint(number),
                    ..
                },
            ) if Some(number) == self.destination => Some(Stop {
                reason: Reason::Step,
                ..stop
            }),
            Some(stop) => Some(stop),
            None if recording.ending().is_some() => Some(Stop::plain(recording)),
            None if recording.is_between_steps() => None,
            None => self.loops.examine(recording).map(|diagnosis| {
                let message = diagnosis.message.clone();
                Reason::Loop(Box::new(diagnosis)).with(message)
            }),
        }
    }
}

impl Observer for Forward {
    fn filter(&self) -> EventFilter {
        self.loops.subscribe(self.lookout.filter.clone())
    }

    #[inline]
    fn step(&mut self, step: &Step<'_>) -> ControlFlow<()> {
        if let Some(sighting) = self.lookout.sight(step) {
            self.stop = self.lookout.goal.pass(sighting);
        }
        if self.stop.is_some() || self.loops.note_step(step) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn write(&mut self, write: &Write<'_>) -> bool {
        self.lookout.sentry.note_write(write)
    }
}
