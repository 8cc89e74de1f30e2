//! Variables, names, open calls, pending input and diversions, as the panes show them.

use std::rc::Rc;

use foldhash::HashSet;

use super::stack::CallStack;
use crate::engine::{Collected, Name, NameKind, OpenMatch, Part, Progress, Variable};
use crate::lang::m4::environment::{Definition, Parameter};
use crate::lang::m4::eval::{Callee, State};
use crate::lang::m4::provenance::users_stretch;
use crate::lang::m4::scan::Pair;
use crate::lang::m4::sources::Location;
use crate::source::{QUOTED_LENGTH, Text, clip, raw};

/// Bytes of a collected or pending text that are shown.
const MAX_TEXT: usize = 16 << 10;
const MAX_DIVERSION: usize = 1 << 20;
/// Arguments of an open call, from the last, that are shown.
const MAX_ARGUMENTS: usize = 64;

fn variable(scope: &'static str, name: impl Into<String>, value: impl Into<String>) -> Variable {
    Variable {
        scope,
        name: name.into(),
        value: value.into(),
        ..Variable::default()
    }
}

fn macro_variable(definition: &Definition) -> Variable {
    Variable {
        note: match definition.stack_depth() {
            1 => String::new(),
            depth => format!("hides {} more", depth - 1),
        },
        ..variable("macro", &**definition.name(), definition.value())
    }
}

fn own_variables(stack: CallStack<'_>, frame: usize) -> Vec<Variable> {
    let arguments = stack.enclosing_macro(frame).map(|(_, own)| own.iter());
    (1..)
        .zip(arguments.into_iter().flatten())
        .map(|(number, text)| variable("parameter", format!("${number}"), raw::to_text(text)))
        .collect()
}

/// The definitions that a source made, without the predefined ones.
fn definitions(state: &State) -> impl Iterator<Item = &Rc<Definition>> {
    let all = state.environment.definitions();
    all.filter(|definition| match definition.builtin() {
        Some(builtin) => definition.name().trim_start_matches("m4_") != builtin.name(),
        None => definition.provenance().is_some(),
    })
}

pub fn variables<'a>(stack: CallStack<'a>, frame: usize) -> impl Iterator<Item = Variable> + 'a {
    let state = stack.state;
    let marks = |pair: &Pair| format!("{} {}", raw::to_text(&pair.open), raw::to_text(&pair.close));
    let settings = [
        variable("setting", "divnum", state.output.number().to_string()),
        variable("setting", "quotes", marks(state.delimiters.quotes())),
        variable("setting", "comments", marks(state.delimiters.comments())),
    ];
    let macros = definitions(state).map(|definition| macro_variable(definition));
    own_variables(stack, frame)
        .into_iter()
        .chain(settings)
        .chain(macros)
}

pub fn used_variables(stack: CallStack<'_>, frame: usize) -> Vec<Variable> {
    let mut variables = own_variables(stack, frame);
    let text = stack.enclosing_macro(frame).map(|(own, _)| own.text());
    let text = text.unwrap_or_default();
    let mut seen = HashSet::default();
    let mentioned = text[..text.len().min(MAX_TEXT)]
        .split(|byte| !byte.is_ascii_alphanumeric() && *byte != b'_')
        .filter_map(|word| stack.state.environment.get(word))
        .filter(|definition| definition.provenance().is_some() && seen.insert(definition.name()));
    variables.extend(mentioned.map(|definition| macro_variable(definition)));
    variables
}

/// Each name's whole stack of definitions, newest first.
pub fn names(state: &State) -> impl Iterator<Item = Name> + '_ {
    definitions(state).flat_map(move |newest| {
        newest.stack().map(move |definition| {
            let (level, levels) = (definition.stack_depth(), newest.stack_depth());
            let note = match levels - level {
                0 if levels == 1 => String::new(),
                0 => format!("pushdef {level} of {levels}"),
                _ => format!("pushdef {level} of {levels}, hidden"),
            };
            let defined_at = definition.provenance().map(|provenance| {
                let pieces = provenance.pieces(0..definition.text().len());
                let is_library = |at: Location| state.sources.is_library(at.source);
                let body = users_stretch(pieces, &state.sources).filter(|&body| !is_library(body));
                let call = provenance.defined_at;
                let at = body.filter(|_| is_library(call)).unwrap_or(call);
                state.sources.span(at).to_text()
            });
            Name {
                kind: NameKind::Macro,
                name: definition.name().to_string(),
                form: form(definition, state.options.traditional),
                note,
                body: body(state, definition),
                defined_at,
            }
        })
    })
}

/// The parameters that a macro uses, as in `NAME($1, $2)`.
fn form(definition: &Definition, traditional: bool) -> String {
    let references = definition.references(traditional).iter();
    let mut used: Vec<_> = references
        .filter_map(|reference| match reference.parameter {
            Parameter::Numbered(0) | Parameter::Count => None,
            Parameter::Numbered(number) => Some(number),
            Parameter::All | Parameter::AllQuoted => Some(usize::MAX),
        })
        .collect();
    used.sort_unstable();
    used.dedup();
    let shown = used.iter().map(|&number| match number {
        usize::MAX => "$@".into(),
        number => format!("${number}"),
    });
    match shown.collect::<Vec<String>>().join(", ") {
        list if list.is_empty() => definition.name().to_string(),
        list => format!("{}({list})", definition.name()),
    }
}

/// A slice of its file if the text was typed in one piece.
fn body(state: &State, definition: &Definition) -> Text {
    let value = definition.value();
    let pieces = |provenance| users_stretch(provenance, &state.sources);
    let whole = 0..definition.text().len();
    let typed = definition
        .provenance()
        .and_then(|it| pieces(it.pieces(whole)));
    match typed.map(|location| state.sources.span(location)) {
        Some(span) if span.as_str() == value => span.to_text(),
        _ => Text::built(
            format!("definition of {}", clip(definition.name(), QUOTED_LENGTH)),
            value,
        ),
    }
}

pub fn matching(state: &State, max: usize) -> Vec<OpenMatch> {
    let tracker = state.tracker.as_deref();
    let open_match = |index: usize| {
        let call = &state.calls.all()[index];
        let arguments = state.calls.arguments_of(index);
        let name = call.definition.name().to_string();
        let is_closed = call.is_closed;
        let first = arguments.count().saturating_sub(MAX_ARGUMENTS) + 1;
        let mut diagram = vec![Part::Delimiter(name.clone(), Progress::Passed)];
        for number in first..=arguments.count() {
            let is_last = number == arguments.count() && !is_closed;
            let (mark, slot) = match is_last {
                true => (Progress::Current, Progress::Expected),
                false => (Progress::Passed, Progress::Passed),
            };
            let delimiter = if number == 1 { "(" } else { "," };
            diagram.push(Part::Delimiter(delimiter.into(), mark));
            diagram.push(Part::Slot(format!("${number}"), slot));
        }
        let closing = if is_closed {
            Progress::Current
        } else {
            Progress::Expected
        };
        diagram.extend((arguments.count() > 0).then(|| Part::Delimiter(")".into(), closing)));
        let typed_name = tracker.and_then(|it| it.call_name(index));
        let delimiters = tracker.iter().flat_map(|it| it.delimiters(index));
        let found = typed_name.into_iter().chain(delimiters);
        let complete = arguments.count().saturating_sub(usize::from(!is_closed));
        let cut = arguments.iter().take(complete);
        let label = |number: usize| format!("${number} of {}", clip(&name, QUOTED_LENGTH));
        OpenMatch {
            found: found.map(|at| state.sources.span(at).to_text()).collect(),
            arguments: (1..)
                .zip(cut)
                .map(|(number, text)| Text::built(label(number), start_of(text)))
                .collect(),
            expected: match call.parentheses {
                _ if is_closed => Vec::new(),
                0 => vec![",".into(), ")".into()],
                _ => vec![")".into()],
            },
            diagram,
            note: match call.parentheses {
                0 => String::new(),
                1 => "a parenthesis is open, so a comma does not end the argument".into(),
                open => {
                    format!("{open} parentheses are open, so a comma does not end the argument")
                }
            },
            name,
        }
    };
    (0..state.calls.len())
        .rev()
        .take(max)
        .map(open_match)
        .collect()
}

/// A string whose opening quote stands at `at`.
pub fn open_string(state: &State, at: &Text) -> OpenMatch {
    let Pair { open, close } = state.delimiters.quotes();
    let [open, close] = [open, close].map(|mark| raw::to_text(mark).into_owned());
    OpenMatch {
        name: "string".into(),
        found: vec![at.clone()],
        arguments: Vec::new(),
        expected: vec![close.clone()],
        diagram: vec![
            Part::Delimiter(open, Progress::Current),
            Part::Slot("text".into(), Progress::Expected),
            Part::Delimiter(close, Progress::Expected),
        ],
        note: "the input ends before this quote is closed".into(),
    }
}

pub fn collecting(state: &State, max: usize) -> Vec<Collected> {
    let calls = state.calls.all().iter().enumerate().rev();
    let open = calls.filter(|(_, call)| !call.is_closed).take(max);
    open.map(|(index, call)| {
        let arguments = state.calls.arguments_of(index);
        let name = clip(call.definition.name(), QUOTED_LENGTH);
        Collected {
            purpose: format!("argument {} of {name}", arguments.count()),
            text: start_of(arguments.get(arguments.count())),
        }
    })
    .collect()
}

/// `result` is the expansion of a built-in that has just run: its name, and where it ends.
pub fn pending_input(state: &State, result: Option<(&str, usize)>, max: usize) -> Vec<Collected> {
    let expansions = state.expansions.all().iter().rev().map(|expansion| {
        let purpose = match &expansion.callee {
            Callee::Macro(definition, _) => {
                format!("expansion of {}", clip(definition.name(), QUOTED_LENGTH))
            }
            Callee::File(source) => format!("rest of {}", state.sources.name(*source)),
        };
        (purpose, expansion.end)
    });
    let result = result.map(|(name, end)| (format!("expansion of {name}"), end));
    let outermost = (
        "expansion of a built-in".into(),
        state.input.end_of_pushed(),
    );
    let (address, mut start) = (state.input.address(), 0);
    let unread = |(purpose, end): (String, usize)| {
        let end = end.checked_sub(address).filter(|&end| end > start)?;
        let text = start_of(&state.input.rest()[std::mem::replace(&mut start, end)..end]);
        Some(Collected { purpose, text })
    };
    let all = result.into_iter().chain(expansions).chain([outermost]);
    all.filter_map(unread).take(max).collect()
}

pub fn diversions(state: &State) -> Vec<Collected> {
    let diversions = state
        .output
        .diversions()
        .map(|(number, diversion)| Collected {
            purpose: match number == state.output.number() {
                true => format!("diversion {number} (current)"),
                false => format!("diversion {number}"),
            },
            text: {
                let mut bytes = diversion.chunks().flatten().copied();
                let start: Vec<u8> = bytes.by_ref().take(MAX_DIVERSION).collect();
                raw::to_text(&start).into_owned() + bytes.next().map_or("", |_| "…")
            },
        });
    diversions.collect()
}

fn start_of(bytes: &[u8]) -> String {
    match bytes.split_at_checked(MAX_TEXT) {
        Some((start, [_, ..])) => format!("{}…", raw::to_text(start)),
        _ => raw::to_text(bytes).into_owned(),
    }
}
