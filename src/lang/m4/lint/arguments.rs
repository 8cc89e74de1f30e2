//! Rules about calls whose arguments are not what the user meant.

use super::finding::{BLANK_BEFORE_ARGUMENTS, COMMA_SPLITS, Finding, NAME_REPLACED};
use crate::lang::m4::environment::{Builtin, Definition, Parameter};
use crate::lang::m4::eval::State;
use crate::lang::m4::inspect::Frames;
use crate::lang::m4::sources::Location;
use crate::source::{QUOTED_LENGTH, clip, raw};

/// Autoconf's macros that define the macro named by their first argument.
const DEFINERS: &[&str] = &["AC_DEFUN", "AC_DEFUN_ONCE", "AU_DEFUN", "m4_defun"];
/// Autoconf's macros that take a message, and then an exit status.
const FAILURES: &[&str] = &["AC_MSG_ERROR", "AC_MSG_FAILURE", "AS_ERROR"];
/// Frames, from the innermost, that are searched for an open call.
const SEARCHED_FRAMES: usize = 64;

/// `define(name, ...)` where `name` is already a macro. The innermost call is that of `name`.
pub fn replaced_name(state: &State, frames: &Frames) -> Option<Finding> {
    let index = state.calls.len().checked_sub(2)?;
    let outer = &state.calls.all()[index].definition;
    let verb = match outer.builtin() {
        Some(Builtin::Define | Builtin::Pushdef) => "defines",
        Some(Builtin::Undefine | Builtin::Popdef) => "undefines",
        Some(Builtin::Ifdef) => "tests",
        None if DEFINERS.contains(&&**outer.name()) => "defines",
        _ => return None,
    };
    let so_far = state.calls.arguments_of(index);
    let is_whole_name = so_far.count() == 1
        && so_far.get(1).is_empty()
        && matches!(state.input.rest().first(), Some(b',' | b')'));
    let (at, outer_at) = (frames.top().call, frames.get(frames.len() - 2).call);
    let definition = &state.calls.top().definition;
    // A name that arrived through a parameter, or a macro that computes a name, is deliberate.
    let is_typed_here =
        at.source == outer_at.source && (outer_at.end()..outer_at.end() + 4).contains(&at.start());
    let is_computed = outer.builtin().is_some() && definition.text().contains(&b'(');
    if !is_whole_name || !is_typed_here || is_computed {
        return None;
    }
    let name = clip(definition.name(), QUOTED_LENGTH);
    let value = clip(&definition.value(), QUOTED_LENGTH);
    Some(Finding {
        name: NAME_REPLACED,
        at,
        message: match outer.builtin() {
            Some(_) => format!("the unquoted name {name} is expanded, so this {verb} `{value}`"),
            None => format!("the unquoted name {name} is expanded, so this does not redefine it"),
        },
        related: defined_at(definition),
        help: format!("quote the name: {}", quoted(state, &name)),
    })
}

/// `name (argument)`. The innermost call has no arguments, and was typed at `at`.
pub fn blank_before_arguments(state: &State, at: Location) -> Option<Finding> {
    let rest = state.input.rest();
    let blanks = rest.iter().position(|byte| !b" \t".contains(byte))?;
    let definition = &state.calls.top().definition;
    let typed_after = &state.sources.text(at.source).buffer().text()[state.sources.span(at).end..];
    let is_typed = typed_after.as_bytes().starts_with(&rest[..=blanks]);
    if blanks == 0 || rest[blanks] != b'(' || !is_typed {
        return None;
    }
    let mut references = definition.references(state.options.traditional).iter();
    let takes_arguments = references.any(|reference| reference.parameter != Parameter::Numbered(0));
    let name = clip(definition.name(), QUOTED_LENGTH);
    takes_arguments.then(|| Finding {
        name: BLANK_BEFORE_ARGUMENTS,
        at: Location::new(at.source, at.end(), at.end() + blanks),
        message: format!("the blank makes this a call of {name} with no arguments"),
        related: defined_at(definition),
        help: format!("write the parenthesis directly after the name: {name}("),
    })
}

/// A comma in an unquoted sentence starts an argument that the innermost call does not use.
pub fn unused_after_comma(state: &State) -> Option<Finding> {
    let (definition, arguments) = (&state.calls.top().definition, state.calls.arguments());
    let is_failure = FAILURES.contains(&&**definition.name());
    let used = match is_failure {
        true => 1,
        false => last_parameter(definition, state.options.traditional)?,
    };
    let tracker = state
        .tracker
        .as_ref()
        .filter(|_| (1..arguments.count()).contains(&used))?;
    let mut delimiters = tracker.delimiters(state.calls.len() - 1);
    let (opening, comma) = (delimiters.next()?, delimiters.nth(used - 1)?);
    let is_typed_here = comma.source == opening.source && comma.start() > opening.start();
    let name = clip(definition.name(), QUOTED_LENGTH);
    let fate = match is_failure {
        true => format!("{name} takes for the exit status"),
        false => format!("{name} never uses"),
    };
    (is_typed_here && is_in_sentence(state, comma)).then(|| Finding {
        name: COMMA_SPLITS,
        at: comma,
        message: format!("this comma starts argument {}, which {fate}", used + 1),
        related: defined_at(definition),
        help: format!("quote the whole text: {}", quoted(state, "…, …")),
    })
}

/// The comma that is next in the input belongs to a sentence in the expansion of an unquoted call.
pub fn comma_from_expansion(state: &State, frames: &Frames) -> Option<Finding> {
    let open = frames.innermost_open_call(SEARCHED_FRAMES)?;
    let inner = (open + 1 < frames.len()).then(|| frames.get(open + 1))?;
    let comma = state.tracker.as_ref()?.input_at(state.input.address())?;
    let outer_at = frames.get(open).call;
    let is_typed_here =
        inner.call.source == outer_at.source && inner.call.start() > outer_at.start();
    let outer = &state.calls.top().definition;
    let takes_list = outer.builtin().is_none()
        && last_parameter(outer, state.options.traditional).is_none()
        && defined_at(outer).is_some_and(|(at, _)| !state.sources.is_library(at.source));
    if !comma.is_copy || !is_typed_here || takes_list || !is_in_sentence(state, comma.origin) {
        return None;
    }
    let (name, outer) = (
        clip(inner.macro_name()?, QUOTED_LENGTH),
        clip(outer.name(), QUOTED_LENGTH),
    );
    Some(Finding {
        name: COMMA_SPLITS,
        at: inner.call,
        message: format!(
            "this call of {name} is unquoted, so a comma in its expansion splits the arguments of {outer}"
        ),
        related: Some((
            comma.origin,
            format!("this comma starts another argument of {outer}"),
        )),
        help: format!("quote the call: {}", quoted(state, &format!("{name}(…)"))),
    })
}

/// The highest number of a parameter that a macro uses; `None` if it takes any number.
fn last_parameter(definition: &Definition, traditional: bool) -> Option<usize> {
    let mut references = definition.references(traditional).iter();
    references.try_fold(0, |last, reference| match reference.parameter {
        Parameter::Numbered(number) => Some(number.max(last)),
        _ => None,
    })
}

/// Whether a comma that the user typed reads as punctuation: it follows a word, a blank and a word
/// follow it, and on one side there are several words.
fn is_in_sentence(state: &State, comma: Location) -> bool {
    let span = state.sources.span(comma);
    let (before, after) = (
        &span.buffer.text()[..span.start],
        &span.buffer.text()[span.end..],
    );
    let is_prose = |c: &char| c.is_alphanumeric() || " .-_$!:/+".contains(*c);
    let blanks = |side: String| side.trim().matches(' ').count();
    span.as_str() == ","
        && !state.sources.is_library(comma.source)
        && before.ends_with(char::is_alphanumeric)
        && after
            .strip_prefix(' ')
            .is_some_and(|rest| rest.starts_with(char::is_alphabetic))
        && blanks(before.chars().rev().take_while(is_prose).collect())
            + blanks(after.chars().take_while(is_prose).collect())
            > 0
}

fn defined_at(definition: &Definition) -> Option<(Location, String)> {
    let name = clip(definition.name(), QUOTED_LENGTH);
    Some((
        definition.provenance()?.defined_at,
        format!("{name} is defined here"),
    ))
}

fn quoted(state: &State, text: &str) -> String {
    raw::to_text(&state.delimiters.quotes().surround(text.as_bytes())).into_owned()
}
