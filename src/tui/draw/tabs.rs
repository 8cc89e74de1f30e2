//! The top border of a slot: its tabs, and the status of the pane that it shows.

use ratatui::layout::Rect;

use super::canvas::{Canvas, after, last, row_of};
use crate::tui::cells;
use crate::tui::model::Model;
use crate::tui::panel::Panel;
use crate::tui::theme::Role;
use crate::tui::workspace::Slot;

/// The part of an area's top border that lies between its corners.
pub fn title_row(area: Rect) -> Rect {
    Rect {
        width: area.width.saturating_sub(2),
        ..after(row_of(area, 0), 1)
    }
}

/// Returns the rest of the border.
pub fn draw(canvas: &mut Canvas<'_>, slot: &Slot, has_focus: bool) -> Rect {
    let mut rest = title_row(slot.area);
    for tab in &slot.tabs {
        let role = match tab.id == slot.shown {
            true if has_focus => Role::TitleFocused,
            true => Role::Title,
            false => Role::Muted,
        };
        canvas.write(tab.area, &tab.label, role);
        if role == Role::Title && slot.tabs.len() > 1 {
            canvas.write(after(tab.area, 1), tab.label.trim(), Role::TabChosen);
        }
        rest = after(rest, tab.area.width.into());
    }
    rest
}

/// The pane's own status, and which rows are in view if not all are.
pub fn draw_status(canvas: &mut Canvas<'_>, room: Rect, panel: &Panel, model: &Model) {
    let (viewport, count) = (panel.viewport, panel.pane.count(model));
    let height = usize::from(viewport.size.height);
    let status = panel.pane.status(viewport.cursor, model);
    let status = status.map(|text| format!(" {text} ")).unwrap_or_default();
    let rest = match cells::width(&status) < room.width.into() {
        true => canvas.write(after(room, 1), &status, Role::Event),
        false => room,
    };
    let more = if panel.pane.is_partial(model) {
        "+"
    } else {
        ""
    };
    let (first, end) = (viewport.top + 1, count.min(viewport.top + height));
    let extent = format!(" {first}-{end}/{count}{more} ");
    if count > height && height > 0 && extent.len() <= rest.width.into() {
        canvas.write(last(rest, extent.len()), &extent, Role::Muted);
    }
}
