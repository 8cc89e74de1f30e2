//! The built-ins that change how the run goes on: its marks, diversion, tracing and end.

use super::invocation::{Effect, Invocation};
use crate::engine::{Resume, Var, Write};
use crate::lang::m4::environment::{Body, Definition};
use crate::lang::m4::eval::access::note_state;
use crate::lang::m4::eval::messages::without_error_number;
use crate::lang::m4::options::DebugFlags;

pub fn changequote(call: &mut Invocation<'_, '_>) {
    let [open, close] = [1, 2].map(|number| call.arguments.optional(number));
    call.delimiters.set_quotes(open, close);
    let quotes = call.delimiters.quotes();
    note_state(call.out.cx, "current quotes", || format!("{quotes:?}"));
}

pub fn changecom(call: &mut Invocation<'_, '_>) {
    let [open, close] = [1, 2].map(|number| call.arguments.optional(number));
    call.delimiters.set_comments(open, close);
    let comments = call.delimiters.comments();
    note_state(call.out.cx, "comment marks", || format!("{comments:?}"));
}

pub fn divert(call: &mut Invocation<'_, '_>) -> Resume {
    let number = match call.arguments.count() {
        0 => Some(0),
        _ => call.number(1)?,
    };
    if let Some(number) = number {
        if call.out.cx.wants_writes_of("divnum") {
            call.out.cx.note_write(&Write {
                var: Var::global("divnum"),
                old: Some(&call.output.number().to_string()),
                new: Some(&number.to_string()),
            });
        }
        call.output.divert(number);
        note_state(call.out.cx, "current diversion", || number.to_string());
    }
    Ok(())
}

pub fn trace(call: &mut Invocation<'_, '_>, is_traced: bool) {
    if call.arguments.count() == 0 {
        call.environment.set_all_traced(is_traced);
    }
    for name in call.arguments.iter() {
        call.environment.set_traced(name, is_traced);
    }
}

pub fn debugmode(call: &mut Invocation<'_, '_>) -> Resume {
    let present = call.tracer.flags;
    let flags = match call.arguments.optional(1) {
        None => Some(DebugFlags::default()),
        Some([b'+', letters @ ..]) => DebugFlags::parse(letters).map(|flags| present.with(flags)),
        Some([b'-', letters @ ..]) => {
            DebugFlags::parse(letters).map(|flags| present.without(flags))
        }
        Some(letters) => DebugFlags::parse(letters),
    };
    if flags.is_some() && call.arguments.count() > 0 {
        call.tracer.drop_line();
    }
    match flags {
        Some(flags) => call.tracer.flags = flags,
        None => call.warn(format!("Debugmode: bad debug flags: `{}'", call.text(1)))?,
    }
    Ok(())
}

pub fn debugfile(call: &mut Invocation<'_, '_>) -> Resume {
    let name = call.arguments.optional(1);
    call.tracer.set_file(call.out.cx, name).or_else(|error| {
        let (name, error) = (call.text(1), error.to_string());
        let reason = without_error_number(&error);
        call.warn(format!("cannot set debug file `{name}': {reason}"))
    })
}

/// Several arguments are joined with blanks, and have no source map.
pub fn m4wrap(call: &mut Invocation<'_, '_>) {
    let count = match call.options.traditional {
        true => 1,
        false => call.arguments.count(),
    };
    let texts: Vec<&[u8]> = call.arguments.iter().take(count).collect();
    let (out, range) = (&mut call.out, call.arguments.range(1));
    let tracker = out.tracker.as_mut().filter(|_| count == 1);
    let provenance = tracker.map(|tracker| tracker.define(out.cx, out.sources, range));
    let text = texts.join(&b' ');
    let text = Definition::new("m4wrap".into(), Body::Text(&text, provenance), None);
    note_state(out.cx, "wrapped text", || text.value().into_owned());
    call.registers.wrapped.add(text, call.place());
}

pub fn m4exit(call: &mut Invocation<'_, '_>) -> Resume<Effect> {
    let number = match call.arguments.count() {
        0 => 0,
        _ => call.number(1)?.unwrap_or(1),
    };
    let status = u8::try_from(number);
    if status.is_err() {
        call.warn(format!("exit status out of range: `{number}'"))?;
    }
    call.messages.set_status(status.unwrap_or(1));
    Ok(Effect::Exit)
}
