//! The call tree of the whole run. What is folded away is not surveyed until it is unfolded.

use std::borrow::Cow;

use foldhash::HashSet;

use super::surveying::Surveying;
use super::{Effect, Pane, Position, Row, Verb, Window};
use crate::debugger::Debugger;
use crate::debugger::analysis::{CallRow, CallScope};
use crate::tui::theme::Role;

/// Deeper levels are numbered instead of indented.
const INDENTED_LEVELS: usize = 24;

#[derive(Default)]
pub struct Calls {
    surveying: Surveying,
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

    /// Puts what a survey found in the place of what was known of its scope.
    fn graft(&mut self, scope: CallScope, found: Vec<CallRow>) {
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

    fn refresh(&mut self, debugger: &mut Debugger, _width: usize) -> Option<Position> {
        self.surveying.catch_up(debugger);
        let step = debugger.view().step();
        if self.shown.is_empty() || self.followed.replace(step) == Some(step) {
            return None;
        }
        Some(Position::row(
            self.shown
                .partition_point(|&index| self.all[index].step <= step)
                .saturating_sub(1),
        ))
    }

    fn count(&self, _debugger: &Debugger) -> usize {
        self.shown.len()
    }

    fn row<'a>(&'a self, debugger: &'a Debugger, index: usize, _window: Window) -> Row<'a> {
        let call = &self.all[self.shown[index]];
        let is_running =
            call.signature.is_some() && (call.step..call.end).contains(&debugger.view().step());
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
            .aside(call.step.to_string())
    }

    fn placeholder(&self) -> &str {
        self.surveying.placeholder()
    }

    fn hints(&self) -> &[(Verb, &'static str)] {
        &[(Verb::Open, "go there"), (Verb::Toggle, "fold")]
    }

    fn respond(&mut self, verb: Verb, at: Position, debugger: &Debugger) -> Option<Effect> {
        let call = &self.all[*self.shown.get(at.row)?];
        match verb {
            Verb::Open if call.signature.is_some() => {
                return Some(Effect::Command(format!("goto {}", call.step)));
            }
            Verb::Toggle | Verb::Open | Verb::Click if !call.is_filled => {
                self.surveying.start(call.scope(), debugger)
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
        let was_running = self.surveying.is_running();
        if let Some((scope, report)) = self.surveying.proceed(debugger) {
            self.graft(scope, report.calls);
        }
        was_running
    }
}
