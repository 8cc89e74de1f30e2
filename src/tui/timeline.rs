//! The geometry of the timeline in the header: which steps each of its cells stands for.

use ratatui::layout::{Position, Rect};

use crate::debugger::View;

/// A narrower header has no timeline.
const MIN_HEADER_WIDTH: u16 = 60;
const MIN_LABEL_WIDTH: usize = 5;

pub struct Timeline {
    /// It may be empty.
    pub area: Rect,
    /// The furthest step, which is written after the timeline.
    pub label: String,
    furthest: u64,
}

impl Timeline {
    pub fn new(header: Rect, view: View<'_>) -> Self {
        let furthest = view.furthest();
        let more = if view.is_end_known() { "" } else { "+" };
        let label = format!("{:MIN_LABEL_WIDTH$}", format!(" {furthest}{more} "));
        let width = match header.width {
            ..MIN_HEADER_WIDTH => 0,
            width => width / 4,
        };
        let x = header.right().saturating_sub(width + label.len() as u16);
        Self {
            area: Rect { x, width, ..header },
            label,
            furthest,
        }
    }

    /// The first step that a cell stands for. The last cell is the furthest step.
    pub fn step_of(&self, cell: u16) -> u64 {
        let last_cell = u128::from(self.area.width.max(2) - 1);
        (u128::from(self.furthest) * u128::from(cell) / last_cell) as u64
    }

    pub fn step_at(&self, point: Position) -> Option<u64> {
        let is_inside = self.area.contains(point);
        is_inside.then(|| self.step_of(point.x - self.area.x))
    }
}
