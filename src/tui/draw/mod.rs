//! Draws the screen. Drawing changes nothing, and costs what is visible.

pub mod canvas;
pub mod footer;
mod rows;
pub mod tabs;
pub mod timeline;

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position};

use super::app::App;
use super::theme::Role;
use canvas::{Canvas, after, row_of};

/// The app must be prepared for the buffer's area. Gives the place of the terminal's cursor, if it is to be shown.
pub fn screen(buffer: &mut Buffer, app: &App) -> Option<Position> {
    let (area, areas) = (buffer.area, &app.areas);
    let canvas = &mut Canvas {
        buffer,
        theme: &app.theme,
    };
    canvas.clear(area);
    timeline::draw(canvas, app);
    for (y, (text, role)) in app.notices.iter().enumerate() {
        canvas.write(after(row_of(areas.notices, y), 1), text, *role);
    }
    areas
        .slots
        .iter()
        .for_each(|(slot, _)| canvas.border(slot.area));
    for (slot, id) in &areas.slots {
        tabs::draw(canvas, app, slot, *id);
        rows::draw(
            canvas,
            slot.inner(),
            app.panel(*id),
            &app.debugger,
            *id == app.focus && app.viewer.is_none(),
        );
    }
    if let Some(viewer) = &app.viewer {
        let area = app.viewer_area();
        canvas.clear(area);
        canvas.border(area);
        let rest = canvas.write(
            tabs::title_row(area),
            &format!(" {} ", viewer.pane.title()),
            Role::TitleFocused,
        );
        tabs::draw_extent(canvas, rest, viewer, &app.debugger);
        rows::draw(
            canvas,
            area.inner(Margin::new(1, 1)),
            viewer,
            &app.debugger,
            false,
        );
    }
    footer::draw(canvas, app)
}
