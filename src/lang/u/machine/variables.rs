//! The variables of a call at every depth of its groups, each known by a path such as `rows[2].cell`.

use super::Expander;
use super::calls::Call;
use crate::engine::Variable;
use crate::lang::u::captures::{Capture, Captures};
use crate::lang::u::definition::{Macro, Shape};
use crate::lang::u::unique;
use crate::source::clip;

/// Variables of one call that are listed, and the longest path to one.
const MAX_VARIABLES: usize = 5000;
const MAX_PATH: usize = 200;

#[derive(Clone)]
pub struct Captured<'a> {
    pub path: String,
    pub capture: &'a Capture,
    pub standing: Standing,
}

/// How the items that hold a variable stand to the blocks that are being written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// Each is the item of its group whose block was begun last.
    Present,
    /// No block has been begun for some of the groups.
    Undecided,
    Other,
}

impl Expander {
    pub(super) fn variables_of(&self, call: &Call) -> Vec<Variable> {
        let definition = &self.macros[call.id];
        let captures = self.captured(call).take(MAX_VARIABLES).map(
            |Captured {
                 path,
                 capture,
                 standing,
             }| {
                let mark = if standing == Standing::Present && path.contains('.') {
                    ", this item"
                } else {
                    ""
                };
                let note = describe(definition, capture) + mark;
                Variable {
                    visibility: crate::engine::Visibility::Everywhere,
                    scope: "capture",
                    name: path,
                    value: self.value(capture).into(),
                    note,
                }
            },
        );
        let unique_names = definition.unique_names.iter().map(|token| {
            let name = definition.spelling(token);
            Variable {
                visibility: crate::engine::Visibility::Everywhere,
                scope: "unique",
                name: name.into(),
                value: unique::name(name, call.serial),
                note: String::new(),
            }
        });
        captures.chain(unique_names).collect()
    }

    /// A call's variables in the order of its text, each group followed by those of its items.
    pub(super) fn captured(&self, call: &Call) -> impl Iterator<Item = Captured<'_>> {
        let visits = vec![Visit {
            item: call.root,
            slot: 0,
            group: None,
        }];
        Walk {
            definition: &self.macros[call.id],
            captures: &self.parser.captures,
            visits,
        }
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
                standing: Standing::Present,
            };
        };
        let path = match self.definition.pattern[group.capture.element].shape {
            Shape::Group { repeats: false, .. } => format!("{}.{name}", group.path),
            _ => format!(
                "{}[{}].{name}",
                group.path, self.captures.items[visit.item].number
            ),
        };
        let standing = match group.capture.current_item {
            Some(current) if current == visit.item => Standing::Present,
            Some(_) => Standing::Other,
            None => Standing::Undecided,
        };
        Captured {
            path: clip(&path, MAX_PATH),
            capture,
            standing: standing.max(group.standing),
        }
    }
}

impl<'a> Iterator for Walk<'a> {
    type Item = Captured<'a>;

    fn next(&mut self) -> Option<Captured<'a>> {
        loop {
            let visit = self.visits.pop()?;
            let Some(capture) = self.captures.of(visit.item).get(visit.slot) else {
                let next_item = self.captures.items[visit.item].next;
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
