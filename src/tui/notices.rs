//! The rows under the header: what the step does, and what else the user should know just now.

use ratatui::layout::Size;

use super::cells;
use super::model::Model;
use super::theme::Role;
use crate::debugger::{Reason, Request, View};
use crate::engine::Diagnostic;
use crate::source::clip;

/// Of the screen's rows, at most one in this many goes to the notices.
const SHARE: u16 = 4;
const MAX_LENGTH: usize = 400;

pub type Notice = (String, Role);

pub fn rows(model: &Model, screen: Size) -> Vec<Notice> {
    let width = usize::from(screen.width).saturating_sub(2);
    let mut rows = Vec::new();
    for (text, role) in texts(model) {
        if role == Role::Event {
            // An ordinary step keeps to one row, so that the panes stay where they are.
            rows.push((clip(&text, width.max(8)), role));
        } else {
            let ranges = cells::wrap(&text, width).into_iter();
            rows.extend(ranges.map(|range| (text[range].to_owned(), role)));
        }
    }
    rows.truncate(usize::from(screen.height / SHARE).max(1));
    rows
}

/// The error or the warning at which the run has stopped.
pub fn diagnostic(view: View<'_>) -> Option<&Diagnostic> {
    match &view.stop().reason {
        Reason::Warning(warning) => Some(warning),
        _ => view.step_info().error.as_ref(),
    }
}

fn texts(model: &Model) -> Vec<Notice> {
    let view = model.view();
    let mut texts = Vec::new();
    texts.extend(
        view.running_command()
            .map(|command| format!("The shell runs: {}", clip(command, MAX_LENGTH / 2))),
    );
    texts.extend(model.changed_file().map(|file| {
        let key = model.keymap.key("rerun");
        format!("{file} has changed on disk: {key} reloads it and reruns")
    }));
    texts.extend(view.stop().remarks.iter().cloned());
    if let Some(found) = diagnostic(view).filter(|_| !model.debugger.is_moving()) {
        let related = found.related.iter();
        let related = related.map(|(at, label)| format!("line {}: {label}", at.span().line()));
        let help = found.help.iter().filter(|_| found.warning.is_some());
        let notes = found.notes.iter().cloned().chain(related);
        let notes = notes.chain(help.map(|help| format!("help: {help}")));
        texts.extend(notes.map(|note| clip(&note, MAX_LENGTH)));
    }
    let mut notices = vec![headline(model)];
    notices.extend(texts.into_iter().map(|text| (text, Role::Notice)));
    if matches!(view.stop().reason, Reason::Limit) {
        let text = "`:set` raises a limit and lets the run go on; `:info settings` lists them";
        notices.push((text.into(), Role::Muted));
    }
    notices
}

fn headline(model: &Model) -> Notice {
    let (view, key) = (model.view(), |command| model.keymap.key(command));
    let step = view.step_info();
    match (model.debugger.request(), &view.stop().reason) {
        (Some(Request::Line), _) => (
            "The source asks for a line: type it below. Ctrl-D ends the input.".into(),
            Role::Notice,
        ),
        (Some(Request::Permission(command)), _) => (
            format!("The source asks to run: {}", clip(command, MAX_LENGTH)),
            Role::Notice,
        ),
        _ if model.debugger.move_progress().is_some() => (step.description.clone(), Role::Event),
        (None, Reason::Start) => (
            format!(
                "At the start: {} selects the output, {} traces it back to the source, {} steps",
                key("pane-output"),
                key("origin-here"),
                key("step")
            ),
            Role::Event,
        ),
        (None, Reason::End) => (
            format!(
                "The run is over: {} goes back a step, {} to the start",
                key("reverse-step"),
                key("restart")
            ),
            Role::Event,
        ),
        _ if step.error.is_some() => (step.description.clone(), Role::Error),
        _ => (step.description.clone(), Role::Event),
    }
}
