//! The `state` record: the current stop as one line of JSON. Its fields are a contract.

use std::borrow::Cow;

use serde::Serialize;

use super::stop::reason_word;
use crate::debugger::View;
use crate::engine::{Argument, Channel, Visibility};
use crate::source::{Span, Text, symbol, to_unicode};

#[derive(Serialize)]
struct State<'a> {
    step: u64,
    stop: &'static str,
    event: &'a str,
    #[serde(flatten)]
    place: PlaceRecord,
    stack: Vec<FrameRecord<'a>>,
    variables: Vec<VariableRecord>,
    names: Vec<NameRecord>,
    label_counter: Option<u64>,
    matching: Vec<MatchRecord>,
    r#loop: Option<LoopRecord<'a>>,
    output: &'a str,
    console: &'a str,
}

#[derive(Serialize)]
pub struct PlaceRecord {
    file: String,
    line: usize,
    column: usize,
}

#[derive(Serialize)]
struct FrameRecord<'a> {
    kind: &'static str,
    name: &'a str,
    arguments: Vec<ArgumentRecord<'a>>,
    #[serde(flatten)]
    place: PlaceRecord,
}

#[derive(Serialize)]
pub struct ArgumentRecord<'a> {
    name: Cow<'a, str>,
    value: Cow<'a, str>,
}

#[derive(Serialize)]
struct VariableRecord {
    scope: &'static str,
    name: String,
    value: String,
}

#[derive(Serialize)]
struct NameRecord {
    kind: &'static str,
    name: String,
}

#[derive(Serialize)]
struct MatchRecord {
    name: String,
    found: Vec<String>,
    expected: Vec<String>,
    arguments: Vec<String>,
}

#[derive(Serialize)]
struct LoopRecord<'a> {
    proven: bool,
    line: usize,
    unchanged: &'a [String],
    message: &'a str,
}

impl PlaceRecord {
    pub fn of(span: Span<'_>) -> Self {
        let place = span.place();
        Self {
            file: place.file,
            line: place.line,
            column: place.column,
        }
    }
}

impl<'a> From<Argument<'a>> for ArgumentRecord<'a> {
    fn from(Argument { name, value }: Argument<'a>) -> Self {
        Self { name, value }
    }
}

pub fn record(view: View<'_>) -> String {
    let frame_record = |number: usize| {
        let frame = view.frame(number);
        Some(FrameRecord {
            kind: frame.kind.word(),
            name: frame.name,
            arguments: view.arguments(number).into_iter().map(Into::into).collect(),
            place: PlaceRecord::of(frame.call?),
        })
    };
    let texts = |texts: &[Text]| texts.iter().map(|text| text.as_str().into()).collect();
    let variables = view
        .variables(view.selected())
        .filter(|variable| variable.visibility != Visibility::ViewsOnly);
    let matching = view.matches(usize::MAX).into_iter();
    json_line(&State {
        step: view.step(),
        stop: reason_word(&view.stop().reason),
        event: &view.step_info().description,
        place: PlaceRecord::of(view.step_info().at.span().past_blanks()),
        stack: (0..view.depth()).filter_map(frame_record).collect(),
        variables: variables
            .map(|variable| VariableRecord {
                scope: variable.scope,
                name: variable.name,
                value: variable.value,
            })
            .collect(),
        names: view
            .names(view.selected())
            .map(|entry| NameRecord {
                kind: entry.kind.word(),
                name: entry.name,
            })
            .collect(),
        label_counter: view.label_counter(),
        matching: matching
            .map(|open| MatchRecord {
                found: texts(&open.found),
                arguments: texts(&open.arguments),
                name: open.name,
                expected: open.expected,
            })
            .collect(),
        r#loop: view.stop().diagnosis().map(|diagnosis| LoopRecord {
            proven: diagnosis.is_proven,
            line: diagnosis.at.span().line(),
            unchanged: &diagnosis.unchanged,
            message: &diagnosis.message,
        }),
        output: view.output(Channel::Output).text,
        console: view.output(Channel::Console).text,
    })
}

/// JSON in which no character is one that a terminal could take as a command.
pub fn json_line(record: &impl Serialize) -> String {
    let json = serde_json::to_string(record).unwrap_or_default();
    let mut safe = String::with_capacity(json.len());
    for character in to_unicode(&json).chars() {
        if symbol(character) == character {
            safe.push(character);
        } else {
            safe.extend(
                character
                    .encode_utf16(&mut [0; 2])
                    .iter()
                    .map(|unit| format!("\\u{unit:04x}")),
            );
        }
    }
    safe
}
