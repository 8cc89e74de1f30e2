//! Clicks and the wheel.

use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position as Point;

use super::App;
use crate::debugger::Move;
use crate::repl::command::Command;
use crate::tui::cells;
use crate::tui::keymap::Verb;
use crate::tui::timeline::Timeline;
use crate::tui::viewport::Position;

const WHEEL_ROWS: isize = 3;
const WHEEL_COLUMNS: isize = 6;

impl App {
    pub(super) fn handle_mouse(&mut self, event: MouseEvent) {
        use MouseEventKind::*;
        let point = Point::new(event.column, event.row);
        let is_sideways = event.modifiers.contains(KeyModifiers::SHIFT);
        match event.kind {
            Down(MouseButton::Left) if self.model.debugger.request().is_none() => self.click(point),
            ScrollUp if !is_sideways => self.scroll(point, -WHEEL_ROWS, 0),
            ScrollDown if !is_sideways => self.scroll(point, WHEEL_ROWS, 0),
            ScrollUp | ScrollLeft => self.scroll(point, 0, -WHEEL_COLUMNS),
            ScrollDown | ScrollRight => self.scroll(point, 0, WHEEL_COLUMNS),
            _ => return,
        }
        self.bookmark = None;
    }

    fn scroll(&mut self, point: Point, rows: isize, columns: isize) {
        let workspace = &mut self.workspace;
        let panel = match workspace.slot_at(point).map(|slot| slot.shown) {
            _ if workspace.viewer().is_some() => workspace.active(),
            Some(id) => workspace.panel_mut(id),
            None => return,
        };
        panel.viewport.scroll_by(rows, columns);
    }

    fn click(&mut self, point: Point) {
        self.messages.clear();
        if self.workspace.close_viewer() {
            return;
        }
        if let Some(step) = Timeline::new(self.areas.header, self.model.view()).step_at(point) {
            self.pause();
            self.run(Command::Move(Move::Goto(step)));
        } else if let Some(id) = self.workspace.tab_at(point) {
            self.set_focus(id);
        } else if let Some(slot) = self.workspace.slot_at(point) {
            let (id, inner) = (slot.shown, slot.inner());
            self.workspace.set_focus(id);
            self.click_in_pane((point.x - inner.x).into(), (point.y - inner.y).into());
        }
    }

    fn click_in_pane(&mut self, x: usize, y: usize) {
        let panel = self.workspace.active();
        let (viewport, index) = (panel.viewport, panel.viewport.top + y);
        let Some(row) = panel.plain_row(&self.model, index) else {
            return;
        };
        let glyph_at = |x: usize| {
            let mut glyphs = cells::in_view(&row.text, viewport.left, viewport.size.width.into());
            glyphs.find(|glyph| x < glyph.x + glyph.width)
        };
        let (byte, verb) = match x.checked_sub(row.gutter_width()).map(glyph_at) {
            None => (0, Some(Verb::ClickGutter)),
            Some(Some(glyph)) => (glyph.offset, Some(Verb::Click)),
            // Beside the text, a click only moves the cursor.
            Some(None) => (row.text.len(), None),
        };
        panel.viewport.cursor = Position { row: index, byte };
        self.on_cursor_moved();
        if let Some(verb) = verb {
            self.respond(verb);
        }
    }
}
