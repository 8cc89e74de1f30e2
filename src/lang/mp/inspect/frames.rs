//! Views of the frames, and of the text that they are collecting.

use std::ops::Range;

use crate::engine::{Argument, Collected, Frame, FrameKind, TextMark};
use crate::lang::mp::eval::{Processor, Sink, Stage, Task};
use crate::lang::mp::syntax::Name;
use crate::lang::mp::text::Value;
use crate::source::Span;

pub fn view(p: &Processor, index: usize) -> Frame<'_> {
    let frame = p.stack.frame(index);
    let call = frame.call_span();
    let (kind, name) = match &frame.task {
        Task::File => {
            let file = p.files.open_files().iter().find(|file| file.frame == index);
            (FrameKind::File, file.map_or("file", |file| &file.name))
        }
        Task::Builtin(builtin) if builtin.is_loop() => (FrameKind::Loop, builtin.name),
        Task::Builtin(builtin) => (FrameKind::Builtin, builtin.name),
        Task::Macro(own) if frame.stage == Stage::Body => (FrameKind::Macro, &*own.name),
        Task::Macro(own) => (FrameKind::Call, &*own.name),
        Task::Indirect { .. } => (FrameKind::Call, "indirect call"),
        Task::Rescan => (FrameKind::Insert, call.as_str()),
        Task::Query { .. } => (FrameKind::Query, "the expression"),
    };
    Frame { kind, name, call }
}

/// The branch that a conditional is in.
pub fn part(p: &Processor, index: usize) -> Option<&'static str> {
    let branch = p.stack.get(index)?.chosen_branch()?;
    p.stack.segments_of(index).nth(branch)?;
    Some(if branch == 1 { "THEN" } else { "ELSE" })
}

/// The branch that a conditional has left out, if it is in the buffer of `window`.
pub fn skipped_branch(
    p: &Processor,
    index: usize,
    window: Span<'_>,
) -> Option<(Range<usize>, TextMark)> {
    let frame = p.stack.get(index)?;
    let other = if frame.chosen_branch()? == 1 { 2 } else { 1 };
    let other = frame
        .saved
        .cursor
        .place(p.stack.segments_of(index).nth(other)?.part());
    other
        .is_beside(window)
        .then_some((other.start..other.end, TextMark::Skipped))
}

/// A macro that has been entered shows its arguments as expanded, any other call as written.
pub fn arguments(p: &Processor, index: usize) -> Vec<Argument<'_>> {
    fn argument<'a>((name, value): (&'a str, &'a str)) -> Argument<'a> {
        Argument {
            name: name.into(),
            value: value.into(),
        }
    }
    let frame = p.stack.frame(index);
    let segments = p.stack.segments_of(index);
    let written = segments.map(|segment| frame.saved.cursor.span(segment.part()).as_str());
    match &frame.task {
        Task::Macro(definition) if frame.stage == Stage::Body => {
            let names = definition.pattern.parameters.iter().map(Name::as_str);
            let values = p.env.values_from(frame.saved.values).map(Value::as_str);
            names.zip(values).map(argument).collect()
        }
        Task::Macro(definition) => {
            let parts = definition.pattern.elements().zip(written.skip(1));
            parts
                .filter_map(|((name, _), part)| Some(argument((name?, part))))
                .collect()
        }
        Task::Builtin(builtin) => {
            let roles = builtin.operands[..builtin.shown_operands()].iter().copied();
            roles.zip(written).map(argument).collect()
        }
        _ => Vec::new(),
    }
}

/// The operands that are being collected, innermost first.
pub fn collections(p: &Processor) -> impl Iterator<Item = Collected> {
    let collected = p.output.collected();
    let (mut sink, mut end) = (p.output.sink(), collected.len());
    std::iter::from_fn(move || {
        let Sink::Operand(index) = sink else {
            return None;
        };
        let frame = p.stack.frame(index as usize);
        let whole = p
            .env
            .value(frame.operand)
            .filter(|_| index as usize == p.stack.top_index());
        let mut text = whole
            .map_or(&collected[frame.start..end], Value::as_str)
            .to_owned();
        if let Some((offset, value)) = frame.extra.as_ref().and_then(|it| it.spliced.as_ref()) {
            text.insert_str(offset - frame.start, value.as_str());
        }
        (sink, end) = (frame.saved.destination.sink, frame.start);
        Some(Collected {
            purpose: frame.purpose(),
            text,
        })
    })
}
