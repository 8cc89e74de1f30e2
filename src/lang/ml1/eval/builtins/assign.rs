//! MCSET, which assigns to a variable, and MCPVAR and MCCVAR, which make more variables.

use super::effect::Effect;
use super::operands::{Operands, OperationResult};
use crate::engine::{Action, Var, Write};
use crate::lang::ml1::environment::{System, note_integer_write};
use crate::lang::ml1::eval::access;
use crate::lang::ml1::eval::operations::OperationError;
use crate::lang::ml1::eval::state::State;
use crate::lang::ml1::eval::transfers::{self, Slot};
use crate::lang::ml1::scan::Construction;
use crate::lang::ml1::syntax::Letters;
use crate::lang::ml1::syntax::expression::{Flag, Simple, Variable, VariableKind};
use crate::source::{Value, clip, quote};

const NO_VARIABLE: &str =
    "MCSET assigns to a variable: P, S, T or C with a subscript, such as P1 or TP2";
const TOO_LONG: &str = "the text is longer than the range that MCCVAR gave the character variables";
const NO_RANGE: &str =
    "the first MCCVAR needs a range, the maximum length of a variable: MCCVAR 10, 80";
const OTHER_RANGE: &str = "the range cannot be negative, nor be changed once it is set";

/// What an MCSET did. The numbers mean nothing if the target is a character variable.
#[derive(Clone, Copy)]
pub struct Assignment {
    target: Variable,
    old: i64,
    new: i64,
}

impl Assignment {
    /// The MCSET `call` must still have its arguments.
    pub fn describe(self, state: &State, call: &Construction) -> String {
        let (Self { target, old, new }, text) = (self, state.operations.argument(call, 2));
        if target.kind == VariableKind::Character {
            return format!("{target} is set to {}", quote(text));
        }
        let sum = if text == new.to_string() {
            String::new()
        } else {
            clip(text, 40) + " = "
        };
        let before = if old == new {
            "as it was already".into()
        } else {
            format!("was {old}")
        };
        format!("{target} is set to {sum}{new} ({before})")
    }
}

#[inline]
pub fn set(op: &mut Operands<'_, '_>) -> OperationResult<Assignment> {
    let target = target(op)?;
    if target.kind == VariableKind::Character {
        set_characters(op, target)?;
        return Ok(Assignment {
            target,
            old: 0,
            new: 0,
        });
    }
    let new = op.number(2)?;
    let place = match target.kind {
        VariableKind::Temporary => target
            .index()
            .and_then(|index| op.state.stack.temporary_mut(index)),
        _ => op.state.variables.integer_mut(target),
    };
    let old = std::mem::replace(place.ok_or(OperationError::missing(target))?, new);
    if op.cx.wants_writes()
        && op
            .cx
            .wants_writes_of(target.kind.letter().encode_utf8(&mut [0; 4]))
    {
        note_integer_write(
            target,
            access::owner_of(target, op.state.stack.top()),
            old,
            new,
            op.cx,
        );
    }
    if target.kind == VariableKind::System && old != new {
        let steers_scan = apply_setting(op.state, System::of(target));
        if steers_scan && op.cx.wants_reads() {
            access::hidden_change(
                "change of settings",
                &format!("{target} {old} {new}"),
                op.cx,
            );
        }
    }
    Ok(Assignment { target, old, new })
}

#[inline]
fn target(op: &mut Operands<'_, '_>) -> OperationResult<Variable> {
    if let Some(target) = op.state.operations.current().target {
        return Ok(target);
    }
    op.require(1)?;
    let target = match op.simple(1) {
        Some((Flag::None, Simple::Variable(variable))) => variable,
        _ => op.variable(1, NO_VARIABLE)?,
    };
    let exists = match target.kind {
        VariableKind::Character => op.state.variables.characters_of(target).is_some(),
        _ => op.state.integer(target).is_some(),
    };
    if !exists {
        return Err(OperationError::missing(target).into());
    }
    op.state.operations.current_mut().target = Some(target);
    Ok(target)
}

/// Acts on the new value of a system variable. Returns whether it affects how text is scanned.
#[cold]
fn apply_setting(state: &mut State, system: Option<System>) -> bool {
    state.output.settings_changed();
    match system {
        Some(
            System::Startlines | System::Input | System::TranslatedFrom | System::TranslatedTo,
        ) => {
            // These apply from the next character that is read.
            let source = state.stack.outermost_mut();
            if source.is_source() {
                state
                    .reader
                    .unread_rest(&mut source.text, state.names.letters());
            }
        }
        Some(System::ExtraLetter | System::OptionalWarnings) => {
            let letters = Letters::with(state.variables.character(System::ExtraLetter));
            state
                .names
                .configure(letters, state.variables[System::OptionalWarnings] == 1);
        }
        Some(System::Revert) => {}
        _ => return false,
    }
    true
}

#[inline(never)]
fn set_characters(op: &mut Operands<'_, '_>, target: Variable) -> OperationResult {
    op.require(2)?;
    let (text, range) = (op.text(2), op.state.variables.range().unwrap_or_default());
    if text.len() as i64 > range && text.chars().count() as i64 > range {
        return Err(OperationError::illegal(2, TOO_LONG).into());
    }
    op.reserve(text.len())?;
    let new = match op.slice(2).filter(|slice| !slice.buffer.is_built()) {
        Some(slice) => Value::Shared(slice.to_text()),
        None => Value::built("text of a character variable", text),
    };
    let old = op.state.variables.set_characters(target, new);
    let old = old.ok_or(OperationError::missing(target))?;
    if op.cx.wants_transfers() {
        transfers::store_argument(
            op.state,
            op.call,
            2,
            Action::Assign,
            Slot::Characters(target).at(0),
            op.cx,
        );
    }
    if op.cx.wants_writes() {
        op.cx.note_write(&Write {
            var: Var::global(&target.name()),
            old: Some(old.as_str()),
            new: Some(op.state.operations.argument(op.call, 2)),
        });
    }
    Ok(())
}

pub fn add_permanents(op: &mut Operands<'_, '_>) -> OperationResult<Effect> {
    let (wanted, present) = (op.number(1)?, op.state.variables.permanents().len());
    let count = reserve_variables::<i64>(op, wanted, present)?;
    op.state.variables.grow_permanents(count);
    Ok(Effect::AddedPermanents { count })
}

pub fn add_characters(op: &mut Operands<'_, '_>) -> OperationResult<Effect> {
    let wanted = op.number(1)?;
    let range = match op.call.arguments() {
        1 => op
            .state
            .variables
            .range()
            .ok_or(OperationError::illegal(1, NO_RANGE))?,
        _ => op.number(2)?,
    };
    if range < 0 || op.state.variables.range().is_some_and(|set| set != range) {
        return Err(OperationError::illegal(2, OTHER_RANGE).into());
    }
    let present = op.state.variables.characters().len();
    let count = reserve_variables::<Value>(op, wanted, present)?;
    op.state.variables.grow_characters(count, range);
    Ok(Effect::AddedCharacters { count, range })
}

/// The number of variables that there will be, if the memory limit allows it.
fn reserve_variables<T>(
    op: &mut Operands<'_, '_>,
    wanted: i64,
    present: usize,
) -> OperationResult<usize> {
    let count = usize::try_from(wanted.max(0))
        .unwrap_or(usize::MAX)
        .max(present);
    op.reserve((count - present).saturating_mul(size_of::<T>()))?;
    if count > present && op.cx.wants_reads() {
        access::hidden_change("number of variables", &count.to_string(), op.cx);
    }
    Ok(count)
}
