//! The breakpoints, the watchpoints and the skipped macros.

use std::borrow::Cow;

use super::{Effect, Pane, Position, Row, Verb, Window};
use crate::debugger::Trigger;
use crate::repl::command::{BreakpointNumber, Command, Update};
use crate::repl::report::breakpoints::command;
use crate::tui::model::Model;
use crate::tui::theme::Role;

pub struct Breaks;

impl Pane for Breaks {
    fn title(&self) -> Cow<'_, str> {
        "Breaks".into()
    }

    fn count(&self, model: &Model) -> usize {
        model.debugger.breakpoints().list().len() + model.debugger.breakpoints().skipped().len()
    }

    fn row<'a>(&'a self, model: &'a Model, index: usize, _window: Window) -> Row<'a> {
        let breakpoints = model.debugger.breakpoints();
        let Some(breakpoint) = breakpoints.list().get(index) else {
            return Row::of(format!(
                "skip {}",
                breakpoints.skipped()[index - breakpoints.list().len()]
            ))
            .gutter("    ", Role::Text);
        };
        let row = Row::of(command(breakpoint)).gutter(
            if breakpoint.is_enabled { "●" } else { "○" },
            Role::Breakpoint,
        );
        row.numbered(breakpoint.number, breakpoints.newest(), Role::Muted)
            .label(if breakpoint.is_enabled { "" } else { "off" })
    }

    fn hints(&self) -> &[(Verb, &'static str)] {
        &[(Verb::Toggle, "on/off"), (Verb::Remove, "remove")]
    }

    fn respond(&mut self, verb: Verb, at: Position, model: &Model) -> Option<Effect> {
        let breakpoints = model.debugger.breakpoints();
        let Some(breakpoint) = breakpoints.list().get(at.row) else {
            let name = breakpoints
                .skipped()
                .get(at.row - breakpoints.list().len())?;
            return matches!(verb, Verb::Remove | Verb::Toggle | Verb::Break)
                .then(|| Effect::Run(Command::Unskip(name.clone())));
        };
        let update = match (verb, &breakpoint.trigger) {
            (Verb::Open, Trigger::Line(wanted)) => {
                let mut files = model.view().files();
                return files.find_map(|file| {
                    wanted
                        .range_in(file.buffer())
                        .map(|line| Effect::Show(file.text_at(line)))
                });
            }
            (Verb::Remove | Verb::Break, _) => Update::Delete,
            (Verb::Toggle | Verb::ClickGutter | Verb::Open, _) if breakpoint.is_enabled => {
                Update::Disable
            }
            (Verb::Toggle | Verb::ClickGutter | Verb::Open, _) => Update::Enable,
            _ => return None,
        };
        let numbers = vec![BreakpointNumber::Given(breakpoint.number)];
        Some(Effect::Run(Command::Update(update, numbers)))
    }
}
