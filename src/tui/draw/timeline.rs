//! The header: what is being debugged, why it stands still, and the depth of the stack over the run.

use ratatui::layout::{Position, Rect};

use super::canvas::{Canvas, after, last};
use crate::debugger::{Reason, Request};
use crate::source::clip;
use crate::tui::app::App;
use crate::tui::theme::Role;

const HEIGHTS: [&str; 8] = ["▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];
/// Cells after the timeline, for the furthest step.
const END_WIDTH: usize = 5;

fn end_label(app: &App) -> String {
    let recording = app.debugger.view();
    // The mark says that the run goes on beyond what has been seen of it.
    let label = format!(
        " {}{} ",
        recording.furthest(),
        if recording.is_end_known() { "" } else { "+" }
    );
    format!("{label:END_WIDTH$}")
}

fn bar_area(app: &App) -> Rect {
    let header = app.areas.header;
    let width = header.width / 4;
    Rect {
        width: if header.width < 60 { 0 } else { width },
        ..last(header, usize::from(width) + end_label(app).len())
    }
}

/// The first step that a cell of the bar stands for. The last cell is the furthest step.
fn step_of(cell: u16, cells: u16, furthest: u64) -> u64 {
    (u128::from(furthest) * u128::from(cell) / u128::from(cells.max(2) - 1)) as u64
}

pub fn step_at(app: &App, point: Position) -> Option<u64> {
    let bar = bar_area(app);
    bar.contains(point)
        .then(|| step_of(point.x - bar.x, bar.width, app.debugger.view().furthest()))
}

pub fn draw(canvas: &mut Canvas<'_>, app: &App) {
    let (debugger, header, bar) = (&app.debugger, app.areas.header, bar_area(app));
    let recording = debugger.view();
    canvas.tint(header, Role::Header);
    let step = debugger.move_progress().unwrap_or(recording.step());
    let label = format!(" step {step} ");
    let before_bar = if bar.is_empty() {
        header
    } else {
        Rect {
            width: bar.x - header.x,
            ..header
        }
    };
    canvas.write(last(before_bar, label.len()), &label, Role::Header);
    let (status, role) = match (debugger.request(), &debugger.view().stop().reason) {
        (Some(Request::Line), _) => ("waiting for input".into(), Role::Notice),
        (Some(Request::Permission(_)), _) => ("asking permission".into(), Role::Notice),
        _ if debugger.is_moving() => ("running…".into(), Role::Notice),
        (_, reason @ (Reason::Error | Reason::Limit | Reason::Loop(_))) => {
            (crate::repl::report::stop::reason_label(reason), Role::Error)
        }
        (_, Reason::Step) => ("stopped".into(), Role::Event),
        (_, reason) => (crate::repl::report::stop::reason_label(reason), Role::Event),
    };
    let room = Rect {
        width: before_bar.width.saturating_sub(label.len() as u16),
        ..before_bar
    };
    let name_room = usize::from(room.width)
        .saturating_sub(status.chars().count() + recording.language().title.len() + 7);
    let name = clip(
        &debugger.view().main_file().buffer.short_name(),
        name_room.max(8),
    );
    let rest = canvas.write(
        room,
        &format!(" {name} · {} · ", recording.language().title),
        Role::Header,
    );
    canvas.write(rest, &status, role);
    if !bar.is_empty() {
        draw_bar(canvas, app, bar, step);
        canvas.write(
            after(header, usize::from(bar.right() - header.x)),
            &end_label(app),
            Role::Muted,
        );
    }
}

fn draw_bar(canvas: &mut Canvas<'_>, app: &App, bar: Rect, step: u64) {
    let recording = app.debugger.view();
    let first_of = |cell: u16| step_of(cell, bar.width, recording.furthest());
    let deepest = recording.timeline().deepest(0, recording.furthest()).max(1);
    let present = if step == 0 {
        0
    } else {
        (0..bar.width)
            .rfind(|&cell| first_of(cell) <= step)
            .unwrap_or(0)
    };
    for cell in 0..bar.width {
        let depth = recording
            .timeline()
            .deepest(first_of(cell), first_of(cell + 1).saturating_sub(1));
        let height = HEIGHTS[(depth * (HEIGHTS.len() - 1)).div_ceil(deepest)];
        let (symbol, role) = match cell.cmp(&present) {
            std::cmp::Ordering::Less => (height, Role::Bar),
            std::cmp::Ordering::Equal => ("●", Role::Pointer),
            std::cmp::Ordering::Greater => (height, Role::Border),
        };
        canvas.write(after(bar, cell.into()), symbol, role);
    }
}
