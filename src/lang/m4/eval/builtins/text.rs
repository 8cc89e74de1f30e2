//! The built-ins for text and numbers.

use super::invocation::{Effect, Invocation};
use crate::engine::{Comparison, Resume};
use crate::lang::m4::eval::parts::Part;
use crate::lang::m4::functions;

pub fn index(call: &mut Invocation<'_, '_>) {
    let text = call.arguments.get(1);
    let found = match call.arguments.get(2) {
        &[byte] => memchr::memchr(byte, text),
        needle => memchr::memmem::find(text, needle),
    };
    call.out.number(found.map_or(-1, |at| at as i64));
}

pub fn substr(call: &mut Invocation<'_, '_>) -> Resume {
    let Some(start) = call.number(2)? else {
        return Ok(());
    };
    let length = match call.arguments.count() {
        2 => Some(i32::MAX),
        _ => call.number(3)?,
    };
    if let (Ok(start), Some(Ok(length))) = (usize::try_from(start), length.map(usize::try_from)) {
        let text = call.arguments.range(1);
        let start = text.end.min(text.start + start);
        let end = text.end.min(start + length);
        call.out.push(&Part::Argument(start..end));
    }
    Ok(())
}

#[inline]
pub fn add(call: &mut Invocation<'_, '_>, addend: i32) -> Resume {
    if let Some(number) = call.number(1)? {
        call.out.number(number.wrapping_add(addend));
    }
    Ok(())
}

#[inline]
pub fn eval(call: &mut Invocation<'_, '_>) -> Resume<Effect> {
    let arguments = call.arguments;
    let (name, expression) = (arguments.get(0), arguments.get(1));
    if call.out.cx.wants_reads() {
        let test = call.location().unwrap_or_default().start();
        for (left, right) in functions::comparisons(expression) {
            let (left, right) = (left.into(), right.into());
            call.out
                .cx
                .note_comparison(Comparison { test, left, right });
        }
    }
    if arguments.count() == 1
        && let Some(value) = functions::quiet_value(expression)
    {
        call.out.number(value);
        return Ok(Effect::None);
    }
    let (radix, width) = (arguments.optional(2), arguments.optional(3));
    call.compute(|_, out| functions::eval(name, expression, radix, width, out))
}

pub fn format(call: &mut Invocation<'_, '_>) -> Resume<Effect> {
    let (template, values) = (call.arguments.get(1), call.arguments.iter().skip(1));
    call.compute(|_, out| functions::format(template, values, out))
}

pub fn translit(call: &mut Invocation<'_, '_>) -> Resume<Effect> {
    let [text, from, to] = [1, 2, 3].map(|number| call.arguments.get(number));
    call.compute(|_, out| functions::translit(text, from, to, out))
}

pub fn regexp(call: &mut Invocation<'_, '_>) -> Resume<Effect> {
    let [text, pattern] = [1, 2].map(|number| call.arguments.get(number));
    let replacement = call.arguments.optional(3);
    call.compute(|patterns, out| patterns.regexp(text, pattern, replacement, out))
}

pub fn patsubst(call: &mut Invocation<'_, '_>) -> Resume<Effect> {
    let [text, pattern, replacement] = [1, 2, 3].map(|number| call.arguments.get(number));
    call.compute(|patterns, out| patterns.patsubst(text, pattern, replacement, out))
}
