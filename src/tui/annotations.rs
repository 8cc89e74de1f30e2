//! What is computed about the whole run while the user is idle: the rest of the output, the changes
//! since the last reload, the warnings, and the text that is never evaluated.

use std::rc::Rc;

use super::job::Job;
use crate::debugger::analysis::{
    Change, Coverage, Cutoff, Diff, Extent, Finding, Findings, coverage, warnings,
};
use crate::debugger::{Debugger, View};
use crate::source::{Buffer, Text};

#[derive(Default)]
pub struct Annotations {
    diff: Job<Diff>,
    findings: Job<Rc<Findings>>,
    /// Sorted by buffer and offset.
    unevaluated: Job<Vec<Text>>,
    /// How far the run was known when the jobs were started, and whether it could go on later.
    started_at: Option<(u64, bool)>,
}

impl Annotations {
    /// Does one slice. Returns whether there was any to do.
    pub fn work(&mut self, debugger: &mut Debugger) -> bool {
        if debugger.run_ahead() {
            return true;
        }
        let furthest = debugger.view().furthest();
        let is_outdated = |(step, can_resume)| can_resume && step != furthest;
        if self.started_at.is_none_or(is_outdated) {
            self.start(debugger);
        }
        self.diff.poll(debugger) || self.findings.poll(debugger) || self.unevaluated.poll(debugger)
    }

    fn start(&mut self, debugger: &Debugger) {
        let extent = debugger.view().extent();
        let can_resume = matches!(
            extent,
            Extent::Cut(Cutoff::Input | Cutoff::Command(_) | Cutoff::Fatal(_))
        );
        self.started_at = Some((debugger.view().furthest(), can_resume));
        self.diff = debugger.diff().map_or(Job::Idle, Job::Running);
        self.findings = Job::Running(warnings());
        // Of a run that is cut short, nobody can say what is never evaluated.
        if matches!(extent, Extent::Complete) {
            self.unevaluated = Job::Running(coverage().map(sorted_unevaluated));
        }
    }

    /// What the last reload changed in the output, once that is known.
    pub fn changes(&self) -> Option<&[Change]> {
        self.diff.result().map(|diff| &diff.changes[..])
    }

    pub fn findings(&self) -> &[Finding] {
        self.findings.result().map_or(&[], |found| &found.list)
    }

    /// The unevaluated texts of a buffer that end after `offset`, in order.
    pub fn unevaluated(&self, buffer: &Rc<Buffer>, offset: usize) -> impl Iterator<Item = &Text> {
        let all = self.unevaluated.result().map_or(&[][..], Vec::as_slice);
        let address = Rc::as_ptr(buffer);
        all[all.partition_point(|text| sort_key(text) <= (address, offset))..]
            .iter()
            .take_while(move |text| Rc::as_ptr(text.buffer()) == address)
    }
}

/// Whether running ahead waits for something that the user can give.
pub fn is_blocked(view: View<'_>) -> bool {
    matches!(
        view.extent(),
        Extent::Cut(Cutoff::Input | Cutoff::Command(_))
    )
}

fn sorted_unevaluated(mut coverage: Coverage) -> Vec<Text> {
    coverage.unevaluated.sort_by_key(sort_key);
    coverage.unevaluated
}

fn sort_key(text: &Text) -> (*const Buffer, usize) {
    (Rc::as_ptr(text.buffer()), text.range().end)
}
