//! Goes back to the previous stop: it replays the stretches between checkpoints, the latest first, on a
//! second run. The run itself moves only when the stop is found.

use std::ops::{ControlFlow, RangeInclusive};

use super::lookout::Sighting;
use super::{Lookout, Motion, Seek};
use crate::debugger::Stop;
use crate::debugger::history::{Playhead, Recording};
use crate::engine::{EventFilter, NoObserver, Observer, Step, Write};

/// Most moves end nearby, so the last part of a long stretch is searched first. This is its share.
const NEAR_SHARE: u64 = 16;
const NEAR_STEPS: RangeInclusive<u64> = 256..=8192;

pub struct Backward {
    notes: Notes,
    /// The last step that is still to be searched.
    last: u64,
    phase: Phase,
}

enum Phase {
    /// Replays, unwatched, up to the step at which the search starts.
    Approaching(Playhead, u64),
    /// Replays from that step to the last one.
    Searching(Playhead, u64),
    Arriving(Seek),
}

struct Notes {
    lookout: Lookout,
    sightings: Vec<Sighting>,
}

impl Backward {
    pub fn new(lookout: Lookout, recording: &Recording) -> Self {
        let last = recording.step().saturating_sub(1);
        let head = recording.playhead(|run| run.steps() < last);
        let near =
            ((last - head.step()) / NEAR_SHARE).clamp(*NEAR_STEPS.start(), *NEAR_STEPS.end());
        let phase = Phase::Approaching(head, last.saturating_sub(near));
        Self {
            notes: Notes {
                lookout,
                sightings: Vec::new(),
            },
            last,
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
                    recording.keep_landmark(head);
                }
                Some(self.notes.search_from(head.clone()))
            }
            Phase::Searching(head, start) => {
                if recording.replay(head, &mut self.notes, self.last) {
                    return None;
                }
                self.last = *start;
                Some(
                    match self
                        .notes
                        .latest_stop()
                        .or_else(|| (self.last == 0).then(|| Seek::to(0)))
                    {
                        Some(arrival) => Phase::Arriving(arrival),
                        None => self
                            .notes
                            .search_from(recording.playhead(|run| run.steps() < self.last)),
                    },
                )
            }
            Phase::Arriving(_) => None,
        }
    }
}

impl Notes {
    fn search_from(&mut self, head: Playhead) -> Phase {
        self.lookout.veil.start_at(head.run.machine());
        let start = head.step();
        Phase::Searching(head, start)
    }

    /// Passes the steps that were noted, the latest first, until the move ends at one.
    fn latest_stop(&mut self) -> Option<Seek> {
        self.sightings.drain(..).rev().find_map(|sighting| {
            let step = sighting.step;
            self.lookout.goal.pass(sighting).map(|stop| Seek {
                step,
                stop: Some(stop),
            })
        })
    }
}

impl Motion for Backward {
    fn proceed(&mut self, recording: &mut Recording) -> Option<Stop> {
        if let Some(phase) = self.search(recording) {
            self.phase = phase;
        }
        if let Phase::Arriving(arrival) = &mut self.phase {
            arrival.proceed(recording)
        } else {
            None
        }
    }

    fn progress(&self, _recording: &Recording) -> u64 {
        if let Phase::Arriving(arrival) = &self.phase {
            arrival.step
        } else {
            self.last
        }
    }
}

impl Observer for Notes {
    fn filter(&self) -> EventFilter {
        self.lookout.filter.clone()
    }

    fn step(&mut self, step: &Step<'_>) -> ControlFlow<()> {
        self.sightings.extend(self.lookout.sight(step));
        ControlFlow::Continue(())
    }

    fn write(&mut self, write: &Write<'_>) -> bool {
        self.lookout.sentry.note_write(write)
    }
}
