//! `diff`: what an edit changed in the output.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;
use std::time::Duration;

use similar::{DiffTag, TextDiff};

use super::execution::Execution;
use super::extent::Cutoff;
use super::task::{Task, whole_output};
use crate::debugger::history::Asking;
use crate::engine::Channel;
use crate::source::Text;

/// After this long, the comparison settles for larger changes than the smallest.
const MAX_TIME: Duration = Duration::from_millis(200);

/// Rows of the old output, from 0, and the rows of the new that took their place.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Change {
    pub old: Range<usize>,
    pub new: Range<usize>,
}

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

fn compare(old: &str, new: &str) -> Vec<Change> {
    // Only LF ends a line here, as everywhere in the debugger.
    let (old, new): (Vec<&str>, Vec<&str>) = (
        old.split_inclusive('\n').collect(),
        new.split_inclusive('\n').collect(),
    );
    let diff = TextDiff::configure()
        .timeout(MAX_TIME)
        .diff_slices(&old, &new);
    let (mut old_row, mut new_row) = (0, 0);
    let mut changes = Vec::new();
    for operation in diff.ops() {
        let change = Change {
            old: old_row..old_row + operation.old_range().len(),
            new: new_row..new_row + operation.new_range().len(),
        };
        (old_row, new_row) = (change.old.end, change.new.end);
        changes.extend((operation.tag() != DiffTag::Equal).then_some(change));
    }
    changes
}
