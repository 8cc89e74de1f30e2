//! Drives the analysis that the call tree or the profile waits for, and knows when a new one is needed.

use crate::debugger::analysis::{CallReport, CallScope, calls};
use crate::debugger::{Debugger, Task};

#[derive(Default)]
pub struct Surveying {
    running: Option<(CallScope, Task<CallReport>)>,
    /// How far the last analysis of the whole run saw; `u64::MAX` if to its end.
    seen: Option<u64>,
}

impl Surveying {
    /// Analyses the whole run, unless what was seen before is all that can be seen.
    pub fn catch_up(&mut self, debugger: &Debugger) {
        let is_outdated = self
            .seen
            .is_none_or(|seen| debugger.view().furthest() > seen.saturating_add(1));
        if is_outdated && self.running.is_none() && !debugger.is_moving() {
            self.start(CallScope::WHOLE_RUN, debugger);
        }
    }

    pub fn start(&mut self, scope: CallScope, _debugger: &Debugger) {
        self.running = Some((scope, calls(scope)));
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    pub fn proceed(&mut self, debugger: &mut Debugger) -> Option<(CallScope, CallReport)> {
        let (scope, task) = self.running.as_mut()?;
        let (scope, report) = (*scope, debugger.poll_in_background(task)?);
        self.running = None;
        if scope == CallScope::WHOLE_RUN {
            self.seen = Some(report.cut_at.unwrap_or(u64::MAX));
        }
        Some((scope, report))
    }

    pub fn placeholder(&self) -> &'static str {
        match self.seen {
            Some(u64::MAX) => "The run calls no macro.",
            Some(_) if !self.is_running() => "No macro is called as far as the run can be seen.",
            _ => "Going through the run…",
        }
    }
}
