//! The machine's state as the debugger's views show it.

use std::ops::Range;

use foldhash::HashSet;

use crate::engine::{
    Argument, Collected, Frame, FrameKind, Name, NameKind, OpenMatch, Part, Progress, TextMark,
    Variable,
};
use crate::lang::common::SpanExt;
use crate::lang::stdl::environment::{Definition, Macros};
use crate::lang::stdl::eval::{CallStack, Conditional, FrameRef};
use crate::lang::stdl::syntax::Tokens;
use crate::source::Span;

/// Names, from the start of a frame's text, among which its macros are searched for.
const MAX_NAMES_SEARCHED: usize = 1000;

pub fn frame<'a>(stack: &'a CallStack, macros: &'a Macros, frame: usize) -> Frame<'a> {
    let (kind, name, call) = match stack.frame(frame) {
        FrameRef::File(file) => (FrameKind::File, file.name(), file.call().span()),
        FrameRef::Directive(directive) => (FrameKind::Builtin, directive.name(), directive.span()),
        FrameRef::Replacement { id, call } => (FrameKind::Macro, macros.name(id), call),
    };
    Frame { kind, name, call }
}

pub fn arguments(stack: &CallStack, frame: usize) -> Vec<Argument<'_>> {
    match stack.frame(frame) {
        FrameRef::Directive(directive) if !directive.operand().is_empty() => vec![Argument {
            name: "operand".into(),
            value: directive.operand().as_str().into(),
        }],
        _ => Vec::new(),
    }
}

pub fn variables(macros: &Macros) -> impl Iterator<Item = Variable> {
    macros.sorted().map(variable)
}

/// The macros that a directive or a definition mentions, after the frame's own.
pub fn used_variables(stack: &CallStack, macros: &Macros, frame: usize) -> Vec<Variable> {
    let text = match stack.frame(frame) {
        FrameRef::File(_) => None,
        FrameRef::Directive(directive) => Some(directive.operand().span()),
        FrameRef::Replacement { id, .. } => macros.get(id).map(Definition::span),
    };
    let names = text.into_iter().flat_map(|text| Tokens::of(text).names());
    let mut seen = HashSet::default();
    names
        .take(MAX_NAMES_SEARCHED)
        .filter_map(|name| macros.id(name.text).filter(|&id| seen.insert(id)))
        .filter_map(|id| macros.get(id).map(variable))
        .collect()
}

fn variable(definition: &Definition) -> Variable {
    Variable {
        scope: "macro",
        name: definition.name.as_str().into(),
        value: definition.body.as_str().into(),
        ..Variable::default()
    }
}

pub fn names(stack: &CallStack, macros: &Macros, frame: usize) -> impl Iterator<Item = Name> {
    macros.sorted().map(move |definition| {
        let id = macros.id(definition.name.as_str());
        let own_frame = id.and_then(|id| stack.frame_replacing(id));
        let is_active = own_frame.is_some_and(|it| it <= frame);
        Name {
            kind: NameKind::Macro,
            name: definition.name.as_str().into(),
            form: String::new(),
            note: if is_active { "being replaced" } else { "" }.into(),
            body: definition.body.clone(),
            defined_at: Some(definition.span().to_text()),
        }
    })
}

/// The operand in which macros are being replaced.
pub fn collecting(stack: &CallStack) -> Option<Collected> {
    let directive = stack.directive().filter(|_| stack.is_in_operand())?;
    Some(Collected {
        purpose: format!("{} of {}", directive.operand_role(), directive.name()),
        text: stack.replaced().as_str().into(),
    })
}

pub fn marks(
    stack: &CallStack,
    macros: &Macros,
    frame: usize,
    window: Span<'_>,
) -> Vec<(Range<usize>, TextMark)> {
    let defined_names = |start, end| {
        Tokens::of(window.at(start..end))
            .names()
            .filter(|name| macros.id(name.text).is_some())
            .map(|name| (name.range(), TextMark::Name(NameKind::Macro)))
    };
    // A definition may be shown from a file other than the frame's own.
    let mut files = std::iter::once(stack.files().at(frame)).chain(stack.files().iter());
    let file = files.find(|file| file.cursor().text().span().is_beside(window));
    let skipped = file.map(|file| file.skipped_in(window.start..window.end));

    let (mut marks, mut position) = (Vec::new(), window.start);
    for group in skipped.into_iter().flatten() {
        marks.extend(defined_names(position, group.start));
        position = group.end;
        marks.push((group, TextMark::Skipped));
    }
    marks.extend(defined_names(position, window.end));
    marks
}

/// A conditional as a construction whose delimiters are its directives.
pub fn open_match(open: &Conditional) -> OpenMatch {
    use Progress::{Ahead, Current, Expected, Passed};

    let (has_elif, has_else) = (open.elif.is_some(), open.otherwise.is_some());
    let (opening, elif, otherwise) = match (has_elif, has_else) {
        (false, false) => (Current, Expected, Expected),
        (true, false) => (Passed, Current, Expected),
        (false, true) => (Passed, Ahead, Current),
        (true, true) => (Passed, Passed, Current),
    };
    let delimiter = |name: &str, progress| Part::Delimiter(name.into(), progress);
    let starts = [open.opening.range().start]
        .into_iter()
        .chain(open.elif)
        .chain(open.otherwise);
    let expected: &[&str] = if has_else {
        &["#ENDIF"]
    } else {
        &["#ELIF", "#ELSE", "#ENDIF"]
    };
    OpenMatch {
        name: open.keyword.name().into(),
        found: starts
            .map(|start| open.keyword_at(start).to_text())
            .collect(),
        arguments: Vec::new(),
        expected: expected.iter().map(|&name| name.into()).collect(),
        diagram: vec![
            delimiter(open.keyword.name(), opening),
            Part::Node("more".into()),
            Part::Open,
            delimiter("#ELIF", elif),
            Part::Jump("more".into()),
            Part::Or,
            delimiter("#ELSE", otherwise),
            Part::Or,
            Part::Close,
            delimiter("#ENDIF", Expected),
        ],
        note: if open.is_settled {
            "a group has been taken"
        } else {
            "no group has been taken yet"
        }
        .into(),
    }
}
