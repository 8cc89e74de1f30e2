//! The breakpoints, the watchpoints and the skipped macros.

use std::borrow::Cow;

use super::{Effect, Pane, Position, Row, Verb, Window};
use crate::debugger::{Debugger, Trigger};
use crate::tui::theme::Role;

pub struct Breaks;

impl Pane for Breaks {
    fn title(&self) -> Cow<'_, str> {
        "Breaks".into()
    }

    fn count(&self, debugger: &Debugger) -> usize {
        debugger.breakpoints().list().len() + debugger.breakpoints().skipped().len()
    }

    fn row<'a>(&'a self, debugger: &'a Debugger, index: usize, _window: Window) -> Row<'a> {
        let breakpoints = debugger.breakpoints();
        let Some(breakpoint) = breakpoints.list().get(index) else {
            return Row::of(format!(
                "skip {}",
                breakpoints.skipped()[index - breakpoints.list().len()]
            ))
            .gutter("    ", Role::Text);
        };
        let row = Row::of(crate::repl::report::breakpoints::command(breakpoint)).gutter(
            if breakpoint.is_enabled { "●" } else { "○" },
            Role::Breakpoint,
        );
        row.numbered(breakpoint.number, breakpoints.newest(), Role::Muted)
            .aside(if breakpoint.is_enabled { "" } else { "off" })
    }

    fn placeholder(&self) -> &str {
        ""
    }

    fn hints(&self) -> &[(Verb, &'static str)] {
        &[(Verb::Toggle, "on/off"), (Verb::Remove, "remove")]
    }

    fn respond(&mut self, verb: Verb, at: Position, debugger: &Debugger) -> Option<Effect> {
        let breakpoints = debugger.breakpoints();
        let Some(breakpoint) = breakpoints.list().get(at.row) else {
            let name = breakpoints
                .skipped()
                .get(at.row - breakpoints.list().len())?;
            return matches!(verb, Verb::Remove | Verb::Toggle | Verb::Break)
                .then(|| Effect::Command(format!("unskip {name}")));
        };
        let command = match (verb, &breakpoint.trigger) {
            (Verb::Open, Trigger::Line(spot)) => {
                let mut files = debugger.view().files();
                return files.find_map(|file| {
                    spot.range_in(file.buffer())
                        .map(|line| Effect::Show(file.text_at(line)))
                });
            }
            (Verb::Remove | Verb::Break, _) => "delete",
            (Verb::Toggle | Verb::ClickGutter | Verb::Open, _) if breakpoint.is_enabled => {
                "disable"
            }
            (Verb::Toggle | Verb::ClickGutter | Verb::Open, _) => "enable",
            _ => return None,
        };
        Some(Effect::Command(format!("{command} {}", breakpoint.number)))
    }
}
