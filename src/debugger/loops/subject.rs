//! Tells one loop from another.

use std::rc::Rc;

use crate::engine::{Round, Step};
use crate::source::Buffer;

/// What repeats.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subject {
    Loop(Site),
    Recursion,
}

/// A loop's place in the text and on the stack.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Site {
    buffer: *const Buffer,
    pub(super) start: usize,
    pub(super) depth: usize,
}

impl Site {
    pub(super) fn of(round: &Round<'_>, step: &Step<'_>) -> Self {
        Self {
            buffer: Rc::as_ptr(round.extent.buffer),
            start: round.extent.start,
            depth: step.machine.depth(),
        }
    }
}
