//! Clicks and the wheel.

use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Position as Point, Rect};

use super::App;
use crate::tui::cells;
use crate::tui::draw::{tabs, timeline};
use crate::tui::panes::{PaneId, Verb};
use crate::tui::viewport::Position;

const WHEEL_ROWS: isize = 3;
const WHEEL_COLUMNS: isize = 6;

impl App {
    pub(super) fn point(&mut self, event: MouseEvent) {
        let point = Point::new(event.column, event.row);
        let is_sideways = event.modifiers.contains(KeyModifiers::SHIFT);
        match event.kind {
            MouseEventKind::Down(MouseButton::Left) if self.debugger.request().is_none() => {
                self.click(point)
            }
            MouseEventKind::ScrollUp if !is_sideways => self.wheel(point, -WHEEL_ROWS, 0),
            MouseEventKind::ScrollDown if !is_sideways => self.wheel(point, WHEEL_ROWS, 0),
            MouseEventKind::ScrollUp | MouseEventKind::ScrollLeft => {
                self.wheel(point, 0, -WHEEL_COLUMNS)
            }
            MouseEventKind::ScrollDown | MouseEventKind::ScrollRight => {
                self.wheel(point, 0, WHEEL_COLUMNS)
            }
            _ => {}
        }
    }

    fn pane_at(&self, point: Point) -> Option<(PaneId, Rect)> {
        self.areas
            .slots
            .iter()
            .map(|(slot, id)| (*id, slot.inner()))
            .find(|(_, inner)| inner.contains(point))
    }

    fn wheel(&mut self, point: Point, rows: isize, columns: isize) {
        let under = self
            .pane_at(point)
            .map(|(id, _)| &mut self.panels[id as usize]);
        if let Some(panel) = self.viewer.as_mut().or(under) {
            panel.view.scroll_by(rows, columns);
        }
    }

    fn click(&mut self, point: Point) {
        self.messages.clear();
        if self.viewer.take().is_some() {
            return;
        }
        let mut all_tabs = self
            .areas
            .slots
            .iter()
            .flat_map(|(slot, shown)| tabs::lay_out(self, slot, *shown));
        if let Some(step) = timeline::step_at(self, point) {
            self.pause();
            self.repl.submit(&format!("goto {step}"));
        } else if let Some(tab) = all_tabs.find(|tab| tab.area.contains(point)) {
            self.set_focus(tab.id);
        } else if let Some((id, inner)) = self.pane_at(point) {
            self.set_focus(id);
            self.click_in_pane(
                usize::from(point.x - inner.x),
                usize::from(point.y - inner.y),
            );
        }
    }

    fn click_in_pane(&mut self, x: usize, y: usize) {
        let (panel, debugger) = self.focused();
        let index = panel.view.top + y;
        let Some(row) = panel.bare_row(debugger, index) else {
            return;
        };
        let column = x.checked_sub(row.gutter_width());
        let glyphs = cells::in_view(&row.text, panel.view.left, panel.view.size.width.into());
        let byte = column
            .and_then(|x| glyphs.into_iter().find(|glyph| x < glyph.x + glyph.width))
            .map(|glyph| glyph.offset);
        let cursor = Position {
            row: index,
            byte: byte.unwrap_or(if column.is_some() { row.text.len() } else { 0 }),
        };
        panel.view.cursor = cursor;
        self.respond(match (column, byte) {
            (None, _) => Verb::ClickGutter,
            // Beside the text, a click only chooses the row.
            (Some(_), None) => Verb::Arrive,
            (Some(_), Some(_)) => Verb::Click,
        });
    }
}
