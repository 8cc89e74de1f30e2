//! The running loop with the values that its condition read, or the recursion with its arguments.

use std::borrow::Cow;

use super::stack::short_place;
use super::{Effect, Pane, Position, Row, Verb, Window};
use crate::debugger::{Debugger, LoopTable};
use crate::repl::report::info;
use crate::tui::theme::Role;

#[derive(Default)]
pub struct Loop {
    table: Option<LoopTable>,
    rows: Vec<Row<'static>>,
}

impl Pane for Loop {
    fn title(&self) -> Cow<'_, str> {
        "Loop".into()
    }

    fn refresh(&mut self, debugger: &mut Debugger, _width: usize) -> Option<Position> {
        self.rows.clear();
        self.table = debugger
            .move_progress()
            .is_none()
            .then(|| debugger.loop_table())
            .flatten();
        let table = self.table.as_ref()?;
        let row = || Row::default().gutter(" ", Role::Text);
        let condition = table.condition.as_deref().map(|text| {
            if text.is_empty() {
                "with no condition"
            } else {
                text
            }
        });
        let heading = row()
            .then(&table.title, Role::Name)
            .then(&format!(" {}", condition.unwrap_or_default()), Role::Event);
        self.rows.push(heading.aside(short_place(table.at.span())));
        // The newest round comes first, so that a low pane shows it.
        let lines = info::loop_rows(table);
        self.rows.push(row().then(&lines[0], Role::Muted));
        self.rows.extend(
            lines[1..]
                .iter()
                .rev()
                .map(|line| row().then(line, Role::Text)),
        );
        Some(Position::default())
    }

    fn count(&self, _debugger: &Debugger) -> usize {
        self.rows.len()
    }

    fn row<'a>(&'a self, _debugger: &'a Debugger, index: usize, _window: Window) -> Row<'a> {
        self.rows[index].clone()
    }

    fn placeholder(&self) -> &str {
        "No loop or recursion is running."
    }

    fn hints(&self) -> &[(Verb, &'static str)] {
        &[(Verb::Open, "show")]
    }

    fn respond(&mut self, verb: Verb, _at: Position, _debugger: &Debugger) -> Option<Effect> {
        match verb {
            Verb::Open => self
                .table
                .as_ref()
                .map(|table| Effect::Show(table.at.clone())),
            Verb::View => Some(Effect::Command("info loop".into())),
            _ => None,
        }
    }
}
