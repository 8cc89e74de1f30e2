//! Lays out a delimiter structure or a pattern: a row for each alternative, so that it fits a
//! narrow pane.

use crate::engine::{Part, Progress};
use crate::source::clip;

const PART_LENGTH: usize = 30;
const MAX_ROWS: usize = 200;
const DEEPEST_INDENT: usize = 12;

/// A piece of a row. The lines that connect the parts have no progress.
pub type Piece = (String, Option<Progress>);

/// The present place is put in brackets, so that it shows without colour too.
pub fn rows(parts: &[Part]) -> Vec<Vec<Piece>> {
    let mut rows = Vec::new();
    let mut row = Row::default();
    // For each group of alternatives that is open: whether the one being drawn is its last.
    let mut groups: Vec<bool> = Vec::new();
    for (at, part) in parts.iter().enumerate() {
        match part {
            Part::Delimiter(text, Progress::Current) | Part::Slot(text, Progress::Current) => {
                row.push(
                    format!("[{}]", clip(text, PART_LENGTH)),
                    Some(Progress::Current),
                );
            }
            Part::Delimiter(text, progress) | Part::Slot(text, progress) => {
                row.push(clip(text, PART_LENGTH), Some(*progress))
            }
            Part::Node(name) => row.push(format!("{name}:"), None),
            Part::Jump(name) if parts[..at].contains(&Part::Node(name.clone())) => {
                row.push(format!("↺ {name}"), None)
            }
            Part::Jump(name) => row.push(format!("→ {name}"), None),
            Part::Open | Part::Or | Part::Close => {
                rows.extend(std::mem::take(&mut row).finish());
                if *part != Part::Open {
                    groups.pop();
                }
                row.lead = groups
                    .iter()
                    .take(DEEPEST_INDENT)
                    .map(|&is_last| if is_last { "   " } else { " │ " })
                    .collect();
                if *part != Part::Close {
                    let is_last = is_last_alternative(&parts[at + 1..]);
                    row.lead += if is_last { " └ " } else { " ├ " };
                    row.is_alternative = true;
                    groups.push(is_last);
                }
            }
        }
        if rows.len() >= MAX_ROWS {
            break;
        }
    }
    rows.extend(row.finish());
    rows
}

fn is_last_alternative(rest: &[Part]) -> bool {
    let mut inner_groups = 0_usize;
    for part in rest {
        match part {
            Part::Or | Part::Close if inner_groups == 0 => return *part == Part::Close,
            Part::Open => inner_groups += 1,
            Part::Close => inner_groups -= 1,
            _ => {}
        }
    }
    true
}

#[derive(Default)]
struct Row {
    lead: String,
    pieces: Vec<Piece>,
    is_alternative: bool,
}

impl Row {
    fn push(&mut self, text: String, progress: Option<Progress>) {
        if !self.pieces.is_empty() {
            self.pieces.push((" ".into(), None));
        }
        self.pieces.push((text, progress));
    }

    fn finish(mut self) -> Option<Vec<Piece>> {
        if self.pieces.is_empty() && self.is_alternative {
            self.push("·".into(), None);
        }
        (!self.pieces.is_empty()).then(|| [vec![(self.lead, None)], self.pieces].concat())
    }
}
