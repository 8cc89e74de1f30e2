//! The rows of a pane that are in view.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::{Canvas, after, last, row_of};
use crate::source::occurrences;
use crate::tui::cells::{self, Glyph};
use crate::tui::model::Model;
use crate::tui::panel::Panel;
use crate::tui::panes::{Row, Window};
use crate::tui::theme::Role;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cursor {
    Focused,
    /// The pane shows the other end of what the focused one points to.
    RowOnly,
    Hidden,
}

pub fn draw(canvas: &mut Canvas<'_>, area: Rect, panel: &Panel, model: &Model, cursor: Cursor) {
    let (viewport, count) = (panel.viewport, panel.pane.count(model));
    if count == 0 {
        let text = panel.pane.placeholder();
        let ranges = cells::wrap(text, usize::from(area.width).saturating_sub(2));
        for (y, range) in ranges.into_iter().enumerate() {
            canvas.write(after(row_of(area, y), 1), &text[range], Role::Muted);
        }
    }
    if area.is_empty() {
        return;
    }
    let window = Window {
        left: viewport.left,
        width: area.width.into(),
    };
    for (y, index) in (viewport.top..count).take(area.height.into()).enumerate() {
        let mut row = panel.pane.row(model, index, window);
        let seen = cells::window(&row.text, window.left, window.width);
        let found = occurrences(&row.text[seen.clone()], &panel.needle).map(|at| seen.start + at);
        row.marks
            .extend(found.map(|at| (at..at + panel.needle.len(), Role::Search)));
        if cursor != Cursor::Hidden && index == viewport.cursor.row {
            canvas.tint(row_of(area, y), Role::CursorLine);
            if cursor == Cursor::Focused && panel.pane.has_columns() {
                mark_cursor(&mut row, viewport.cursor.byte);
            }
        }
        draw_row(canvas, row_of(area, y), &row, viewport.left);
    }
}

fn mark_cursor(row: &mut Row<'_>, byte: usize) {
    let last = cells::previous_glyph(&row.text, row.text.len());
    let byte = row.text.floor_char_boundary(byte.min(last));
    // The cursor follows the run, and must not hide a short mark that it has come to.
    let mut marks = row.marks.iter();
    if !marks.any(|(range, role)| *role == Role::Current && range.start == byte) {
        row.marks.push((byte..byte + 1, Role::Cursor));
    }
}

fn draw_row(canvas: &mut Canvas<'_>, mut area: Rect, row: &Row<'_>, left: usize) {
    for (text, role) in &row.gutter {
        area = canvas.write(area, text, *role);
    }
    let length = cells::width(row.text.trim_end_matches(' ')).saturating_sub(left);
    let label = fitting_label(
        &row.label,
        usize::from(area.width).saturating_sub(length + 1),
    );
    if !label.is_empty() {
        canvas.write(last(area, cells::width(label)), label, Role::Muted);
        area.width = area.width.saturating_sub(cells::width(label) as u16 + 1);
    }
    let mut end = (left == 0).then_some(Glyph {
        offset: 0,
        x: 0,
        width: 1,
        symbol: " ".into(),
    });
    let mut glyphs = cells::in_view(&row.text, left, area.width.into()).peekable();
    while let Some(glyph) = glyphs.next() {
        let next = glyphs.peek().map_or_else(
            || cells::next_glyph(&row.text, glyph.offset),
            |next| next.offset,
        );
        canvas.put(area, &glyph, style_of(canvas, row, glyph.offset..next));
        end = Some(Glyph {
            offset: next,
            x: glyph.x + glyph.width,
            width: 1,
            symbol: " ".into(),
        });
    }
    if left > 0 && !row.text.trim_start().is_empty() {
        canvas.write(area, "…", Role::Muted);
    }
    match end {
        Some(end) if end.offset < row.text.trim_end_matches(' ').len() => {
            canvas.write(last(area, 1), "…", Role::Muted);
        }
        Some(end) if end.offset == row.text.len() => canvas.put(
            area,
            &end,
            style_of(canvas, row, end.offset..end.offset + 1),
        ),
        _ => {}
    }
}

/// A place that does not fit is cut down to its line; any other label is left out.
fn fitting_label(label: &str, room: usize) -> &str {
    if cells::width(label) <= room {
        label
    } else {
        label.rfind(':').map_or("", |colon| &label[colon..])
    }
}

fn style_of(canvas: &Canvas<'_>, row: &Row<'_>, bytes: std::ops::Range<usize>) -> Style {
    let colour = row
        .colours
        .iter()
        .find(|(range, _)| range.contains(&bytes.start))
        .map(|&(_, style)| style);
    let marks = row
        .marks
        .iter()
        .filter(|(range, _)| range.start < bytes.end && bytes.start < range.end);
    marks.fold(colour.unwrap_or_default(), |style, (_, role)| {
        style.patch(canvas.theme.style(*role))
    })
}
