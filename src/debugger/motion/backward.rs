//! Goes back to the previous stop: it replays the stretches between checkpoints, the latest first, on a
//! second run. The run itself moves only when the stop is found.

use std::ops::{ControlFlow, Range, RangeInclusive};
use std::rc::Rc;

use super::lookout::Sighting;
use super::{Lookout, Motion, Seek};
use crate::debugger::Stop;
use crate::debugger::history::{Playhead, Recording};
use crate::engine::{Interest, Step, Unwatched, Watcher, Write};
use crate::source::Buffer;

/// Most moves end nearby, so the last part of a long stretch is searched first. This is its share.
const NEAR_SHARE: u64 = 16;
const NEAR_STEPS: RangeInclusive<u64> = 256..=8192;
/// A checkpoint this many steps back is too far to replay from at every key, so one is made where the search starts.
const FAR: u64 = 65_536;

pub struct Backward {
    notes: Notes,
    /// The last step that is still to be searched.
    last: u64,
    /// The stretch that is being searched: its start, and how far the replay has come.
    stretch: Option<(u64, Playhead)>,
    has_searched: bool,
    is_far: bool,
    arrival: Option<Seek>,
}

struct Notes {
    lookout: Lookout,
    sightings: Vec<Sighting>,
}

impl Backward {
    pub fn new(lookout: Lookout, recording: &Recording) -> Self {
        let notes = Notes { lookout, sightings: Vec::new() };
        Self {
            notes,
            last: recording.step().saturating_sub(1),
            stretch: None,
            has_searched: false,
            is_far: false,
            arrival: None,
        }
    }

    fn search(&mut self, recording: &mut Recording) -> Option<Seek> {
        let (start, head) = self.stretch.get_or_insert_with(|| {
            let head = recording.playhead(|run| run.steps() < self.last);
            self.notes.lookout.veil.start_at(head.run.machine());
            let near = ((self.last - head.step()) / NEAR_SHARE).clamp(*NEAR_STEPS.start(), *NEAR_STEPS.end());
            let start = if self.has_searched { 0 } else { self.last.saturating_sub(near) };
            self.is_far = start.saturating_sub(head.step()) > FAR;
            (start.max(head.step()), head)
        });
        self.has_searched = true;
        if head.step() < *start {
            if !recording.replay(head, &mut Unwatched, *start) {
                *start = head.step();
                if self.is_far {
                    recording.keep_landmark(head);
                }
                self.notes.lookout.veil.start_at(head.run.machine());
            }
            return None;
        }
        if recording.replay(head, &mut self.notes, self.last) {
            return None;
        }
        self.last = *start;
        self.stretch = None;
        let Notes { lookout, sightings } = &mut self.notes;
        let found = sightings.drain(..).rev().find_map(|sighting| {
            let step = sighting.step;
            lookout.goal.pass(sighting).map(|stop| Seek { step, stop: Some(stop) })
        });
        found.or_else(|| (self.last == 0).then(|| Seek::to(0)))
    }
}

impl Motion for Backward {
    fn proceed(&mut self, recording: &mut Recording) -> Option<Stop> {
        if self.arrival.is_none() {
            self.arrival = self.search(recording);
        }
        self.arrival.as_mut()?.proceed(recording)
    }

    fn progress(&self, _recording: &Recording) -> u64 {
        self.arrival.as_ref().map_or(self.last, |arrival| arrival.step)
    }
}

impl Watcher for Notes {
    fn interest(&self) -> Interest {
        self.lookout.interest
    }

    fn step(&mut self, step: &Step<'_>) -> ControlFlow<()> {
        self.sightings.extend(self.lookout.sight(step));
        ControlFlow::Continue(())
    }

    fn region(&mut self, buffer: &Rc<Buffer>) -> Option<Range<usize>> {
        self.lookout.sentry.region(buffer)
    }

    fn write(&mut self, write: &Write<'_>) -> bool {
        self.lookout.sentry.note_write(write)
    }
}
