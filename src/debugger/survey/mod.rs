//! The whole run at a glance: the profile and the call tree.
//!
//! A survey replays the recorded steps on a second run, and then goes on for a while in a sandbox.
//! So it sees beyond the furthest step, and yet asks for no input and runs no command.

mod calls;
mod profile;

pub use calls::{CallRow, Scope};
pub use profile::{Profile, ProfileRow};

use std::ops::ControlFlow;

use super::history::{Ending, Playhead, Recording, Sandbox};
use crate::engine::{EventFilter, Observer, Outcome, Step, StepKind};
use calls::CallCollector;

/// Steps beyond the furthest that a survey takes, and how many of them at a time.
const LOOK_AHEAD: u64 = 2_000_000;
const SLICE: u64 = 2048;

pub struct Survey {
    head: Playhead,
    ahead: Sandbox,
    /// Where the look ahead ends, once it has begun. There is then no way back to the recorded run.
    horizon: Option<u64>,
    surveyor: Surveyor,
}

struct Surveyor {
    profile: Profile,
    calls: CallCollector,
}

pub struct Findings {
    /// Of the whole run only if the scope was.
    pub profile: Profile,
    pub calls: Vec<CallRow>,
    /// The last step seen, if the run goes on after it.
    pub cut_at: Option<u64>,
}

impl Survey {
    pub fn new(scope: Scope, recording: &Recording) -> Self {
        let head = recording.playhead(|run| run.steps() < scope.first_step);
        let surveyor = Surveyor {
            profile: Profile::default(),
            calls: CallCollector::new(scope),
        };
        Self {
            head,
            ahead: recording.sandbox(),
            horizon: None,
            surveyor,
        }
    }

    pub fn progress(&self) -> u64 {
        self.head.step()
    }

    /// Does one slice, and gives the findings when they are complete.
    pub fn proceed(&mut self, recording: &mut Recording) -> Option<Findings> {
        let is_whole = if self.horizon.is_some() {
            self.look_ahead(recording)
        } else if self.head.step() < recording.recorded() {
            recording.replay(&mut self.head, &mut self.surveyor, u64::MAX);
            None
        } else if let Some(ending) = recording.known_ending() {
            Some(ending != Ending::Limit)
        } else {
            self.look_ahead(recording)
        };
        let is_whole = is_whole.or(self.surveyor.calls.is_complete().then_some(true))?;
        let mut profile = std::mem::take(&mut self.surveyor.profile);
        profile.close(self.head.step(), self.head.run.written());
        let known = recording
            .journal
            .output
            .up_to(self.head.run.written() - self.ahead.output.len())
            .text;
        let calls = self.surveyor.calls.finish(known, &self.ahead.output);
        Some(Findings {
            profile,
            calls,
            cut_at: (!is_whole).then_some(self.head.step()),
        })
    }

    /// Once it can go no further, gives whether that is the end of the run.
    fn look_ahead(&mut self, recording: &Recording) -> Option<bool> {
        let horizon = *self.horizon.get_or_insert(self.head.step() + LOOK_AHEAD);
        let pause_at = self.head.step() + SLICE;
        match self.head.run.advance(
            &mut self.ahead,
            &mut self.surveyor,
            recording.limits(),
            pause_at,
        ) {
            Outcome::Paused if pause_at < horizon => None,
            outcome => Some(matches!(outcome, Outcome::Finished | Outcome::Failed(_))),
        }
    }
}

impl Observer for Surveyor {
    fn filter(&self) -> EventFilter {
        EventFilter::default().steps(&[StepKind::Call, StepKind::Return])
    }

    fn step(&mut self, step: &Step<'_>) -> ControlFlow<()> {
        self.profile.note(step);
        self.calls.note(step);
        ControlFlow::Continue(())
    }
}
