//! Reads and writes, for watchpoints and for the proof of an endless loop.
//!
//! Every word of the input reads a definition, or the lack of one, and the quotes steer everything.
//! Instead of reporting all those reads, the machine reports each *change* of such state as a read
//! of the new value. Two stretches of a run that make the same changes leave the same state, which
//! is what the proof needs.

use std::rc::Rc;

use super::calls::OpenCall;
use super::state::State;
use crate::engine::{Context, Flow, Read, Var, Write};
use crate::lang::m4::environment::{Builtin, Change, Definition};
use crate::source::raw;

/// Reports hidden state that steers the run.
#[inline]
pub fn note_state(cx: &mut Context<'_>, name: &str, value: impl FnOnce() -> String) {
    if cx.wants_reads() {
        cx.note_read(&Read {
            var: Var::global(name),
            value: Some(&value()),
            flow: Flow::Control,
        });
    }
}

/// Reports that a name was defined or lost a definition.
#[inline]
pub fn note_write(cx: &mut Context<'_>, change: &Change) {
    if cx.wants_writes() || cx.wants_reads() {
        report_write(cx, change);
    }
}

#[cold]
fn report_write(cx: &mut Context<'_>, Change { old, new }: &Change) {
    let Some(name) = old.as_ref().or(new.as_ref()).map(|it| it.name()) else {
        return;
    };
    if cx.wants_writes_of(name) {
        cx.note_write(&Write {
            var: Var::global(name),
            old: old.as_deref().map(Definition::value).as_deref(),
            new: new.as_deref().map(Definition::value).as_deref(),
        });
    }
    note_definition(cx, name, new.as_ref(), Flow::Control);
}

pub fn note_definition(
    cx: &mut Context<'_>,
    name: &str,
    definition: Option<&Rc<Definition>>,
    flow: Flow<'_>,
) {
    if cx.wants_reads() {
        cx.note_read(&Read {
            var: Var::global(name),
            value: definition.map(|it| it.value()).as_deref(),
            flow,
        });
    }
}

/// Reports what the innermost call reads. It will be call number `owner`, and the open call
/// around it starts at offset `outer`.
#[cold]
pub fn note_call(cx: &mut Context<'_>, state: &State, owner: usize, outer: usize) {
    let calls = state.calls.all();
    let definition = &state.calls.top().definition;
    let is_tested = |outer: &[OpenCall]| {
        let builtin = outer.last().and_then(|call| call.definition.builtin());
        matches!(builtin, Some(Builtin::Ifelse | Builtin::Eval))
    };
    let flow = match is_tested(&calls[..calls.len() - 1]) {
        true => Flow::Test(outer),
        false => Flow::Control,
    };
    note_definition(cx, definition.name(), Some(definition), flow);
    let arguments = state.calls.arguments();
    for number in 1..=arguments.count() {
        cx.note_read(&Read {
            var: Var {
                name: &format!("${number}"),
                owner,
            },
            value: Some(&raw::to_text(arguments.get(number))),
            flow: Flow::Control,
        });
    }
}
