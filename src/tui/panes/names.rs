//! The names that the source has defined, as the selected frame sees them.

use std::borrow::Cow;

use super::lazy_list::LazyList;
use super::{Demand, Effect, Pane, Position, Row, Verb, Window};
use crate::debugger::Trigger;
use crate::engine::{Name, NameKind};
use crate::repl::report::info;
use crate::source::clip;
use crate::tui::model::Model;
use crate::tui::theme::Role;

const FORM_LENGTH: usize = 200;

#[derive(Default)]
pub struct Names(LazyList<Name>);

impl Pane for Names {
    fn title(&self) -> Cow<'_, str> {
        self.0.title("Names")
    }

    fn refresh(&mut self, _model: &Model) -> Option<Position> {
        self.0.clear();
        None
    }

    fn update(&mut self, model: &Model, demand: Demand) -> Option<Position> {
        if self.0.lacks(demand.rows) {
            let names = model.view().names(model.view().selected());
            self.0.load(demand.rows, names, |entry| &entry.name);
        }
        None
    }

    fn count(&self, _model: &Model) -> usize {
        self.0.items().len()
    }

    fn is_partial(&self, _model: &Model) -> bool {
        !self.0.is_complete()
    }

    fn row<'a>(&'a self, model: &'a Model, index: usize, _window: Window) -> Row<'a> {
        let name = &self.0.items()[index];
        let breakpoint = (model.debugger).find_breakpoint(&Trigger::Name(name.name.clone()));
        let row = Row::default()
            .gutter(breakpoint.map_or(" ", |_| "●"), Role::Breakpoint)
            .then(&clip(&name.name, 60), Role::Name);
        let row = match name.form.strip_prefix(&name.name) {
            _ if name.form.is_empty() || name.form == name.name => {
                let body = clip(name.body.as_str().trim(), FORM_LENGTH);
                row.then(&format!(" {body}"), Role::Muted)
            }
            Some(rest) => row.then(&clip(rest, FORM_LENGTH), Role::Text),
            None => row.then(&format!(" {}", clip(&name.form, FORM_LENGTH)), Role::Text),
        };
        row.then(&format!("  {}", name.note), Role::Muted)
            .label(name.kind.word())
    }

    fn placeholder(&self) -> &str {
        self.0.placeholder("Nothing is defined yet.")
    }

    fn hints(&self) -> &[(Verb, &'static str)] {
        &[
            (Verb::Open, "definition"),
            (Verb::History, "history"),
            (Verb::Calls, "calls"),
            (Verb::Break, "break"),
        ]
    }

    fn respond(&mut self, verb: Verb, at: Position, _model: &Model) -> Option<Effect> {
        let name = self.0.items().get(at.row)?;
        // The definition does not show a symbol's value, or a body that was built.
        let is_in_file = name.kind != NameKind::Symbol && !name.body.buffer().is_built();
        match (verb, &name.defined_at) {
            (Verb::Break | Verb::ClickGutter, _) => Effect::for_name(Verb::BreakName, &name.name),
            (Verb::Open, Some(definition)) if is_in_file => Some(Effect::Show(definition.clone())),
            (Verb::Open | Verb::View, _) => Some(Effect::view(&name.name, info::definition(name))),
            _ => Effect::for_name(verb, &name.name),
        }
    }

    fn filter(&mut self, word: &str) -> bool {
        self.0.filter(word);
        true
    }
}
