//! The rows under the header: what the step does, and what else the user should know just now.

use ratatui::layout::Rect;

use super::App;
use crate::debugger::{Reason, Request};
use crate::source::clip;
use crate::tui::cells;
use crate::tui::theme::Role;

/// Of the screen's rows, at most one in this many goes to the notices.
const SHARE: u16 = 4;

impl App {
    pub(super) fn notices_for(&self, screen: Rect) -> Vec<(String, Role)> {
        let width = usize::from(screen.width).saturating_sub(2);
        let mut rows = Vec::new();
        for (text, role) in self.notice_texts() {
            match role {
                // An ordinary step keeps to one row, so that the panes stay where they are.
                Role::Event => rows.push((clip(&text, width.max(8)), role)),
                _ => rows.extend(
                    cells::wrap(&text, width)
                        .into_iter()
                        .map(|range| (text[range].to_owned(), role)),
                ),
            }
        }
        rows.truncate(usize::from(screen.height / SHARE).max(1));
        rows
    }

    fn notice_texts(&self) -> Vec<(String, Role)> {
        let (moment, stop) = (
            self.debugger.view().step_info(),
            self.debugger.view().stop(),
        );
        let key = |command: &str| self.keymap.key(command);
        let mut texts = vec![match (self.debugger.request(), &stop.reason) {
            (Some(Request::Line), _) => (
                "The source asks for a line: type it below. Ctrl-D ends the input.".into(),
                Role::Notice,
            ),
            (Some(Request::Permission(command)), _) => (
                format!("The source asks to run: {}", clip(command, 400)),
                Role::Notice,
            ),
            (None, _) if self.debugger.move_progress().is_some() => {
                (moment.description.clone(), Role::Event)
            }
            (None, Reason::Start) => (
                format!(
                    "At the start: {} makes a step, {} runs on",
                    key("step"),
                    key("continue")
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
            (None, _) => (
                moment.description.clone(),
                if moment.error.is_some() {
                    Role::Error
                } else {
                    Role::Event
                },
            ),
        }];
        if let Some(command) = self
            .debugger
            .view()
            .running_command()
            .filter(|_| self.is_busy())
        {
            texts.push((
                format!("The shell runs: {}", clip(command, 200)),
                Role::Notice,
            ));
        }
        if let Some(file) = &self.changed_file {
            texts.push((
                format!(
                    "{file} has changed on disk: {} reloads it and reruns",
                    key("rerun")
                ),
                Role::Notice,
            ));
        }
        texts.extend(
            stop.remarks
                .iter()
                .map(|remark| (remark.clone(), Role::Notice)),
        );
        if let Some(error) = moment
            .error
            .as_ref()
            .filter(|_| self.debugger.move_progress().is_none())
        {
            let related = error
                .related
                .iter()
                .map(|(at, label)| format!("line {}: {label}", at.span().line()));
            texts.extend(
                error
                    .notes
                    .iter()
                    .cloned()
                    .chain(related)
                    .map(|note| (clip(&note, 400), Role::Notice)),
            );
        }
        if matches!(stop.reason, Reason::Limit) {
            texts.push((
                "`:set` raises a limit and lets the run go on; `:info settings` lists them".into(),
                Role::Muted,
            ));
        }
        texts
    }
}
