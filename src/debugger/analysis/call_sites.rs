//! The calls of one name in the whole run.

use std::ops::ControlFlow;

use super::extent::Cutoff;
use super::task::Task;
use crate::engine::{EventFilter, Language, Observer, Step, StepKind, signature};
use crate::source::Text;

const MAX_CALLS: usize = 10_000;
const ARGUMENT_LENGTH: usize = 30;

#[derive(Debug, Clone)]
pub struct CallSite {
    pub step: u64,
    pub at: Text,
    /// The name, with the arguments of a macro.
    pub signature: String,
}

#[derive(Debug, Clone, Default)]
pub struct CallSites {
    /// In the order of the run.
    pub calls: Vec<CallSite>,
    /// Later calls, for which there was no room.
    pub omitted: u64,
    pub cutoff: Option<Cutoff>,
}

struct Collector {
    language: &'static Language,
    name: String,
    found: CallSites,
}

/// The steps at which a breakpoint on the name would stop.
pub fn call_sites(name: String) -> Task<CallSites> {
    Task::lazy(|execution| {
        let mut head = execution.start();
        let mut collector = Collector {
            language: execution.recording.language,
            name,
            found: CallSites::default(),
        };
        Task::new(move |execution| {
            let is_over = execution.replay(&mut head, &mut collector, u64::MAX);
            is_over.then(|| CallSites {
                cutoff: execution.cutoff(),
                ..std::mem::take(&mut collector.found)
            })
        })
    })
}

impl Observer for Collector {
    fn filter(&self) -> EventFilter {
        EventFilter::default()
            .steps_named(&self.name)
            .steps(&[StepKind::Builtin])
    }

    fn step(&mut self, step: &Step<'_>) -> ControlFlow<()> {
        let is_call = matches!(
            step.kind,
            StepKind::Call | StepKind::Insert | StepKind::Skip | StepKind::Builtin
        );
        if !is_call || !(self.language.same_name)(&self.name, step.event.name) {
            return ControlFlow::Continue(());
        }
        if self.found.calls.len() == MAX_CALLS {
            self.found.omitted += 1;
            return ControlFlow::Continue(());
        }
        let signature = match step.kind {
            StepKind::Call => signature(step.machine, step.machine.depth() - 1, ARGUMENT_LENGTH),
            _ => step.event.name.into(),
        };
        self.found.calls.push(CallSite {
            step: step.number,
            at: step.place_in_file().to_text(),
            signature,
        });
        ControlFlow::Continue(())
    }
}
