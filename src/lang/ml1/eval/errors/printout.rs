//! The context print-out of ML/I's messages: every text and call in progress, from the inside out.

use crate::lang::ml1::environment::System;
use crate::lang::ml1::eval::level::{Level, Role};
use crate::lang::ml1::eval::state::State;
use crate::lang::ml1::scan::Construction;
use crate::lang::ml1::syntax::expression::{Element, Part};
use crate::lang::ml1::syntax::{STARTLINE, layout_keyword};

/// A longer text is shortened to its two ends.
const MAX_CHARACTERS: usize = 64;
const ENDS: usize = 28;
/// The maximum number of texts in a print-out that no quota limits.
const MAX_LEVELS: usize = 32;

/// A piece of text as a message shows it.
pub fn shown(text: &str) -> String {
    if let Some(keyword) = layout_keyword(text).or(text.is_empty().then_some("null")) {
        return format!("({keyword})");
    }
    let head = text
        .char_indices()
        .nth(ENDS)
        .filter(|_| text.chars().nth(MAX_CHARACTERS).is_some());
    let shortened = match head.zip(text.char_indices().nth_back(ENDS - 1)) {
        Some(((head, _), (tail, _))) => format!("{}  ---  {}", &text[..head], &text[tail..]),
        None => text.into(),
    };
    shortened.replace(STARTLINE, "(SL)")
}

/// Such as `macro MCSUB (`.
fn noun_and_name(call: &Construction) -> String {
    format!(
        "{} {}",
        call.definition.meaning.noun(),
        call.name().to_message()
    )
}

fn with_arguments(call: &Construction) -> String {
    let line =
        |number: usize| format!("{number:3}) {}\n", shown(call.slice(call.argument(number))));
    let arguments: String = (1..=call.arguments()).map(line).collect();
    let some = if arguments.is_empty() { "no " } else { "" };
    format!(
        "{} with {some}arguments\n{arguments}called from\n",
        noun_and_name(call)
    )
}

/// What MCNOTE prints for `text`, which comes after one newline.
pub fn note_message(state: &State, text: &str) -> String {
    let mut message = format!("\n{}\n", text.replace(STARTLINE, "(SL)"));
    if state.variables[System::BareNotes] != 1 {
        message += &context(state, Some(state.stack.top().at));
    }
    message
}

/// The print-out from `reached` in the innermost text, or else from the current operation.
pub fn context(state: &State, reached: Option<usize>) -> String {
    let max_levels = if state.debugging_file.is_classic() {
        let quota = usize::try_from(state.variables[System::Quota]).unwrap_or_default();
        quota.saturating_add(2)
    } else {
        MAX_LEVELS
    };
    let innermost = state.stack.top_index();
    let outermost = (innermost + 1).saturating_sub(max_levels).max(1);
    let mut printout = String::from("\ndetected in\n");
    if let (None, Some(operation)) = (reached, &state.stack.top().construction) {
        printout += &with_arguments(operation);
    }
    for index in (outermost..=innermost).rev().chain([0]) {
        if index == 0 && outermost > 1 {
            printout += &format!("{} more texts, called from\n", outermost - 1);
        }
        let lines = lines_of(
            state,
            state.stack.level(index),
            reached.filter(|_| index == innermost),
        );
        printout += &format!("{lines} of {}", describe_text(state, index));
    }
    printout + "\n"
}

/// The line that has been reached, or else the lines of the construction in progress.
fn lines_of(state: &State, level: &Level, reached: Option<usize>) -> String {
    let (first, last) = match (reached, &level.construction) {
        (None, Some(call)) => (
            call.start(),
            call.tokens[call.arguments()].end.max(call.start() + 1) - 1,
        ),
        _ => (reached.unwrap_or(level.at), reached.unwrap_or(level.at)),
    };
    let last = last.min(level.text.buffer().text().len());
    match (state.line_in(level, first), state.line_in(level, last)) {
        (first, last) if first == last => format!("line {first}"),
        (first, last) => format!("lines {first} to {last}"),
    }
}

fn describe_text(state: &State, index: usize) -> String {
    let stack = &state.stack;
    let opener = index
        .checked_sub(1)
        .and_then(|outer| stack.level(outer).construction.as_deref());
    match (stack.level(index).role, opener) {
        (Role::Body, Some(call)) => with_arguments(call),
        (Role::Operand(number), Some(call)) => {
            let (name, arguments) = (noun_and_name(call), with_arguments(call));
            format!("argument {number} of {name} evaluated in\n{arguments}")
        }
        (Role::Inserted(Element { part, number }), _) => {
            let part = if part == Part::Delimiter {
                "delimiter"
            } else {
                "argument"
            };
            let call = stack.calls().get(stack.argument_owner(index));
            let call = call
                .map(|call| noun_and_name(&call.construction))
                .unwrap_or_default();
            format!("{part} {number} of {call} evaluated in\n")
        }
        _ => "source text\n".into(),
    }
}
