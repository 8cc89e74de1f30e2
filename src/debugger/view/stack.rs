//! The stack as plain data. Frames are numbered as in gdb: 0 is the innermost.

use std::ops::Range;

use crate::engine::{Fold, FrameKind, Machine, fold_frames};
use crate::source::Span;

#[derive(Clone, Copy)]
pub struct FrameView<'a> {
    pub kind: FrameKind,
    pub name: &'a str,
    /// The part of its construction that it is in, such as `THEN`.
    pub part: Option<&'static str>,
    /// The text that opened it; `None` for the source itself.
    pub call: Option<Span<'a>>,
    /// The place that it has reached.
    pub place: Span<'a>,
}

/// A row of the folded stack.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum StackRow {
    Frame(usize),
    /// Frames that repeat those just before them.
    Repeats(Range<usize>),
    /// Calls that a system library makes on behalf of the frame just after them.
    Library(Range<usize>),
}

impl StackRow {
    pub fn frames(&self) -> Range<usize> {
        match self {
            Self::Frame(number) => *number..*number + 1,
            Self::Repeats(frames) | Self::Library(frames) => frames.clone(),
        }
    }
}

pub(super) fn fold(machine: &dyn Machine, folds_library: bool) -> Vec<StackRow> {
    let depth = machine.depth();
    let is_library = |index: usize| {
        folds_library && index > 0 && machine.is_library(machine.frame(index).call.buffer)
    };
    let mut rows: Vec<StackRow> = Vec::new();
    for fold in fold_frames(machine, 0..depth) {
        let (row, is_folded) = match fold {
            Fold::Frame(index) => (StackRow::Frame(depth - 1 - index), is_library(index)),
            Fold::Repeats { frames, cycle } => {
                let is_folded = frames.clone().take(cycle).all(is_library);
                (
                    StackRow::Repeats(depth - frames.end..depth - frames.start),
                    is_folded,
                )
            }
        };
        match rows.last_mut() {
            Some(StackRow::Library(frames)) if is_folded => frames.end = row.frames().end,
            _ if is_folded => rows.push(StackRow::Library(row.frames())),
            _ => rows.push(row),
        }
    }
    rows
}
