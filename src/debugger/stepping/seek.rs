//! Goes to a step by its number, past all breakpoints.

use super::motion::Motion;
use crate::debugger::analysis::Execution;
use crate::debugger::error::DebugError;
use crate::debugger::stop::Stop;

#[derive(Clone)]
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
    fn proceed(&mut self, execution: &mut Execution) -> Result<Option<Stop>, DebugError> {
        let recording = &mut execution.recording;
        let has_arrived = recording.approach(self.step);
        Ok(has_arrived.then(|| self.stop.take().unwrap_or_else(|| Stop::plain(recording))))
    }
}
