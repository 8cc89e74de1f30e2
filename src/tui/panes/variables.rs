//! What the selected frame sees: the variables that its macro uses, the displayed expressions, and
//! then the rest. What has just changed is marked.

use std::borrow::Cow;
use std::hash::{BuildHasher, Hash};

use foldhash::fast::FixedState;
use foldhash::{HashMap, HashSet};

use super::lazy_list::LazyList;
use super::{Demand, Effect, Pane, Position, Row, Verb, Window};
use crate::debugger::{DebugError, Debugger, Evaluated, Task, View};
use crate::engine::{Query, StepKind, Variable, Visibility};
use crate::repl::command::Command;
use crate::source::clip;
use crate::tui::cells;
use crate::tui::model::Model;
use crate::tui::theme::Role;

const NAME_LENGTH: usize = 40;
const VALUE_LENGTH: usize = 300;
/// The names, from the first, that decide the width of their column.
const MEASURED_NAMES: usize = 256;

#[derive(Default)]
pub struct Variables {
    list: LazyList<Variable>,
    /// How many of the list come before the displays.
    used: usize,
    displays: Vec<Displayed>,
    /// The width of the column of names.
    column: usize,
    /// The innermost frame's values at this stop, and at the stop before.
    present: Snapshot,
    previous: Snapshot,
    is_innermost: bool,
}

struct Displayed {
    number: usize,
    /// The expression as its name, with the last value that it had.
    variable: Variable,
    evaluation: Option<Task<Result<Evaluated, DebugError>>>,
}

/// Hashes of the values, by the hashes of their names.
#[derive(Default)]
struct Snapshot {
    step: Option<u64>,
    values: HashMap<u64, u64>,
    /// Whether a variable that is missing here did not exist.
    is_complete: bool,
}

impl Snapshot {
    fn add(&mut self, variable: &Variable) {
        self.values.insert(key(variable), hash(&variable.value));
    }

    fn differs(&self, variable: &Variable) -> bool {
        let old = self.values.get(&key(variable));
        old.map_or(self.is_complete, |&old| old != hash(&variable.value))
    }
}

fn hash(value: impl Hash) -> u64 {
    FixedState::default().hash_one(value)
}

fn key(variable: &Variable) -> u64 {
    hash((variable.scope, &variable.name))
}

/// A value on one line, in which emptiness and blanks at either end can be seen.
fn visible_value(value: &str) -> String {
    let text = clip(value, VALUE_LENGTH);
    let (rest, core) = (text.trim_start_matches(' '), text.trim_matches(' '));
    let blanks = |count: usize| "␣".repeat(count);
    match text.len() {
        0 => "∅".into(),
        length => blanks(length - rest.len()) + core + &blanks(rest.len() - core.len()),
    }
}

impl Variables {
    fn load(&mut self, count: usize, view: View<'_>) {
        let is_listed = |variable: &Variable| variable.visibility != Visibility::StateOnly;
        let mut used = view.used_variables(view.selected());
        used.retain(is_listed);
        let keys: HashSet<u64> = used.iter().map(key).collect();
        let rest = view.variables(view.selected());
        let rest = rest.filter(|variable| is_listed(variable) && !keys.contains(&key(variable)));
        (self.list).load(count, used.into_iter().chain(rest), |it| &it.name);
        let items = self.list.items();
        self.used = items.partition_point(|variable| keys.contains(&key(variable)));
        if self.is_innermost {
            items.iter().for_each(|it| self.present.add(it));
            self.present.is_complete |= self.list.is_complete() && !self.list.is_filtered();
        }
    }

    /// Starts to evaluate the displays. Until that is done, they keep their old values.
    fn start_displays(&mut self, debugger: &Debugger) {
        let mut old = std::mem::take(&mut self.displays);
        for display in debugger.displays().list() {
            let known = old.iter_mut().find(|it| it.number == display.number);
            let fresh = || Variable {
                scope: "display",
                name: display.expression.clone(),
                value: "…".into(),
                ..Variable::default()
            };
            let frame = debugger.view().selected();
            self.displays.push(Displayed {
                number: display.number,
                variable: known.map_or_else(fresh, |it| std::mem::take(&mut it.variable)),
                evaluation: Some(debugger.evaluate(frame, Query::Value, &display.expression)),
            });
        }
    }

    fn display_at(&self, row: usize) -> Option<&Displayed> {
        self.displays.get(row.checked_sub(self.used)?)
    }

    fn variable_at(&self, row: usize) -> Option<&Variable> {
        match self.display_at(row) {
            Some(display) => Some(&display.variable),
            None if row < self.used => self.list.items().get(row),
            None => self.list.items().get(row - self.displays.len()),
        }
    }

    fn has_changed(&self, variable: &Variable) -> bool {
        self.is_innermost && self.previous.differs(variable)
    }

    fn variables(&self) -> impl Iterator<Item = &Variable> {
        (0..).map_while(|row| self.variable_at(row))
    }
}

impl Pane for Variables {
    fn title(&self) -> Cow<'_, str> {
        self.list.title("Variables")
    }

    fn refresh(&mut self, model: &Model) -> Option<Position> {
        let (view, is_moving) = (model.view(), model.debugger.move_progress().is_some());
        self.is_innermost = view.selected() == 0 && !is_moving;
        let is_new_stop = self.is_innermost && self.present.step != Some(view.step());
        if is_new_stop {
            self.previous = std::mem::take(&mut self.present);
            self.present.step = Some(view.step());
        }
        self.load(0, view);
        if !is_moving {
            self.start_displays(&model.debugger);
        }
        // The cursor goes to an assignment, and back to the parameters with each call.
        let row = match view.step_info().kind.filter(|_| is_new_stop)? {
            StepKind::Effect => self.variables().position(|it| self.has_changed(it))?,
            StepKind::Call | StepKind::Return => 0,
            _ => return None,
        };
        Some(Position::row(row))
    }

    fn update(&mut self, model: &Model, demand: Demand) -> Option<Position> {
        if self.list.lacks(demand.rows) {
            self.load(demand.rows, model.view());
        }
        let wanted = model.debugger.displays().list().iter().map(|it| it.number);
        if wanted.ne(self.displays.iter().map(|it| it.number)) {
            self.start_displays(&model.debugger);
        }
        // A long name pushes its own value to the right, instead of all values.
        let widths = (self.variables().take(MEASURED_NAMES))
            .map(|variable| cells::width(&variable.name))
            .filter(|&width| width <= demand.width / 4);
        self.column = widths.max().unwrap_or(0) + 2;
        None
    }

    fn work(&mut self, debugger: &mut Debugger) -> bool {
        let mut displays = self.displays.iter_mut();
        let Some(display) = displays.find(|it| it.evaluation.is_some()) else {
            return false;
        };
        let task = display.evaluation.as_mut();
        if let Some(result) = task.and_then(|task| debugger.poll_in_background(task)) {
            display.variable.value =
                result.map_or_else(|error| format!("<{error}>"), |it| it.value);
            display.evaluation = None;
            if self.is_innermost {
                self.present.add(&display.variable);
            }
        }
        true
    }

    fn count(&self, _model: &Model) -> usize {
        self.list.items().len() + self.displays.len()
    }

    fn is_partial(&self, _model: &Model) -> bool {
        !self.list.is_complete()
    }

    fn row<'a>(&'a self, _model: &'a Model, index: usize, _window: Window) -> Row<'a> {
        let Some(variable) = self.variable_at(index) else {
            return Row::default();
        };
        let (sign, role) = match self.has_changed(variable) {
            true => ("*", Role::Changed),
            false => (" ", Role::Text),
        };
        let is_sentence = !variable.note.is_empty() && !variable.note.starts_with('=');
        let separator = if is_sentence { " · " } else { " " };
        Row::default()
            .gutter(sign, Role::Pointer)
            .then(&clip(&variable.name, NAME_LENGTH), Role::Name)
            .tab_to(self.column)
            .then(&visible_value(&variable.value), role)
            .then(&format!("{separator}{}", variable.note), Role::Muted)
            .label(variable.scope)
    }

    fn placeholder(&self) -> &str {
        self.list.placeholder("No variables yet.")
    }

    fn hints(&self) -> &[(Verb, &'static str)] {
        &[
            (Verb::History, "history"),
            (Verb::Watch, "watch"),
            (Verb::Open, "open"),
        ]
    }

    fn respond(&mut self, verb: Verb, at: Position, _model: &Model) -> Option<Effect> {
        let Variable { name, value, .. } = self.variable_at(at.row)?;
        match (verb, self.display_at(at.row)) {
            (Verb::Remove | Verb::Display, Some(display)) => {
                Some(Effect::Run(Command::Undisplay(vec![display.number])))
            }
            (Verb::Break | Verb::BreakName, _) => Effect::for_name(Verb::Watch, name),
            (Verb::Open | Verb::View, _) => Some(Effect::view(name, value)),
            _ => Effect::for_name(verb, name),
        }
    }

    fn filter(&mut self, word: &str) -> bool {
        self.list.filter(word);
        self.used = 0;
        true
    }
}
