//! The profile and the call tree.

use std::ops::ControlFlow;

use super::call_tree::{CallCollector, CallRow, CallScope};
use super::extent::{Cutoff, Extent};
use super::profile::Profile;
use super::task::Task;
use crate::engine::{Channel, EventFilter, Observer, Step, StepKind};

/// Steps beyond the furthest recorded that are run for the analysis.
const STEPS_AHEAD: u64 = 2_000_000;

pub struct CallReport {
    /// Of the whole run only if the scope was.
    pub profile: Profile,
    pub calls: Vec<CallRow>,
    /// The last step seen, if the run goes on after it.
    pub cut_at: Option<u64>,
}

struct CallAnalysis {
    profile: Profile,
    calls: CallCollector,
}

pub fn calls(scope: CallScope) -> Task<CallReport> {
    Task::lazy(move |execution| {
        let recording = &execution.recording;
        let until = recording
            .recorded()
            .max(recording.visited().max(scope.first_step) + STEPS_AHEAD);
        let mut head = recording.playhead(|run| run.steps() < scope.first_step);
        let mut analysis = CallAnalysis {
            profile: Profile::default(),
            calls: CallCollector::new(scope),
        };
        Task::new(move |execution| {
            if !execution.replay(&mut head, &mut analysis, until) && !analysis.calls.is_complete() {
                return None;
            }
            let is_at_end = matches!(
                execution.extent(),
                Extent::Complete | Extent::Cut(Cutoff::Fatal(_))
            ) && head.step() == execution.recording.recorded()
                && !execution.recording.ends_at_limit();
            let mut profile = std::mem::take(&mut analysis.profile);
            profile.close(head.step(), head.run.written());
            Some(CallReport {
                profile,
                cut_at: (!is_at_end && !analysis.calls.is_complete()).then_some(head.step()),
                calls: analysis
                    .calls
                    .finish(execution.recording.whole_text(Channel::Output).text),
            })
        })
    })
}

impl Observer for CallAnalysis {
    fn filter(&self) -> EventFilter {
        EventFilter::default().steps(&[StepKind::Call, StepKind::Return])
    }

    fn step(&mut self, step: &Step<'_>) -> ControlFlow<()> {
        self.profile.note(step);
        self.calls.note(step);
        ControlFlow::Continue(())
    }
}
