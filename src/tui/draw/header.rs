//! The header: what is being debugged, why it has stopped, and the depth of the stack over the run.

use std::cmp::Ordering;

use ratatui::layout::Rect;

use super::canvas::{Canvas, after, last};
use crate::debugger::{Debugger, Reason, Request, View};
use crate::repl::report::stop::reason_label;
use crate::source::clip;
use crate::tui::model::Model;
use crate::tui::theme::Role;
use crate::tui::timeline::Timeline;

const HEIGHTS: [&str; 8] = ["▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];
const MIN_NAME_LENGTH: usize = 8;

pub fn draw(canvas: &mut Canvas<'_>, header: Rect, model: &Model) {
    let view = model.view();
    let (timeline, mut room) = (Timeline::new(header, view), header);
    let step = model.debugger.move_progress().unwrap_or(view.step());
    canvas.tint(header, Role::Header);
    if !timeline.area.is_empty() {
        draw_timeline(canvas, &timeline, view, step);
        let end = after(header, (timeline.area.right() - header.x).into());
        canvas.write(end, &timeline.label, Role::Muted);
        room.width = timeline.area.x - header.x;
    }
    let label = format!(" step {step} ");
    canvas.write(last(room, label.len()), &label, Role::Header);
    room.width = room.width.saturating_sub(label.len() as u16);

    let ((status, role), language) = (status(&model.debugger), view.language().title);
    let taken = format!("  · {language} · {status}").chars().count();
    let length = usize::from(room.width).saturating_sub(taken);
    let name = clip(
        &view.main_file().buffer.short_name(),
        length.max(MIN_NAME_LENGTH),
    );
    let rest = canvas.write(room, &format!(" {name} · {language} · "), Role::Header);
    canvas.write(rest, &status, role);
}

fn status(debugger: &Debugger) -> (String, Role) {
    match (debugger.request(), &debugger.view().stop().reason) {
        (Some(Request::Line), _) => ("waiting for input".into(), Role::Notice),
        (Some(Request::Permission(_)), _) => ("asking permission".into(), Role::Notice),
        _ if debugger.is_moving() => ("running…".into(), Role::Notice),
        (_, Reason::Step) => ("stopped".into(), Role::Event),
        (_, reason @ (Reason::Error | Reason::Limit | Reason::Loop(_))) => {
            (reason_label(reason), Role::Error)
        }
        (_, reason @ Reason::Warning(_)) => (reason_label(reason), Role::Notice),
        (_, reason) => (reason_label(reason), Role::Event),
    }
}

fn draw_timeline(canvas: &mut Canvas<'_>, timeline: &Timeline, view: View<'_>, step: u64) {
    let (cells, depths) = (0..timeline.area.width, view.timeline());
    let deepest = depths.deepest(0, view.furthest()).max(1);
    let is_reached = |&cell: &u16| step > 0 && timeline.step_of(cell) <= step;
    let present = cells.clone().rfind(is_reached).unwrap_or(0);
    for cell in cells {
        let end = timeline.step_of(cell + 1).saturating_sub(1);
        let depth = depths.deepest(timeline.step_of(cell), end);
        let height = HEIGHTS[(depth * (HEIGHTS.len() - 1)).div_ceil(deepest)];
        let (symbol, role) = match cell.cmp(&present) {
            Ordering::Less => (height, Role::Bar),
            Ordering::Equal => ("●", Role::Pointer),
            Ordering::Greater => (height, Role::Border),
        };
        canvas.write(after(timeline.area, cell.into()), symbol, role);
    }
}
