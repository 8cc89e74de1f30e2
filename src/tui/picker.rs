//! A full-screen menu, shown before the debugger starts: of samples, or of captured runs.

use std::io;

use crossterm::event::{self, Event, KeyCode, KeyEventKind, MouseButton, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Rect, Spacing};

use super::Settings;
use super::draw::canvas::{Canvas, after, row_of};
use super::draw::{footer, tabs};
use super::keymap::{Action, Move};
use super::terminal::Terminal;
use super::theme::Role;

const HALF_PAGE: isize = 4;

pub struct Menu<'a> {
    /// The top row, which says what to choose.
    pub heading: &'a str,
    /// The title of the list.
    pub title: &'a str,
    pub rows: Vec<String>,
    /// For each row, a title and a text to show while the cursor is on it. It may be empty.
    pub previews: Vec<(&'a str, &'a str)>,
}

struct Picker<'a> {
    menu: &'a Menu<'a>,
    settings: &'a Settings,
    cursor: usize,
    /// Where the list was last drawn, and its first row in view.
    area: Rect,
    top: usize,
}

/// The index of the chosen row; `None` if the user quits.
pub fn pick(
    terminal: &mut Terminal,
    menu: &Menu<'_>,
    settings: &Settings,
) -> io::Result<Option<usize>> {
    let mut picker = Picker {
        menu,
        settings,
        cursor: 0,
        area: Rect::ZERO,
        top: 0,
    };
    loop {
        terminal.set_mouse(settings.is_mouse_on)?;
        terminal.draw(|buffer| {
            picker.draw(buffer);
            None
        })?;
        let command = picker.command_for(event::read()?);
        match (command, Action::named(command)) {
            ("open", _) => return Ok((!menu.rows.is_empty()).then_some(picker.cursor)),
            ("quit" | "cancel", _) => return Ok(None),
            (_, Some(Action::Suspend)) => terminal.suspend()?,
            (_, Some(Action::Move(motion))) => picker.move_cursor(motion),
            _ => {}
        }
    }
}

impl<'a> Picker<'a> {
    /// A click also moves the cursor.
    fn command_for(&mut self, event: Event) -> &'a str {
        match event {
            Event::Key(key) if key.kind == KeyEventKind::Release => "",
            Event::Key(key) if key.code == KeyCode::Enter => "open",
            Event::Key(key) => self.settings.keymap.command(key.into()).unwrap_or_default(),
            Event::Mouse(mouse) => match mouse.kind {
                MouseEventKind::ScrollUp => "cursor-up",
                MouseEventKind::ScrollDown => "cursor-down",
                MouseEventKind::Down(MouseButton::Left)
                    if self.area.contains((mouse.column, mouse.row).into()) =>
                {
                    self.set_cursor(self.top + usize::from(mouse.row - self.area.y));
                    "open"
                }
                _ => "",
            },
            _ => "",
        }
    }

    fn set_cursor(&mut self, row: usize) {
        self.cursor = row.min(self.menu.rows.len().saturating_sub(1));
    }

    fn move_cursor(&mut self, motion: Move) {
        let rows = match motion {
            Move::Rows(rows) => rows,
            Move::HalfPages(halves) => halves * HALF_PAGE,
            Move::Top => isize::MIN,
            Move::Bottom => isize::MAX,
            _ => 0,
        };
        self.set_cursor(self.cursor.saturating_add_signed(rows));
    }

    fn draw(&mut self, buffer: &mut Buffer) {
        use Constraint::{Fill, Length};
        let (screen, theme) = (buffer.area, &self.settings.theme);
        let canvas = &mut Canvas { buffer, theme };
        let [header, body, foot] = Layout::vertical([Length(1), Fill(1), Length(1)]).areas(screen);
        canvas.clear(screen);
        canvas.tint(header, Role::Header);
        let heading = format!(" macrodbg · {}", self.menu.heading);
        canvas.write(header, &heading, Role::Header);
        let key = |command: &str| self.settings.keymap.key(command);
        let hints = [
            ("Enter".into(), "open"),
            (key("cursor-down"), "down"),
            (key("cursor-up"), "up"),
            (key("quit"), "quit"),
        ];
        footer::draw_hints(canvas, foot, &hints);

        let Some((title, text)) = self.menu.previews.get(self.cursor) else {
            return self.draw_list(canvas, body);
        };
        let wanted = u16::try_from(self.menu.rows.len() + 2).unwrap_or(u16::MAX);
        let [list, preview] = Layout::vertical([Length(wanted.min(body.height / 3 * 2)), Fill(1)])
            .spacing(Spacing::Overlap(1))
            .areas(body);
        self.draw_list(canvas, list);
        canvas.border(preview);
        canvas.write(tabs::title_row(preview), &format!(" {title} "), Role::Title);
        let inner = preview.inner(Margin::new(2, 1));
        for (y, line) in text.lines().take(inner.height.into()).enumerate() {
            canvas.write(row_of(inner, y), line, Role::Muted);
        }
    }

    fn draw_list(&mut self, canvas: &mut Canvas<'_>, area: Rect) {
        let Menu { title, rows, .. } = self.menu;
        canvas.border(area);
        let title = format!(" {title} {}/{} ", self.cursor + 1, rows.len());
        canvas.write(tabs::title_row(area), &title, Role::TitleFocused);
        self.area = area.inner(Margin::new(1, 1));
        self.top = (self.cursor + 1).saturating_sub(self.area.height.into());
        for (index, text) in rows.iter().enumerate().skip(self.top) {
            let row = row_of(self.area, index - self.top);
            let mut role = Role::Text;
            if index == self.cursor {
                canvas.tint(row, Role::CursorLine);
                canvas.write(row, "▶", Role::Pointer);
                role = Role::Name;
            }
            canvas.write(after(row, 2), text, role);
        }
    }
}
