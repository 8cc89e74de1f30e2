//! Inserts: numbers, character variables, and the arguments and delimiters of a call.

use super::operands::{Operands, OperationResult};
use crate::engine::{Action, Context, TextSource, Transfer};
use crate::lang::ml1::eval::access::{self, Use};
use crate::lang::ml1::eval::calls::Remembered;
use crate::lang::ml1::eval::operations::OperationError;
use crate::lang::ml1::eval::state::State;
use crate::lang::ml1::eval::transfers::Slot;
use crate::lang::ml1::scan::{Construction, Matcher};
use crate::lang::ml1::syntax::count_newlines;
use crate::lang::ml1::syntax::expression::{Element, Flag, Part, Simple, Variable};
use crate::source::{Span, Text, Value};

const NO_INSERT: &str =
    "an insert takes a macro expression, after a flag (A, B, D, WA, WB, WD or L) or without one";

/// The flag of an insert, and the result of the expression after it if that is needed.
#[inline]
pub fn argument(op: &mut Operands<'_, '_>) -> OperationResult<(Flag, i64)> {
    // A fast path for inserts such as `%A1.` and `%T1.`, which the scan has already parsed.
    match op.call.literal(1).and_then(|literal| literal.simple) {
        Some((flag, Simple::Number(number))) => return Ok((flag, number)),
        Some((flag, Simple::Variable(variable)))
            if !op.cx.wants_reads()
                && !op.state.passing.is_recording()
                && let Some(number) = op.state.integer(variable) =>
        {
            return Ok((flag, number));
        }
        _ => {}
    }
    evaluate_argument(op)
}

#[inline(never)]
fn evaluate_argument(op: &mut Operands<'_, '_>) -> OperationResult<(Flag, i64)> {
    op.require(1)?;
    let flag = op.flag(1);
    if op.cx.wants_reads() {
        report_hidden_reads(op, flag);
    }
    let is_passed_over = op.state.stack.top().is_searching() && flag != Flag::Label;
    if is_passed_over || flag == Flag::Characters {
        return Ok((flag, 0));
    }
    Ok((flag, op.evaluate(1, flag, NO_INSERT)?))
}

#[cold]
fn report_hidden_reads(op: &mut Operands<'_, '_>, flag: Flag) {
    if !matches!(flag, Flag::None | Flag::Characters) && !access::is_flagged(op.call) {
        // The flag was computed, so what was read for it was reported as mere text.
        access::unrepeatable_read(op.state, Use::Control, op.cx);
    }
    if op.state.stack.top().is_searching() && op.call.literal(1).is_none() {
        // This argument is evaluated by the first jump to a label, and not by later ones.
        access::hidden_change("label search", "", op.cx);
    }
}

/// The character variable that an insert names, and its value.
pub fn characters(op: &mut Operands<'_, '_>) -> OperationResult<(Variable, Value)> {
    let variable = op.variable(1, NO_INSERT)?;
    let value = op.state.variables.characters_of(variable).cloned();
    let value = value.ok_or(OperationError::missing(variable))?;
    op.state.passing.note_effect();
    if op.cx.wants_reads() {
        access::variable_read(op.state, variable, &value.as_str(), Use::Value, op.cx);
    }
    Ok((variable, value))
}

/// How an argument or delimiter is inserted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Written,
    /// Evaluated under the local names of the place where the call stands.
    Protected,
    /// Evaluated under those of the place where the insert stands.
    Unprotected,
}

/// If an element of the current `call` is inserted without being evaluated, its newlines. Plain
/// text of several lines is evaluated, so that breakpoints on its lines are reached.
#[inline(always)]
pub fn newlines_if_literal(
    state: &State,
    call: &Construction,
    element: Element,
    text: Span<'_>,
    mode: Mode,
) -> Option<i64> {
    let is_literal =
        mode == Mode::Written || is_plain(state, call, element, text, mode == Mode::Protected);
    let newlines = is_literal.then(|| count_newlines(text.buffer.text(), text.start..text.end))?;
    (mode == Mode::Written || newlines == 0).then_some(newlines)
}

/// The remembered value of an element of the current call, and where it is stored.
pub fn recall(state: &State, element: Element, mode: Mode) -> Option<(Value, Slot)> {
    let call = state
        .stack
        .current_call()
        .filter(|_| is_passed_down(state, mode))?;
    let (position, value) = call.recall(element, state.version().global)?;
    Some((value, Slot::Remembered(state.stack.top().owner, position)))
}

/// Whether an element has no name in it, and so is its own value.
#[inline]
fn is_plain(
    state: &State,
    call: &Construction,
    element: Element,
    text: Span<'_>,
    is_protected: bool,
) -> bool {
    let is_unchanged = if is_protected {
        call.version.global == state.version().global
    } else {
        call.version == state.version()
    };
    match call.is_plain(element.number) {
        Some(is_plain) if is_unchanged && element.part != Part::Delimiter => is_plain,
        _ => Matcher::is_plain(
            &state.names,
            state.stack.locals_for_insert(is_protected),
            text,
        ),
    }
}

/// Whether an element's value may be remembered: it is protected, and belongs to an outer call.
#[inline]
fn is_passed_down(state: &State, mode: Mode) -> bool {
    mode == Mode::Protected && state.stack.top().owner < state.stack.calls().depth()
}

/// Begins the evaluation of an element of the current call.
#[inline]
pub fn enter_element(
    state: &mut State,
    element: Element,
    text: Text,
    mode: Mode,
    cx: &Context<'_>,
) {
    let (is_recorded, value_start) = (is_passed_down(state, mode), state.end_of_value(cx));
    state
        .stack
        .push_inserted(element, text, mode == Mode::Protected, value_start);
    if is_recorded {
        state.passing.begin(state.stack.top_index());
    }
}

/// Stores the recorded value of the innermost text, which is this element of a call, in that call.
pub fn remember_element(state: &mut State, element: Element, cx: &mut Context<'_>) {
    let (start, version) = (state.stack.top().value_start, state.version().global);
    let is_collecting = state.operations.is_collecting();
    let collected = is_collecting.then(|| &state.operations.collected()[start..]);
    let (value, bytes) = state.passing.finish(collected);
    let (length, depth) = (
        value.as_str().len(),
        state.stack.argument_owner(state.stack.top_index()),
    );
    let remembered = Remembered {
        element,
        version,
        value,
    };
    let position = state
        .stack
        .remember(depth, remembered, size_of::<Remembered>() + bytes);
    if let Some(position) = position.filter(|_| cx.wants_transfers()) {
        let from = if is_collecting {
            Slot::Collected.at(start)
        } else {
            Slot::Recorded.at(0)
        };
        let (to, at) = (
            Slot::Remembered(depth, position).at(0),
            state.locate(state.stack.top().text.span()),
        );
        cx.note_transfer(Transfer::new(
            TextSource::Stored(from),
            to,
            length,
            Action::Internal,
            at,
        ));
    }
}
