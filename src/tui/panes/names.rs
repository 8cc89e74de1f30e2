//! The name environment, as the selected frame sees it.

use std::borrow::Cow;

use super::filtered::Filtered;
use super::{Effect, Pane, Position, Row, Verb, Window};
use crate::debugger::{Debugger, Trigger};
use crate::engine::{Name, NameKind};
use crate::repl::report::info;
use crate::source::clip;
use crate::tui::theme::Role;

const FORM_LENGTH: usize = 200;

pub struct Names(Filtered<Name>);

impl Default for Names {
    fn default() -> Self {
        Self(Filtered::by(|entry| &entry.name))
    }
}

impl Pane for Names {
    fn title(&self) -> Cow<'_, str> {
        self.0.title("Names")
    }

    fn refresh(&mut self, debugger: &mut Debugger, _width: usize) -> Option<Position> {
        self.0
            .fill(debugger.view().names(debugger.view().selected()).collect());
        None
    }

    fn count(&self, _debugger: &Debugger) -> usize {
        self.0.count()
    }

    fn row<'a>(&'a self, debugger: &'a Debugger, index: usize, _window: Window) -> Row<'a> {
        let Some(name) = self.0.get(index) else {
            return Row::default();
        };
        let has_breakpoint = debugger
            .find_breakpoint(&Trigger::Name(name.name.clone()))
            .is_some();
        let row = Row::default().gutter(if has_breakpoint { "●" } else { " " }, Role::Breakpoint);
        let row = row.then(&clip(&name.name, 60), Role::Name);
        let row = match name.form.strip_prefix(&name.name) {
            _ if name.form.is_empty() || name.form == name.name => row.then(
                &format!(" {}", clip(name.body.as_str().trim(), FORM_LENGTH)),
                Role::Muted,
            ),
            Some(rest) => row.then(&clip(rest, FORM_LENGTH), Role::Text),
            None => row.then(&format!(" {}", clip(&name.form, FORM_LENGTH)), Role::Text),
        };
        row.then(&format!("  {}", name.note), Role::Muted)
            .aside(name.kind.word())
    }

    fn placeholder(&self) -> &str {
        self.0.placeholder("Nothing is defined yet.")
    }

    fn hints(&self) -> &[(Verb, &'static str)] {
        &[(Verb::Open, "definition"), (Verb::Break, "break")]
    }

    fn respond(&mut self, verb: Verb, at: Position, _debugger: &Debugger) -> Option<Effect> {
        let name = self.0.get(at.row)?;
        Some(match (verb, &name.defined_at) {
            (Verb::Break | Verb::BreakName | Verb::ClickGutter, _) => {
                Effect::Toggle(Trigger::Name(name.name.clone()))
            }
            (Verb::Watch, _) => Effect::Toggle(Trigger::Watch(name.name.clone())),
            // A symbol's value, and a body that was built, are not to be seen where they were defined.
            (Verb::Open, Some(definition))
                if name.kind != NameKind::Symbol && !name.body.buffer().is_built() =>
            {
                Effect::Show(definition.clone())
            }
            (Verb::Open | Verb::View, _) => Effect::View {
                title: name.name.clone(),
                text: info::definition(name),
            },
            _ => return None,
        })
    }

    fn filter(&mut self, word: &str) -> bool {
        self.0.filter(word);
        true
    }
}
