//! Calls, steps and output for each macro, as a table that can be sorted.

use std::borrow::Cow;

use super::call_analysis::CallAnalysis;
use super::{Demand, Effect, Pane, Position, Row, Verb, Window};
use crate::debugger::analysis::CallReport;
use crate::debugger::{Debugger, Move};
use crate::repl::command::PROFILE_ORDERS;
use crate::repl::report::profile;
use crate::tui::model::Model;
use crate::tui::theme::Role;

#[derive(Default)]
pub struct Profile {
    analysis: CallAnalysis,
    report: Option<CallReport>,
    /// In [`PROFILE_ORDERS`].
    order: usize,
    heading: String,
    lines: Vec<(String, String)>,
}

impl Profile {
    fn sort(&mut self) {
        if let Some(report) = &mut self.report {
            let order = PROFILE_ORDERS[self.order].value;
            order.sort(&mut report.profile.rows);
            (self.heading, self.lines) = profile::lines(&report.profile.rows, order);
        }
    }
}

impl Pane for Profile {
    fn title(&self) -> Cow<'_, str> {
        "Profile".into()
    }

    fn update(&mut self, model: &Model, _demand: Demand) -> Option<Position> {
        self.analysis.update(&model.debugger);
        None
    }

    /// The heading comes before the macros, and the summary after them.
    fn count(&self, _model: &Model) -> usize {
        if self.lines.is_empty() {
            0
        } else {
            self.lines.len() + 2
        }
    }

    fn row<'a>(&'a self, _model: &'a Model, index: usize, _window: Window) -> Row<'a> {
        let row = Row::default().gutter(" ", Role::Text);
        match index.checked_sub(1).map(|index| self.lines.get(index)) {
            None => row.then(&self.heading, Role::Muted).then(
                &format!("by {}", PROFILE_ORDERS[self.order].name),
                Role::Bar,
            ),
            Some(Some((figures, bar))) => row.then(figures, Role::Text).then(bar, Role::Bar),
            Some(None) => row.then(
                &self
                    .report
                    .as_ref()
                    .map(profile::summary)
                    .unwrap_or_default(),
                Role::Muted,
            ),
        }
    }

    fn placeholder(&self) -> &str {
        self.analysis.placeholder()
    }

    fn hints(&self) -> &[(Verb, &'static str)] {
        &[(Verb::Toggle, "sort"), (Verb::Open, "first call")]
    }

    fn respond(&mut self, verb: Verb, at: Position, _model: &Model) -> Option<Effect> {
        if verb == Verb::Toggle || (at.row == 0 && matches!(verb, Verb::Click | Verb::Open)) {
            self.order = (self.order + 1) % PROFILE_ORDERS.len();
            self.sort();
            return Some(Effect::Done);
        }
        let row = self
            .report
            .as_ref()?
            .profile
            .rows
            .get(at.row.checked_sub(1)?)?;
        match verb {
            Verb::Open => Some(Effect::go(Move::Goto(row.first_call))),
            Verb::Break => Effect::for_name(Verb::BreakName, &row.name),
            _ => Effect::for_name(verb, &row.name),
        }
    }

    fn work(&mut self, debugger: &mut Debugger) -> bool {
        let was_running = self.analysis.is_running();
        if let Some((_, report)) = self.analysis.poll(debugger) {
            self.report = Some(report);
            self.sort();
        }
        was_running
    }
}
