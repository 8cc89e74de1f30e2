//! Chooses the hints for the foot of the screen: the keys that are most useful just now.

use crate::debugger::Request;
use crate::tui::annotations::is_blocked;
use crate::tui::cells;
use crate::tui::keymap::Action;
use crate::tui::layout::PaneId;
use crate::tui::model::Model;
use crate::tui::workspace::Workspace;

/// Keys, and a label that says what they do.
pub type Hint = (String, &'static str);

/// A hint with a higher rank is dropped first when there is no room.
type Ranked = (u8, Hint);

pub fn fitting(workspace: &Workspace, model: &Model, width: usize) -> Vec<Hint> {
    let mut hints = all(workspace, model);
    let size = |(_, (keys, label)): &Ranked| cells::width(keys) + label.len() + 3;
    while hints.iter().map(size).sum::<usize>() > width + 1
        && let Some(index) = (0..hints.len()).max_by_key(|&index| hints[index].0)
    {
        hints.remove(index);
    }
    hints.into_iter().map(|(_, hint)| hint).collect()
}

fn all(workspace: &Workspace, model: &Model) -> Vec<Ranked> {
    let hint = |rank: u8, command: &str, label| (rank, (model.keymap.key(command), label));
    if matches!(model.debugger.request(), Some(Request::Permission(_))) {
        return vec![
            (0, ("y".into(), "run it")),
            (0, ("n".into(), "refuse")),
            hint(1, "cancel", "not now"),
        ];
    }
    if model.is_busy() {
        return vec![hint(0, "cancel", "pause"), hint(1, "quit", "quit")];
    }
    if workspace.viewer().is_some() {
        return vec![
            hint(0, "cancel", "close"),
            hint(1, "cursor-down", "down"),
            hint(1, "page-down", "page"),
            hint(2, "search", "search"),
        ];
    }
    let (view, focus) = (model.view(), workspace.focus());
    let panel = workspace.panel(focus);
    // In these panes the user is reading rather than stepping.
    let is_reading = focus.channel().is_some() || focus == PaneId::List;
    let stepping = if is_reading { 4 } else { 0 };
    let has_warnings = !model.annotations.findings().is_empty();
    let has_places = model.link.outputs().is_some_and(|it| !it.ranges.is_empty());
    let has_changes = model.annotations.changes().is_some_and(|it| !it.is_empty());
    let shows_match = workspace.is_visible(PaneId::Match) && !view.matches(1).is_empty();
    let conditional = |hints: &[(bool, u8, &str, &'static str)]| -> Vec<Ranked> {
        let wanted = hints.iter().filter(|(is_wanted, ..)| *is_wanted);
        wanted
            .map(|&(_, rank, command, label)| hint(rank, command, label))
            .collect()
    };

    let verbs = panel.pane.hints().iter().zip(0..);
    let first_rank = if focus == PaneId::Source { 3 } else { 1 };
    let own = verbs.map(|(&(verb, label), index)| {
        let rank = if is_reading {
            1
        } else {
            first_rank + 3 * index
        };
        hint(rank, Action::AtCursor(verb).command(), label)
    });
    #[rustfmt::skip]
    let moves = conditional(&[
        (true, stepping + 1, "step", "step"),
        (true, stepping + 4, "next", "next"),
        (view.depth() > 1, stepping + 4, "finish", "finish"),
        (!view.is_over(), stepping + 2, "continue", "continue"),
        (view.step() > 0, stepping + 3, "reverse-step", "step back"),
        (shows_match, 1, "stepi", "next delimiter"),
        (view.step() > 0, if is_reading { 3 } else { 6 }, "undo", "undo"),
    ]);
    #[rustfmt::skip]
    let others = conditional(&[
        (focus == PaneId::List, 1, "cancel", "close"),
        (focus == PaneId::List, 2, "edit", "edit"),
        (focus == PaneId::Source, if view.step() == 0 { 1 } else { 4 }, "pane-output", "output"),
        (has_places, 2, "next-output", "next place"),
        (has_changes, 2, "next-change", "next change"),
        (has_warnings, 2, "warnings", "warnings"),
        (is_blocked(view), 2, "answer", "more output"),
        (!panel.needle.is_empty(), 2, "search-next", "next match"),
        (view.step_info().error.is_some(), 2, "show-error", "error"),
        (view.depth() > 1, 8, "up", "caller"),
        (true, if focus == PaneId::Output { 2 } else { 9 }, "search", "search"),
        (focus == PaneId::Output, 4, "blank-lines", "blank lines"),
        (true, 6, "focus-next", "pane"),
        (true, if workspace.is_zoomed { 1 } else { 9 }, "zoom", "zoom"),
        (true, 7, "command", "command"),
        (true, 0, "keys", "help"),
        (true, 5, "quit", "quit"),
    ]);
    match is_reading {
        true => own.chain(moves).chain(others).collect(),
        false => moves.into_iter().chain(own).chain(others).collect(),
    }
}
