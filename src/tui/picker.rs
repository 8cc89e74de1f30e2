//! The list of built-in samples, for a user who has named no file.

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
use crate::engine::{Language, Sample};
use crate::repl::report::aligned;

pub type Choice = (&'static Language, &'static Sample);

struct Picker<'a> {
    samples: &'a [Choice],
    settings: &'a Settings,
    chosen: usize,
    /// Where the list was drawn, and its first row.
    list: (Rect, usize),
}

/// `None` if the user quits.
pub fn pick(
    terminal: &mut Terminal,
    samples: &[Choice],
    settings: &Settings,
) -> io::Result<Option<Choice>> {
    let mut picker = Picker {
        samples,
        settings,
        chosen: 0,
        list: Default::default(),
    };
    loop {
        terminal.set_mouse(settings.is_mouse_on)?;
        terminal.draw(|buffer| {
            picker.draw(buffer);
            None
        })?;
        let command = match event::read()? {
            Event::Key(key) if key.code == KeyCode::Enter && key.kind != KeyEventKind::Release => {
                "open"
            }
            Event::Key(key) if key.kind != KeyEventKind::Release => {
                settings.keymap.command(key.into()).unwrap_or_default()
            }
            Event::Mouse(mouse) => match mouse.kind {
                MouseEventKind::ScrollUp => "cursor-up",
                MouseEventKind::ScrollDown => "cursor-down",
                MouseEventKind::Down(MouseButton::Left)
                    if picker.list.0.contains((mouse.column, mouse.row).into()) =>
                {
                    let clicked = picker.list.1 + usize::from(mouse.row - picker.list.0.y);
                    picker.chosen = clicked.min(samples.len().saturating_sub(1));
                    "open"
                }
                _ => "",
            },
            _ => "",
        };
        match (command, Action::named(command)) {
            ("open", _) => return Ok(samples.get(picker.chosen).copied()),
            ("quit" | "cancel", _) => return Ok(None),
            (_, Some(Action::Suspend)) => terminal.suspend()?,
            (_, Some(Action::Move(way))) => picker.go(way),
            _ => {}
        }
    }
}

impl Picker<'_> {
    fn go(&mut self, way: Move) {
        let rows = match way {
            Move::Rows(rows) => rows,
            Move::HalfPages(halves) => halves * 4,
            Move::Top => isize::MIN,
            Move::Bottom => isize::MAX,
            _ => 0,
        };
        self.chosen = self
            .chosen
            .saturating_add_signed(rows)
            .min(self.samples.len().saturating_sub(1));
    }

    fn draw(&mut self, buffer: &mut Buffer) {
        let screen = buffer.area;
        let canvas = &mut Canvas {
            buffer,
            theme: &self.settings.theme,
        };
        let [header, body, foot] = Layout::vertical([
            Constraint::Length(1),
            Constraint::Fill(1),
            Constraint::Length(1),
        ])
        .areas(screen);
        let list_height =
            Constraint::Length((self.samples.len() as u16 + 2).min(body.height * 2 / 3));
        let [list, preview] = Layout::vertical([list_height, Constraint::Fill(1)])
            .spacing(Spacing::Overlap(1))
            .areas(body);
        canvas.clear(screen);
        canvas.tint(header, Role::Header);
        canvas.write(
            header,
            " macrodbg · choose a sample, or open your own file with: macrodbg FILE",
            Role::Header,
        );
        let key = |command: &str| self.settings.keymap.key(command);
        let hints = [
            ("Enter".into(), "open"),
            (key("cursor-down"), "down"),
            (key("cursor-up"), "up"),
            (key("quit"), "quit"),
        ];
        footer::draw_hints(canvas, foot, &hints);
        canvas.border(list);
        canvas.border(preview);
        let title = format!(" Samples {}/{} ", self.chosen + 1, self.samples.len());
        canvas.write(tabs::title_row(list), &title, Role::TitleFocused);

        let list = list.inner(Margin::new(1, 1));
        self.list = (list, (self.chosen + 1).saturating_sub(list.height.into()));
        let cells = |(language, sample): &Choice| {
            vec![
                sample.name.into(),
                language.title.into(),
                sample.about.into(),
            ]
        };
        for (index, line) in aligned(self.samples.iter().map(cells))
            .iter()
            .enumerate()
            .skip(self.list.1)
        {
            let row = row_of(list, index - self.list.1);
            if index == self.chosen {
                canvas.tint(row, Role::CursorLine);
                canvas.write(row, "▶", Role::Pointer);
            }
            canvas.write(
                after(row, 2),
                line,
                if index == self.chosen {
                    Role::Name
                } else {
                    Role::Text
                },
            );
        }
        let Some((_, sample)) = self.samples.get(self.chosen) else {
            return;
        };
        canvas.write(
            tabs::title_row(preview),
            &format!(" {} ", sample.name),
            Role::Title,
        );
        for (y, line) in sample.text.lines().enumerate() {
            canvas.write(
                after(row_of(preview.inner(Margin::new(1, 1)), y), 1),
                line,
                Role::Muted,
            );
        }
    }
}
