//! One event a line, as JSON. Its fields are a contract.

use serde::Serialize;

use super::{Ended, Format};
use crate::debugger::report::state::{ArgumentRecord, PlaceRecord, json_line};
use crate::engine::{Diagnostic, Step};

pub struct Json {
    /// Bytes of a result that are given.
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
    fn add_to(&self, lines: &mut String) {
        lines.push_str(&json_line(self));
        lines.push('\n');
    }
}

impl Format for Json {
    fn result_length(&self) -> usize {
        self.width
    }

    fn call(&mut self, step: &Step<'_>, level: usize, lines: &mut String) {
        let arguments = ArgumentRecord::all(step.machine, step.machine.depth() - 1);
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

    fn end_of_call(
        &mut self,
        &Ended {
            step,
            level,
            name,
            result,
            is_result_cut,
        }: &Ended<'_>,
        lines: &mut String,
    ) {
        Record::Return {
            step,
            depth: level + 1,
            name,
            result,
            truncated: is_result_cut,
        }
        .add_to(lines);
    }

    fn error(&mut self, step: u64, error: &Diagnostic, level: usize, lines: &mut String) {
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
