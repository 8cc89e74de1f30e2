//! Runs the analysis behind the call tree and the profile, and repeats it when the run has grown.

use crate::debugger::analysis::{CallReport, CallScope, Extent, calls};
use crate::debugger::{Debugger, Task};

#[derive(Default)]
pub struct CallAnalysis {
    running: Option<(CallScope, Task<CallReport>)>,
    /// How far the last analysis of the whole run saw; `u64::MAX` if to its end.
    seen: Option<u64>,
}

impl CallAnalysis {
    /// Analyses the whole run, unless the last analysis saw all that is known of it.
    pub fn update(&mut self, debugger: &Debugger) {
        let view = debugger.view();
        let is_growing = matches!(view.extent(), Extent::Growing);
        let is_outdated = |seen: u64| !is_growing && view.furthest() > seen.saturating_add(1);
        if self.seen.is_none_or(is_outdated) && self.running.is_none() && !debugger.is_moving() {
            self.start(CallScope::WHOLE_RUN);
        }
    }

    pub fn start(&mut self, scope: CallScope) {
        self.running = Some((scope, calls(scope)));
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    pub fn poll(&mut self, debugger: &mut Debugger) -> Option<(CallScope, CallReport)> {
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
            Some(_) if !self.is_running() => "No macro is called as far as the run is known.",
            _ => "Analysing the run…",
        }
    }
}
