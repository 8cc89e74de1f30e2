//! Labels and MCGO. A jump to a label that has been passed is direct. Any other starts a forward
//! search, in which constructions are matched but not evaluated.

use std::rc::Rc;

use super::operands::{Operands, OperationResult};
use crate::engine::{Context, LineProgress, Round, Unevaluated};
use crate::lang::ml1::environment::Builtin;
use crate::lang::ml1::eval::access;
use crate::lang::ml1::eval::labels::Label;
use crate::lang::ml1::eval::level::LabelSearch;
use crate::lang::ml1::eval::operations::OperationError;
use crate::lang::ml1::eval::stack::CallStack;
use crate::lang::ml1::eval::state::State;
use crate::lang::ml1::scan::Construction;
use crate::lang::ml1::syntax::Relation;
use crate::lang::ml1::syntax::expression::{Flag, Simple};
use crate::source::{Span, clip};

const NO_LABEL: &str = "MCGO takes L and a macro expression, such as L1";
const NO_CLASS: &str = "BC takes a class: I for identifier, L for letters or N for number";

/// What an MCGO did.
#[derive(Clone, Copy)]
pub struct Jump {
    /// Whether its relation holds, if it has one.
    holds: Option<bool>,
    label: i64,
    pub target: Target,
}

#[derive(Clone, Copy)]
pub enum Target {
    NotTaken,
    EndOfText,
    /// Back, for the round with this number.
    Back(u64),
    Forward,
    Search,
}

/// What placing a label did.
#[derive(Clone, Copy)]
pub enum Placed {
    Passed,
    /// It ended a search.
    Found,
    /// The text has this label at another place already.
    Duplicate(Label),
}

#[inline]
pub fn place_label(op: &mut Operands<'_, '_>, number: i64) -> OperationResult<Placed> {
    if number <= 0 {
        return Err(OperationError::Missing { flag: 'L', number }.into());
    }
    let Operands { call, state, cx } = op;
    let label = Label {
        number,
        start: call.start(),
        end: call.end(),
        round: 1,
    };
    let is_source = state.stack.top().is_source();
    match state.stack.label(number) {
        Some(passed) if passed.end == label.end => *passed = label,
        Some(&mut first) => return Ok(Placed::Duplicate(first)),
        None if is_source => {}
        None => state.stack.add_label(label),
    }
    let Some(search) = state
        .stack
        .top_mut()
        .label_search
        .take_if(|search| search.label == number)
    else {
        return Ok(Placed::Passed);
    };
    if cx.wants_unevaluated() {
        report_passed_over(
            state,
            &search.jump,
            call.text.span_at(label.start..label.start),
            cx,
        );
    }
    Ok(Placed::Found)
}

/// Whether the relation between the second and the third argument holds.
#[inline]
pub fn compare(op: &mut Operands<'_, '_>) -> OperationResult<bool> {
    let relation = Relation::of(op.call.tokens[2].delimiter);
    if !relation.compares_texts() {
        return Ok(relation.holds_for_numbers(op.number(2)?, op.number(3)?));
    }
    op.require(2)?;
    op.require(3)?;
    let holds = relation.holds_for_texts(op.text(2), op.text(3), op.state.names.letters());
    Ok(holds.ok_or(OperationError::illegal(3, NO_CLASS))?)
}

/// `call` is that of `op`.
#[inline]
pub fn go(op: &mut Operands<'_, '_>, call: &Rc<Construction>) -> OperationResult<Jump> {
    let holds = if call.arguments() == 1 {
        None
    } else {
        Some(compare(op)?)
    };
    let (label, target) =
        if holds.is_some_and(|holds| holds != (call.tokens[1].delimiter == Builtin::IF)) {
            note_exit_test(&mut op.state.stack, call);
            (0, Target::NotTaken)
        } else {
            op.require(1)?;
            let number = match op.simple(1) {
                Some((Flag::Label, Simple::Number(number))) => number,
                _ => op.evaluate(1, Flag::Label, NO_LABEL)?,
            };
            if number < 0 || number == 0 && op.state.stack.top().is_source() {
                return Err(OperationError::Missing { flag: 'L', number }.into());
            }
            (number, jump(op.state, call, number, op.cx))
        };
    if holds.is_some() && op.cx.wants_reads() {
        report_comparison(op);
    }
    Ok(Jump {
        holds,
        label,
        target,
    })
}

#[inline]
fn jump(state: &mut State, call: &Rc<Construction>, number: i64, cx: &mut Context<'_>) -> Target {
    let end = state.stack.top().end();
    let (target, passed_to, resume_at) = match state.stack.label(number) {
        _ if number == 0 => (Target::EndOfText, end, end),
        Some(label) if label.end > call.start() => (Target::Forward, label.start, label.end),
        Some(label) => {
            label.round += 1;
            let (label, top) = (*label, state.stack.top_mut());
            (top.at, top.progress) = (label.end, LineProgress::default());
            top.exit_test
                .take_if(|test| !(label.end..call.start()).contains(&test.start()));
            return Target::Back(label.round);
        }
        None => {
            let top = state.stack.top();
            if top.is_source() {
                state.reader.note_jump(state.line_in(top, call.start()));
            }
            state.stack.top_mut().label_search = Some(LabelSearch {
                label: number,
                jump: Rc::clone(call),
            });
            return Target::Search;
        }
    };
    state.stack.top_mut().at = resume_at;
    if cx.wants_unevaluated() {
        report_passed_over(state, call, call.text.span_at(passed_to..passed_to), cx);
    }
    target
}

/// Notes a jump that was not made, if it is the first that would have left the loops of its text.
/// The only loop in the source text is a rewind, which the latest such jump may have prevented.
#[inline]
fn note_exit_test(stack: &mut CallStack, call: &Rc<Construction>) {
    if !stack.top().is_source() {
        if !stack.has_labels() {
            return;
        }
        if let Some(known) = &stack.top().exit_test {
            let Some((_, Simple::Number(label))) = known.literal(1).and_then(|label| label.simple)
            else {
                return;
            };
            if stack.label(label).is_none() {
                return;
            }
        }
    }
    stack.top_mut().exit_test = Some(Rc::clone(call));
}

/// Reports the text between a jump and the empty span `to`, unless it is blank.
#[cold]
fn report_passed_over(state: &State, jump: &Construction, to: Span<'_>, cx: &mut Context<'_>) {
    let (from, to) = (state.locate(jump.text.span()), state.locate(to));
    let passed = Span {
        start: from.end,
        ..to
    };
    if from.is_beside(to) && passed.start < passed.end && !passed.as_str().trim_ascii().is_empty() {
        cx.note_unevaluated(Unevaluated::Branch(passed));
    }
}

/// Numbers are also compared as texts, as in `%T1. = 5`.
#[cold]
fn report_comparison(op: &mut Operands<'_, '_>) {
    let side = |number| {
        let result = op.state.operations.current().result(number);
        result.or_else(|| op.text(number).parse().ok())
    };
    if let Some((left, right)) = side(2).zip(side(3)) {
        access::comparison(op.state, op.call, left, right, op.cx);
    }
}

/// The two sides of a conditional MCGO, with the relation between them.
pub fn condition_of(test: &Construction) -> Span<'_> {
    test.text
        .span_at(test.trimmed(2).start..test.trimmed(3).end)
}

impl Jump {
    /// The round that the jump back `call` begins. If it has no condition, that of the loop is the
    /// condition of the exit that was not taken.
    pub fn round<'a>(self, state: &'a State, call: &'a Construction, number: u64) -> Round<'a> {
        let test = if call.arguments() > 1 {
            Some(call)
        } else {
            state.stack.top().exit_test.as_deref()
        };
        let condition = test.map_or(call.text.span_at(call.start()..call.start()), condition_of);
        let mut labels = state.stack.labels_of(state.stack.top_index());
        let start = labels
            .find(|label| label.number == self.label)
            .map_or(call.start(), |label| label.start);
        Round {
            number,
            extent: state.locate(call.text.span_at(start..call.span().end)),
            condition: state.locate(condition),
            bounded: false,
        }
    }

    /// The MCGO `call` must still have its arguments.
    pub fn describe(self, state: &State, call: &Construction) -> String {
        let label = self.label;
        let action = match self.target {
            Target::NotTaken => "no jump".into(),
            Target::EndOfText => "leaving this text (L0)".into(),
            Target::Back(round) => format!("back to L{label}, for round {round}"),
            Target::Forward => format!("forwards to L{label}"),
            Target::Search => format!("searching forwards for L{label}"),
        };
        let Some(holds) = self.holds else {
            return format!("MCGO: {action}");
        };
        let operations = &state.operations;
        let side = |number: usize| match (
            operations.argument(call, number),
            operations.current().result(number),
        ) {
            ("", _) => "\"\"".into(),
            (text, Some(value)) if text != value.to_string() => {
                format!("{} ({value})", clip(text, 30))
            }
            (text, _) => clip(text, 30),
        };
        let relation = clip(call.slice(call.tokens[2].range()), 4);
        format!("{} {relation} {} is {holds}: {action}", side(2), side(3))
    }
}
