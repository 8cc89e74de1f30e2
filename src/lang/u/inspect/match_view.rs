//! Shows a pattern while it is being matched.

use std::collections::BTreeSet;

use crate::engine::{OpenMatch, Part, Progress};
use crate::lang::u::eval::{State, errors};
use crate::lang::u::scan::expected::{self, label};
use crate::lang::u::scan::parser::Matched;
use crate::lang::u::scan::print::{show, written_at};
use crate::lang::u::syntax::definition::{Macro, Shape};
use crate::source::Text;

/// One of the parser's open calls, counted from the outermost.
pub fn open_match(state: State<'_>, index: usize) -> OpenMatch {
    let State {
        macros,
        tokens,
        parser,
        ..
    } = state;
    let (call, matched) = (&parser.calls()[index], parser.matched(index));
    let definition = &macros[call.id];
    let texts = |are_fragments: bool| {
        let chosen = matched.iter().filter(move |matched| {
            matches!(
                definition.pattern[matched.element].shape,
                Shape::Fragment(_)
            ) == are_fragments
        });
        chosen.map(|matched| text_of(state, matched))
    };
    let error = parser.error().filter(|_| index + 1 == parser.calls().len());
    let name = macros.span(&tokens[call.name()]).to_text();
    OpenMatch {
        name: definition.name.as_str().into(),
        found: std::iter::once(name).chain(texts(false)).collect(),
        arguments: texts(true).collect(),
        expected: expected::labels(parser, macros, index),
        diagram: diagram(
            definition,
            matched,
            &expected::elements(parser, macros, index),
        ),
        note: error.map_or_else(String::new, |error| {
            let place = macros.span(&tokens[error.at]).place();
            format!(
                "the call stops matching the pattern at {}:{}: {}",
                place.line,
                place.column,
                errors::describe_mismatch(state, &error)
            )
        }),
    }
}

/// The bracket that the parser took last, as the place of a nesting limit's message.
pub fn last_bracket(state: State<'_>) -> Option<OpenMatch> {
    let last = state.tokens.get(..state.parser.passed())?.last();
    let bracket = last.filter(|last| last.kind.nesting() > 0)?;
    Some(OpenMatch {
        name: format!("the bracket {}", bracket.kind.spelling()),
        found: vec![state.macros.span(bracket).to_text()],
        arguments: Vec::new(),
        expected: Vec::new(),
        diagram: Vec::new(),
        note: String::new(),
    })
}

fn text_of(state: State<'_>, matched: &Matched) -> Text {
    let tokens = &state.tokens[matched.tokens.clone()];
    match written_at(tokens, state.macros) {
        Some(span) => span.to_text(),
        None => Text::built(
            "fragment put together by a macro",
            show(tokens, state.macros),
        ),
    }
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
