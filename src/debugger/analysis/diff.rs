//! `diff`: what an edit changed in the output.

use std::cell::RefCell;

use std::rc::Rc;

use super::execution::Execution;
use super::extent::Cutoff;
use super::task::{Task, whole_output};
use crate::debugger::history::Asking;
use crate::debugger::line_diff::{Change, compare};
use crate::engine::Channel;
use crate::source::Text;

#[derive(Debug, Clone)]
pub struct Diff {
    pub old: Text,
    /// In order.
    pub changes: Vec<Change>,
    /// Why either output is incomplete.
    pub cutoff: Option<Cutoff>,
}

enum State {
    /// The old run still has to be run to its end.
    Running(Box<Execution>),
    Done(Text, Option<Cutoff>),
}

/// The output from before the last reload.
#[derive(Clone)]
pub struct Baseline(Rc<RefCell<State>>);

impl Baseline {
    pub fn new(mut execution: Execution) -> Self {
        execution.asking = Asking::Never;
        let baseline = Self(Rc::new(RefCell::new(State::Running(Box::new(execution)))));
        // If its output is complete already, this frees its checkpoints.
        baseline.proceed();
        baseline
    }

    pub fn diff(self) -> Task<Diff> {
        Task::new(move |_| self.proceed()).then(|(old, old_cutoff), _| {
            whole_output().then(|cutoff, execution| {
                let changes = compare(
                    old.as_str(),
                    execution.recording.whole_text(Channel::Output).text,
                );
                Task::ready(Diff {
                    old,
                    changes,
                    cutoff: cutoff.or(old_cutoff),
                })
            })
        })
    }

    fn proceed(&self) -> Option<(Text, Option<Cutoff>)> {
        let state = &mut *self.0.borrow_mut();
        if let State::Running(execution) = state
            && execution.run_ahead(u64::MAX)
        {
            let output = Text::named(
                "output",
                execution.recording.whole_text(Channel::Output).text,
            );
            *state = State::Done(output, execution.cutoff());
        }
        match state {
            State::Running(_) => None,
            State::Done(output, cutoff) => Some((output.clone(), cutoff.clone())),
        }
    }
}
