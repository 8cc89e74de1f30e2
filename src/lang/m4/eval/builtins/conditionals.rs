//! `ifelse` and `ifdef`.

use super::invocation::{Effect, Invocation};
use crate::engine::{Comparison, Flow, Resume, Unevaluated};
use crate::lang::m4::eval::access::note_definition;
use crate::lang::m4::provenance::{Piece, main_stretch};

#[inline]
pub fn ifelse(call: &mut Invocation<'_, '_>) -> Resume<Effect> {
    let count = call.arguments.count();
    match count {
        // With one argument it is a comment.
        1 => return Ok(Effect::None),
        2 => return call.warn_of_too_few().map(|()| Effect::None),
        _ if count % 3 == 2 => call.warn_of_excess()?,
        _ => {}
    }
    let arguments = &call.arguments;
    let mut first = 1;
    while first + 2 <= count && arguments.get(first) != arguments.get(first + 1) {
        first += 3;
    }
    let chosen = if first + 2 <= count { first + 2 } else { first };
    if call.out.cx.wants_reads() {
        note_comparisons(call, first);
    }
    let default = (!count.is_multiple_of(3)).then_some(count / 3 * 3 + 1);
    Ok(choose(call, chosen, (3..=count).step_by(3).chain(default)))
}

#[inline]
pub fn ifdef(call: &mut Invocation<'_, '_>) -> Effect {
    let is_defined = call
        .environment
        .find(call.calls.name(1))
        .definition
        .is_some();
    if call.out.cx.wants_reads() {
        let test = Flow::Test(call.location().unwrap_or_default().start());
        let (name, definition) = (call.text(1), call.environment.get(call.arguments.get(1)));
        note_definition(call.out.cx, &name, definition, test);
    }
    choose(call, if is_defined { 2 } else { 3 }, 2..=3)
}

#[inline]
fn choose(
    call: &mut Invocation<'_, '_>,
    chosen: usize,
    branches: impl Iterator<Item = usize>,
) -> Effect {
    if call.out.cx.wants_unevaluated() {
        branches
            .filter(|&branch| branch != chosen)
            .for_each(|branch| note_unevaluated(call, branch));
    }
    call.out.argument(chosen);
    Effect::Chose(u32::try_from(chosen).unwrap_or(u32::MAX))
}

/// Reports the pairs of numbers that `ifelse` has compared, up to the pair at argument `last`.
#[cold]
fn note_comparisons(call: &mut Invocation<'_, '_>, last: usize) {
    let (arguments, test) = (call.arguments, call.location().unwrap_or_default().start());
    let number = |index: usize| str::from_utf8(arguments.get(index)).ok()?.parse().ok();
    for first in (1..=last)
        .step_by(3)
        .filter(|first| first + 2 <= arguments.count())
    {
        if let (Some(left), Some(right)) = (number(first), number(first + 1)) {
            call.out
                .cx
                .note_comparison(Comparison { test, left, right });
        }
    }
}

#[cold]
fn note_unevaluated(call: &mut Invocation<'_, '_>, branch: usize) {
    let Some(tracker) = &call.out.tracker else {
        return;
    };
    let pieces = tracker.arguments(call.arguments.range(branch));
    // An argument that was inserted into a branch may well be evaluated elsewhere.
    let typed_call = tracker.site.call;
    let is_typed_here = |piece: &Piece| piece.is_copy && typed_call.contains(piece.origin);
    if let Some(stretch) = main_stretch(pieces.filter(is_typed_here)) {
        let text = call.out.sources.span(stretch.origin);
        call.out.cx.note_unevaluated(Unevaluated::Branch(text));
    }
}
