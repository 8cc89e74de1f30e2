//! The topics of `info`.

use super::layout::{aligned, excerpt, lines_or};
use super::{breakpoints, diagram};
use crate::debugger::{DebugError, Debugger, LoopTable, View};
use crate::engine::{Collected, Name, OpenMatch, Variable, Visibility};
use crate::repl::command::{Choice, SETTINGS, Setting, Topic};
use crate::repl::settings;
use crate::source::{Text, clip, closest_name, quote};

const VALUE_LENGTH: usize = 100;
const MAX_MATCHES: usize = 50;
/// Of a construction's delimiters and arguments, this many of the last are listed.
const LISTED_PIECES: usize = 20;

/// The topics that are known at once. The others need a task.
pub fn of(topic: Topic, word: &str, debugger: &mut Debugger) -> Result<String, DebugError> {
    let view = debugger.view();
    Ok(match topic {
        Topic::Variables => variables(view, word),
        Topic::Names => names(view, word),
        Topic::Definition => {
            definition(
                &view
                    .definition(word)
                    .ok_or_else(|| DebugError::NoSuchName {
                        name: word.into(),
                        what: "defined here",
                        nearest: closest_name(
                            word,
                            view.names(view.selected()).map(|entry| entry.name),
                        ),
                    })?,
            )
        }
        Topic::Breakpoints => breakpoints::table(debugger.breakpoints()),
        Topic::Match => matching(view),
        Topic::Loop => running_loop(debugger),
        Topic::Text(channel) => {
            let text = view.output(channel).text;
            text.strip_suffix('\n').unwrap_or(text).into()
        }
        Topic::Errors => lines_or(
            view.errors().map(|error| error.render(false)).collect(),
            "No errors so far.",
        ),
        Topic::Diversions => texts(view.diversions(), "No diversion holds any text."),
        Topic::Input => texts(
            view.pending_input(MAX_MATCHES),
            "No expansion is waiting to be read again.",
        ),
        Topic::Files => lines_or(
            view.files()
                .map(|text| text.buffer().name().into())
                .collect(),
            "No files.",
        ),
        Topic::Settings => {
            let row = |choice: &Choice<Setting>| {
                vec![
                    choice.name.into(),
                    settings::value(choice.value, debugger),
                    choice.about.into(),
                ]
            };
            aligned(SETTINGS.iter().map(row)).join("\n")
        }
    })
}

fn texts(texts: Vec<Collected>, otherwise: &str) -> String {
    let row = |Collected { purpose, text }| vec![purpose, clip(&text, VALUE_LENGTH)];
    lines_or(aligned(texts.into_iter().map(row)), otherwise)
}

/// Whether a name has the word in it by which a list is filtered.
pub fn matches_filter(filter: &str, name: &str) -> bool {
    filter.is_empty() || name.to_lowercase().contains(&filter.to_lowercase())
}

fn variables(view: View<'_>, filter: &str) -> String {
    let row = |variable: Variable| {
        vec![
            clip(&variable.name, 40),
            clip(&variable.value, VALUE_LENGTH),
            variable.scope.into(),
            variable.note,
        ]
    };
    let variables = view.variables(view.selected()).filter(|variable| {
        variable.visibility != Visibility::StateOnly && matches_filter(filter, &variable.name)
    });
    lines_or(aligned(variables.map(row)), "No variables.")
}

fn names(view: View<'_>, filter: &str) -> String {
    let row = |name: Name| {
        vec![
            clip(&name.name, 40),
            name.kind.word().into(),
            clip(&name.form, VALUE_LENGTH),
            name.note,
        ]
    };
    let names = view
        .names(view.selected())
        .filter(|name| matches_filter(filter, &name.name));
    lines_or(aligned(names.map(row)), "No names.")
}

pub fn definition(name: &Name) -> String {
    let place = name
        .defined_at
        .as_ref()
        .map(|at| format!(", defined at {}", at.span().place()))
        .unwrap_or_default();
    let form = if name.form.is_empty() {
        &name.name
    } else {
        &name.form
    };
    format!(
        "{} {form}{place}\n{}",
        name.kind.word(),
        name.body.as_str().trim_matches('\n')
    )
}

fn matching(view: View<'_>) -> String {
    let open = view.matches(MAX_MATCHES);
    lines_or(
        open.iter().flat_map(open_match).collect(),
        "No delimiter is being searched for. `stepi` stops at each one.",
    )
}

fn open_match(open: &OpenMatch) -> Vec<String> {
    let place = open
        .found
        .first()
        .map(|name| format!(" at {}", name.span().place()))
        .unwrap_or_default();
    let drawn = diagram::rows(&open.diagram)
        .into_iter()
        .map(|row| row.into_iter().map(|(text, _)| text).collect::<String>());
    let facts = facts(open)
        .into_iter()
        .map(|(fact, text)| vec![fact.label().into(), text]);
    let details = drawn.chain(aligned(facts)).map(|line| format!("  {line}"));
    std::iter::once(format!("{}{place}", clip(&open.name, 60)))
        .chain(details)
        .collect()
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fact {
    Expects,
    Found,
    Arguments,
    Note,
}

impl Fact {
    pub fn label(self) -> &'static str {
        match self {
            Self::Expects => "expects",
            Self::Found => "found",
            Self::Arguments => "arguments",
            Self::Note => "note",
        }
    }
}

/// What has been found of a construction, and what may come next.
pub fn facts(open: &OpenMatch) -> Vec<(Fact, String)> {
    let last = |texts: &[Text], show: fn(&str) -> String| {
        let left_out = texts.len().saturating_sub(LISTED_PIECES);
        let shown = texts[left_out..].iter().map(|text| show(text.as_str()));
        (left_out > 0)
            .then(|| "…".into())
            .into_iter()
            .chain(shown)
            .collect::<Vec<_>>()
            .join(" ")
    };
    let facts = [
        (
            Fact::Expects,
            open.expected
                .iter()
                .take(LISTED_PIECES)
                .map(|next| clip(next, 30))
                .collect::<Vec<_>>()
                .join(" or "),
        ),
        (Fact::Found, last(&open.found, |text| clip(text, 30))),
        (
            Fact::Arguments,
            last(&open.arguments, |text| quote(text.trim())),
        ),
        (Fact::Note, clip(&open.note, 400)),
    ];
    facts
        .into_iter()
        .filter(|(_, text)| !text.is_empty())
        .collect()
}

fn running_loop(debugger: &mut Debugger) -> String {
    let mut lines: Vec<String> = debugger
        .view()
        .stop()
        .diagnosis()
        .map(|diagnosis| diagnosis.message.clone())
        .into_iter()
        .collect();
    if let Some(table) = debugger.loop_table() {
        lines.extend([table.title.clone(), excerpt(table.at.span())]);
        lines.extend(
            table
                .condition
                .iter()
                .filter(|text| !text.is_empty())
                .map(|text| format!("  condition: {text}")),
        );
        lines.extend(
            loop_rows(&table)
                .into_iter()
                .map(|line| format!("  {line}")),
        );
    }
    lines_or(lines, "No loop or recursion is running.")
}

/// The heading, and a line for each round.
pub fn loop_rows(table: &LoopTable) -> Vec<String> {
    let row = |first: String, rest: &[String]| {
        std::iter::once(first)
            .chain(rest.iter().map(|cell| clip(cell, 30)))
            .collect()
    };
    let rounds = table
        .rows
        .iter()
        .map(|(count, values)| row(count.to_string(), values));
    aligned(std::iter::once(row(table.counter().into(), &table.columns)).chain(rounds))
}
