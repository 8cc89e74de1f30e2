//! Where the run stands: the stop, the stack, and one frame.

use super::aligned;
use crate::debugger::{Debugger, Reason};
use crate::engine::{Fold, Machine, fold_frames, signature};
use crate::source::{Span, clip};

const ARGUMENT_LENGTH: usize = 40;
/// Rows of a backtrace, unless a number is given.
const MAX_ROWS: usize = 100;
/// Bytes of a long line that are shown before the place, and in all.
const BEFORE: usize = 60;
const EXCERPT: usize = 160;

pub fn report(debugger: &Debugger) -> String {
    let (stop, moment) = (debugger.stop(), debugger.recording().moment());
    let reason = if matches!(stop.reason, Reason::Step | Reason::Error) {
        String::new()
    } else {
        format!(" ({})", stop.reason.label())
    };
    let mut lines = vec![format!("step {}{reason}: {}", moment.step, moment.told)];
    lines.extend((!stop.remark.is_empty()).then(|| format!("  {}", stop.remark)));
    match (&moment.error, &stop.reason) {
        (Some(error), _) => lines.extend(error.render(false).lines().skip(1).map(String::from)),
        (None, Reason::Start | Reason::End) => {}
        (None, _) => lines.push(excerpt(debugger.place().past_blanks())),
    }
    lines.join("\n")
}

pub fn backtrace(debugger: &Debugger, most: Option<usize>) -> String {
    let machine = debugger.machine();
    let folds = fold_frames(machine, 0..machine.depth());
    let most = most.unwrap_or(MAX_ROWS);
    let row = |fold: &Fold| match fold {
        Fold::Frame(index) => frame_row(machine, *index, *index == debugger.frame()),
        Fold::Repeats { frames, .. } => vec![
            String::new(),
            format!("… {} more frames like these", frames.len()),
        ],
    };
    let mut lines = aligned(folds.iter().take(most).map(row));
    lines.extend(
        (folds.len() > most).then(|| format!("  … and more, out to frame {}", machine.depth() - 1)),
    );
    lines.join("\n")
}

pub fn frame(debugger: &Debugger) -> String {
    format!(
        "{}\n{}",
        frame_row(debugger.machine(), debugger.frame(), true)
            .join("  ")
            .trim_end(),
        excerpt(debugger.place())
    )
}

fn frame_row(machine: &dyn Machine, index: usize, is_selected: bool) -> Vec<String> {
    let frame = machine.frame(index);
    vec![
        format!(
            "{} #{}",
            if is_selected { '>' } else { ' ' },
            machine.depth() - 1 - index
        ),
        signature(machine, index, ARGUMENT_LENGTH),
        frame.kind.word().into(),
        if index == 0 {
            String::new()
        } else {
            frame.call.place().to_string()
        },
    ]
}

/// The place, and the line that it is on.
pub(super) fn excerpt(at: Span<'_>) -> String {
    let (place, text) = (at.place(), at.buffer.text());
    let line = at.buffer.line_range(place.line);
    let start = text
        .floor_char_boundary(at.start.saturating_sub(BEFORE))
        .clamp(line.start, line.end);
    let end = text.floor_char_boundary(start + EXCERPT).min(line.end);
    let cut = |is_cut: bool| if is_cut { "…" } else { "" };
    format!(
        "  {place}  {}{}{}",
        cut(start > line.start),
        clip(text[start..end].trim(), EXCERPT),
        cut(end < line.end)
    )
}
