//! The calls of a run as a stream of lines: an indented tree, JSON Lines, or folded stacks.
//!
//! Invariant: memory grows with the depth of the calls, not with the length of the run.

mod folded;
mod json;
mod results;
mod tree;

pub use folded::Folded;
pub use json::Json;
pub use tree::Tree;

use std::ops::ControlFlow;

use crate::engine::{
    Detail, Diagnostic, EventFilter, Language, Observer, Produced, Step, StepKind,
};
use results::Results;

/// Which calls are traced.
#[derive(Debug, Clone, Default)]
pub struct Filter {
    /// If there are any, only the calls of these macros.
    pub names: Vec<String>,
    /// Levels of the tree.
    pub depth: Option<usize>,
}

/// A way to write a trace. Lines are added to `lines`; a level counts the traced calls around a call.
pub trait Format {
    /// Bytes of a result that are shown.
    fn result_length(&self) -> usize;
    fn call(&mut self, step: &Step<'_>, level: usize, lines: &mut String);
    fn end_of_call(&mut self, ended: &Ended<'_>, lines: &mut String);
    fn error(&mut self, _step: u64, _error: &Diagnostic, _level: usize, _lines: &mut String) {}
    /// The run is over after this many steps.
    fn finish(&mut self, _steps: u64, _lines: &mut String) {}
}

pub struct Ended<'a> {
    pub step: u64,
    pub level: usize,
    pub name: &'a str,
    pub result: &'a str,
    pub is_result_cut: bool,
}

/// A return whose result is in the output, which the run hands over when it pauses.
struct Awaited {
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
    /// The lines that are ready to be written.
    pub lines: String,
}

enum Pause {
    Call,
    Return(Awaited),
}

impl Tracer {
    pub fn new(language: &'static Language, filter: Filter, format: Box<dyn Format>) -> Self {
        let results = Results::new(format.result_length());
        Self {
            language,
            filter,
            format,
            calls: Vec::new(),
            level: 0,
            pause: None,
            results,
            lines: String::new(),
        }
    }

    /// Bytes of the output before the next pause that could show in a result.
    pub fn room(&self) -> usize {
        self.results.room()
    }

    /// To be called at each pause of the run, with the output since the last.
    pub fn take_output(&mut self, output: &str) {
        self.results.write(output);
        match self.pause.take() {
            Some(Pause::Call) => self.results.open(),
            Some(Pause::Return(Awaited { step, name, length })) => {
                let result = self.results.innermost(length);
                let ended = Ended {
                    step,
                    level: self.level,
                    name: &name,
                    result,
                    is_result_cut: result.len() < length,
                };
                self.format.end_of_call(&ended, &mut self.lines);
                self.results.close();
            }
            None => {}
        }
    }

    pub fn finish(&mut self, steps: u64, fatal: Option<&Diagnostic>) {
        if let Some(fatal) = fatal {
            self.format
                .error(steps + 1, fatal, self.level, &mut self.lines);
        }
        self.format.finish(steps, &mut self.lines);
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
            self.format.call(step, self.level, &mut self.lines);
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
                self.pause = Some(Pause::Return(Awaited {
                    step: step.number,
                    name,
                    length,
                }));
                return;
            }
            Detail::Returned(Produced::Text(text)) => text,
            _ => "",
        };
        let result = &text[..text.floor_char_boundary(self.format.result_length())];
        let is_result_cut = result.len() < text.len();
        let ended = Ended {
            step: step.number,
            level: self.level,
            name: step.event.name,
            result,
            is_result_cut,
        };
        self.format.end_of_call(&ended, &mut self.lines);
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
                    .error(step.number, error, self.level, &mut self.lines)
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
