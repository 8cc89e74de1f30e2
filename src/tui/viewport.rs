//! The part of a pane that is in view, and its cursor.

use ratatui::layout::Size;

use super::cells;

/// Rows that are kept in view beyond the cursor.
const MARGIN: usize = 2;

/// A row of a pane, and a byte of that row's text.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Position {
    pub row: usize,
    pub byte: usize,
}

impl Position {
    pub fn row(row: usize) -> Self {
        Self { row, byte: 0 }
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Viewport {
    pub top: usize,
    pub left: usize,
    pub cursor: Position,
    pub size: Size,
    /// If so, the view scrolls to the cursor. If not, the cursor is kept within the view.
    has_cursor_moved: bool,
}

impl Viewport {
    pub fn go_to(&mut self, cursor: Position) {
        self.cursor = cursor;
        self.has_cursor_moved = true;
    }

    pub fn move_by(&mut self, rows: isize) {
        self.go_to(Position {
            row: self.cursor.row.saturating_add_signed(rows),
            ..self.cursor
        });
    }

    pub fn scroll_by(&mut self, rows: isize, columns: isize) {
        self.top = self.top.saturating_add_signed(rows);
        self.left = self.left.saturating_add_signed(columns);
    }

    pub fn resize(&mut self, size: Size) {
        self.has_cursor_moved |= self.size != size;
        self.size = size;
    }

    /// Keeps the view and the cursor within this many rows. Returns whether the cursor had moved.
    pub fn settle_rows(&mut self, rows: usize) -> bool {
        let height = usize::from(self.size.height).max(1);
        let row = self.cursor.row.min(rows.saturating_sub(1));
        let has_cursor_moved = std::mem::take(&mut self.has_cursor_moved);
        if has_cursor_moved {
            let margin = MARGIN.min((height - 1) / 3);
            let is_near = row + height / 2 >= self.top && row < self.top + height + height / 2;
            self.top = match is_near {
                true => self.top.clamp(
                    (row + margin + 1).saturating_sub(height),
                    row.saturating_sub(margin),
                ),
                false => row.saturating_sub(height / 3),
            };
        }
        self.top = self.top.min(rows.saturating_sub(height));
        self.cursor.row = row.clamp(self.top, self.top + height - 1);
        has_cursor_moved
    }

    /// Scrolls sideways to the cursor, whose row has this text and this many cells for it.
    pub fn reveal_column(&mut self, text: &str, width: usize) {
        let x = cells::x_of(text, self.cursor.byte);
        let reach = width.saturating_sub(width / 8).max(1);
        if x < reach {
            self.left = 0;
        } else if x <= self.left || x >= self.left + reach {
            self.left = x.saturating_sub(width * 2 / 3);
        }
    }
}
