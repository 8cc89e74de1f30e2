//! The built-ins that define macros and look them up.

use std::rc::Rc;

use super::invocation::{Effect, Invocation};
use crate::engine::{Resume, Unevaluated};
use crate::lang::m4::environment::{Body, Builtin, Definition, Mode};
use crate::lang::m4::eval::access::{note_state, note_write};
use crate::lang::m4::eval::parts::{Part, Quoted};
use crate::lang::m4::functions::Patterns;
use crate::lang::m4::provenance::users_stretch;
use crate::source::raw;

pub fn define(call: &mut Invocation<'_, '_>, mode: Mode) -> Resume {
    let Some(name) = call.macro_name()? else {
        return Ok(());
    };
    let text = call.arguments.get(2);
    let body = match call.calls.token(2) {
        Some(builtin) => Body::Builtin(builtin),
        None => {
            let (out, range) = (&mut call.out, call.arguments.range(2));
            let tracker = out.tracker.as_mut();
            Body::Text(
                text,
                tracker.map(|it| it.define(out.cx, out.sources, range)),
            )
        }
    };
    let change = call.environment.define(call.calls.name(1), body, mode);
    note_write(call.out.cx, &change);
    if call.out.cx.wants_unevaluated()
        && let Some(definition) = &change.new
        && let Some(provenance) = definition.provenance()
        && let Some(body) = users_stretch(provenance.pieces(0..text.len()), call.out.sources)
    {
        call.out.cx.note_unevaluated(Unevaluated::Body {
            name: definition.name(),
            text: call.out.sources.span(body),
        });
    }
    if let Some(pattern) = &call.options.macro_sequence {
        for warning in check_macro_sequence(&mut call.registers.patterns, pattern, name, text) {
            call.warn(warning)?;
        }
    }
    Ok(())
}

/// The warnings of `--warn-macro-sequence` about a definition.
pub fn check_macro_sequence(
    patterns: &mut Patterns,
    pattern: &[u8],
    name: &[u8],
    text: &[u8],
) -> Vec<String> {
    let matches = patterns.find_all(text, pattern).unwrap_or_default();
    let warning = |found| {
        let (name, sequence) = (raw::to_text(name), raw::to_text(&text[found]));
        format!("Warning: definition of `{name}' contains sequence `{sequence}'")
    };
    matches.into_iter().map(warning).collect()
}

pub fn popdef(call: &mut Invocation<'_, '_>) {
    for number in 1..=call.arguments.count() {
        if let Some(change) = call.environment.pop(call.calls.name(number)) {
            // A loop that only pops equal definitions still comes to an end.
            let depth = change.new.as_ref().map_or(0, |new| new.stack_depth());
            note_state(call.out.cx, "depth of a pushdef stack", || {
                depth.to_string()
            });
            note_write(call.out.cx, &change);
        }
    }
}

pub fn undefine(call: &mut Invocation<'_, '_>) {
    for number in 1..=call.arguments.count() {
        if let Some(change) = call.environment.undefine(call.calls.name(number)) {
            note_write(call.out.cx, &change);
        }
    }
}

pub fn defn(call: &mut Invocation<'_, '_>) -> Resume<Effect> {
    let count = call.arguments.count();
    let mut has_builtins = false;
    for number in (1..count + 1).rev() {
        match &call.environment.find(call.calls.name(number)).definition {
            Some(definition) if definition.builtin().is_none() => {
                let text = Part::body(definition);
                call.out.push(&Quoted(text, call.delimiters.quotes()));
            }
            definition => has_builtins |= definition.is_some(),
        }
    }
    for number in (1..=count).filter(|_| has_builtins) {
        let definition = call.environment.get(call.arguments.get(number));
        match definition.and_then(|definition| definition.builtin()) {
            None => {}
            Some(Builtin::Unsupported) => warn_of_unsupported(call, number)?,
            Some(builtin) if count == 1 => return Ok(Effect::Token(builtin)),
            Some(_) => {
                let name = call.text(number);
                call.warn(format!("Warning: cannot concatenate builtin `{name}'"))?;
            }
        }
    }
    Ok(Effect::None)
}

/// The built-in's name is the argument with this number.
pub fn warn_of_unsupported(call: &mut Invocation<'_, '_>, number: usize) -> Resume {
    let name = call.text(number);
    call.warn(format!(
        "builtin `{name}' requested by frozen file is not supported"
    ))
}

pub fn indir(call: &mut Invocation<'_, '_>) -> Resume<Effect> {
    if let Some(name) = call.macro_name()? {
        match call.environment.find(call.calls.name(1)).definition.clone() {
            Some(definition) => return Ok(call.redirect(definition)),
            None => call.warn(format!("undefined macro `{}'", raw::to_text(name)))?,
        }
    }
    Ok(Effect::None)
}

pub fn builtin(call: &mut Invocation<'_, '_>) -> Resume<Effect> {
    if let Some(name) = call.macro_name()? {
        match Builtin::named(name) {
            Some(builtin) => {
                let (name, body) = (builtin.name().into(), Body::Builtin(builtin));
                return Ok(call.redirect(Definition::new(name, body, None)));
            }
            None => call.warn(format!("undefined builtin `{}'", raw::to_text(name)))?,
        }
    }
    Ok(Effect::None)
}

pub fn dumpdef(call: &mut Invocation<'_, '_>) -> Resume {
    let mut definitions = Vec::new();
    if call.arguments.count() == 0 {
        definitions.extend(call.environment.definitions().cloned());
    }
    for name in call.arguments.iter() {
        match call.environment.get(name) {
            Some(definition) => definitions.push(Rc::clone(definition)),
            None => call.warn(format!("undefined macro `{}'", raw::to_text(name)))?,
        }
    }
    definitions.sort_by(|one, other| raw::encode(one.name()).cmp(&raw::encode(other.name())));
    for definition in definitions {
        let quotes = call.delimiters.quotes();
        call.tracer.dump(call.out.cx, &definition, quotes);
    }
    Ok(())
}
