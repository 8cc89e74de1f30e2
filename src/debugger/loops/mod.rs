//! Notices loops and recursions that do not end, and explains them.
//!
//! Invariant: a loop is called proven only if all that could change its course repeats.

mod explanation;
mod proof;
mod recursion;
mod rehearsal;
mod rounds;
mod table;
mod watch;

pub use table::LoopTable;
pub use watch::{LoopWatch, Patience};

use std::rc::Rc;

use crate::engine::{Round, Step};
use crate::source::{Buffer, Text};

#[derive(Debug, Clone)]
pub struct Diagnosis {
    pub is_proven: bool,
    pub subject: Subject,
    /// The construction that goes round again, or the recursive call.
    pub at: Text,
    /// The values that its condition reads, and that come round again as they were.
    pub unchanged: Vec<String>,
    /// The assignments to them that fail to make a difference.
    pub culprits: Vec<Text>,
    pub message: String,
}

/// What goes round.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subject {
    Loop(Site),
    Recursion,
}

/// Tells one loop from another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Site {
    buffer: *const Buffer,
    start: usize,
    depth: usize,
}

impl Site {
    fn of(round: &Round<'_>, step: &Step<'_>) -> Self {
        Self {
            buffer: Rc::as_ptr(round.extent.buffer),
            start: round.extent.start,
            depth: step.machine.depth(),
        }
    }
}

/// "A", "A and B", "A, B and C".
fn listed(names: &[String]) -> String {
    const MOST: usize = 4;
    match names {
        [] => String::new(),
        [only] => only.clone(),
        [rest @ .., last] if names.len() <= MOST => format!("{} and {last}", rest.join(", ")),
        _ => format!(
            "{} and {} more",
            names[..MOST - 1].join(", "),
            names.len() + 1 - MOST
        ),
    }
}
