//! Inserts: numbers, character variables, labels, and the arguments and delimiters of a call.

use super::jump::{self, Placed};
use super::operands::{Operands, OperationResult};
use crate::engine::{Action, Context, TextSource, Transfer};
use crate::lang::ml1::eval::access::{self, Use};
use crate::lang::ml1::eval::calls::Remembered;
use crate::lang::ml1::eval::operations::OperationError;
use crate::lang::ml1::eval::state::State;
use crate::lang::ml1::eval::transfer::{self, Movement, Slot};
use crate::lang::ml1::scan::{Construction, Matcher};
use crate::lang::ml1::syntax::count_newlines;
use crate::lang::ml1::syntax::expression::{Element, Flag, Part, Variable};
use crate::source::{Span, Text, Value};

const NO_INSERT: &str =
    "an insert takes a macro expression, after a flag (A, B, D, WA, WB, WD or L) or without one";

/// What an insert comes to.
pub enum Insertion {
    /// Nothing: a label is being searched for, and this is not a label.
    PassedOver,
    Label(i64, Placed),
    Number(i64),
    Characters(Variable, Value),
    /// An element of the current call that needs no evaluation, with so many newlines.
    Slice {
        text: Text,
        newlines: i64,
        is_written: bool,
    },
    /// The remembered value of such an element, with its position among those of the call.
    Recalled(usize, Value),
    /// Such an element, which is to be evaluated.
    Evaluated(Element, Text),
}

impl Insertion {
    /// Reports the value of `insert`, if that is about to be added.
    #[cold]
    pub fn report_transfer(&self, state: &State, insert: &Construction, cx: &mut Context<'_>) {
        let from = |source| Movement::new(source, Action::Insert, insert.span());
        let from_argument = |source| Movement {
            argument_of: state
                .stack
                .current_call()
                .map(|call| call.construction.span()),
            ..from(source)
        };
        let mut digits = itoa::Buffer::new();
        let (text, movement) = match self {
            Self::PassedOver | Self::Label(..) | Self::Evaluated(..) => return,
            Self::Number(number) => (digits.format(*number), from(TextSource::Computed)),
            Self::Characters(variable, value) => {
                let movement = from(TextSource::Stored(Slot::Characters(*variable).at(0)));
                (
                    value.as_str(),
                    movement.literal("the value of a character variable, which is not scanned"),
                )
            }
            Self::Slice {
                text, is_written, ..
            } => {
                let literal = is_written.then_some("inserted as it is written, by the flag W");
                (
                    text.as_str(),
                    Movement {
                        literal,
                        ..from_argument(TextSource::Span(text.span()))
                    },
                )
            }
            Self::Recalled(position, value) => {
                let slot = Slot::Remembered(state.stack.top().owner, *position);
                (
                    value.as_str(),
                    from_argument(TextSource::Stored(slot.at(0))),
                )
            }
        };
        transfer::value(state, text, movement, cx);
    }
}

#[inline]
pub fn insert(op: &mut Operands<'_, '_>, is_protected: bool) -> OperationResult<Insertion> {
    op.require(1)?;
    let (flag, _) = op.expression(1);
    if op.cx.wants_reads() {
        report_hidden_reads(op, flag);
    }
    if op.state.stack.top().is_searching() && flag != Flag::Label {
        return Ok(Insertion::PassedOver);
    }
    if flag == Flag::Characters {
        return characters(op);
    }
    let number = op.evaluate(1, flag, NO_INSERT)?;
    match flag {
        Flag::Label => Ok(Insertion::Label(number, jump::place_label(op, number)?)),
        Flag::Written(part) => element(op, part, number, None),
        Flag::Evaluated(part) => element(op, part, number, Some(is_protected)),
        Flag::None | Flag::Characters => Ok(Insertion::Number(number)),
    }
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

fn characters(op: &mut Operands<'_, '_>) -> OperationResult<Insertion> {
    let variable = op.variable(1, NO_INSERT)?;
    let value = op.state.variables.characters_of(variable).cloned();
    let value = value.ok_or(OperationError::missing(variable))?;
    op.state.passing.note_effect();
    if op.cx.wants_reads() {
        access::variable_read(op.state, variable, &value.as_str(), Use::Value, op.cx);
    }
    Ok(Insertion::Characters(variable, value))
}

/// `protection` is `None` if the element is inserted as it is written.
#[inline]
fn element(
    op: &mut Operands<'_, '_>,
    part: Part,
    number: i64,
    protection: Option<bool>,
) -> OperationResult<Insertion> {
    let state = &*op.state;
    let missing = OperationError::Missing {
        flag: part.letter(),
        number,
    };
    let element = Element {
        part,
        number: usize::try_from(number).map_err(|_| missing)?,
    };
    let call = state.stack.current_call().ok_or(missing)?;
    let text = call.construction.element(element).ok_or(missing)?;
    let is_written = protection.is_none();
    let is_plain = protection.is_none_or(|is_protected| {
        is_plain(state, &call.construction, element, text, is_protected)
    });
    // Plain text of several lines is evaluated too, so that breakpoints on its lines are reached.
    let newlines = is_plain.then(|| count_newlines(text.buffer.text(), text.start..text.end));
    let insertion = if let Some(newlines) = newlines.filter(|&newlines| is_written || newlines == 0)
    {
        Insertion::Slice {
            text: text.to_text(),
            newlines,
            is_written,
        }
    } else if protection == Some(true)
        && is_passed_down(state)
        && let Some((position, value)) = call.recall(element, state.version().global)
    {
        Insertion::Recalled(position, value)
    } else {
        Insertion::Evaluated(element, text.to_text())
    };
    if op.cx.wants_reads() {
        let value = if let Insertion::Recalled(_, value) = &insertion {
            value.as_str()
        } else {
            text.as_str()
        };
        access::element_read(state, element, value, op.cx);
    }
    Ok(insertion)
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

/// Whether the arguments that the innermost text sees are those of an outer call.
#[inline]
fn is_passed_down(state: &State) -> bool {
    state.stack.top().owner < state.stack.calls().depth()
}

/// Begins the evaluation of an element of the current call.
#[inline]
pub fn enter_element(
    state: &mut State,
    element: Element,
    text: Text,
    is_protected: bool,
    cx: &Context<'_>,
) {
    let (is_recorded, value_start) = (
        is_protected && is_passed_down(state),
        state.end_of_value(cx),
    );
    state
        .stack
        .push_inserted(element, text, is_protected, value_start);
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
