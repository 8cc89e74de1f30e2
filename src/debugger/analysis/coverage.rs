//! `info coverage`: the macros that are never called, and the text that is never evaluated.

use std::ops::{ControlFlow, Range};
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::extent::Cutoff;
use super::task::Task;
use crate::engine::{EventFilter, Machine, Observer, Step, StepKind, Unevaluated};
use crate::source::{Buffer, Span, Text};

#[derive(Debug, Clone, Default)]
pub struct Coverage {
    /// Each with its body, or with the construction that built the body.
    pub uncalled: Vec<(String, Text)>,
    /// Branches and lines in text that is evaluated otherwise.
    pub branches: Vec<Text>,
    /// All the text that is never evaluated: the branches, and the bodies that are in files.
    pub unevaluated: Vec<Text>,
    pub cutoff: Option<Cutoff>,
}

pub fn coverage() -> Task<Coverage> {
    Task::lazy(|execution| {
        let (mut head, mut collector) = (execution.start(), Collector::default());
        Task::new(move |execution| {
            let is_over = execution.replay(&mut head, &mut collector, u64::MAX);
            is_over.then(|| Coverage {
                cutoff: execution.cutoff(),
                ..collector.finish(head.run.machine())
            })
        })
    })
}

struct FileCoverage {
    text: Text,
    /// The offsets at which a step starts.
    evaluated: HashSet<usize>,
    /// The text that was passed over; for a body, with the name of its macro.
    passed: HashMap<Range<usize>, Option<String>>,
}

#[derive(Default)]
struct Collector {
    /// In the order in which they were first seen.
    files: Vec<FileCoverage>,
    indices: HashMap<*const Buffer, usize>,
    called: HashSet<String>,
    /// The macros whose bodies were built, each with its first definition.
    built: HashMap<String, Text>,
    unplaced: Vec<String>,
}

impl Collector {
    fn file(&mut self, span: Span<'_>) -> Option<&mut FileCoverage> {
        if span.buffer.is_built() {
            return None;
        }
        let index = *self
            .indices
            .entry(Rc::as_ptr(span.buffer))
            .or_insert_with(|| {
                self.files.push(FileCoverage {
                    text: span.to_text(),
                    evaluated: HashSet::default(),
                    passed: HashMap::default(),
                });
                self.files.len() - 1
            });
        self.files.get_mut(index)
    }

    fn finish(&mut self, machine: &dyn Machine) -> Coverage {
        let mut coverage = Coverage::default();
        for file in self
            .files
            .drain(..)
            .filter(|file| !machine.is_library(file.text.buffer()))
        {
            let mut evaluated: Vec<usize> = file.evaluated.into_iter().collect();
            evaluated.sort_unstable();
            let mut passed: Vec<_> = file.passed.into_iter().collect();
            passed.sort_by_key(|(range, _)| (range.start, std::cmp::Reverse(range.end)));
            let mut reported_to = 0;
            for (range, name) in passed {
                let first_step =
                    evaluated.get(evaluated.partition_point(|&start| start < range.start));
                let first_step = first_step.copied().filter(|&start| start < range.end);
                let text = file.text.text_at(range.clone());
                let is_uncalled = name
                    .as_ref()
                    .is_some_and(|name| !self.called.contains(name));
                let unevaluated = match (first_step, &name) {
                    (None, _) => trimmed(&text),
                    // A jump may land within text that another jump passes over.
                    (Some(start), None) => trimmed(
                        &text.text_at(range.start..line_start(&text, start).max(range.start)),
                    ),
                    (Some(_), Some(_)) => continue,
                };
                let is_new = !unevaluated.is_empty() && unevaluated.range().end > reported_to;
                if is_new {
                    reported_to = unevaluated.range().end;
                    coverage.unevaluated.push(unevaluated.clone());
                }
                match name {
                    Some(name) if is_uncalled => coverage.uncalled.push((name, text)),
                    _ if is_new => coverage.branches.push(unevaluated),
                    _ => {}
                }
            }
        }
        let built = self
            .built
            .drain()
            .filter(|(name, _)| !self.called.contains(name));
        let mut built: Vec<_> = built
            .filter(|(_, at)| !machine.is_library(at.buffer()))
            .collect();
        built.sort_by(|(left, _), (right, _)| left.cmp(right));
        coverage.uncalled.extend(built);
        coverage
    }
}

fn trimmed(text: &Text) -> Text {
    let start = text.range().end - text.as_str().trim_start().len();
    text.text_at(start..start + text.as_str().trim().len())
}

fn line_start(text: &Text, offset: usize) -> usize {
    text.buffer()
        .line_range(text.buffer().line_of(offset))
        .start
}

impl Observer for Collector {
    fn filter(&self) -> EventFilter {
        EventFilter::default().all_steps().unevaluated()
    }

    fn step(&mut self, step: &Step<'_>) -> ControlFlow<()> {
        let (at, name) = (step.event.at, step.event.name);
        if matches!(step.kind, StepKind::Call | StepKind::Insert) && !self.called.contains(name) {
            self.called.insert(name.into());
        }
        for name in self.unplaced.drain(..) {
            self.built.insert(name, step.place_in_file().to_text());
        }
        if step.kind != StepKind::Match
            && let Some(file) = self.file(at)
        {
            file.evaluated.insert(at.start);
        }
        ControlFlow::Continue(())
    }

    fn unevaluated(&mut self, text: &Unevaluated<'_>) {
        let (span, name) = match *text {
            Unevaluated::Body { name, text } => (text, Some(name)),
            Unevaluated::Branch(text) => (text, None),
        };
        match (self.file(span), name) {
            (Some(file), _) => {
                let known = file.passed.entry(span.start..span.end).or_default();
                if known.is_none() {
                    *known = name.map(String::from);
                }
            }
            (None, Some(name)) => self
                .unplaced
                .extend((!self.built.contains_key(name)).then(|| name.into())),
            (None, None) => {}
        }
    }
}
