//! The errors of an operation macro or insert.

use super::printout::shown;
use super::report::{Layout, Report};
use crate::engine::Diagnostic;
use crate::lang::ml1::eval::labels::Label;
use crate::lang::ml1::eval::level::Role;
use crate::lang::ml1::eval::operations::OperationError;
use crate::lang::ml1::eval::state::State;
use crate::lang::ml1::scan::Construction;

pub fn aborted_operation(state: &State, call: &Construction, error: OperationError) -> Report {
    let at = state.locate(call.span());
    let mut diagnostic = match error {
        OperationError::Missing { flag, number } => {
            Diagnostic::new(format!("{flag}{number} is illegal macro element"), at)
                .help(available_elements(state, flag))
        }
        OperationError::DivisionByZero => {
            Diagnostic::new("Arithmetic overflow", at).note("the expression divides by zero")
        }
        OperationError::Illegal { argument, help } => {
            let value = shown(state.operations.argument(call, argument));
            let message = format!("Argument {argument} has illegal value, viz \"{value}\"");
            Diagnostic::new(
                message,
                state.locate(call.text.span_at(call.trimmed(argument))),
            )
            .help(help)
        }
    };
    let kind = if call.definition.is_builtin() {
        "Macro"
    } else {
        "Insert"
    };
    let sentence = format!(
        "{kind} {} aborted due to above error",
        call.name().to_message()
    );
    if state.stack.top().role != Role::Query {
        diagnostic = diagnostic.note(&sentence);
    }
    Report {
        diagnostic,
        layout: Layout::Aborted(sentence),
    }
}

/// Says which elements with this flag there are.
fn available_elements(state: &State, flag: char) -> String {
    let range = |first: usize, last: usize| match last.checked_sub(first) {
        None => "none".into(),
        Some(0) => format!("only {flag}{first}"),
        Some(_) => format!("{flag}{first} to {flag}{last}"),
    };
    let variables = &state.variables;
    match (flag, state.stack.current_call()) {
        ('P', _) => format!(
            "there are {}; MCPVAR makes more",
            range(1, variables.permanents().len())
        ),
        ('C', _) => {
            let range = range(1, variables.characters().len());
            format!("of character variables there are {range}; MCCVAR makes more")
        }
        ('S', _) => format!("there are {}", range(1, variables.system().len())),
        ('L', _) => {
            "labels count from 1; MCGO L0 leaves a text, but cannot leave the source text".into()
        }
        (_, None) => {
            "arguments, delimiters and temporary variables exist only in the body of a macro".into()
        }
        ('T', Some(call)) => {
            let (name, range) = (
                call.construction.title(),
                range(1, call.temporaries().count()),
            );
            format!("{name} has {range}; VARS in MCDEF gives more")
        }
        (_, Some(call)) => {
            let range = range(usize::from(flag != 'D'), call.construction.arguments());
            format!("this call of {} has {range}", call.construction.title())
        }
    }
}

pub fn duplicate_label(state: &State, insert: &Construction, first: Label) -> Report {
    let message = format!("Label {} is multiply-defined", first.number);
    let earlier = state.locate(insert.text.span_at(first.start..first.end));
    let diagnostic = Diagnostic::new(message, state.locate(insert.span()))
        .related(earlier, "it is placed here, and stays here");
    Report {
        diagnostic,
        layout: Layout::Reached(state.stack.top().at),
    }
}
