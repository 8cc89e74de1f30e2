//! The foot of the screen: the prompt or the hints, and above them the replies.

use ratatui::layout::{Position, Rect};

use super::canvas::{Canvas, after, row_of};
use super::hints::{self, Hint};
use crate::tui::app::App;
use crate::tui::cells;
use crate::tui::prompt::Prompt;
use crate::tui::theme::Role;

/// Returns the position of the terminal's cursor, if it is to be shown.
pub fn draw(canvas: &mut Canvas<'_>, app: &App) -> Option<Position> {
    draw_messages(canvas, app);
    if let Some(prompt) = app.prompt_line.prompt() {
        return draw_prompt(canvas, app, prompt);
    }
    let footer = app.areas.footer;
    let hints = hints::fitting(&app.workspace, &app.model, footer.width.into());
    draw_hints(canvas, footer, &hints);
    None
}

fn draw_messages(canvas: &mut Canvas<'_>, app: &App) {
    let body = app.areas.body;
    let width = usize::from(body.width).saturating_sub(2);
    let wrapped = app.messages.list().iter().flat_map(|(text, role)| {
        cells::wrap(text, width)
            .into_iter()
            .map(|row| (&text[row], *role))
    });
    for (y, (text, role)) in (0..usize::from(body.height)).rev().zip(wrapped.rev()) {
        canvas.clear(row_of(body, y));
        canvas.tint(row_of(body, y), Role::CursorLine);
        canvas.write(
            after(row_of(body, y), 1),
            if text.is_empty() { "∅" } else { text },
            role,
        );
    }
}

fn draw_prompt(canvas: &mut Canvas<'_>, app: &App, prompt: &Prompt) -> Option<Position> {
    if let Some((lines, chosen)) = &prompt.completions {
        let mut row = row_of(
            app.areas.body,
            usize::from(app.areas.body.height).saturating_sub(1),
        );
        canvas.clear(row);
        for (index, line) in lines.iter().enumerate().skip(chosen.saturating_sub(2)) {
            let word = line.trim_end().rsplit(' ').next().unwrap_or_default();
            row = canvas.write(
                row,
                &format!(" {word} "),
                if index == *chosen {
                    Role::TitleFocused
                } else {
                    Role::Muted
                },
            );
        }
    }
    let room = canvas.write(app.areas.footer, &prompt.label, Role::Key);
    let text = prompt.input.value();
    let cursor = text
        .char_indices()
        .nth(prompt.input.cursor())
        .map_or(text.len(), |(at, _)| at);
    let x = cells::x_of(text, cursor);
    let left = (x + 1).saturating_sub(room.width.into());
    for glyph in cells::in_view(text, left, room.width.into()) {
        canvas.put(room, &glyph, canvas.theme.style(Role::Text));
    }
    (!room.is_empty()).then(|| after(room, x - left).as_position())
}

pub fn draw_hints(canvas: &mut Canvas<'_>, mut row: Rect, hints: &[Hint]) {
    for (keys, word) in hints {
        row = canvas.write(row, &format!(" {keys} "), Role::Key);
        row = canvas.write(row, &format!("{word} "), Role::Muted);
    }
}
