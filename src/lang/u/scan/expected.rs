//! Which elements of its pattern an open call may match next.

use std::collections::BTreeSet;

use super::parser::Parser;
use crate::lang::u::environment::Macros;
use crate::lang::u::syntax::definition::{Element, Macro, Shape};

/// `call` is an index of [`Parser::calls`].
pub fn elements(parser: &Parser, macros: &Macros, call: usize) -> BTreeSet<usize> {
    let (open, matched) = (&parser.calls()[call], parser.matched(call));
    if open.fragment.is_some() {
        return BTreeSet::from([open.element]);
    }
    let pattern = &macros[open.id].pattern;
    let start = matched
        .last()
        .map_or(0, |last| match pattern[last.element].shape {
            Shape::GroupEnd { start, .. } => start + 1,
            _ => last.element + 1,
        });
    reachable(pattern, start)
}

/// The [`label`] of each of the [`elements`].
pub fn labels(parser: &Parser, macros: &Macros, call: usize) -> Vec<String> {
    let definition = &macros[parser.calls()[call].id];
    let elements = elements(parser, macros, call).into_iter();
    elements
        .map(|element| label(definition, &definition.pattern[element]))
        .collect()
}

/// An element as it is written in the pattern.
pub fn label(definition: &Macro, element: &Element) -> String {
    match (definition.spelling(&element.token), element.shape.word()) {
        (token, "") => token.into(),
        (variable, class) => format!("{variable}:{class}"),
    }
}

/// The fixed tokens, separators and fragments that can be reached from `start` without taking a
/// token.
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
