//! Where the run is: the stop, the stack, and one frame.

use super::layout::{aligned, excerpt};
use crate::debugger::view::StackRow;
use crate::debugger::{Reason, View};

const ARGUMENT_LENGTH: usize = 40;
/// Rows of a backtrace, unless a number is given.
const MAX_ROWS: usize = 100;

/// The reason in the `state` record.
pub fn reason_word(reason: &Reason) -> &'static str {
    match reason {
        Reason::Start => "start",
        Reason::Step | Reason::Paused | Reason::Why => "step",
        Reason::Breakpoint(_) => "breakpoint",
        Reason::Watch(_) => "watch",
        Reason::Error => "error",
        Reason::Warning(_) => "warning",
        Reason::Loop(_) => "loop",
        Reason::Limit => "limit",
        Reason::Input => "input",
        Reason::End => "end",
    }
}

/// The reason for people.
pub fn reason_label(reason: &Reason) -> String {
    match reason {
        Reason::Paused => "paused".into(),
        Reason::Breakpoint(number) => format!("breakpoint {number}"),
        Reason::Watch(number) => format!("watchpoint {number}"),
        Reason::Loop(diagnosis) if diagnosis.is_proven => "endless loop".into(),
        Reason::Loop(_) => "suspected loop".into(),
        Reason::Why => "why".into(),
        _ => reason_word(reason).into(),
    }
}

pub fn report(view: View<'_>) -> String {
    let (stop, info) = (view.stop(), view.step_info());
    let reason = match stop.reason {
        Reason::Step | Reason::Error => String::new(),
        _ => format!(" ({})", reason_label(&stop.reason)),
    };
    let mut lines = vec![format!("step {}{reason}: {}", info.step, info.description)];
    lines.extend(stop.remarks.iter().map(|remark| format!("  {remark}")));
    let diagnostic = match &stop.reason {
        Reason::Warning(warning) => Some(&**warning),
        _ => info.error.as_ref(),
    };
    match diagnostic {
        Some(diagnostic) => {
            lines.extend(diagnostic.render(false).lines().skip(1).map(String::from))
        }
        None if info.kind.is_none() && matches!(stop.reason, Reason::Start | Reason::End) => {}
        None => lines.push(excerpt(view.place().past_blanks())),
    }
    let related = stop
        .diagnosis()
        .into_iter()
        .flat_map(|diagnosis| &diagnosis.related);
    lines.extend(related.map(|(at, label)| format!("  {}  {label}", at.span().place())));
    lines.join("\n")
}

pub fn backtrace(view: View<'_>, max: Option<usize>) -> String {
    let (rows, max) = (view.stack(), max.unwrap_or(MAX_ROWS));
    let cells = |row: &StackRow| match row {
        StackRow::Frame(number) => {
            let call = view
                .frame(*number)
                .call
                .map(|call| call.place().to_string());
            frame_cells(view, *number).into_iter().chain(call).collect()
        }
        folded => vec![String::new(), folded_frames(folded)],
    };
    let mut lines = aligned(rows.iter().take(max).map(cells));
    if rows.len() > max {
        lines.push(format!("  … and more, out to frame {}", view.depth() - 1));
    }
    lines.join("\n")
}

/// What a row that stands for several frames says.
pub fn folded_frames(row: &StackRow) -> String {
    let count = row.frames().len();
    match row {
        StackRow::Library(_) if count == 1 => "… 1 frame of the library".into(),
        StackRow::Library(_) => format!("… {count} frames of the library"),
        _ => format!("… {count} more frames like these"),
    }
}

/// The selected frame, and the place that it has reached.
pub fn frame(view: View<'_>) -> String {
    format!(
        "{}\n{}",
        frame_cells(view, view.selected()).join("  "),
        excerpt(view.place().past_blanks())
    )
}

fn frame_cells(view: View<'_>, number: usize) -> Vec<String> {
    let frame = view.frame(number);
    vec![
        format!(
            "{} #{number}",
            if number == view.selected() { '>' } else { ' ' }
        ),
        view.signature(number, ARGUMENT_LENGTH),
        frame.part.map_or_else(
            || frame.kind.word().into(),
            |part| format!("{}, in {part}", frame.kind.word()),
        ),
    ]
}
