//! The running loop with the values that its condition read, or the recursion with its arguments.

use std::borrow::Cow;

use super::row::short_place;
use super::{Effect, Pane, Position, Row, Verb, Window};
use crate::debugger::{Debugger, LoopTable};
use crate::repl::command::{Command, Topic};
use crate::repl::report::info;
use crate::tui::model::Model;
use crate::tui::theme::Role;

#[derive(Default)]
pub struct Loop {
    table: Option<LoopTable>,
    rows: Vec<Row<'static>>,
    is_outdated: bool,
}

fn rows(table: &LoopTable) -> Vec<Row<'static>> {
    let row = || Row::default().gutter(" ", Role::Text);
    let condition = match table.condition.as_deref() {
        Some("") => "with no condition",
        other => other.unwrap_or_default(),
    };
    let heading = row()
        .then(&table.title, Role::Name)
        .then(&format!(" {condition}"), Role::Event)
        .label(short_place(table.at.span()));
    let lines = info::loop_rows(table);
    let mut rows = vec![heading, row().then(&lines[0], Role::Muted)];
    // The newest round comes first, so that a low pane shows it.
    let rounds = lines[1..].iter().rev();
    rows.extend(rounds.map(|line| row().then(line, Role::Text)));
    rows
}

impl Pane for Loop {
    fn title(&self) -> Cow<'_, str> {
        "Loop".into()
    }

    fn refresh(&mut self, _model: &Model) -> Option<Position> {
        self.is_outdated = true;
        Some(Position::default())
    }

    /// The table needs a replay, so the stop is drawn first.
    fn work(&mut self, debugger: &mut Debugger) -> bool {
        if self.is_outdated {
            self.table = debugger.loop_table();
            self.rows = self.table.as_ref().map(rows).unwrap_or_default();
        }
        std::mem::take(&mut self.is_outdated)
    }

    fn count(&self, _model: &Model) -> usize {
        self.rows.len()
    }

    fn row<'a>(&'a self, _model: &'a Model, index: usize, _window: Window) -> Row<'a> {
        self.rows[index].clone()
    }

    fn placeholder(&self) -> &str {
        "No loop or recursion is running."
    }

    fn hints(&self) -> &[(Verb, &'static str)] {
        &[(Verb::Open, "show")]
    }

    fn respond(&mut self, verb: Verb, _at: Position, _model: &Model) -> Option<Effect> {
        match verb {
            Verb::Open => self
                .table
                .as_ref()
                .map(|table| Effect::Show(table.at.clone())),
            Verb::View => Some(Effect::Run(Command::Info(Topic::Loop, String::new()))),
            _ => None,
        }
    }
}
