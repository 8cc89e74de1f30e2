//! Moves text from the input to the output, and reports the transfers of text that is read.

use std::ops::Range;

use crate::engine::{Action, Context};
use crate::lang::m4::eval::{State, Written};
use crate::lang::m4::options::DebugFlags;
use crate::lang::m4::provenance::{Movement, Slot, Tracker, main_stretch};
use crate::lang::m4::scan::{Literal, TextKind};
use crate::lang::m4::sources::{Location, Sources};
use crate::source::Span;

/// `action` is for text that loses no quotes.
fn movement(kind: TextKind, address: usize, action: Action, at: Span<'_>) -> Movement<'_> {
    let (action, literal) = match kind {
        TextKind::Plain => (action, None),
        TextKind::String => (Action::Unquote, Some("quoted")),
        TextKind::Comment => (action, Some("in a comment")),
    };
    Movement {
        literal,
        ..Movement::stored(Slot::Input.at(address), action, at)
    }
}

/// The input at these addresses is about to be appended to the arguments, at `offset`.
#[inline(never)]
pub fn track_argument(
    tracker: &mut Tracker,
    sources: &Sources,
    cx: &mut Context<'_>,
    kind: TextKind,
    from: Range<usize>,
    offset: usize,
) {
    tracker.collect(from.clone(), offset);
    if cx.wants_transfers() {
        let call = sources.span(tracker.innermost_call());
        // An argument is usually scanned again, so this says nothing about the names in it.
        let movement = Movement {
            literal: None,
            ..movement(kind, from.start, Action::Argument, call)
        };
        movement.report(cx, 0..from.len(), Slot::Arguments.at(offset));
    }
}

/// Writes the token at the start of the input.
#[inline]
pub fn write(state: &mut State, cx: &mut Context<'_>, token: &Literal) {
    let (kind, content, length) = (token.kind, token.content.clone(), token.end);
    if state.output.has_synclines() {
        synchronize(state, cx, token);
    }
    if cx.wants_transfers() {
        write_with_transfer(state, cx, kind, content.clone(), length);
    } else {
        let bytes = &state.input.padded()[content.clone()];
        state.output.write(cx, bytes, None);
    }
    state.input.advance(length);
}

#[cold]
fn write_with_transfer(
    state: &mut State,
    cx: &mut Context<'_>,
    kind: TextKind,
    content: Range<usize>,
    length: usize,
) {
    let at = state.sources.span(location(state, 0..length));
    let movement = movement(
        kind,
        state.input.address() + content.start,
        Action::Write,
        at,
    );
    state
        .output
        .write(cx, &state.input.rest()[content], Some(&movement));
}

/// Where most of a range of the unread input was typed.
fn location(state: &State, range: Range<usize>) -> Location {
    let address = state.input.address();
    let tracker = state.tracker.as_ref();
    let stretch =
        tracker.and_then(|it| main_stretch(it.input(address + range.start..address + range.end)));
    stretch.map(|stretch| stretch.origin).unwrap_or_default()
}

/// Writes a `#line` directive before the next token, if one is due.
#[inline(never)]
fn synchronize(state: &mut State, cx: &mut Context<'_>, token: &Literal) {
    let address = state.input.address();
    let mut place = state.input.place_at(address);
    // A string that runs out of a file has the line of its start, and the file of its end.
    if token.content.len() != token.end {
        place.source = state.input.place_at(address + token.end - 1).source;
    }
    leave_files(state, cx);
    let text = &state.input.padded()[token.content.clone()];
    let ends_line = text.ends_with(b"\n");
    let inner_lines = match token.kind {
        // Under `-s`, the scanner ends plain text with its line.
        TextKind::Plain => 0,
        _ => memchr::memchr_iter(b'\n', text).count() - usize::from(ends_line),
    };
    let at = cx.wants_transfers().then(|| location(state, 0..token.end));
    let at = at.map(|at| state.sources.span(at));
    let token = Written {
        place,
        inner_lines,
        ends_line,
    };
    state.output.synchronize(cx, token, &state.sources, at);
}

/// Closes the main file, all of which has been read.
pub fn close_input(state: &mut State, cx: &mut Context<'_>) {
    let end = state.input.place_at(state.input.address());
    leave_files(state, cx);
    if state.input.close() {
        state.output.forget_line();
        let (place, message) = ((&state.sources, end), || "input exhausted".into());
        state.tracer.debug(cx, place, DebugFlags::INPUT, message);
    }
}

/// Acts on the ends of included files that the input has passed.
#[inline]
pub fn leave_files(state: &mut State, cx: &mut Context<'_>) {
    if state.input.has_ended_files() {
        report_ended_files(state, cx);
    }
}

#[cold]
fn report_ended_files(state: &mut State, cx: &mut Context<'_>) {
    state.output.forget_line();
    for end in state.input.take_ended_files() {
        let (file, line) = (
            state.sources.name(end.returned_to.source),
            end.returned_to.line,
        );
        let place = (&state.sources, end.at);
        state.tracer.debug(cx, place, DebugFlags::INPUT, || {
            format!("input reverted to {file}, line {line}")
        });
    }
}
