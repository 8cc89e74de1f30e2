//! The text of error messages.

use super::state::State;
use crate::engine::Diagnostic;
use crate::lang::common::clip_name;
use crate::lang::u::scan::expected;
use crate::lang::u::scan::parser::{Expected, SyntaxError};
use crate::lang::u::syntax::definition::{Macro, MacroContext, Shape};
use crate::lang::u::syntax::lexer;
use crate::lang::u::syntax::token::{Tok, Token, first_kind};
use crate::source::{Span, clip, closest_name};

const FILE_ORDER: &str = "a file has its imports first, then its macro definitions, then its code";
/// The calls around a failed one that a message names.
const OUTER_CALLS: usize = 3;
const SHOWN_ALTERNATIVES: usize = 8;

pub fn misplaced_import(at: Span<'_>) -> Diagnostic {
    Diagnostic::new("this import is out of place", at).note(FILE_ORDER)
}

pub fn defined_twice(second: &Macro, first: &Macro) -> Diagnostic {
    let message = format!(
        "the {} macro {} is defined twice",
        second.context.word(),
        clip_name(second.name.as_str())
    );
    Diagnostic::new(message, second.name.span()).related(first.name.span(), "its first definition")
}

/// For a query. The debugger adds its own suggestion.
pub fn unknown_variable(at: Span<'_>) -> Diagnostic {
    Diagnostic::new(
        format!("no {} is in scope here", clip_name(at.as_str())),
        at,
    )
}

/// The variable or `??` name of a definition that `typed` is close to.
fn closest_variable<'a>(typed: &str, definition: &'a Macro) -> Option<&'a str> {
    let bare = |name: &'a str| name.trim_start_matches('?');
    let typed = typed.trim_start_matches('?');
    let names = || definition.variable_names();
    let meant = closest_name(typed, names().map(bare));
    let named = |wanted: &str| names().find(|&name| bare(name) == wanted);
    named(typed).or_else(|| named(meant?))
}

/// The error at which the parser has stopped.
pub fn syntax_error(state: State<'_>) -> Option<Diagnostic> {
    let error = state.parser.error()?;
    let mut diagnostic = bare_syntax_error(state, error);
    if state.parser.calls().is_empty() {
        diagnostic.help.extend(missed_call(state));
    }
    Some(diagnostic)
}

/// Why the name that begins the broken statement was no call, if it is or nearly is a macro's.
fn missed_call(state: State<'_>) -> Option<String> {
    let (start, context) = state.parser.statement()?;
    let token = state
        .tokens
        .get(start)
        .filter(|it| it.kind == Tok::Identifier)?;
    let name = state.macros.spelling(token);
    let is_callable = |it: MacroContext| {
        it == context || (it, context) == (MacroContext::Expr, MacroContext::Block)
    };
    let callable = || state.macros.iter().filter(|it| is_callable(it.context));
    if callable().any(|it| it.name.as_str() == name) {
        return None;
    }
    Some(match state.macros.find_any(name) {
        Some(other) => format!(
            "{} is a macro only in {} context, and this is {} context",
            clip_name(name),
            other.context.word(),
            context.word()
        ),
        None => {
            let meant = closest_name(name, callable().map(|it| it.name.as_str()))?;
            format!(
                "{} is no macro; did you mean {}?",
                clip_name(name),
                clip_name(meant)
            )
        }
    })
}

fn bare_syntax_error(state: State<'_>, error: SyntaxError) -> Diagnostic {
    let token = &state.tokens[error.at];
    let at = state.macros.span(token);
    match (token.kind, state.parser.calls().len(), state.calls.last()) {
        (Tok::Bad, ..) => Diagnostic::new(lexer::describe_bad_token(at.as_str()), at),
        (_, 1.., _) => mismatch(state, &error),
        (_, _, Some(call)) if error.expected == Expected::SoleStatement => {
            let message = format!(
                "after else, {} must expand to one plain block or one if",
                state.name_of(call.id)
            );
            Diagnostic::new(message, at).note(format!("found {}", found(state, &error)))
        }
        (_, _, Some(call)) => {
            let name = state.name_of(call.id);
            Diagnostic::new(
                format!(
                    "the expansion of {name} does not parse: {}",
                    describe_mismatch(state, &error)
                ),
                at,
            )
        }
        (Tok::Variable, ..) if at.as_str() == "?macro" => {
            Diagnostic::new("this macro definition is out of place", at).note(FILE_ORDER)
        }
        (Tok::Variable, ..) => Diagnostic::new(describe_mismatch(state, &error), at)
            .help("?name is a macro variable; the ? of a conditional needs a blank after it"),
        (Tok::Import, ..) if first_kind(&state.tokens[error.at + 1..]) == Tok::Str => {
            misplaced_import(at)
        }
        _ => Diagnostic::new(describe_mismatch(state, &error), at),
    }
}

/// Such as ``expected `,` or `)`, found `x` ``.
pub fn describe_mismatch(state: State<'_>, error: &SyntaxError) -> String {
    let expected = match error.expected {
        Expected::Token(kind) => format!("`{}`", kind.spelling()),
        Expected::Phrase(phrase) => phrase.into(),
        Expected::Pattern | Expected::SoleStatement => expected_by_pattern(state),
    };
    format!("expected {expected}, found {}", found(state, error))
}

pub fn not_in_scope(definition: &Macro, variable: &Token) -> Diagnostic {
    let at = definition.span(variable);
    let message = format!(
        "the variable {} is not in scope in the result of {}",
        clip_name(at.as_str()),
        clip_name(definition.name.as_str())
    );
    let diagnostic = Diagnostic::new(message, at);
    if let Some(inner) = definition.declaration(at.as_str().trim_start_matches('?')) {
        return diagnostic
            .related(
                definition.span(&inner.token),
                "it belongs to an opt or a rep",
            )
            .help("use it inside the <? ?> block of that element's variable");
    }
    match closest_variable(at.as_str(), definition) {
        Some(meant) => diagnostic.help(format!("did you mean {}?", clip_name(meant))),
        None => diagnostic,
    }
}

pub fn not_a_group(definition: &Macro, variable: &Token) -> Diagnostic {
    let at = definition.span(variable);
    let name = clip_name(at.as_str());
    Diagnostic::new(
        format!("{name} takes no block: it is neither an opt nor a rep"),
        at,
    )
}

fn mismatch(state: State<'_>, error: &SyntaxError) -> Diagnostic {
    let mut calls = state.parser.calls().iter().rev();
    let mut diagnostic = Diagnostic::new("", state.macros.span(&state.tokens[error.at]));
    if let Some(call) = calls.next() {
        let name = state.name_of(call.id);
        diagnostic.message = format!(
            "this call of {name} does not match its pattern: {}",
            describe_mismatch(state, error)
        );
        let (name_at, element) = (
            state.macros.span(&state.tokens[call.name()]),
            &state.macros[call.id].pattern[call.element],
        );
        if !name_at.is_beside(diagnostic.at.span()) || name_at.line() != diagnostic.at.span().line()
        {
            diagnostic = diagnostic.related(name_at, "the call begins here");
        }
        let is_inside =
            matches!(element.shape, Shape::Fragment(_)) && error.expected != Expected::Pattern;
        let label = if is_inside {
            "while this element was being read"
        } else {
            "the pattern had come this far"
        };
        diagnostic = diagnostic.related(state.macros.span(&element.token), label);
    }
    calls
        .take(OUTER_CALLS)
        .fold(diagnostic, |diagnostic, outer| {
            let place = state.macros.span(&state.tokens[outer.name()]).place();
            diagnostic.note(format!(
                "inside the call of {} at {place}",
                state.name_of(outer.id)
            ))
        })
}

fn expected_by_pattern(state: State<'_>) -> String {
    let Some(innermost) = state.parser.calls().len().checked_sub(1) else {
        return String::new();
    };
    let labels = expected::labels(state.parser, state.macros, innermost);
    let quoted: Vec<_> = labels
        .iter()
        .take(SHOWN_ALTERNATIVES)
        .map(|label| format!("`{}`", clip(label, 40)))
        .collect();
    match quoted.split_last() {
        Some((last, others)) if !others.is_empty() => {
            format!("{} or {last}", others.join(", "))
        }
        _ => quoted.concat(),
    }
}

fn found(state: State<'_>, error: &SyntaxError) -> String {
    match state.tokens[error.at].kind {
        Tok::End if state.calls.is_empty() => "the end of the text".into(),
        Tok::End => "the end of the expansion".into(),
        _ => state.brief(error.at..error.at + 1),
    }
}
