//! Drives the survey that the call tree or the profile waits for, and knows when a new one is needed.

use crate::debugger::{Debugger, Findings, Scope, Survey};

#[derive(Default)]
pub struct Surveying {
    running: Option<(Scope, Survey)>,
    /// How far the last survey of the whole run saw; `u64::MAX` if to its end.
    seen: Option<u64>,
}

impl Surveying {
    /// Surveys the whole run, unless what was seen before is all that can be seen.
    pub fn catch_up(&mut self, debugger: &Debugger) {
        let is_outdated = self
            .seen
            .is_none_or(|seen| debugger.recording().furthest() > seen.saturating_add(1));
        if is_outdated && self.running.is_none() && debugger.progress().is_none() {
            self.start(Scope::WHOLE_RUN, debugger);
        }
    }

    pub fn start(&mut self, scope: Scope, debugger: &Debugger) {
        self.running = Some((scope, Survey::new(scope, debugger.recording())));
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    pub fn proceed(&mut self, debugger: &mut Debugger) -> Option<(Scope, Findings)> {
        let (scope, survey) = self.running.as_mut()?;
        let (scope, findings) = (*scope, debugger.carry_on(survey)?);
        self.running = None;
        if scope == Scope::WHOLE_RUN {
            self.seen = Some(findings.cut_at.unwrap_or(u64::MAX));
        }
        Some((scope, findings))
    }

    pub fn placeholder(&self) -> &'static str {
        match self.seen {
            Some(u64::MAX) => "The run calls no macro.",
            Some(_) if !self.is_running() => "No macro is called as far as the run can be seen.",
            _ => "Going through the run…",
        }
    }
}
