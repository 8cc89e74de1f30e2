//! The variables that a frame sees: those of its call, the labels of its text, and the global ones.

use std::rc::Rc;

use crate::engine::{Variable, Visibility};
use crate::lang::ml1::environment::System;
use crate::lang::ml1::eval::{Call, Label, Level, State};
use crate::lang::ml1::syntax::expression::{self, VariableKind};
use crate::source::quote;

/// Of each kind, the first ones are always listed, and later ones only if they hold something.
const ALWAYS_LISTED: usize = 100;
const MAX_EXAMINED: usize = 100_000;
const MAX_LISTED: usize = 1000;
/// Bytes of a macro's body that are searched for the variables that it uses.
const MAX_SEARCHED: usize = 16 * 1024;

const TEMPORARY_MEANINGS: [&str; 3] = [
    "at first, the number of arguments",
    "at first, the number of this call",
    "at first, the depth of calls",
];

fn variable(
    scope: &'static str,
    name: String,
    value: impl ToString,
    note: impl Into<String>,
) -> Variable {
    Variable {
        scope,
        name,
        value: value.to_string(),
        note: note.into(),
        visibility: Visibility::Everywhere,
    }
}

/// The values to be listed, with their numbers.
fn listed<T>(
    values: impl Iterator<Item = T>,
    is_set: impl Fn(&T) -> bool,
) -> impl Iterator<Item = (usize, T)> {
    let is_listed = move |(number, value): &(usize, T)| *number <= ALWAYS_LISTED || is_set(value);
    (1..=MAX_EXAMINED)
        .zip(values)
        .filter(is_listed)
        .take(MAX_LISTED)
}

fn call_of(state: &State, frame: usize) -> Option<Call> {
    let owner = state.stack.level(state.level_of_frame(frame).0).owner;
    state
        .constant_call(frame)
        .or_else(|| state.stack.calls().get(owner).cloned())
}

fn of_call(call: Call) -> impl Iterator<Item = Variable> {
    let construction = Rc::clone(&call.construction);
    let count = construction.arguments().min(MAX_LISTED);
    let temporaries: Vec<_> = listed(call.temporaries().copied(), |&value| value != 0).collect();
    let temporaries = temporaries.into_iter().map(|(number, value)| {
        let meaning = TEMPORARY_MEANINGS.get(number - 1).copied().unwrap_or("");
        variable("temporary", format!("T{number}"), value, meaning)
    });
    let arguments = (1..=count).map(move |number| {
        let text = call.construction.slice(call.construction.trimmed(number));
        let value = call.preview(number).map(|preview| preview.to_display());
        let note = value
            .filter(|value| value != text)
            .map(|value| format!("evaluated to {}", quote(&value)));
        variable(
            "argument",
            format!("A{number}"),
            text,
            note.unwrap_or_default(),
        )
    });
    let delimiters = (0..=count).map(move |number| {
        let text = construction.slice(construction.tokens[number].range());
        variable(
            "delimiter",
            format!("D{number}"),
            text,
            if number == 0 { "the name" } else { "" },
        )
    });
    arguments.chain(temporaries).chain(delimiters)
}

pub fn place_of_label(level: &Level, label: &Label) -> String {
    format!("line {}", level.text.span_at(label.start..label.end).line())
}

/// The variables of a frame's call, and the labels of its text.
fn own(state: &State, frame: usize) -> impl Iterator<Item = Variable> {
    let index = state.level_of_frame(frame).0;
    let max_labels = if state.constant_call(frame).is_some() {
        0
    } else {
        MAX_LISTED
    };
    let labels = state
        .stack
        .labels_of(index)
        .take(max_labels)
        .map(move |label| {
            let note = if label.round > 1 {
                format!("round {}", label.round)
            } else {
                String::new()
            };
            variable(
                "label",
                format!("L{}", label.number),
                place_of_label(state.stack.level(index), label),
                note,
            )
        });
    call_of(state, frame)
        .into_iter()
        .flat_map(of_call)
        .chain(labels)
}

fn global(state: &State, kind: VariableKind, number: usize) -> Option<Variable> {
    let name = expression::Variable {
        kind,
        number: number.try_into().ok()?,
    };
    let integer = state.variables.integer(name);
    Some(match kind {
        VariableKind::Permanent => variable("permanent", name.to_string(), integer?, ""),
        VariableKind::System => variable(
            "system",
            name.to_string(),
            integer?,
            System::of(name).map_or("", System::meaning),
        ),
        VariableKind::Character => variable(
            "character",
            name.to_string(),
            state.variables.characters_of(name)?.as_str(),
            "",
        ),
        VariableKind::Temporary => return None,
    })
}

pub fn all(state: &State, frame: usize) -> impl Iterator<Item = Variable> {
    let variables = &state.variables;
    let permanents = listed(variables.permanents().iter(), |&&value| value != 0).filter_map(
        |(number, &value)| {
            let visibility = if value == 0 {
                Visibility::StateOnly
            } else {
                Visibility::Everywhere
            };
            Some(Variable {
                visibility,
                ..global(state, VariableKind::Permanent, number)?
            })
        },
    );
    let characters = listed(variables.characters().iter(), |value| {
        !value.as_str().is_empty()
    })
    .filter_map(|(number, _)| global(state, VariableKind::Character, number));
    let system = (1..=variables.system().len())
        .filter_map(|number| global(state, VariableKind::System, number));
    own(state, frame)
        .chain(permanents)
        .chain(characters)
        .chain(system)
}

/// A frame's own variables, and the global ones that the body of its macro mentions.
pub fn used(state: &State, frame: usize) -> Vec<Variable> {
    let call = call_of(state, frame);
    let body = call
        .as_ref()
        .and_then(|call| call.construction.definition.meaning.body());
    let body = body.map_or("", |body| body.as_str());
    let mut mentioned = Vec::new();
    for name in body[..body.floor_char_boundary(MAX_SEARCHED)]
        .split(|each: char| !each.is_ascii_alphanumeric())
        .filter_map(global_in)
    {
        if !mentioned.contains(&name) {
            mentioned.push(name);
        }
    }
    let globals = mentioned
        .into_iter()
        .filter_map(|(kind, number)| global(state, kind, number));
    own(state, frame).chain(globals).collect()
}

/// The global variable that a word ends with, after any flags and subscripted variables: `WAP1`.
fn global_in(word: &str) -> Option<(VariableKind, usize)> {
    let digits = word.trim_start_matches(['W', 'A', 'B', 'D', 'L', 'T', 'P', 'S', 'C']);
    let kind = match word[..word.len() - digits.len()].chars().last()? {
        'P' => VariableKind::Permanent,
        'S' => VariableKind::System,
        'C' => VariableKind::Character,
        _ => return None,
    };
    Some((kind, digits.parse().ok()?))
}
