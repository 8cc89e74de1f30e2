//! A value that is inserted into an expression as text, and torn apart by the operator beside it.

use std::ops::Range;
use std::rc::Rc;

use super::run::Run;
use crate::engine::Diagnostic;
use crate::lang::common::clip_name;
use crate::lang::ml1::environment::{Builtin, Meaning};
use crate::lang::ml1::eval::State;
use crate::lang::ml1::eval::errors::suggest;
use crate::lang::ml1::scan::Construction;
use crate::lang::ml1::syntax::Relation;
use crate::lang::ml1::syntax::expression::{self, Element, Flag, Simple, VariableKind};
use crate::source::Text;

pub const PRECEDENCE: &str = "precedence";

const MAX_SPLICES: usize = 64;

/// A value with an operator in it, given by a call or insert that stands beside an operator.
#[derive(Clone)]
struct Splice {
    /// Its place in the collected text, and the number of operations that were waiting.
    range: Range<usize>,
    waiting: usize,
    construction: Rc<Construction>,
    operator: char,
    /// Where the value was written.
    origin: Option<Text>,
}

/// The splices in the arguments that are being collected.
#[derive(Clone, Default)]
pub struct Splices(Vec<Splice>);

impl Splices {
    pub fn note(&mut self, state: &State, start: usize) {
        let top = state.stack.top();
        let (Some(value), Some(construction)) = (state.collected_from(start), &top.construction)
        else {
            return;
        };
        let before = construction
            .slice(top.text.range().start..construction.start())
            .trim_end_matches(' ');
        let after = construction
            .slice(construction.end()..top.end().max(construction.end()))
            .trim_start_matches(' ');
        let left = before
            .chars()
            .next_back()
            .filter(|&sign| "*/&|-".contains(sign));
        let operator = after
            .chars()
            .next()
            .filter(|&sign| "*/&|".contains(sign))
            .or(left);
        if let Some(operator) = operator
            && value.bytes().skip(1).any(|byte| b"+-*/&|".contains(&byte))
            && self.0.len() < MAX_SPLICES
        {
            self.0.push(Splice {
                range: start..start + value.len(),
                waiting: state.operations.waiting_count(),
                construction: Rc::clone(construction),
                operator,
                origin: origin_of(state, construction),
            });
        }
    }

    /// Warns of each splice in this argument whose result would differ if it stood in parentheses.
    pub fn check(&mut self, run: &mut Run<'_, '_>, call: &Construction, number: usize) {
        let state = run.state;
        let own = self
            .0
            .partition_point(|splice| splice.waiting <= state.operations.waiting_count());
        let splices = self.0.drain(own..);
        if splices.len() == 0 || !is_expression(state, call, number) {
            return;
        }
        let (collected, whole) = (
            state.operations.collected(),
            state.operations.current().range(number),
        );
        let evaluate = |text: &str| {
            let (_, rest) = expression::split_flag(text.as_bytes());
            expression::evaluate(rest, &mut |variable| state.integer(variable)).ok()
        };
        for splice in splices {
            let (value, at) = (&collected[splice.range.clone()], splice.construction.span());
            let (before, after) = (
                &collected[whole.start..splice.range.start],
                &collected[splice.range.end..whole.end],
            );
            if run.is_new_anywhere(PRECEDENCE, at)
                && let Some((actual, alone)) =
                    evaluate(&collected[whole.clone()]).zip(evaluate(value))
                && let Some(meant) =
                    evaluate(&format!("{before}{alone}{after}")).filter(|&meant| meant != actual)
            {
                let (value, text) = (clip_name(value), clip_name(at.as_str()));
                let message = format!(
                    "`{value}`, the value of {text}, is torn apart by `{}`",
                    splice.operator
                );
                let mut warning = Diagnostic::warning(PRECEDENCE, message, at)
                    .note(format!(
                        "`{}` is {actual}, not {meant}",
                        clip_name(&collected[whole.clone()])
                    ))
                    .help(format!(
                        "compute it first, in an insert of its own: {}",
                        suggest::as_insert(state, &text)
                    ));
                if let Some(origin) = &splice.origin {
                    warning = warning.related(origin.span(), "it is written here");
                }
                run.warn(warning);
            }
        }
    }
}

/// The body of a macro, or the argument that an insert names.
fn origin_of(state: &State, construction: &Construction) -> Option<Text> {
    if let Some(body) = construction.definition.meaning.body() {
        return Some(body.clone());
    }
    let (Flag::Evaluated(part) | Flag::Written(part), Simple::Number(number)) =
        construction.literal(1)?.simple?
    else {
        return None;
    };
    let element = Element {
        part,
        number: number.try_into().ok()?,
    };
    Some(
        state
            .stack
            .current_call()?
            .construction
            .element(element)?
            .to_text(),
    )
}

fn is_expression(state: &State, call: &Construction, number: usize) -> bool {
    let target = state.operations.current().target;
    match (&call.definition.meaning, number) {
        (Meaning::Builtin(Builtin::Set), 2) => {
            target.is_some_and(|target| target.kind != VariableKind::Character)
        }
        (Meaning::Builtin(Builtin::Go), 2..) => {
            !Relation::of(call.tokens[2].delimiter).compares_texts()
        }
        (Meaning::Builtin(Builtin::Substring), 2..)
        | (
            Meaning::Builtin(
                Builtin::Go | Builtin::PermanentVariables | Builtin::CharacterVariables,
            ),
            _,
        )
        | (Meaning::Insert { .. }, _) => true,
        _ => false,
    }
}
