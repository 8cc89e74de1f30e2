//! Reports reads and writes to the debugger, and works out where each value that is read ends up.
//!
//! The proof that a loop is endless assumes that a round's course depends only on what it reads.
//! ML/I has state that steers the run without being read: every scan depends on all the names and
//! on the settings. So each *change* to such state is reported as a read, of the old and the new
//! value. Two rounds that make the same changes also start from the same state.

use std::fmt::Display;

use super::level::{Level, Role};
use super::state::State;
use crate::engine::{Comparison, Context, Flow, Read, Var};
use crate::lang::ml1::environment::{Builtin, Meaning, System};
use crate::lang::ml1::scan::{Construction, Matcher};
use crate::lang::ml1::syntax::expression::{self, Element, Flag, Variable, VariableKind};

/// The number of operations that a value is followed through. Beyond them it counts as steering.
const MAX_FLOW: usize = 64;

/// Where a value that is being read goes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Use {
    /// Into the value of the innermost text.
    Value,
    /// Into this argument of the current operation.
    Argument(usize),
    /// It steers the run.
    Control,
}

/// An owned [`Flow`].
enum Destination {
    Output,
    Into(Variable, usize),
    Test(usize),
    Control,
}

/// The owner, as in [`Var`], of a variable that is named in `level`.
pub fn owner_of(variable: Variable, level: &Level) -> usize {
    if variable.kind == VariableKind::Temporary {
        level.owner
    } else {
        0
    }
}

#[cold]
pub fn variable_read(
    state: &State,
    variable: Variable,
    value: &dyn Display,
    used: Use,
    cx: &mut Context<'_>,
) {
    let (name, owner) = (variable.name(), owner_of(variable, state.stack.top()));
    read(
        state,
        Var { name: &name, owner },
        &value.to_string(),
        used,
        cx,
    );
    // Any output or error can change these, so their next values do not follow from other reads.
    let is_volatile = match System::of(variable) {
        Some(System::Errors | System::OutputLine | System::LineStarts) => true,
        Some(System::Quota) => state.debugging_file.is_classic(),
        _ => false,
    };
    if is_volatile {
        unrepeatable_read(state, used, cx);
    }
}

/// An argument that is only passed on, as in `AGAIN(%A1.)`, is the caller's own argument. A chain
/// of these is one read, which is reported at its end and belongs to its innermost call.
#[cold]
pub fn element_read(state: &State, element: Element, value: &str, cx: &mut Context<'_>) {
    let (stack, name) = (
        &state.stack,
        format!("{}{}", element.part.letter(), element.number),
    );
    let is_passed_on = |level: &Level, text: &str| {
        let insert = level
            .construction
            .as_ref()
            .filter(|insert| insert.text.as_str() == text);
        insert.is_some_and(|insert| insert.slice(insert.trimmed(1)) == name)
    };
    if is_passed_on(stack.top(), value) {
        return;
    }
    let is_link = |&index: &usize| {
        let level = stack.level(index);
        matches!(level.role, Role::Inserted(_))
            && is_passed_on(stack.level(index - 1), level.text.as_str())
    };
    let first_link = (1..=stack.top_index()).rev().take_while(is_link).last();
    let owner = first_link.map_or(stack.top().owner, |index| stack.argument_owner(index));
    read(state, Var { name: &name, owner }, value, Use::Value, cx);
}

/// Reports a read of something that differs in every round. It is never shown as part of a test.
pub fn unrepeatable_read(state: &State, used: Use, cx: &mut Context<'_>) {
    let used = if let Destination::Test(_) = destination(state, used) {
        Use::Control
    } else {
        used
    };
    let calls = state.stack.calls().made().to_string();
    read(state, Var::global("call count"), &calls, used, cx);
}

/// A macro with no arguments and a plain body is how ML/I keeps a named value.
#[cold]
pub fn macro_read(state: &State, call: &Construction, cx: &mut Context<'_>) {
    if let Some(body) = call.definition.meaning.body()
        && call.arguments() == 0
        && Matcher::is_plain(&state.names, &state.stack.top().locals, body.span())
    {
        read(
            state,
            Var::global(call.title()),
            body.as_str(),
            Use::Value,
            cx,
        );
    }
}

/// Reports a change to state that steers the run without being read. `name` has a blank in it.
#[cold]
pub fn hidden_change(name: &str, change: &str, cx: &mut Context<'_>) {
    cx.note_read(&Read {
        var: Var::global(name),
        value: Some(change),
        flow: Flow::Control,
    });
}

/// Reports the two numbers that the condition of `jump` compares.
#[cold]
pub fn comparison(state: &State, jump: &Construction, left: i64, right: i64, cx: &mut Context<'_>) {
    let test = state.locate(jump.span()).start;
    cx.note_comparison(Comparison { test, left, right });
}

fn read(state: &State, var: Var<'_>, value: &str, used: Use, cx: &mut Context<'_>) {
    let name;
    let flow = match destination(state, used) {
        Destination::Output => Flow::Output,
        Destination::Test(start) => Flow::Test(start),
        Destination::Control => Flow::Control,
        Destination::Into(variable, owner) => {
            name = variable.name();
            Flow::Into(Var { name: &name, owner })
        }
    };
    cx.note_read(&Read {
        var,
        value: Some(value),
        flow,
    });
}

/// Follows a value outwards through the operations that only pass it on.
fn destination(state: &State, used: Use) -> Destination {
    let current = match used {
        Use::Argument(number) => Some((state.stack.top(), state.operations.current(), number)),
        Use::Value => None,
        Use::Control => return Destination::Control,
    };
    let waiting = state.operations.waiting().map(|operation| {
        (
            state.stack.level(operation.level),
            operation,
            operation.awaited,
        )
    });
    for (count, (level, operation, number)) in current.into_iter().chain(waiting).enumerate() {
        let Some(call) = level.construction.as_ref().filter(|_| count < MAX_FLOW) else {
            return Destination::Control;
        };
        return match (&call.definition.meaning, number, operation.target) {
            (Meaning::Insert { .. }, ..) if !level.is_searching() && !is_flagged(call) => continue,
            (Meaning::Builtin(Builtin::Length), ..) => continue,
            // The first two arguments decide whether the third is evaluated.
            (Meaning::Builtin(Builtin::Substring), ..)
                if number == 3 || call.literal(3).is_some() =>
            {
                continue;
            }
            (Meaning::Builtin(Builtin::Note), ..) => Destination::Output,
            (Meaning::Builtin(Builtin::Go), 2.., _) => {
                Destination::Test(state.locate(call.span()).start)
            }
            (Meaning::Builtin(Builtin::Set), 2, Some(target))
                if target.kind != VariableKind::System =>
            {
                Destination::Into(target, owner_of(target, level))
            }
            _ => Destination::Control,
        };
    }
    Destination::Output
}

/// Whether an insert, as it is written, has a flag that selects an argument, delimiter or label.
pub fn is_flagged(insert: &Construction) -> bool {
    let (flag, _) = expression::split_flag(insert.slice(insert.trimmed(1)).as_bytes());
    !matches!(flag, Flag::None | Flag::Characters)
}
