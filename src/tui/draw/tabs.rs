//! The titles in a slot's top border.

use ratatui::layout::Rect;

use super::canvas::{Canvas, after, last, row_of};
use crate::debugger::Debugger;
use crate::tui::app::App;
use crate::tui::cells;
use crate::tui::layout::Slot;
use crate::tui::panel::Panel;
use crate::tui::panes::PaneId;
use crate::tui::theme::Role;

pub struct Tab {
    pub id: PaneId,
    pub label: String,
    pub area: Rect,
}

/// The part of an area's top border that lies between its corners.
pub fn title_row(area: Rect) -> Rect {
    Rect {
        width: area.width.saturating_sub(2),
        ..after(row_of(area, 0), 1)
    }
}

/// With little room the tabs move closer, and then only the one that is shown stays.
pub fn lay_out(app: &App, slot: &Slot, shown: PaneId) -> Vec<Tab> {
    let row = title_row(slot.area);
    let labels = |ids: &[PaneId], closing: &str| -> Vec<(PaneId, String)> {
        let closing = |id: &PaneId| if ids.last() == Some(id) { " " } else { closing };
        ids.iter()
            .map(|id| {
                (
                    *id,
                    format!(" {}{}", app.panel(*id).pane.title(), closing(id)),
                )
            })
            .collect()
    };
    let fits = |labels: &Vec<(PaneId, String)>| {
        labels
            .iter()
            .map(|(_, label)| cells::width(label))
            .sum::<usize>()
            <= row.width.into()
    };
    let chosen = [labels(slot.tabs, " "), labels(slot.tabs, "")]
        .into_iter()
        .find(fits)
        .unwrap_or_else(|| labels(&[shown], " "));
    let mut rest = row;
    let place = |(id, label): (PaneId, String)| {
        let start = rest;
        rest = after(rest, cells::width(&label));
        Tab {
            id,
            label,
            area: Rect {
                width: start.width - rest.width,
                ..start
            },
        }
    };
    chosen.into_iter().map(place).collect()
}

pub fn draw(canvas: &mut Canvas<'_>, app: &App, slot: &Slot, shown: PaneId) {
    let mut rest = title_row(slot.area);
    for tab in lay_out(app, slot, shown) {
        let name = tab.label.trim();
        canvas.write(tab.area, &tab.label, Role::Title);
        match tab.id == shown {
            true if shown == app.focus && app.viewer.is_none() => {
                canvas.write(tab.area, &tab.label, Role::TitleFocused)
            }
            true if slot.tabs.len() > 1 => canvas.write(after(tab.area, 1), name, Role::TabChosen),
            true => tab.area,
            false => canvas.write(tab.area, &tab.label, Role::Muted),
        };
        rest = after(rest, tab.area.width.into());
    }
    draw_extent(canvas, rest, app.panel(shown), &app.debugger);
}

/// Says how much there is, if it is more than shows.
pub fn draw_extent(canvas: &mut Canvas<'_>, room: Rect, panel: &Panel, debugger: &Debugger) {
    let (count, height) = (
        panel.pane.count(debugger),
        usize::from(panel.view.size.height),
    );
    let extent = format!(
        " {}-{}/{count} ",
        panel.view.top + 1,
        count.min(panel.view.top + height)
    );
    if count > height && height > 0 && extent.len() < room.width.into() {
        canvas.write(last(room, extent.len()), &extent, Role::Muted);
    }
}
