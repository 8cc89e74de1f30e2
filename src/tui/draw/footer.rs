//! The foot of the screen: the prompt or the hints, and above them the replies.

use ratatui::layout::{Position, Rect};

use super::canvas::{Canvas, after, row_of};
use crate::debugger::Request;
use crate::tui::app::App;
use crate::tui::cells;
use crate::tui::keymap::Action;
use crate::tui::panes::PaneId;
use crate::tui::prompt::Prompt;
use crate::tui::theme::Role;

/// Keys, and a word for what they do.
pub type Hint = (String, &'static str);

/// Gives the place of the terminal's cursor, if it is to be shown.
pub fn draw(canvas: &mut Canvas<'_>, app: &App) -> Option<Position> {
    draw_messages(canvas, app);
    match &app.prompt {
        Some(prompt) => draw_prompt(canvas, app, prompt),
        None => {
            draw_hints(canvas, app.areas.footer, &fitting_hints(app));
            None
        }
    }
}

fn draw_messages(canvas: &mut Canvas<'_>, app: &App) {
    let body = app.areas.body;
    let width = usize::from(body.width).saturating_sub(2);
    let wrapped = app.messages.iter().flat_map(|(text, role)| {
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

/// The hints that fit, the least wanted being dropped first.
fn fitting_hints(app: &App) -> Vec<Hint> {
    let mut hints = hints(app);
    let width = |hints: &[(u8, Hint)]| {
        hints
            .iter()
            .map(|(_, (keys, word))| cells::width(keys) + word.len() + 3)
            .sum::<usize>()
    };
    while width(&hints) > usize::from(app.areas.footer.width) + 1 {
        let least = hints
            .iter()
            .enumerate()
            .max_by_key(|(_, (rank, _))| *rank)
            .map_or(0, |(index, _)| index);
        hints.remove(least);
    }
    hints.into_iter().map(|(_, hint)| hint).collect()
}

/// Each with its rank, from 0 for the most wanted.
fn hints(app: &App) -> Vec<(u8, Hint)> {
    let hint =
        |rank: u8, command: &str, word: &'static str| (rank, (app.keymap.key(command), word));
    let pair = |rank: u8, commands: [&str; 2], word| {
        (
            rank,
            (
                commands.map(|command| app.keymap.key(command)).join(" "),
                word,
            ),
        )
    };
    let named = |rank: u8, command: &'static str| hint(rank, command, command);
    if matches!(app.debugger.request(), Some(Request::Permission(_))) {
        return vec![
            (0, ("y".into(), "run it")),
            (0, ("n".into(), "refuse")),
            hint(1, "cancel", "pause"),
        ];
    }
    if app.is_busy() {
        return vec![hint(0, "cancel", "pause"), named(1, "quit")];
    }
    if app.viewer.is_some() {
        return vec![
            hint(0, "cancel", "close"),
            hint(1, "cursor-down", "down"),
            hint(1, "page-down", "page"),
            named(2, "search"),
        ];
    }
    let backwards = [
        "reverse-step",
        "reverse-next",
        "reverse-finish",
        "reverse-continue",
    ]
    .map(|command| app.keymap.key(command));
    let panel = app.panel(app.focus);
    let mut hints = vec![
        named(1, "step"),
        named(3, "next"),
        named(4, "finish"),
        named(2, "continue"),
    ];
    let shows_match = app
        .areas
        .slots
        .iter()
        .any(|(slot, id)| *id == PaneId::Match && slot.tabs.contains(&PaneId::Variables));
    hints.push(if shows_match {
        pair(1, ["stepi", "reverse-stepi"], "delimiter")
    } else {
        named(7, "stepi")
    });
    hints.push((4, (backwards.concat(), "back")));
    hints.extend(
        panel
            .pane
            .hints()
            .iter()
            .map(|&(verb, word)| hint(2, Action::AtCursor(verb).command(), word)),
    );
    hints.extend((app.debugger.view().depth() > 1).then(|| pair(7, ["up", "down"], "frame")));
    hints.extend((!panel.needle.is_empty()).then(|| hint(1, "search-next", "next match")));
    hints.extend(
        app.debugger
            .view()
            .step_info()
            .error
            .as_ref()
            .map(|_| hint(2, "show-error", "error")),
    );
    hints.extend([
        hint(6, "focus-next", "pane"),
        hint(8, "pane-calls", "calls"),
        named(9, "search"),
    ]);
    hints.extend([
        hint(if app.is_zoomed { 1 } else { 9 }, "zoom", "zoom"),
        hint(5, "command", "cmd"),
        hint(0, "keys", "help"),
        named(6, "quit"),
    ]);
    hints
}
