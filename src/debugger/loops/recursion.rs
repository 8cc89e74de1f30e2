//! The innermost recursion, read off the stack.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::table::{COLUMNS, LoopTable, ROWS, Values, cell};
use crate::debugger::evaluate::Evaluator;
use crate::debugger::history::Recording;
use crate::engine::{Machine, Query};
use crate::source::{Text, clip};

/// Frames, from the innermost, that are searched for a recursion.
const SEARCHED_FRAMES: usize = 1024;
/// The time limit for evaluating a table's arguments. Beyond it they are shown as written.
const EVALUATION_TIME: Duration = Duration::from_millis(100);

/// The innermost calls: each one's frame and name.
fn innermost_calls(machine: &dyn Machine) -> impl Iterator<Item = (usize, &str)> {
    let frames = (0..machine.depth())
        .rev()
        .take(SEARCHED_FRAMES)
        .map(|index| (index, machine.frame(index)));
    frames
        .filter(|(_, frame)| frame.is_macro())
        .map(|(index, frame)| (index, frame.name))
}

/// From the innermost call that has an outer call of the same macro, to that outer call.
fn find_cycle<'a, 'n>(calls: &'a [(usize, &'n str)]) -> Option<&'a [(usize, &'n str)]> {
    (0..calls.len()).find_map(|first| {
        let between = calls[first + 1..]
            .iter()
            .position(|call| call.1 == calls[first].1)?;
        Some(&calls[first..first + between + 2])
    })
}

/// Whether the innermost call is of a macro that is already running.
pub fn is_recursive_call(machine: &dyn Machine) -> bool {
    let mut calls = innermost_calls(machine);
    calls
        .next()
        .is_some_and(|(_, name)| calls.any(|(_, outer)| outer == name))
}

/// The macros that call one another, each once, in the order of the calls.
pub fn cycle(machine: &dyn Machine) -> Option<Vec<String>> {
    let calls: Vec<_> = innermost_calls(machine).collect();
    Some(
        find_cycle(&calls)?[1..]
            .iter()
            .rev()
            .map(|call| call.1.into())
            .collect(),
    )
}

pub fn table(recording: &Recording) -> Option<LoopTable> {
    let machine = recording.machine();
    let calls: Vec<_> = innermost_calls(machine).collect();
    let cycle = find_cycle(&calls)?;
    let (frame, name) = cycle[0];
    let repeats = || {
        calls
            .iter()
            .enumerate()
            .filter(|(_, call)| call.1 == name)
            .take(ROWS)
    };
    let as_written = |frame: usize| -> Values {
        let arguments = machine.arguments(frame).into_iter().take(COLUMNS);
        arguments
            .map(|argument| (argument.name.into(), cell(&argument.value)))
            .collect()
    };
    let mut values: Vec<Values> = repeats().map(|(_, call)| as_written(call.0)).collect();

    // An argument that is passed by name reads the same at every depth, while its value changes.
    if values[0] == values[1] {
        let (evaluator, deadline) = (Evaluator::new(recording), Instant::now() + EVALUATION_TIME);
        let evaluated = |frame: usize| -> Option<Values> {
            let evaluate = |(name, written): (String, String)| {
                let time = deadline.checked_duration_since(Instant::now())?;
                let evaluation = evaluator.start(
                    machine,
                    frame,
                    Query::Value,
                    &Text::built("argument", &name),
                );
                let value = evaluation
                    .finish_within(time)
                    .map_or(written, |value| cell(&value));
                (Instant::now() < deadline).then_some((name, value))
            };
            as_written(frame).into_iter().map(evaluate).collect()
        };
        let all: Option<Vec<Values>> = repeats().map(|(_, call)| evaluated(call.0)).collect();
        values = all.filter(|all| all[0] != all[1]).unwrap_or(values);
    }
    let mut rows = VecDeque::new();
    for ((outwards, _), values) in repeats().zip(values) {
        rows.push_front((machine.calls().saturating_sub(outwards) as u64, values));
    }
    let title: Vec<String> = cycle.iter().rev().map(|call| clip(call.1, 40)).collect();
    Some(LoopTable::new(
        title.join(" → "),
        machine.frame(frame).call.to_text(),
        None,
        rows,
    ))
}
