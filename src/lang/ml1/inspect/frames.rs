//! The frames of the stack, and the text that operations are collecting.

use crate::engine::{Argument, Collected, Frame, FrameKind};
use crate::lang::ml1::eval::{Level, Phase, Role, State};
use crate::lang::ml1::scan::Construction;
use crate::source::Span;

const OPERAND_NAMES: [&str; 3] = ["argument 1", "argument 2", "argument 3"];
/// Bytes at the end of a collected text that are shown.
const MAX_COLLECTED: usize = 64 * 1024;

/// The construction that opened a frame, and the frame's level unless it is an operation.
fn opener_of(state: &State, frame: usize) -> (Option<&Construction>, Option<&Level>) {
    let stack = &state.stack;
    match state.level_of_frame(frame) {
        (index, true) => (stack.level(index).construction.as_deref(), None),
        (0, false) => (None, Some(stack.level(0))),
        (index, false) => (
            stack.level(index - 1).construction.as_deref(),
            Some(stack.level(index)),
        ),
    }
}

pub fn frame(state: &State, frame: usize) -> Frame<'_> {
    let (Some(opener), level) = opener_of(state, frame) else {
        let file = state.locate(state.stack.level(0).text.span());
        let call = Span {
            start: 0,
            end: 0,
            ..file
        };
        return Frame {
            kind: FrameKind::File,
            name: state.reader.name_of(file),
            call,
        };
    };
    let (kind, name, call) = match level.map(|level| (level.role, level)) {
        None if opener.definition.is_builtin() => {
            (FrameKind::Builtin, opener.title(), opener.span())
        }
        None if opener.is_operation() => (FrameKind::Insert, opener.title(), opener.span()),
        Some((Role::Operand(number), level)) => (
            FrameKind::Argument,
            OPERAND_NAMES[number - 1],
            level.text.span(),
        ),
        Some((Role::Inserted(_), _)) => (FrameKind::Argument, opener.text.as_str(), opener.span()),
        _ => (FrameKind::Macro, opener.title(), opener.span()),
    };
    Frame {
        kind,
        name,
        call: state.locate(call),
    }
}

/// Arguments are called by name, so their values are their texts as written.
pub fn arguments(state: &State, frame: usize) -> Vec<Argument<'_>> {
    let (opener, level) = opener_of(state, frame);
    let Some(call) = opener.filter(|_| level.is_none_or(|level| level.role == Role::Body)) else {
        return Vec::new();
    };
    let argument = |number| Argument {
        name: format!("A{number}").into(),
        value: call.slice(call.trimmed(number)).into(),
    };
    (1..=call.arguments()).map(argument).collect()
}

pub fn collecting(state: &State, max: usize) -> Vec<Collected> {
    let has_current = matches!(
        state.phase,
        Phase::Operating | Phase::Aborted | Phase::Operated
    );
    let texts = state.operations.collecting(has_current).take(max);
    texts
        .filter_map(|(operation, text)| {
            let call = state.stack.level(operation.level).construction.as_ref()?;
            let start = text.ceil_char_boundary(text.len().saturating_sub(MAX_COLLECTED));
            Some(Collected {
                purpose: format!("argument {} of {}", operation.awaited, call.title()),
                text: text[start..].into(),
            })
        })
        .collect()
}
