//! Draws the screen. Drawing changes nothing, and costs what is visible.

pub mod canvas;
pub mod footer;
mod header;
mod hints;
mod rows;
pub mod tabs;

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position};

use super::app::App;
use super::layout::PaneId;
use super::theme::Role;
use canvas::{Canvas, after, row_of};
use rows::Cursor;

/// The app must be prepared for the buffer's area. Returns the position of the terminal's cursor,
/// if it is to be shown.
pub fn screen(buffer: &mut Buffer, app: &App) -> Option<Position> {
    let (area, theme) = (buffer.area, &app.theme);
    let (model, workspace) = (&app.model, &app.workspace);
    let canvas = &mut Canvas { buffer, theme };
    canvas.clear(area);
    header::draw(canvas, app.areas.header, model);
    for (y, (text, role)) in app.notices.iter().enumerate() {
        canvas.write(after(row_of(app.areas.notices, y), 1), text, *role);
    }
    for slot in workspace.slots() {
        canvas.border(slot.area);
    }
    for slot in workspace.slots() {
        let (panel, cursor) = (workspace.panel(slot.shown), cursor_of(slot.shown, app));
        let rest = tabs::draw(canvas, slot, cursor == Cursor::Focused);
        tabs::draw_status(canvas, rest, panel, model);
        rows::draw(canvas, slot.inner(), panel, model, cursor);
    }
    if let Some(viewer) = workspace.viewer() {
        let (area, title) = (workspace.viewer_area(), viewer.pane.title());
        canvas.clear(area);
        canvas.border(area);
        let rest = canvas.write(
            tabs::title_row(area),
            &format!(" {title} "),
            Role::TitleFocused,
        );
        tabs::draw_status(canvas, rest, viewer, model);
        let inner = area.inner(Margin::new(1, 1));
        rows::draw(canvas, inner, viewer, model, Cursor::Hidden);
    }
    footer::draw(canvas, app)
}

fn cursor_of(id: PaneId, app: &App) -> Cursor {
    let (focus, link) = (app.workspace.focus(), &app.model.link);
    let is_other_end = match id.channel() {
        Some(channel) => !link.places(channel).is_empty(),
        None => id == PaneId::Source && (focus == PaneId::List || link.origin().is_some()),
    };
    match () {
        _ if app.workspace.viewer().is_some() => Cursor::Hidden,
        _ if id == focus => Cursor::Focused,
        _ if is_other_end => Cursor::RowOnly,
        _ => Cursor::Hidden,
    }
}
