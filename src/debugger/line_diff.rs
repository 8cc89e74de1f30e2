//! Compares two versions of a text, line by line.

use std::ops::Range;
use std::time::Duration;

use similar::{DiffTag, TextDiff};

/// After this long, the comparison settles for larger changes than the smallest.
const MAX_TIME: Duration = Duration::from_millis(200);

/// Rows of the old text, from 0, and the rows of the new that took their place.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Change {
    pub old: Range<usize>,
    pub new: Range<usize>,
}

pub fn compare(old: &str, new: &str) -> Vec<Change> {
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

/// The number that a line has after an edit: it stays with its text. A line that was itself
/// changed stays within what took its place.
pub fn line_after_edit(line: usize, old: &str, new: &str) -> usize {
    let row = line.saturating_sub(1);
    match compare(old, new)
        .iter()
        .rfind(|change| change.old.start <= row)
    {
        None => line,
        Some(Change { old, new }) if row >= old.end => new.end + (row - old.end) + 1,
        Some(Change { old, new }) => {
            new.start + (row - old.start).min(new.len().saturating_sub(1)) + 1
        }
    }
}
