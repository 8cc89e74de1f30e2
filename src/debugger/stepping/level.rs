//! How deep a step lies, for `next` and `finish`.

use crate::engine::{FrameKind, Machine};

/// Frames that may have been replaced between two consecutive steps.
const VOLATILE_FRAMES: usize = 32;

#[derive(Debug, Clone, Copy, Default)]
pub struct Level {
    pub calls: usize,
    pub depth: usize,
    /// The frame of the innermost call.
    pub call: Option<usize>,
    /// The frame of the included file that is being read within that call.
    pub file: Option<usize>,
}

impl Level {
    /// Of the outermost `depth` frames, of which `calls` are macros.
    pub fn of(machine: &dyn Machine, depth: usize, calls: usize) -> Self {
        Self::search(machine, depth, calls, 1)
    }

    /// The level of the step after this one. Only the top of the stack is searched, if what was
    /// found below it still stands; so a step costs the same under any number of built-ins.
    pub fn next(self, machine: &dyn Machine) -> Self {
        let (depth, calls) = (machine.depth(), machine.calls());
        let floor = depth.min(self.depth).saturating_sub(VOLATILE_FRAMES).max(1);
        let top = Self::search(machine, depth, calls, floor);
        if top.call.is_some() || floor == 1 {
            top
        } else if calls == self.calls && self.call.max(self.file).is_none_or(|frame| frame < floor)
        {
            Self {
                call: self.call,
                file: top.file.or(self.file),
                ..top
            }
        } else {
            Self::of(machine, depth, calls)
        }
    }

    fn search(machine: &dyn Machine, depth: usize, calls: usize, floor: usize) -> Self {
        let mut level = Self {
            calls,
            depth,
            call: None,
            file: None,
        };
        for index in (floor..depth).rev() {
            match machine.frame(index).kind {
                FrameKind::Macro => {
                    return Self {
                        call: Some(index),
                        ..level
                    };
                }
                FrameKind::File => level.file = level.file.or(Some(index)),
                _ => {}
            }
        }
        level
    }
}
