//! Writes the answer of an evaluator, once its expression has been expanded.

use super::operands;
use super::processor::Processor;
use crate::engine::{Context, Query, Resume};
use crate::lang::mp::syntax::{expression, trim};

pub fn answer(p: &mut Processor, cx: &mut Context<'_>, query: Query, is_bare_name: bool) -> Resume {
    let dialect = p.dialect();
    if query == Query::Truth {
        let Some(value) = operands::number(p, cx, 0)? else {
            return Ok(());
        };
        cx.write(if dialect.is_true(value) { "1" } else { "0" });
    } else {
        let text = p.operand(0);
        match expression::evaluate(text, dialect, cx.limits().nesting) {
            Ok(value) if is_bare_name && value.to_string() == trim(text) => cx.write(trim(text)),
            Ok(value) if is_bare_name => cx.write(&format!("{value} ({})", trim(text))),
            Ok(value) => cx.write(&format!("{value} ({})", dialect.numeral(value.into()))),
            Err(expression::Error::DivisionByZero) if !is_bare_name => {
                return operands::number(p, cx, 0).map(|_| ());
            }
            Err(_) => cx.write(text),
        }
    }
    p.finish(cx, |_| "the expression is evaluated".into())
}
