//! The call tree of the whole run. What is folded away is analysed when it is unfolded.

use std::borrow::Cow;

use foldhash::HashSet;

use super::call_analysis::CallAnalysis;
use super::{Demand, Effect, Pane, Position, Row, Verb, Window};
use crate::debugger::analysis::{CallRow, CallScope};
use crate::debugger::{Debugger, Move};
use crate::tui::model::Model;
use crate::tui::theme::Role;

/// Deeper levels are numbered instead of indented.
const INDENTED_LEVELS: usize = 24;

#[derive(Default)]
pub struct Calls {
    analysis: CallAnalysis,
    all: Vec<CallRow>,
    /// By the step of their call.
    folded: HashSet<u64>,
    shown: Vec<usize>,
    /// The step to whose call the cursor was last sent.
    followed: Option<u64>,
}

impl Calls {
    fn is_open(&self, call: &CallRow) -> bool {
        call.is_filled && !self.folded.contains(&call.step)
    }

    fn list_shown(&mut self) {
        let mut closed_level = usize::MAX;
        let mut is_shown = |call: &CallRow| {
            let is_shown = call.level <= closed_level;
            if is_shown {
                closed_level = if self.is_open(call) {
                    usize::MAX
                } else {
                    call.level
                };
            }
            is_shown
        };
        self.shown = (0..self.all.len())
            .filter(|&index| is_shown(&self.all[index]))
            .collect();
    }

    /// Replaces the calls of a scope by those that an analysis has found.
    fn replace_scope(&mut self, scope: CallScope, found: Vec<CallRow>) {
        let start = self
            .all
            .partition_point(|call| call.step < scope.first_step);
        let length = self.all[start..]
            .iter()
            .take_while(|call| call.level >= scope.level)
            .count();
        self.all.splice(start..start + length, found);
        if let Some(parent) = self.all[..start]
            .last_mut()
            .filter(|call| call.scope() == scope)
        {
            parent.is_filled = true;
        }
        self.list_shown();
    }
}

impl Pane for Calls {
    fn title(&self) -> Cow<'_, str> {
        "Calls".into()
    }

    fn update(&mut self, model: &Model, _demand: Demand) -> Option<Position> {
        self.analysis.update(&model.debugger);
        let step = model.view().step();
        if self.shown.is_empty() || self.followed.replace(step) == Some(step) {
            return None;
        }
        let begun = (self.shown).partition_point(|&index| self.all[index].step <= step);
        Some(Position::row(begun.saturating_sub(1)))
    }

    fn count(&self, _model: &Model) -> usize {
        self.shown.len()
    }

    fn row<'a>(&'a self, model: &'a Model, index: usize, _window: Window) -> Row<'a> {
        let call = &self.all[self.shown[index]];
        let is_running =
            call.signature.is_some() && (call.step..call.end).contains(&model.view().step());
        let number = if call.level > INDENTED_LEVELS {
            format!("{} ", call.level)
        } else {
            String::new()
        };
        let sign = match call.has_calls {
            false => "  ",
            true if self.is_open(call) => "▾ ",
            true => "▸ ",
        };
        let row = Row::default().gutter(if is_running { "▶" } else { " " }, Role::Pointer);
        let row = row.then(
            &(" ".repeat(call.level.min(INDENTED_LEVELS)) + &number + sign),
            Role::Muted,
        );
        let Some(signature) = &call.signature else {
            return row.then("… more calls", Role::Muted);
        };
        let (name, arguments) = signature.split_at(signature.find('(').unwrap_or(signature.len()));
        let result = call.result.as_ref().map_or_else(
            || " does not return".into(),
            |result| format!(" → {result}"),
        );
        row.then(name, Role::Name)
            .then(arguments, Role::Text)
            .then(&result, Role::Muted)
            .label(call.step.to_string())
    }

    fn placeholder(&self) -> &str {
        self.analysis.placeholder()
    }

    fn hints(&self) -> &[(Verb, &'static str)] {
        &[(Verb::Open, "go there"), (Verb::Toggle, "fold")]
    }

    fn respond(&mut self, verb: Verb, at: Position, _model: &Model) -> Option<Effect> {
        let call = &self.all[*self.shown.get(at.row)?];
        match verb {
            Verb::Open if call.signature.is_some() => {
                return Some(Effect::go(Move::Goto(call.step)));
            }
            Verb::Toggle | Verb::Open | Verb::Click if !call.is_filled => {
                self.analysis.start(call.scope())
            }
            Verb::Toggle | Verb::Click => {
                if !self.folded.remove(&call.step) {
                    self.folded.insert(call.step);
                }
                self.list_shown();
            }
            _ => return None,
        }
        Some(Effect::Done)
    }

    fn work(&mut self, debugger: &mut Debugger) -> bool {
        let was_running = self.analysis.is_running();
        if let Some((scope, report)) = self.analysis.poll(debugger) {
            self.replace_scope(scope, report.calls);
        }
        was_running
    }
}
