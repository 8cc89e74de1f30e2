//! One event a line, as JSON. Other tools rely on the fields, so they may only be added to.

use std::borrow::Cow;

use serde::Serialize;

use super::format::{Format, Return};
use super::writer::Lines;
use crate::engine::{Diagnostic, Step};
use crate::source::{Place, Span, symbol, to_unicode};

pub struct Json {
    /// The maximum number of bytes of a result.
    pub width: usize,
}

#[derive(Serialize)]
#[serde(tag = "event", rename_all = "lowercase")]
enum Record<'a> {
    Call {
        step: u64,
        depth: usize,
        name: &'a str,
        arguments: Vec<ArgumentRecord<'a>>,
        #[serde(flatten)]
        place: PlaceRecord,
    },
    Return {
        step: u64,
        depth: usize,
        name: &'a str,
        result: &'a str,
        truncated: bool,
    },
    Error {
        step: u64,
        depth: usize,
        code: Option<&'a str>,
        message: &'a str,
        #[serde(flatten)]
        place: PlaceRecord,
    },
}

impl Record<'_> {
    fn add_to(&self, lines: &mut Lines) {
        let json = serde_json::to_string(self).unwrap_or_default();
        let mut line = String::with_capacity(json.len());
        // JSON allows some characters that a terminal would act on, so those are escaped too.
        for character in to_unicode(&json).chars() {
            if symbol(character) == character {
                line.push(character);
            } else {
                for unit in character.encode_utf16(&mut [0; 2]) {
                    line += &format!("\\u{unit:04x}");
                }
            }
        }
        lines.push(&line);
    }
}

#[derive(Serialize)]
struct ArgumentRecord<'a> {
    name: Cow<'a, str>,
    value: Cow<'a, str>,
}

#[derive(Serialize)]
struct PlaceRecord {
    file: String,
    line: usize,
    column: usize,
}

impl PlaceRecord {
    fn of(span: Span<'_>) -> Self {
        let Place { file, line, column } = span.place();
        Self { file, line, column }
    }
}

impl Format for Json {
    fn max_result_length(&self) -> usize {
        self.width
    }

    fn call(&mut self, step: &Step<'_>, level: usize, lines: &mut Lines) {
        let arguments = step.machine.arguments(step.machine.depth() - 1).into_iter();
        let arguments = arguments
            .map(|it| ArgumentRecord {
                name: it.name,
                value: it.value,
            })
            .collect();
        let place = PlaceRecord::of(step.event.at);
        Record::Call {
            step: step.number,
            depth: level + 1,
            name: step.event.name,
            arguments,
            place,
        }
        .add_to(lines);
    }

    fn returned(
        &mut self,
        &Return {
            step,
            level,
            name,
            result,
            is_truncated,
        }: &Return<'_>,
        lines: &mut Lines,
    ) {
        Record::Return {
            step,
            depth: level + 1,
            name,
            result,
            truncated: is_truncated,
        }
        .add_to(lines);
    }

    fn error(&mut self, step: u64, error: &Diagnostic, level: usize, lines: &mut Lines) {
        let place = PlaceRecord::of(error.at.span());
        Record::Error {
            step,
            depth: level,
            code: error.code,
            message: &error.message,
            place,
        }
        .add_to(lines);
    }
}
