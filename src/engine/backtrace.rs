//! The stack as people read it: calls with their arguments, and repeats folded.

use std::ops::Range;

use super::{Frame, Machine};
use crate::source::{Span, clip, visible_line};

/// The longest cycle of frames that is recognised as one.
const MAX_CYCLE: usize = 32;
/// Turns that a cycle must make before it is folded.
const MIN_TURNS: usize = 8;
/// Lines in the chain of calls of a message.
const CHAIN_LINES: usize = 16;
const SHOWN_ARGUMENTS: usize = 8;

/// A row of a stack whose repeats are folded.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Fold {
    Frame(usize),
    /// These frames repeat the `cycle` frames that are shown just inside them.
    Repeats {
        frames: Range<usize>,
        cycle: usize,
    },
}

/// The frames in `range`, innermost first. Of a cycle, the first two turns and the last one are
/// shown.
pub fn fold_frames(machine: &dyn Machine, range: Range<usize>) -> Vec<Fold> {
    let frames: Vec<Frame<'_>> = range
        .clone()
        .rev()
        .map(|index| machine.frame(index))
        .collect();
    let index = |position: usize| range.end - 1 - position;
    let mut rows = Vec::new();
    let mut at = 0;
    while at < frames.len() {
        let turns_of = |cycle: usize| {
            let later = frames.get(at + cycle..).unwrap_or_default();
            frames[at..]
                .iter()
                .zip(later)
                .take_while(|(a, b)| a.kind == b.kind && a.call == b.call)
                .count()
                / cycle
                + 1
        };
        let found = (1..=MAX_CYCLE)
            .map(|cycle| (cycle, turns_of(cycle)))
            .find(|&(_, turns)| turns >= MIN_TURNS);
        let shown = found.map_or(1, |(cycle, _)| 2 * cycle);
        rows.extend((at..at + shown).map(|position| Fold::Frame(index(position))));
        at += shown;
        if let Some((cycle, turns)) = found {
            let hidden = (turns - 3) * cycle;
            rows.push(Fold::Repeats {
                frames: index(at) + 1 - hidden..index(at) + 1,
                cycle,
            });
            at += hidden;
        }
    }
    rows
}

/// A frame as `NAME(first, second)`, with each argument clipped to `length` characters.
pub fn signature(machine: &dyn Machine, frame: usize, length: usize) -> String {
    let name = clip(machine.frame(frame).name, 60);
    let arguments = machine.arguments(frame);
    if arguments.is_empty() {
        return name;
    }
    let mut shown: Vec<String> = arguments
        .iter()
        .take(SHOWN_ARGUMENTS)
        .map(|argument| clip(&argument.value, length))
        .collect();
    if arguments.len() > SHOWN_ARGUMENTS {
        shown.push(format!("… {} more", arguments.len() - SHOWN_ARGUMENTS));
    }
    format!("{name}({})", shown.join(", "))
}

/// The lines under a message that say how the run came there, from the innermost `most` frames.
pub(super) fn call_chain(machine: &dyn Machine, most: usize) -> Vec<String> {
    let depth = machine.depth();
    let outermost = depth.saturating_sub(most).max(1);
    let mut rows = fold_frames(machine, outermost..depth);
    if outermost > 1 {
        rows.extend((outermost > 2).then_some(Fold::Repeats {
            frames: 2..outermost,
            cycle: 0,
        }));
        rows.push(Fold::Frame(1));
    }
    if rows.len() > CHAIN_LINES {
        let ends = |row: &Fold| match row {
            Fold::Frame(index) => *index..*index + 1,
            Fold::Repeats { frames, .. } => frames.clone(),
        };
        let cut = CHAIN_LINES - 5..rows.len() - 4;
        let frames = ends(&rows[cut.end - 1]).start..ends(&rows[cut.start]).end;
        rows.splice(cut, [Fold::Repeats { frames, cycle: 0 }]);
    }
    let line = |row: &Fold| match row {
        Fold::Frame(index) => {
            let place = machine.frame(*index).call.place().to_string();
            format!(
                "in {} at {}",
                signature(machine, *index, 24),
                visible_line(&place)
            )
        }
        Fold::Repeats { frames, cycle: 0 } => format!("… {} more frames", frames.len()),
        Fold::Repeats { frames, .. } => format!("… {} more frames like these", frames.len()),
    };
    rows.iter().map(line).collect()
}

/// `at`, if it is in a file of the user's; or else the innermost call that is, if there is one.
pub fn users_place<'a>(machine: &'a dyn Machine, at: Span<'a>) -> Span<'a> {
    let calls = (1..machine.depth())
        .rev()
        .map(|frame| machine.frame(frame).call);
    let mut places = std::iter::once(at).chain(calls);
    places
        .find(|place| !place.buffer.is_built() && !machine.is_library(place.buffer))
        .unwrap_or(at)
}
