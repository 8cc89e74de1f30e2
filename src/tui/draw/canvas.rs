//! Puts text into cells. Everything is clipped here, so any size of screen is safe.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::symbols::merge::MergeStrategy;
use ratatui::widgets::{Block, BorderType, Clear, Widget};

use crate::tui::cells::{self, Glyph};
use crate::tui::theme::{Role, Theme};

pub struct Canvas<'a> {
    pub buffer: &'a mut Buffer,
    pub theme: &'a Theme,
}

/// The row `y` of an area; empty if it has none.
pub fn row_of(area: Rect, y: usize) -> Rect {
    Rect {
        y: area.y.saturating_add(u16::try_from(y).unwrap_or(u16::MAX)),
        height: 1,
        ..area
    }
    .intersection(area)
}

/// What is left of an area after its first `cells` columns.
pub fn after(area: Rect, cells: usize) -> Rect {
    let cells = u16::try_from(cells).unwrap_or(u16::MAX).min(area.width);
    Rect {
        x: area.x + cells,
        width: area.width - cells,
        ..area
    }
}

/// The last `cells` columns of an area.
pub fn last(area: Rect, cells: usize) -> Rect {
    after(area, usize::from(area.width).saturating_sub(cells))
}

impl Canvas<'_> {
    pub fn clear(&mut self, area: Rect) {
        Clear.render(area.intersection(self.buffer.area), self.buffer);
        self.tint(area, Role::Text);
    }

    pub fn tint(&mut self, area: Rect, role: Role) {
        self.buffer.set_style(area, self.theme.style(role));
    }

    /// It joins the borders that it meets.
    pub fn border(&mut self, area: Rect) {
        let block = Block::bordered()
            .border_type(BorderType::Plain)
            .border_style(self.theme.style(Role::Border));
        block
            .merge_borders(MergeStrategy::Exact)
            .render(area, self.buffer);
    }

    /// Writes over what is at the start of a row, and gives the rest of the row.
    pub fn write(&mut self, row: Rect, text: &str, role: Role) -> Rect {
        let style = self.theme.style(Role::Text).patch(self.theme.style(role));
        let mut used = 0;
        for glyph in cells::in_view(text, 0, row.width.into()) {
            if let Some(cell) = self
                .buffer
                .cell_mut((row.x + glyph.x as u16, row.y))
                .filter(|_| !row.is_empty())
            {
                // A border may lie below, whose effects must not show through; a tint's background
                // stays.
                cell.modifier = style.add_modifier;
                cell.fg = style.fg.unwrap_or_default();
            }
            self.put(row, &glyph, self.theme.style(role));
            used = glyph.x + glyph.width;
        }
        after(row, used)
    }

    /// A wide glyph that does not fit leaves a blank.
    pub fn put(&mut self, row: Rect, glyph: &Glyph<'_>, style: Style) {
        let place = after(row, glyph.x);
        let place = Rect {
            width: place.width.min(glyph.width as u16),
            ..place
        };
        for (index, point) in place.positions().enumerate() {
            if let Some(cell) = self.buffer.cell_mut(point) {
                cell.set_symbol(if index == 0 && usize::from(place.width) == glyph.width {
                    &glyph.symbol
                } else {
                    " "
                });
                cell.set_style(style);
            }
        }
    }
}
