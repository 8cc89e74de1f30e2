//! Goes to a step by its number, past all breakpoints.

use super::Motion;
use crate::debugger::Stop;
use crate::debugger::history::Recording;

pub struct Seek {
    pub step: u64,
    /// `None` for the stop that the step is by itself.
    pub stop: Option<Stop>,
}

impl Seek {
    pub fn to(step: u64) -> Self {
        Self { step, stop: None }
    }
}

impl Motion for Seek {
    fn proceed(&mut self, recording: &mut Recording) -> Option<Stop> {
        recording
            .approach(self.step)
            .then(|| self.stop.take().unwrap_or_else(|| Stop::plain(recording)))
    }
}
