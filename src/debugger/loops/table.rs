//! The last rounds of the running loop with what its condition read, or the last calls of a
//! recursion.

use std::collections::VecDeque;

use crate::source::{Text, clip};

pub const ROWS: usize = 8;
pub const COLUMNS: usize = 6;
const VALUE_LENGTH: usize = 60;

#[derive(Debug, Clone)]
pub struct LoopTable {
    /// The loop, or the cycle of calls.
    pub title: String,
    pub at: Text,
    /// As written; empty if the loop has none, and `None` for a recursion.
    pub condition: Option<String>,
    pub columns: Vec<String>,
    /// The oldest first: the count, and a value for each column.
    pub rows: Vec<(u64, Vec<String>)>,
}

/// Names with their values.
pub type Values = Vec<(String, String)>;

impl LoopTable {
    /// What the rows count.
    pub fn counter(&self) -> &'static str {
        if self.condition.is_some() {
            "round"
        } else {
            "depth"
        }
    }

    /// A column's name, and its values from the oldest on.
    pub fn column(&self, column: usize) -> (&str, Vec<&str>) {
        (
            &self.columns[column],
            self.rows
                .iter()
                .map(|(_, values)| values[column].as_str())
                .collect(),
        )
    }

    pub(super) fn new(
        title: String,
        at: Text,
        condition: Option<String>,
        rows: VecDeque<(u64, Values)>,
    ) -> Self {
        let mut columns: Vec<String> = Vec::new();
        for (name, _) in rows.iter().flat_map(|(_, values)| values) {
            if columns.len() < COLUMNS && !columns.contains(name) {
                columns.push(name.clone());
            }
        }
        let cells = |values: &Values| {
            let value = |column: &String| {
                values
                    .iter()
                    .find(|(name, _)| name == column)
                    .map(|(_, value)| value.clone())
            };
            columns
                .iter()
                .map(|column| value(column).unwrap_or_default())
                .collect()
        };
        let rows = rows
            .iter()
            .map(|(count, values)| (*count, cells(values)))
            .collect();
        Self {
            title,
            at,
            condition,
            columns,
            rows,
        }
    }
}

/// A long value ends with its length, which tells it from the next where the shown parts agree.
pub fn cell(value: &str) -> String {
    let shown = clip(value, VALUE_LENGTH);
    if value.len() > VALUE_LENGTH {
        format!("{shown}[{}]", value.len())
    } else {
        shown
    }
}
