//! The observer that selects calls and pairs them with their results.
//!
//! A result is often a part of the output, which only the host sees. So the tracer pauses the run
//! at each traced call and return, and is then given the output since the last pause.

use std::ops::ControlFlow;

use super::format::{Format, Return};
use super::results::Results;
use super::writer::Writer;
use crate::engine::{
    Detail, Diagnostic, EventFilter, Language, Observer, Produced, Step, StepKind,
};

/// Which calls are traced.
#[derive(Debug, Clone, Default)]
pub struct Filter {
    /// The macros to trace; all of them if this is empty.
    pub names: Vec<String>,
    /// The maximum number of levels.
    pub depth: Option<usize>,
}

/// A return whose result is in the output.
struct PendingReturn {
    step: u64,
    name: String,
    length: usize,
}

pub struct Tracer {
    language: &'static Language,
    filter: Filter,
    format: Box<dyn Format>,
    /// For each call in progress, whether it is traced.
    calls: Vec<bool>,
    level: usize,
    pause: Option<Pause>,
    results: Results,
    writer: Writer,
}

enum Pause {
    Call,
    Return(PendingReturn),
}

impl Tracer {
    pub fn new(
        language: &'static Language,
        filter: Filter,
        format: Box<dyn Format>,
        writer: Writer,
    ) -> Self {
        let results = Results::new(format.max_result_length());
        Self {
            language,
            filter,
            format,
            calls: Vec::new(),
            level: 0,
            pause: None,
            results,
            writer,
        }
    }

    /// How many bytes of the output before the next pause could appear in a result.
    pub fn output_needed(&self) -> usize {
        self.results.capacity_left()
    }

    /// Call this at each pause of the run, with the output since the previous pause.
    pub fn take_output(&mut self, output: &str) {
        self.results.write(output);
        match self.pause.take() {
            Some(Pause::Call) => self.results.open(),
            Some(Pause::Return(PendingReturn { step, name, length })) => {
                let result = self.results.innermost(length);
                let returned = Return {
                    step,
                    level: self.level,
                    name: &name,
                    result,
                    is_truncated: result.len() < length,
                };
                self.format.returned(&returned, &mut self.writer.lines());
                self.results.close();
            }
            None => {}
        }
    }

    pub fn finish(&mut self, steps: u64, fatal: Option<&Diagnostic>) {
        if let Some(fatal) = fatal {
            self.format
                .error(steps + 1, fatal, self.level, &mut self.writer.lines());
        }
        self.format.finish(steps, &mut self.writer.lines());
    }

    fn enter(&mut self, step: &Step<'_>) {
        let Filter { names, depth } = &self.filter;
        let is_named = names.is_empty()
            || names
                .iter()
                .any(|name| (self.language.same_name)(name, step.event.name));
        let is_traced = is_named && depth.is_none_or(|depth| self.level < depth);
        self.calls.push(is_traced);
        if is_traced {
            self.format.call(step, self.level, &mut self.writer.lines());
            self.level += 1;
            self.pause = Some(Pause::Call);
        }
    }

    fn leave(&mut self, step: &Step<'_>) {
        if self.calls.pop() != Some(true) {
            return;
        }
        self.level -= 1;
        let text = match step.event.detail {
            Detail::Returned(Produced::OutputFrom(start)) => {
                let (name, length) = (
                    step.event.name.into(),
                    step.lengths.output.saturating_sub(start),
                );
                self.pause = Some(Pause::Return(PendingReturn {
                    step: step.number,
                    name,
                    length,
                }));
                return;
            }
            Detail::Returned(Produced::Text(text)) => text,
            _ => "",
        };
        let result = &text[..text.floor_char_boundary(self.format.max_result_length())];
        let is_truncated = result.len() < text.len();
        let returned = Return {
            step: step.number,
            level: self.level,
            name: step.event.name,
            result,
            is_truncated,
        };
        self.format.returned(&returned, &mut self.writer.lines());
        self.results.close();
    }
}

impl Observer for Tracer {
    fn filter(&self) -> EventFilter {
        EventFilter::default().steps(&[StepKind::Call, StepKind::Return, StepKind::Error])
    }

    fn step(&mut self, step: &Step<'_>) -> ControlFlow<()> {
        match (step.kind, step.event.detail) {
            (StepKind::Call, _) => self.enter(step),
            (StepKind::Return, _) => self.leave(step),
            (_, Detail::Error(error)) => {
                self.format
                    .error(step.number, error, self.level, &mut self.writer.lines())
            }
            _ => {}
        }
        if self.pause.is_some() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}
