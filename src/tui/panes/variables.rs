//! What the selected frame sees, with what has just changed marked.

use std::borrow::Cow;
use std::hash::BuildHasher;

use foldhash::HashSet;
use foldhash::fast::FixedState;

use super::filtered::Filtered;
use super::{Effect, Pane, Position, Row, Verb, Window};
use crate::debugger::{Debugger, Trigger};
use crate::engine::{StepKind, Variable};
use crate::source::clip;
use crate::tui::cells;
use crate::tui::theme::Role;

const NAME_LENGTH: usize = 40;
const VALUE_LENGTH: usize = 300;

pub struct Variables {
    list: Filtered<Variable>,
    column: usize,
    /// The variables of the innermost frame as fingerprints: at this stop with its step, and at the stop before.
    present: Option<(u64, HashSet<u64>)>,
    previous: Option<HashSet<u64>>,
    is_innermost: bool,
}

impl Default for Variables {
    fn default() -> Self {
        Self {
            list: Filtered::by(|variable| &variable.name),
            column: 0,
            present: None,
            previous: None,
            is_innermost: true,
        }
    }
}

fn fingerprint(variable: &Variable) -> u64 {
    FixedState::default().hash_one((variable.scope, &variable.name, &variable.value))
}

impl Variables {
    fn has_changed(&self, variable: &Variable) -> bool {
        self.is_innermost
            && self
                .previous
                .as_ref()
                .is_some_and(|previous| !previous.contains(&fingerprint(variable)))
    }
}

impl Pane for Variables {
    fn title(&self) -> Cow<'_, str> {
        self.list.title("Variables")
    }

    fn refresh(&mut self, debugger: &mut Debugger, width: usize) -> Option<Position> {
        let (variables, step) = (
            debugger
                .view()
                .variables(debugger.view().selected())
                .collect::<Vec<_>>(),
            debugger.view().step(),
        );
        self.is_innermost = (debugger.view().selected() == 0) && debugger.move_progress().is_none();
        let is_new_stop = self.is_innermost
            && self
                .present
                .as_ref()
                .is_none_or(|(seen_at, _)| *seen_at != step);
        if is_new_stop {
            self.previous = self
                .present
                .replace((step, variables.iter().map(fingerprint).collect()))
                .map(|(_, prints)| prints);
        }
        // A long name pushes its own value to the right, instead of all values.
        let widths = variables
            .iter()
            .map(|variable| cells::width(&variable.name))
            .filter(|&cells| cells <= width / 4);
        self.column = widths.max().unwrap_or(0) + 2;
        self.list.fill(variables);
        // The view goes to an assignment, and back to the parameters with each call.
        match debugger.view().step_info().kind.filter(|_| is_new_stop) {
            Some(StepKind::Effect) => self
                .list
                .iter()
                .position(|variable| self.has_changed(variable))
                .map(Position::row),
            Some(StepKind::Call | StepKind::Return) => Some(Position::row(0)),
            _ => None,
        }
    }

    fn count(&self, _debugger: &Debugger) -> usize {
        self.list.count()
    }

    fn row<'a>(&'a self, _debugger: &'a Debugger, index: usize, _window: Window) -> Row<'a> {
        let Some(variable) = self.list.get(index) else {
            return Row::default();
        };
        let (sign, role) = if self.has_changed(variable) {
            ("*", Role::Changed)
        } else {
            (" ", Role::Text)
        };
        let row = Row::default()
            .gutter(sign, Role::Pointer)
            .then(&clip(&variable.name, NAME_LENGTH), Role::Name);
        let value = if variable.value.is_empty() {
            "∅".into()
        } else {
            clip(&variable.value, VALUE_LENGTH)
        };
        let row = row.tab_to(self.column).then(&value, role);
        let separator = if variable.note.is_empty() || variable.note.starts_with('=') {
            " "
        } else {
            " · "
        };
        let row = row.then(&format!("{separator}{}", variable.note), Role::Muted);
        row.aside(variable.scope)
    }

    fn placeholder(&self) -> &str {
        self.list.placeholder("No variables yet.")
    }

    fn hints(&self) -> &[(Verb, &'static str)] {
        &[(Verb::Watch, "watch"), (Verb::Open, "open")]
    }

    fn respond(&mut self, verb: Verb, at: Position, _debugger: &Debugger) -> Option<Effect> {
        let variable = self.list.get(at.row)?;
        match verb {
            Verb::Watch | Verb::Break | Verb::BreakName => {
                Some(Effect::Toggle(Trigger::Watch(variable.name.clone())))
            }
            Verb::Open | Verb::View => Some(Effect::View {
                title: variable.name.clone(),
                text: variable.value.clone(),
            }),
            _ => None,
        }
    }

    fn filter(&mut self, word: &str) -> bool {
        self.list.filter(word);
        true
    }
}
