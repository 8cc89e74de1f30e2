//! The last calls of the innermost recursion, read off the stack.

use std::collections::VecDeque;

use super::LoopTable;
use super::table::{COLUMNS, ROWS, Values, cell};
use crate::debugger::history::Recording;
use crate::debugger::look::Looker;
use crate::engine::Query;
use crate::source::{Text, clip};

/// Frames, from the innermost, in which a recursion is sought.
const SEARCHED_FRAMES: usize = 1024;

pub fn table(recording: &Recording) -> Option<LoopTable> {
    let machine = recording.machine();
    let frames = (0..machine.depth())
        .rev()
        .take(SEARCHED_FRAMES)
        .filter(|&frame| machine.frame(frame).is_macro());
    let calls: Vec<(usize, &str)> = frames
        .map(|frame| (frame, machine.frame(frame).name))
        .collect();
    let period_from = |first: usize| {
        calls[first + 1..]
            .iter()
            .position(|call| call.1 == calls[first].1)
    };
    let (first, between) = (0..calls.len()).find_map(|first| Some((first, period_from(first)?)))?;
    let (frame, name) = calls[first];
    let cycle: Vec<String> = calls[first..first + between + 2]
        .iter()
        .rev()
        .map(|call| clip(call.1, 40))
        .collect();
    let repeats = || {
        calls
            .iter()
            .enumerate()
            .filter(|(_, call)| call.1 == name)
            .take(ROWS)
    };
    let written = |frame: usize| -> Values {
        let arguments = machine.arguments(frame).into_iter().take(COLUMNS);
        arguments
            .map(|argument| (argument.name.into(), cell(&argument.value)))
            .collect()
    };
    let looker = Looker::new(recording);
    let evaluated = |frame: usize| -> Values {
        let value = |name: &str| {
            looker
                .ask(machine, frame, Query::Value, &Text::built("argument", name))
                .ok()
        };
        written(frame)
            .into_iter()
            .map(|(name, text)| {
                (
                    name.clone(),
                    value(&name).map_or(text, |answer| cell(&answer)),
                )
            })
            .collect()
    };
    let changes = |values: &dyn Fn(usize) -> Values| {
        repeats()
            .take(2)
            .any(|(_, call)| values(call.0) != values(frame))
    };
    // An argument that is passed by name reads the same at every depth, while its value changes.
    let values: &dyn Fn(usize) -> Values = if !changes(&written) && changes(&evaluated) {
        &evaluated
    } else {
        &written
    };
    let mut rows = VecDeque::new();
    for (outwards, &(frame, _)) in repeats() {
        rows.push_front((
            machine.calls().saturating_sub(outwards) as u64,
            values(frame),
        ));
    }
    Some(LoopTable::new(
        cycle.join(" → "),
        machine.frame(frame).call.to_text(),
        None,
        rows,
    ))
}
