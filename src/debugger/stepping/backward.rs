//! Goes back to the previous stop. It replays the intervals between checkpoints, the latest first,
//! on a second run. The head moves only when the stop is found.

use std::ops::{ControlFlow, RangeInclusive};

use super::finder::StopFinder;
use super::goal::Candidate;
use super::motion::Motion;
use super::seek::Seek;
use crate::debugger::analysis::{Execution, Finding};
use crate::debugger::breakpoints::Breakpoints;
use crate::debugger::error::DebugError;
use crate::debugger::history::{Playhead, Recording};
use crate::debugger::stop::Stop;
use crate::engine::{EventFilter, NoObserver, Observer, Step, Write};

/// Most moves end nearby, so the last sixteenth of a long interval is searched first.
const NEAR_SHARE: u64 = 16;
const NEAR_STEPS: RangeInclusive<u64> = 256..=8192;

pub struct Backward {
    collector: Collector,
    /// The last step that is still to be searched.
    last: u64,
    /// Where the move ends if nothing stops it sooner.
    limit: Seek,
    phase: Phase,
}

enum Phase {
    /// Replays, unobserved, up to the step at which the search starts.
    Approaching(Playhead, u64),
    /// Replays from that step to the last one.
    Searching(Playhead, u64),
    Arriving(Box<Seek>),
}

/// Collects the candidates in one interval.
struct Collector {
    finder: StopFinder,
    candidates: Vec<Candidate>,
}

impl Backward {
    pub fn new(finder: StopFinder, recording: &Recording) -> Self {
        let last = recording.step().saturating_sub(1);
        let head = recording.playhead(|run| run.steps() < last);
        let near =
            ((last - head.step()) / NEAR_SHARE).clamp(*NEAR_STEPS.start(), *NEAR_STEPS.end());
        let phase = Phase::Approaching(head, last.saturating_sub(near));
        Self {
            collector: Collector {
                finder,
                candidates: Vec::new(),
            },
            last,
            limit: Seek::to(0),
            phase,
        }
    }

    /// Does one slice, and gives the next phase if this one is over.
    fn search(&mut self, recording: &mut Recording) -> Option<Phase> {
        match &mut self.phase {
            Phase::Approaching(head, start) => {
                let is_far = head.step() < *start;
                if recording.replay(head, &mut NoObserver, *start) {
                    return None;
                }
                if is_far {
                    recording.keep_temporary_checkpoint(head);
                }
                Some(self.collector.search_from(head.clone()))
            }
            Phase::Searching(head, start) => {
                if recording.replay(head, &mut self.collector, self.last) {
                    return None;
                }
                self.last = *start;
                Some(match self.collector.latest_stop() {
                    Some(arrival) if arrival.step >= self.limit.step => {
                        Phase::Arriving(Box::new(arrival))
                    }
                    _ if self.last <= self.limit.step => {
                        Phase::Arriving(Box::new(self.limit.clone()))
                    }
                    _ => self
                        .collector
                        .search_from(recording.playhead(|run| run.steps() < self.last)),
                })
            }
            Phase::Arriving(_) => None,
        }
    }
}

impl Collector {
    fn search_from(&mut self, head: Playhead) -> Phase {
        self.finder.start_at(head.run.machine());
        let start = head.step();
        Phase::Searching(head, start)
    }

    /// Passes the candidates, the latest first, until the move ends at one.
    fn latest_stop(&mut self) -> Option<Seek> {
        self.candidates.drain(..).rev().find_map(|candidate| {
            let step = candidate.step;
            self.finder.goal.pass(candidate).map(|stop| Seek {
                step,
                stop: Some(stop),
            })
        })
    }
}

impl Motion for Backward {
    fn proceed(&mut self, execution: &mut Execution) -> Result<Option<Stop>, DebugError> {
        if let Some(phase) = self.search(&mut execution.recording) {
            self.phase = phase;
        }
        match &mut self.phase {
            Phase::Arriving(arrival) => arrival.proceed(execution),
            _ => Ok(None),
        }
    }

    fn progress(&self, _recording: &Recording) -> u64 {
        if let Phase::Arriving(arrival) = &self.phase {
            arrival.step
        } else {
            self.last
        }
    }

    fn set_breakpoints(&mut self, breakpoints: &Breakpoints, recording: &Recording) {
        self.collector
            .finder
            .set_breakpoints(breakpoints, recording);
    }

    fn catch_warnings(&mut self, warnings: &mut dyn Iterator<Item = &Finding>, now: u64) {
        if let Some(warning) = warnings
            .filter(|warning| warning.step < now)
            .max_by_key(|warning| warning.step)
        {
            self.limit = Seek {
                step: warning.step,
                stop: Some(warning.into()),
            };
        }
    }
}

impl Observer for Collector {
    fn filter(&self) -> EventFilter {
        self.finder.filter.clone()
    }

    fn step(&mut self, step: &Step<'_>) -> ControlFlow<()> {
        self.candidates.extend(self.finder.candidate(step));
        match self.finder.matcher.take_was_slow() {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }

    fn write(&mut self, write: &Write<'_>) -> bool {
        self.finder.matcher.note_write(write)
    }
}
