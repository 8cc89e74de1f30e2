//! Calls, steps and output for each macro.

use foldhash::HashMap;

use crate::engine::{Detail, Produced, Step, StepKind};

#[derive(Debug, Clone, Default)]
pub struct ProfileRow {
    pub name: String,
    pub calls: u64,
    /// Steps in its own body.
    pub own: u64,
    /// With the steps of what it calls. A recursion counts once.
    pub total: u64,
    /// Bytes that its calls produced. A recursion counts once.
    pub output: u64,
    pub first_call: u64,
    /// Its calls that are in progress.
    running: usize,
}

#[derive(Debug)]
struct Open {
    row: usize,
    step: u64,
    written: usize,
}

#[derive(Debug, Default)]
pub struct Profile {
    /// When it is closed, the costliest first.
    pub rows: Vec<ProfileRow>,
    /// All steps, those outside any macro included.
    pub steps: u64,
    rows_by_name: HashMap<String, usize>,
    open: Vec<Open>,
}

impl Profile {
    pub(super) fn note(&mut self, step: &Step<'_>) {
        match (step.kind, step.event.detail) {
            (StepKind::Call, _) => {
                self.charge(step.number - 1);
                self.enter(step);
            }
            (StepKind::Return, detail) => {
                self.charge(step.number);
                let collected = if let Detail::Returned(Produced::Text(text)) = detail {
                    text.len()
                } else {
                    0
                };
                self.leave(step.lengths.output + collected);
            }
            _ => {}
        }
    }

    /// Ends the calls that are still in progress.
    pub(super) fn close(&mut self, step: u64, written: usize) {
        self.charge(step);
        while !self.open.is_empty() {
            self.leave(written);
        }
        self.rows
            .sort_by_key(|row| std::cmp::Reverse((row.total, row.own)));
    }

    fn charge(&mut self, up_to: u64) {
        if let Some(open) = self.open.last() {
            self.rows[open.row].own += up_to - self.steps;
        }
        self.steps = up_to;
    }

    fn enter(&mut self, step: &Step<'_>) {
        let name = step.event.name;
        let row = self.rows_by_name.get(name).copied().unwrap_or_else(|| {
            self.rows_by_name.insert(name.into(), self.rows.len());
            self.rows.push(ProfileRow {
                name: name.into(),
                first_call: step.number,
                ..ProfileRow::default()
            });
            self.rows.len() - 1
        });
        self.rows[row].calls += 1;
        self.rows[row].running += 1;
        self.open.push(Open {
            row,
            step: self.steps,
            written: step.lengths.output,
        });
    }

    fn leave(&mut self, written: usize) {
        let Some(open) = self.open.pop() else { return };
        let row = &mut self.rows[open.row];
        row.running -= 1;
        if row.running == 0 {
            row.total += self.steps - open.step;
            row.output += (written - open.written) as u64;
        }
    }
}
