//! The variables that a frame sees: those of its call, the labels of its text, and the global ones.

use crate::engine::Variable;
use crate::lang::ml1::machine::calls::Call;
use crate::lang::ml1::machine::labels::Label;
use crate::lang::ml1::machine::variables::System;
use crate::lang::ml1::machine::{Level, Processor};
use crate::lang::ml1::syntax::expression::{self, Bank};

/// Of each kind, the first ones are always listed, later ones if they hold something, and the rest never.
const ALWAYS_LISTED: usize = 100;
const EVER_LISTED: usize = 100_000;
const MAX_LISTED: usize = 1000;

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
        visibility: crate::engine::Visibility::Everywhere,
        scope,
        name,
        value: value.to_string(),
        note: note.into(),
    }
}

/// The values to be listed, with their numbers.
fn listed<T>(
    values: impl Iterator<Item = T>,
    is_set: impl Fn(&T) -> bool,
) -> impl Iterator<Item = (usize, T)> {
    let is_listed = move |(number, value): &(usize, T)| *number <= ALWAYS_LISTED || is_set(value);
    (1..=EVER_LISTED)
        .zip(values)
        .filter(is_listed)
        .take(MAX_LISTED)
}

fn of_call(call: &Call) -> impl Iterator<Item = Variable> {
    let written = &call.written;
    let count = written.arguments().min(MAX_LISTED);
    let temporaries = listed(call.temporaries(), |&&value| value != 0).map(|(number, value)| {
        variable(
            "temporary",
            format!("T{number}"),
            value,
            TEMPORARY_MEANINGS.get(number - 1).copied().unwrap_or(""),
        )
    });
    let arguments = (1..=count).map(|number| {
        variable(
            "argument",
            format!("A{number}"),
            written.slice(written.trimmed(number)),
            "",
        )
    });
    let delimiters = (0..=count).map(|number| {
        let note = if number == 0 { "the name" } else { "" };
        variable(
            "delimiter",
            format!("D{number}"),
            written.slice(written.cuts[number].range()),
            note,
        )
    });
    arguments.chain(temporaries).chain(delimiters)
}

impl Processor {
    pub fn variables_seen_from(&self, frame: usize) -> Vec<Variable> {
        let index = self.level_of_frame(frame).0;
        let level = self.level_at(index);
        let constant = self.constant_call(frame);
        let labels = self
            .labels_of(index)
            .take(if constant.is_some() { 0 } else { MAX_LISTED })
            .map(|label| {
                let note = if label.round > 1 {
                    format!("round {}", label.round)
                } else {
                    String::new()
                };
                variable(
                    "label",
                    format!("L{}", label.number),
                    self.place_of_label(level, label),
                    note,
                )
            });
        let permanent = listed(self.variables.permanent.iter(), |&&value| value != 0)
            .map(|(number, value)| variable("permanent", format!("P{number}"), value, ""));
        let characters = listed(self.variables.characters.iter(), |value| {
            !value.as_str().is_empty()
        })
        .map(|(number, value)| variable("character", format!("C{number}"), value.as_str(), ""));
        let system = (1..).zip(self.variables.system).map(|(number, value)| {
            let name = expression::Variable {
                bank: Bank::System,
                number,
            };
            variable(
                "system",
                name.to_string(),
                value,
                System::of(name).map_or("", System::meaning),
            )
        });
        let own = constant
            .as_ref()
            .or(self.calls.get(level.owner))
            .into_iter()
            .flat_map(of_call);
        own.chain(labels)
            .chain(permanent)
            .chain(characters)
            .chain(system)
            .collect()
    }

    /// The labels that have been passed in the level with this index.
    pub fn labels_of(&self, index: usize) -> impl Iterator<Item = &Label> {
        let end = if index < self.suspended.len() {
            self.level_at(index + 1).first_label
        } else {
            self.labels.len()
        };
        self.labels.range(self.level_at(index).first_label..end)
    }

    pub fn place_of_label(&self, level: &Level, label: &Label) -> String {
        format!("line {}", level.text.span_at(label.start..label.end).line())
    }
}
