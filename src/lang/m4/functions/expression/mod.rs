//! `eval`: integer expressions in 32 bits, and their result in any radix.

mod evaluator;
mod lexer;

use super::number::numeric_argument;
use super::output::{Exceeded, Message, Outcome, Output};
use evaluator::{Error, evaluate};
use lexer::Binary;

/// Writes the value of `expression`, or nothing if it or another argument is in error. `name` is
/// the name by which the built-in was called.
pub fn eval(
    name: &[u8],
    expression: &[u8],
    radix: Option<&[u8]>,
    width: Option<&[u8]>,
    out: &mut Output,
) -> Outcome {
    let mut argument = |text: Option<&[u8]>, default| match text {
        Some(text) => numeric_argument(name, text, &mut out.messages),
        None => Some(default),
    };
    let Some(radix) = argument(radix.filter(|text| !text.is_empty()), 10) else {
        return Ok(());
    };
    if !(1..=36).contains(&radix) {
        let start = format!("radix {radix} in builtin `");
        return out.warn(&[start.as_bytes(), name, b"' out of range"]);
    }
    let Some(width) = argument(width, 1) else {
        return Ok(());
    };
    let Ok(width) = usize::try_from(width) else {
        return out.warn(&[b"negative width to builtin `", name, b"'"]);
    };

    let value = if expression.is_empty() {
        argument(Some(expression), 0)
    } else {
        value_of(expression, out)?
    };
    match value {
        Some(value) => write_number(value, radix.unsigned_abs(), width, out),
        None => Ok(()),
    }
}

/// The value of an expression that draws no message.
#[inline]
pub fn quiet_value(expression: &[u8]) -> Option<i32> {
    let mut is_quiet = true;
    let value = evaluate(expression, |operator, _, _| {
        is_quiet &= operator != Binary::SingleEqual;
    });
    value.ok().filter(|_| is_quiet)
}

/// The operands of each comparison that evaluating `expression` makes, in order.
pub fn comparisons(expression: &[u8]) -> Vec<(i32, i32)> {
    let mut operands = Vec::new();
    // The comparisons made before an error still count.
    let _ = evaluate(expression, |_, left, right| operands.push((left, right)));
    operands
}

fn value_of(expression: &[u8], out: &mut Output) -> Result<Option<i32>, Exceeded> {
    let mut single_equals = 0;
    let result = evaluate(expression, |operator, _, _| {
        single_equals += usize::from(operator == Binary::SingleEqual);
    });
    for _ in 0..single_equals {
        out.warn(&[b"Warning: recommend ==, not =, for equality operator"])?;
    }
    if let Err(error) = result {
        out.messages.push(Message {
            text: [error.to_string().as_bytes(), b": ", expression].concat(),
            is_error: error == Error::InvalidOperator,
        });
    }
    Ok(result.ok())
}

/// `width` is the minimum number of digits.
fn write_number(value: i32, radix: u32, width: usize, out: &mut Output) -> Outcome {
    const DIGITS: &[u8; 36] = b"0123456789abcdefghijklmnopqrstuvwxyz";

    // The usual case, which needs no division by a variable.
    if radix == 10 && width <= 1 {
        return out.write(itoa::Buffer::new().format(value).as_bytes());
    }
    if value < 0 {
        out.write(b"-")?;
    }
    let mut magnitude = value.unsigned_abs();
    if radix == 1 {
        let ones = magnitude as usize;
        out.repeat(b'0', width.saturating_sub(ones))?;
        return out.repeat(b'1', ones);
    }
    let mut digits = [0; 32];
    let mut start = digits.len();
    loop {
        start -= 1;
        digits[start] = DIGITS[(magnitude % radix) as usize];
        magnitude /= radix;
        if magnitude == 0 {
            break;
        }
    }
    let digits = &digits[start..];
    if width > digits.len() {
        out.repeat(b'0', width - digits.len())?;
    }
    out.write(digits)
}
