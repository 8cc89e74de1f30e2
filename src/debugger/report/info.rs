//! The topics of `info`.

use super::{aligned, diagram, lines_or, stop};
use crate::debugger::command::{CommandError, SETTINGS, Setting, Topic};
use crate::debugger::{Debugger, LoopTable};
use crate::engine::{Name, OpenMatch, Variable};
use crate::source::{Text, clip, quote};

const VALUE_LENGTH: usize = 100;
const MAX_MATCHES: usize = 50;
/// Of a construction's delimiters and arguments, this many of the last are listed.
const LISTED_PIECES: usize = 20;

pub fn of(topic: Topic, word: &str, debugger: &mut Debugger) -> Result<String, CommandError> {
    let recording = debugger.recording();
    let whole = |text: &str| text.strip_suffix('\n').unwrap_or(text).to_owned();
    Ok(match topic {
        Topic::Variables => variables(debugger, word),
        Topic::Names => names(debugger, word),
        Topic::Definition => {
            let undefined = || CommandError::NoSuchName {
                name: word.into(),
                what: "defined here",
            };
            definition(&debugger.definition(word).ok_or_else(undefined)?)
        }
        Topic::Breakpoints => breakpoints(debugger),
        Topic::Match => matching(debugger),
        Topic::Loop => running_loop(debugger),
        Topic::Output => whole(recording.output().text),
        Topic::Console => whole(recording.console().text),
        Topic::Errors => lines_or(
            recording
                .errors()
                .map(|error| error.render(false))
                .collect(),
            "No errors so far.",
        ),
        Topic::Settings => settings(debugger),
    })
}

/// Whether a name has the word in it by which a list is filtered.
pub fn passes(filter: &str, name: &str) -> bool {
    filter.is_empty() || name.to_lowercase().contains(&filter.to_lowercase())
}

fn variables(debugger: &Debugger, filter: &str) -> String {
    let row = |variable: Variable| {
        vec![
            clip(&variable.name, 40),
            clip(&variable.value, VALUE_LENGTH),
            variable.scope.into(),
            variable.note,
        ]
    };
    let variables = debugger
        .variables()
        .into_iter()
        .filter(|variable| passes(filter, &variable.name));
    lines_or(aligned(variables.map(row)), "No variables.")
}

fn names(debugger: &Debugger, filter: &str) -> String {
    let row = |name: Name| {
        vec![
            clip(&name.name, 40),
            name.kind.word().into(),
            clip(&name.form, VALUE_LENGTH),
            name.note,
        ]
    };
    let names = debugger
        .machine()
        .names(debugger.frame())
        .filter(|name| passes(filter, &name.name));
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

fn breakpoints(debugger: &Debugger) -> String {
    let breakpoints = debugger.breakpoints();
    let listed = breakpoints.list.iter().map(|breakpoint| {
        vec![
            breakpoint.number.to_string(),
            if breakpoint.is_enabled { "on" } else { "off" }.into(),
            breakpoint.to_string(),
        ]
    });
    let skipped = breakpoints
        .skipped
        .iter()
        .map(|name| vec!["-".into(), "on".into(), format!("skip {name}")]);
    lines_or(aligned(listed.chain(skipped)), "No breakpoints.")
}

fn matching(debugger: &Debugger) -> String {
    let open = debugger.machine().matching(MAX_MATCHES);
    lines_or(
        open.iter().flat_map(open_match).collect(),
        "No delimiter is being sought. `stepi` stops at each one.",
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
        .stop()
        .diagnosis()
        .map(|diagnosis| diagnosis.message.clone())
        .into_iter()
        .collect();
    if let Some(table) = debugger.loop_table() {
        lines.extend([table.title.clone(), stop::excerpt(table.at.span())]);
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

pub fn setting(debugger: &Debugger, setting: Setting) -> String {
    let (patience, limits) = (debugger.patience(), debugger.recording().limits());
    match setting {
        Setting::LoopRounds => patience.rounds.to_string(),
        Setting::LoopDepth => patience.calls.to_string(),
        Setting::MaxDepth => limits.depth.to_string(),
        Setting::MaxMemory if limits.memory.is_multiple_of(1 << 20) => {
            format!("{}M", limits.memory >> 20)
        }
        Setting::MaxMemory => format!("{}B", limits.memory),
        Setting::MaxNesting => limits.nesting.to_string(),
        Setting::MaxSteps => limits.steps.unwrap_or(0).to_string(),
    }
}

fn settings(debugger: &Debugger) -> String {
    aligned(
        SETTINGS
            .iter()
            .map(|&(name, which, about)| vec![name.into(), setting(debugger, which), about.into()]),
    )
    .join("\n")
}
