//! A part of the call tree, small enough to show. The rest is collected when a row is unfolded.

use std::ops::Range;

use crate::engine::{Detail, Produced, Step, StepKind, signature};
use crate::source::clip;

/// Nested calls are left out after `DEEP_ROWS` rows, and all calls after `MAX_ROWS`.
const DEEP_ROWS: usize = 1000;
const MAX_ROWS: usize = 5000;
const ARGUMENT_LENGTH: usize = 30;
const RESULT_LENGTH: usize = 120;

/// The calls that are made from one step on, until the call around them returns.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct CallScope {
    pub first_step: u64,
    /// How many calls are in progress around them.
    pub level: usize,
}

impl CallScope {
    pub const WHOLE_RUN: Self = Self {
        first_step: 1,
        level: 0,
    };
}

/// A call, in the order in which calls are made.
#[derive(Debug, Clone)]
pub struct CallRow {
    pub step: u64,
    /// The step of its return, or `u64::MAX`.
    pub end: u64,
    pub level: usize,
    /// `None` for a row that stands for this call and all its later neighbours.
    pub signature: Option<String>,
    /// `None` if it had not returned when the analysis ended.
    pub result: Option<String>,
    pub has_calls: bool,
    /// Whether the rows that follow hold all the calls that it makes itself.
    pub is_filled: bool,
}

impl CallRow {
    /// What an analysis must cover to fill this row.
    pub fn scope(&self) -> CallScope {
        match self.signature {
            Some(_) => CallScope {
                first_step: self.step + 1,
                level: self.level + 1,
            },
            None => CallScope {
                first_step: self.step,
                level: self.level,
            },
        }
    }
}

pub(super) struct CallCollector {
    scope: CallScope,
    rows: Vec<CallRow>,
    /// The indices of the rows of the calls in progress.
    open: Vec<usize>,
    /// Results that went to the output, by row.
    outputs: Vec<(usize, Range<usize>)>,
    has_left_scope: bool,
}

impl CallCollector {
    pub fn new(scope: CallScope) -> Self {
        Self {
            scope,
            rows: Vec::new(),
            open: Vec::new(),
            outputs: Vec::new(),
            has_left_scope: false,
        }
    }

    /// The whole run is seen to its end, for the sake of the profile.
    pub fn is_complete(&self) -> bool {
        self.has_left_scope || (self.scope != CallScope::WHOLE_RUN && self.rows.len() > MAX_ROWS)
    }

    pub fn note(&mut self, step: &Step<'_>) {
        if step.number < self.scope.first_step || self.has_left_scope || self.rows.len() > MAX_ROWS
        {
            return;
        }
        let (calls, innermost_open) = (step.machine.calls(), self.scope.level + self.open.len());
        match step.kind {
            StepKind::Call if calls == innermost_open + 1 => self.enter(step, innermost_open),
            StepKind::Return if calls < innermost_open => self.leave(step),
            _ => {}
        }
    }

    pub fn finish(&mut self, output: &str) -> Vec<CallRow> {
        for (row, range) in self.outputs.drain(..) {
            self.rows[row].result = Some(summary(output.get(range).unwrap_or_default()));
        }
        std::mem::take(&mut self.rows)
    }

    fn enter(&mut self, step: &Step<'_>, level: usize) {
        let count = self.rows.len();
        if let Some(&parent) = self.open.last() {
            self.rows[parent].has_calls = true;
            if count >= DEEP_ROWS {
                self.rows[parent].is_filled = false;
                return;
            }
        }
        let signature = (count < MAX_ROWS)
            .then(|| signature(step.machine, step.machine.depth() - 1, ARGUMENT_LENGTH));
        let is_call = signature.is_some();
        self.rows.push(CallRow {
            step: step.number,
            end: u64::MAX,
            level,
            signature,
            result: None,
            has_calls: !is_call,
            is_filled: is_call,
        });
        self.open.push(count);
    }

    fn leave(&mut self, step: &Step<'_>) {
        let Some(row) = self.open.pop() else {
            self.has_left_scope = true;
            return;
        };
        self.rows[row].end = step.number;
        match step.event.detail {
            Detail::Returned(Produced::OutputFrom(start)) => {
                self.outputs.push((row, start..step.lengths.output))
            }
            Detail::Returned(Produced::Text(text)) => self.rows[row].result = Some(summary(text)),
            _ => self.rows[row].result = Some(String::new()),
        }
    }
}

/// A result on one short line, without its indentation.
fn summary(result: &str) -> String {
    clip(result.trim(), RESULT_LENGTH)
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}
