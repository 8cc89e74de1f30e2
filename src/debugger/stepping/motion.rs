//! What all moves have in common.

use std::rc::Rc;

use crate::debugger::analysis::{Execution, Finding, Findings, Task, warnings};
use crate::debugger::breakpoints::Breakpoints;
use crate::debugger::error::DebugError;
use crate::debugger::history::Recording;
use crate::debugger::stop::{Reason, Stop};

pub trait Motion {
    /// Does one slice of the move, and gives the stop once it has arrived.
    fn proceed(&mut self, execution: &mut Execution) -> Result<Option<Stop>, DebugError>;

    /// The step that the move has come to, which for a search is not the current step.
    fn progress(&self, recording: &Recording) -> u64 {
        recording.step()
    }

    fn set_breakpoints(&mut self, _breakpoints: &Breakpoints, _recording: &Recording) {}

    /// Takes the messages of the log points that were hit since the last call.
    fn take_log(&mut self) -> Vec<String> {
        Vec::new()
    }

    /// Makes the move also stop at the first of these warnings that it comes to.
    fn catch_warnings(&mut self, _warnings: &mut dyn Iterator<Item = &Finding>, _now: u64) {}
}

/// A move under `catch warning`. It waits until the warnings of the whole run are known.
pub struct AfterWarnings {
    search: Option<Task<Rc<Findings>>>,
    motion: Box<dyn Motion>,
}

impl AfterWarnings {
    pub fn new(motion: Box<dyn Motion>) -> Self {
        Self {
            search: Some(warnings()),
            motion,
        }
    }
}

impl Motion for AfterWarnings {
    fn proceed(&mut self, execution: &mut Execution) -> Result<Option<Stop>, DebugError> {
        let Some(search) = &mut self.search else {
            return self.motion.proceed(execution);
        };
        if let Some(findings) = search.proceed(execution) {
            let mut warnings = findings
                .list
                .iter()
                .filter(|finding| finding.diagnostic.warning.is_some());
            self.motion
                .catch_warnings(&mut warnings, execution.recording.step());
            self.search = None;
        }
        Ok(None)
    }

    fn progress(&self, recording: &Recording) -> u64 {
        self.motion.progress(recording)
    }

    fn set_breakpoints(&mut self, breakpoints: &Breakpoints, recording: &Recording) {
        self.motion.set_breakpoints(breakpoints, recording);
    }

    fn take_log(&mut self) -> Vec<String> {
        self.motion.take_log()
    }
}

impl From<&Finding> for Stop {
    fn from(Finding { diagnostic, .. }: &Finding) -> Self {
        let reason = Reason::Warning(Box::new(diagnostic.clone()));
        Self {
            place: Some(diagnostic.at.clone()),
            ..reason.with(diagnostic.headline())
        }
    }
}
