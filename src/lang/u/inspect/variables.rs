//! The variables of a call at every depth of its groups, each known by a path such as
//! `rows[2].cell`.

use crate::engine::Variable;
use crate::lang::u::eval::{Call, State};
use crate::lang::u::scan::captures::{Capture, Captures};
use crate::lang::u::syntax::definition::{Macro, Shape};
use crate::lang::u::syntax::unique;
use crate::source::clip;

/// The maximum number of one call's variables that are listed, and the longest path to one.
const MAX_VARIABLES: usize = 5000;
const MAX_PATH: usize = 200;

#[derive(Clone)]
pub struct Captured<'a> {
    pub path: String,
    pub capture: &'a Capture,
    pub selection: Selection,
}

/// Whether the items that hold a variable are those whose blocks are being written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Selection {
    /// Each is the item of its group whose block was begun last.
    Current,
    /// No block has been begun for some of the groups.
    Undecided,
    Other,
}

/// The captures of a call, and then its `??` names.
pub fn variables<'a>(state: State<'a>, call: &'a Call) -> impl Iterator<Item = Variable> + 'a {
    let definition = &state.macros[call.id];
    let captures = captured(state, call).take(MAX_VARIABLES).map(move |own| {
        let mut note = describe(definition, own.capture);
        if own.selection == Selection::Current && own.path.contains('.') {
            note += ", this item";
        }
        Variable {
            scope: "capture",
            value: state.value(own.capture).into(),
            name: own.path,
            note,
            ..Variable::default()
        }
    });
    let unique_names = definition.unique_names.iter().map(|token| {
        let name = definition.spelling(token);
        Variable {
            scope: "unique",
            name: name.into(),
            value: unique::name(name, call.serial),
            ..Variable::default()
        }
    });
    captures.chain(unique_names)
}

/// A call's variables in the order of its text, each group followed by those of its items.
pub fn captured<'a>(state: State<'a>, call: &Call) -> impl Iterator<Item = Captured<'a>> + use<'a> {
    Walk {
        definition: &state.macros[call.id],
        captures: state.parser.captures(),
        visits: vec![Visit {
            item: call.root,
            slot: 0,
            group: None,
        }],
    }
}

struct Walk<'a> {
    definition: &'a Macro,
    captures: &'a Captures,
    visits: Vec<Visit<'a>>,
}

/// An item whose variables are being listed.
struct Visit<'a> {
    item: usize,
    /// The next of them.
    slot: usize,
    /// `None` for the call itself.
    group: Option<Captured<'a>>,
}

impl<'a> Walk<'a> {
    fn locate(&self, capture: &'a Capture, visit: &Visit<'a>) -> Captured<'a> {
        let name = self.definition.variable(capture.element);
        let Some(group) = &visit.group else {
            return Captured {
                path: name.into(),
                capture,
                selection: Selection::Current,
            };
        };
        let path = match self.definition.pattern[group.capture.element].shape {
            Shape::Group { repeats: false, .. } => format!("{}.{name}", group.path),
            _ => format!(
                "{}[{}].{name}",
                group.path,
                self.captures.item(visit.item).number
            ),
        };
        let selection = match group.capture.current_item {
            Some(current) if current == visit.item => Selection::Current,
            Some(_) => Selection::Other,
            None => Selection::Undecided,
        };
        Captured {
            path: clip(&path, MAX_PATH),
            capture,
            selection: selection.max(group.selection),
        }
    }
}

impl<'a> Iterator for Walk<'a> {
    type Item = Captured<'a>;

    fn next(&mut self) -> Option<Captured<'a>> {
        loop {
            let visit = self.visits.pop()?;
            let Some(capture) = self.captures.of(visit.item).get(visit.slot) else {
                let next_item = self.captures.item(visit.item).next;
                self.visits.extend(next_item.map(|item| Visit {
                    item,
                    slot: 0,
                    ..visit
                }));
                continue;
            };
            let variable = self.locate(capture, &visit);
            self.visits.push(Visit {
                slot: visit.slot + 1,
                ..visit
            });
            self.visits.extend(capture.first_item.map(|item| Visit {
                item,
                slot: 0,
                group: Some(variable.clone()),
            }));
            return Some(variable);
        }
    }
}

fn describe(definition: &Macro, capture: &Capture) -> String {
    match (definition.pattern[capture.element].shape, capture.count) {
        (Shape::Group { repeats: false, .. }, 0) => "opt, absent".into(),
        (Shape::Group { repeats: false, .. }, _) => "opt, present".into(),
        (Shape::Group { .. }, 1) => "rep, 1 item".into(),
        (Shape::Group { .. }, count) => format!("rep, {count} items"),
        (shape, _) => shape.word().into(),
    }
}
