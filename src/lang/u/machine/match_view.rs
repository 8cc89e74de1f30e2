//! Shows a pattern while it is being matched.

use std::collections::BTreeSet;

use super::{Expander, Task};
use crate::engine::{Context, Event, OpenMatch, Part, Progress, Resume, StepKind};
use crate::lang::u::definition::{Element, Macro, Shape};
use crate::lang::u::parser::{Matched, OpenCall, Signal};
use crate::lang::u::spelling::{short, show, written_at};
use crate::lang::u::token::Token;
use crate::source::Text;

impl Expander {
    pub(super) fn report_match(&self, cx: &mut Context<'_>) -> Resume {
        let (Some(call), Some(matched)) = (self.parser.calls.last(), self.parser.matched.last())
        else {
            return Ok(());
        };
        let definition = &self.macros[call.id];
        let event = || {
            let (first, last) = (
                &self.tokens[matched.tokens.start],
                &self.tokens[matched.tokens.end - 1],
            );
            let end = if last.home == first.home {
                last.end.max(first.end)
            } else {
                first.end
            };
            Event::at(self.macros.span(&Token { end, ..*first })).named(definition.name.as_str())
        };
        cx.step(self, StepKind::Match, event, || {
            let (element, name) = (&definition.pattern[matched.element], self.name_of(call.id));
            let text = self.brief(matched.tokens.clone());
            match element.shape {
                Shape::Fragment(_) => format!(
                    "{} of {name} matches {text}",
                    short(&label(definition, element))
                ),
                Shape::GroupEnd { .. } => {
                    format!("{name} finds the separator {text}: another item follows")
                }
                _ => format!("{name} finds {text}"),
            }
        })
    }

    pub(super) fn report_long_fragment(&self, cx: &mut Context<'_>) -> Resume {
        let Some(call) = self.parser.calls.last() else {
            return Ok(());
        };
        let event = || {
            Event::at(self.macros.span(&self.tokens[self.parser.at()]))
                .named(self.macros[call.id].name.as_str())
        };
        cx.step(self, StepKind::Match, event, || {
            format!("the call of {} goes on", self.name_of(call.id))
        })
    }

    /// One of the parser's open calls, counted from the outermost.
    pub(super) fn open_match(&self, index: usize) -> OpenMatch {
        let (call, matched) = self.progress(index);
        let definition = &self.macros[call.id];
        let texts = |are_fragments: bool| {
            let is_fragment = |matched: &Matched| {
                matches!(
                    definition.pattern[matched.element].shape,
                    Shape::Fragment(_)
                )
            };
            let chosen = matched
                .iter()
                .filter(move |matched| is_fragment(matched) == are_fragments);
            chosen.map(|matched| self.text_of(&self.tokens[matched.tokens.clone()]))
        };
        let fault = self
            .parser
            .fault
            .filter(|_| index + 1 == self.parser.calls.len());
        OpenMatch {
            name: definition.name.as_str().into(),
            found: std::iter::once(self.macros.span(&self.tokens[call.name()]).to_text())
                .chain(texts(false))
                .collect(),
            arguments: texts(true).collect(),
            expected: self.expected_labels(index),
            diagram: diagram(definition, matched, &self.expected(index)),
            note: fault.map_or_else(String::new, |fault| {
                let place = self.macros.span(&self.tokens[fault.at]).place();
                format!(
                    "the call parts from the pattern at {}:{}: {}",
                    place.line,
                    place.column,
                    self.parting(&fault)
                )
            }),
        }
    }

    /// The bracket at which the nesting limit has stopped the run, so that the refusal has a place.
    pub(super) fn bracket_too_many(&self) -> Option<OpenMatch> {
        let is_stopped = matches!(self.task, Task::Attend(Signal::TooDeep));
        let bracket = self
            .tokens
            .get(..self.parser.passed())?
            .last()
            .filter(|last| is_stopped && last.kind.nesting() > 0)?;
        Some(OpenMatch {
            name: format!("the bracket {}", bracket.kind.spelling()),
            found: vec![self.macros.span(bracket).to_text()],
            arguments: Vec::new(),
            expected: Vec::new(),
            diagram: Vec::new(),
            note: String::new(),
        })
    }

    pub(super) fn expected_labels(&self, index: usize) -> Vec<String> {
        let definition = &self.macros[self.parser.calls[index].id];
        self.expected(index)
            .into_iter()
            .map(|element| label(definition, &definition.pattern[element]))
            .collect()
    }

    /// An open call, and what it has matched.
    fn progress(&self, index: usize) -> (&OpenCall, &[Matched]) {
        let (calls, matched) = (&self.parser.calls, &self.parser.matched);
        let end = calls
            .get(index + 1)
            .map_or(matched.len(), |inner| inner.first_matched);
        (&calls[index], &matched[calls[index].first_matched..end])
    }

    /// The elements that may match next.
    fn expected(&self, index: usize) -> BTreeSet<usize> {
        let (call, matched) = self.progress(index);
        if call.fragment.is_some() {
            return BTreeSet::from([call.element]);
        }
        let pattern = &self.macros[call.id].pattern;
        let start = matched
            .last()
            .map_or(0, |last| match pattern[last.element].shape {
                Shape::GroupEnd { start, .. } => start + 1,
                _ => last.element + 1,
            });
        reachable(pattern, start)
    }

    fn text_of(&self, tokens: &[Token]) -> Text {
        match written_at(tokens, &self.macros) {
            Some(span) => span.to_text(),
            None => Text::built(
                "fragment put together by a macro",
                show(tokens, &self.macros),
            ),
        }
    }
}

/// The fixed tokens, separators and fragments that can be reached from `start` without taking a token.
fn reachable(pattern: &[Element], start: usize) -> BTreeSet<usize> {
    let (mut seen, mut found) = (BTreeSet::new(), BTreeSet::new());
    let mut waiting = vec![start];
    while let Some(at) = waiting.pop() {
        let Some(element) = pattern.get(at).filter(|_| seen.insert(at)) else {
            continue;
        };
        match element.shape {
            Shape::Group { end, .. } => waiting.extend([at + 1, end + 1]),
            Shape::GroupEnd { repeats: false, .. } => waiting.push(at + 1),
            Shape::GroupEnd {
                has_separator: false,
                start,
                ..
            } => waiting.push(start),
            Shape::GroupEnd { .. } => {
                found.insert(at);
                waiting.push(at + 1);
            }
            Shape::Fixed | Shape::Fragment(_) => _ = found.insert(at),
        }
    }
    found
}

fn diagram(definition: &Macro, matched: &[Matched], expected: &BTreeSet<usize>) -> Vec<Part> {
    let mut progress = vec![Progress::Ahead; definition.pattern.len()];
    matched
        .iter()
        .for_each(|matched| progress[matched.element] = Progress::Passed);
    expected
        .iter()
        .for_each(|&element| progress[element] = Progress::Expected);
    if let Some(last) = matched.last() {
        progress[last.element] = Progress::Current;
    }
    let name_progress = if matched.is_empty() {
        Progress::Current
    } else {
        Progress::Passed
    };
    let mut parts = vec![Part::Delimiter(
        definition.name.as_str().into(),
        name_progress,
    )];
    let node = |group: usize| {
        definition
            .spelling(&definition.pattern[group].token)
            .to_owned()
    };
    for (index, (element, progress)) in definition.pattern.iter().zip(progress).enumerate() {
        match element.shape {
            Shape::Fixed => parts.push(Part::Delimiter(label(definition, element), progress)),
            Shape::Fragment(_) => parts.push(Part::Slot(label(definition, element), progress)),
            Shape::Group { repeats: false, .. } => parts.push(Part::Open),
            Shape::GroupEnd { repeats: false, .. } => parts.extend([Part::Or, Part::Close]),
            Shape::Group { .. } => parts.extend([Part::Open, Part::Node(node(index))]),
            Shape::GroupEnd {
                start,
                has_separator: false,
                ..
            } => {
                parts.extend([Part::Jump(node(start)), Part::Or, Part::Close]);
            }
            Shape::GroupEnd { start, .. } => {
                let separator = Part::Delimiter(label(definition, element), progress);
                parts.extend([
                    Part::Open,
                    separator,
                    Part::Jump(node(start)),
                    Part::Or,
                    Part::Close,
                ]);
                parts.extend([Part::Or, Part::Close]);
            }
        }
    }
    parts
}

/// An element as the pattern has it.
fn label(definition: &Macro, element: &Element) -> String {
    match (definition.spelling(&element.token), element.shape.word()) {
        (token, "") => token.into(),
        (variable, class) => format!("{variable}:{class}"),
    }
}
