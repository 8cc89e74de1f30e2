//! The rows of a pane that are in view.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::{Canvas, after, last, row_of};
use crate::debugger::Debugger;
use crate::source::occurrences;
use crate::tui::cells::{self, Glyph};
use crate::tui::panel::Panel;
use crate::tui::panes::{Row, Window};
use crate::tui::theme::Role;

pub fn draw(
    canvas: &mut Canvas<'_>,
    area: Rect,
    panel: &Panel,
    debugger: &Debugger,
    has_cursor: bool,
) {
    let (view, count) = (panel.view, panel.pane.count(debugger));
    if count == 0 {
        let placeholder = panel.pane.placeholder();
        for (y, range) in cells::wrap(placeholder, usize::from(area.width).saturating_sub(2))
            .into_iter()
            .enumerate()
        {
            canvas.write(after(row_of(area, y), 1), &placeholder[range], Role::Muted);
        }
    }
    if area.is_empty() {
        return;
    }
    let window = Window {
        left: view.left,
        width: area.width.into(),
    };
    for (y, index) in (view.top..count).take(area.height.into()).enumerate() {
        let mut row = panel.pane.row(debugger, index, window);
        let seen = cells::window(&row.text, window.left, window.width);
        let found = occurrences(&row.text[seen.clone()], &panel.needle).map(|at| seen.start + at);
        let found: Vec<_> = found
            .map(|at| (at..at + panel.needle.len(), Role::Search))
            .collect();
        row.marks.extend(found);
        if has_cursor && index == view.cursor.row {
            canvas.tint(row_of(area, y), Role::CursorLine);
            if panel.pane.has_columns() {
                let byte = row
                    .text
                    .floor_char_boundary(view.cursor.byte.min(cells::neighbour(
                        &row.text,
                        usize::MAX,
                        false,
                    )));
                // The cursor follows the run, and must not hide a short mark that it has come to.
                let is_current = row
                    .marks
                    .iter()
                    .any(|(range, role)| *role == Role::Current && range.start == byte);
                row.marks
                    .extend((!is_current).then_some((byte..byte + 1, Role::Cursor)));
            }
        }
        draw_row(canvas, row_of(area, y), &row, view.left);
    }
}

fn draw_row(canvas: &mut Canvas<'_>, mut area: Rect, row: &Row<'_>, left: usize) {
    for (text, role) in &row.gutter {
        area = canvas.write(area, text, *role);
    }
    let length = cells::width(row.text.trim_end_matches(' ')).saturating_sub(left);
    let aside = fitting_aside(
        &row.aside,
        usize::from(area.width).saturating_sub(length + 1),
    );
    if !aside.is_empty() {
        canvas.write(last(area, cells::width(aside)), aside, Role::Muted);
        area.width = area.width.saturating_sub(cells::width(aside) as u16 + 1);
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
            || cells::neighbour(&row.text, glyph.offset, true),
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

/// A place that does not fit is cut down to its line; any other aside is left out.
fn fitting_aside(aside: &str, room: usize) -> &str {
    if cells::width(aside) <= room {
        aside
    } else {
        aside.rfind(':').map_or("", |colon| &aside[colon..])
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
