//! What the debugger sees of the frames, the names, and the text on its way.

use std::ops::Range;

use super::Processor;
use super::frame::{Stage, Task};
use super::pass::Sink;
use super::split::MATCH_CUTS;
use crate::engine::{
    Argument, Collected, Frame, FrameKind, Limits, Name, NameKind, OpenMatch, Part, Progress,
    TextMark, Variable,
};
use crate::lang::mp::arithmetic;
use crate::lang::mp::builtin::Shape;
use crate::lang::mp::definition::Meaning;
use crate::lang::mp::syntax::{Cut, Pattern, Token, Word, trim};
use crate::source::{Span, Text};

/// A value that is longer is not worked out as a number for the variables' pane.
const MAX_NOTED: usize = 4096;

impl Processor {
    pub(super) fn frame_view(&self, index: usize) -> Frame<'_> {
        let frame = &self.frames[index];
        let call = frame.call_span();
        let (kind, name) = match &frame.task {
            Task::File => {
                let file = self.files.iter().find(|file| file.frame == index);
                (FrameKind::File, file.map_or("file", |file| &file.name))
            }
            Task::Builtin(builtin) => (
                if builtin.is_loop() {
                    FrameKind::Loop
                } else {
                    FrameKind::Builtin
                },
                builtin.name,
            ),
            Task::Macro(definition) => (
                if frame.stage == Stage::Body {
                    FrameKind::Macro
                } else {
                    FrameKind::Call
                },
                &*definition.name,
            ),
            Task::Indirect { .. } => (FrameKind::Call, "indirect call"),
            Task::Rescan => (FrameKind::Insert, call.as_str()),
            Task::Query { .. } => (FrameKind::Query, "the expression"),
        };
        Frame { kind, name, call }
    }

    /// A macro that has been entered shows its arguments as they were expanded, any other call as written.
    pub(super) fn argument_views(&self, index: usize) -> Vec<Argument<'_>> {
        fn argument<'a>((name, value): (&'a str, &'a str)) -> Argument<'a> {
            Argument {
                name: name.into(),
                value: value.into(),
            }
        }
        let frame = &self.frames[index];
        let written = self
            .cuts_of(index)
            .map(|cut| frame.outer.span(cut.part()).as_str());
        match &frame.task {
            Task::Macro(definition) if frame.stage == Stage::Body => {
                let values = self
                    .names
                    .values_from(frame.values)
                    .map(|value| value.as_str());
                definition
                    .pattern
                    .parameters
                    .iter()
                    .map(|name| name.as_str())
                    .zip(values)
                    .map(argument)
                    .collect()
            }
            Task::Macro(definition) => {
                let parts = definition.pattern.elements().zip(written.skip(1));
                parts
                    .filter_map(|((name, _), part)| Some(argument((name?, part))))
                    .collect()
            }
            Task::Builtin(builtin) => builtin
                .operands
                .iter()
                .copied()
                .zip(written)
                .take(builtin.shown_operands())
                .map(argument)
                .collect(),
            _ => Vec::new(),
        }
    }

    pub(super) fn variable_views(&self, frame: usize) -> Vec<Variable> {
        let (names, lexis) = self.seen_from(frame);
        let call = names.visible_call().map(|call| &*call.definition);
        let mut own = Vec::new();
        let mut global = Vec::new();
        if let Some(call) = call {
            for (place, value) in names.own_values().enumerate() {
                let scope = if place < call.pattern.parameters.len() {
                    "parameter"
                } else {
                    "local label"
                };
                own.push(self.variable(scope, call.name_at(place), value.as_str()));
            }
        }
        for (name, definition) in names.globals.sorted() {
            let Meaning::Symbol(value) = &definition.meaning else {
                continue;
            };
            let place = call
                .zip(Word::whole(&name))
                .and_then(|(call, name)| Some((call, call.place_of(name)?)));
            match place.filter(|&(_, place)| place >= names.own_values().count()) {
                Some((call, place)) => {
                    own.push(self.variable("local", call.name_at(place), value.as_str()))
                }
                None => global.push(self.variable("symbol", &name, value.as_str())),
            }
        }
        if lexis.metacharacter() != self.dialect().metacharacter() {
            global.push(self.variable(
                "setting",
                "metacharacter",
                &lexis.metacharacter().to_string(),
            ));
        }
        own.append(&mut global);
        own
    }

    fn variable(&self, scope: &'static str, name: &str, value: &str) -> Variable {
        let evaluate =
            || arithmetic::evaluate(value, self.dialect(), Limits::default().nesting).ok();
        let number = (value.len() <= MAX_NOTED)
            .then(evaluate)
            .flatten()
            .map(|number| number.to_string());
        let note = number
            .filter(|number| number != trim(value))
            .map(|number| format!("= {number}"));
        Variable {
            visibility: crate::engine::Visibility::Everywhere,
            scope,
            name: name.into(),
            value: value.into(),
            note: note.unwrap_or_default(),
        }
    }

    pub(super) fn name_views(&self, frame: usize) -> Vec<Name> {
        let (names, _) = self.seen_from(frame);
        let views = names
            .globals
            .sorted()
            .into_iter()
            .map(|(name, definition)| {
                let defined_at = definition.made_at.as_deref().cloned();
                let (kind, name, form, note, body) = match &definition.meaning {
                    Meaning::Macro(own) => (
                        NameKind::Macro,
                        &*own.name,
                        own.form(),
                        own.local_list(),
                        own.body.text.clone(),
                    ),
                    Meaning::Symbol(value) => (
                        NameKind::Symbol,
                        &*name,
                        name.to_string(),
                        String::new(),
                        value.to_text("text of a symbol"),
                    ),
                };
                Name {
                    kind,
                    name: name.into(),
                    form,
                    note,
                    body,
                    defined_at,
                }
            });
        views.collect()
    }

    pub(super) fn open_match(&self) -> Option<OpenMatch> {
        let frame = self.top();
        match (&frame.task, frame.stage) {
            (Task::Macro(definition), Stage::Matching | Stage::Unmatched) => {
                let (name, cuts) = self.top_cuts().get(..frame.next.max(1))?.split_first()?;
                let text_at = |range| frame.outer.place(range).to_text();
                let mut view = match_view(
                    &definition.name,
                    text_at(name.delimiter()),
                    &definition.pattern,
                    cuts,
                    text_at,
                );
                if frame.stage == Stage::Unmatched {
                    view.note =
                        "the search has come to an unmatched ) or to the end of the enclosing text"
                            .into();
                }
                Some(view)
            }
            (_, Stage::Splitting) => {
                let text = self.operand_value(1).to_text("text of MATCH");
                let start = text.range().start;
                let cuts = &self.top_cuts()[MATCH_CUTS..][..frame.next];
                let name_start = frame.call.start + frame.lexis.metacharacter().len_utf8();
                let name = frame
                    .outer
                    .place(name_start..self.top_cuts()[0].start - 1)
                    .to_text();
                let text_at =
                    |range: Range<usize>| text.text_at(start + range.start..start + range.end);
                Some(match_view(
                    "MATCH",
                    name,
                    &self.last_match.as_ref()?.pattern,
                    cuts,
                    text_at,
                ))
            }
            _ => None,
        }
    }

    /// What a frame is collecting text for.
    pub(super) fn purpose_of(&self, index: usize) -> String {
        let frame = &self.frames[index];
        match &frame.task {
            Task::Macro(own) => format!(
                "argument {} of {}",
                own.name_at(frame.ready - frame.values),
                own.name
            ),
            Task::Builtin(own) => format!(
                "the {} of {}",
                own.operands.get(frame.next).unwrap_or(&"text"),
                own.name
            ),
            Task::Indirect { .. } => "the name to call".into(),
            _ => "the expression".into(),
        }
    }

    pub(super) fn collections(&self) -> impl Iterator<Item = Collected> {
        let (mut sink, mut end) = (self.pass.sink, self.collected.len());
        std::iter::from_fn(move || {
            let Sink::Operand(index) = sink else {
                return None;
            };
            let frame = &self.frames[index];
            let whole = self
                .names
                .value(frame.ready)
                .filter(|_| index == self.top_index());
            let text = whole
                .map_or(&self.collected[frame.mark..end], |value| value.as_str())
                .into();
            (sink, end) = (frame.outer.sink, frame.mark);
            Some(Collected {
                purpose: self.purpose_of(index),
                text,
            })
        })
    }

    /// The branch that a frame's IF has left out.
    pub(super) fn skipped_branch(
        &self,
        index: usize,
        window: Span<'_>,
    ) -> Option<(Range<usize>, TextMark)> {
        let frame = self.frames.get(index)?;
        let is_decided = frame.builtin()?.shape == Shape::Conditional && frame.next > 0;
        let other = self
            .cuts_of(index)
            .nth(if frame.next == 1 { 2 } else { 1 })?;
        let other = frame.outer.place(other.part());
        (is_decided && other.is_beside(window))
            .then_some((other.start..other.end, TextMark::Skipped))
    }
}

/// A pattern of which the delimiters in `cuts` have been found.
fn match_view(
    name: &str,
    name_text: Text,
    pattern: &Pattern,
    cuts: &[Cut],
    text_at: impl Fn(Range<usize>) -> Text,
) -> OpenMatch {
    let label = |token: &Token| match token {
        Token::Blank => "blank".into(),
        Token::LastBlank => "end".into(),
        _ => token.to_string(),
    };
    // The name is at place 0, and the delimiters follow.
    let progress = |place: usize| match place.checked_sub(cuts.len()) {
        None => Progress::Passed,
        Some(0) => Progress::Current,
        Some(1) => Progress::Expected,
        Some(_) => Progress::Ahead,
    };
    let mut diagram = vec![Part::Delimiter(name.into(), progress(0))];
    for (index, (parameter, token)) in pattern.elements().enumerate() {
        let slot = if index < cuts.len() {
            Progress::Passed
        } else {
            Progress::Ahead
        };
        diagram.extend(parameter.map(|parameter| Part::Slot(parameter.into(), slot)));
        diagram.push(Part::Delimiter(label(token), progress(index + 1)));
    }
    let arguments = cuts
        .iter()
        .zip(&pattern.delimiters)
        .filter(|(_, delimiter)| delimiter.ends_argument);
    OpenMatch {
        name: name.into(),
        found: [name_text]
            .into_iter()
            .chain(cuts.iter().map(|cut| text_at(cut.delimiter())))
            .collect(),
        arguments: arguments.map(|(cut, _)| text_at(cut.part())).collect(),
        expected: pattern
            .delimiters
            .get(cuts.len())
            .map(|next| label(&next.token))
            .into_iter()
            .collect(),
        diagram,
        note: String::new(),
    }
}
