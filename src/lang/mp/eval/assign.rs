//! Changes global names on behalf of the innermost call, and reports each change.

use std::rc::Rc;

use super::processor::Processor;
use super::transfers::{self, Slot};
use super::{access, warnings};
use crate::engine::{Action, Context, TextSource};
use crate::lang::mp::environment::{Definition, Meaning};
use crate::lang::mp::syntax::Word;
use crate::lang::mp::text::Value;

/// Gives a symbol a value, whose text comes from `from`.
#[inline]
pub fn symbol(
    p: &mut Processor,
    cx: &mut Context<'_>,
    name: Word<'_>,
    value: Value,
    from: TextSource<'_>,
) {
    if cx.wants_transfers() {
        let (to, call) = (
            Slot::global(name, p.dialect()).at(0),
            p.stack.top().call_span(),
        );
        transfers::report(cx, from, to, value.as_str().len(), Action::Assign, call);
    }
    if p.linter.is_some() {
        warnings::assignment(p, name, &value);
    }
    global(p, cx, name, Some(Meaning::Symbol(value)));
}

/// Defines a global name, or with `None` removes it.
#[inline]
pub fn global(p: &mut Processor, cx: &mut Context<'_>, name: Word<'_>, meaning: Option<Meaning>) {
    let call = || Rc::new(p.stack.top().call_span().to_text());
    let defined_at = p.settings.is_debugging.then(call);
    let definition = meaning.map(|meaning| Definition {
        meaning,
        defined_at,
    });
    let id = p.env.globals().id(name);
    let old = p.env.globals_mut().set(id, definition);
    if cx.wants_writes_of(name.as_str()) {
        access::note_change(p, cx, name, old.as_ref());
    }
}
