//! Moves the cursors along the link between source and output, and from change to change.

use std::ops::Range;

use super::layout::PaneId;
use super::link::{Anchor, first_users_hop};
use super::model::Model;
use super::panes::{Place, offset_of, position_at};
use super::workspace::Workspace;
use crate::debugger::analysis::OutputPosition;
use crate::engine::Channel;

/// Blanks at the start of a place that the cursor skips.
const MAX_BLANKS: usize = 256;

/// Brings the other end of a link into view, once it has been found.
pub fn show_other_end(workspace: &mut Workspace, model: &Model) {
    if let Some(origin) = model.link.origin() {
        let own = first_users_hop(origin, model.view()).map(|(_, at)| at);
        let own = own.filter(|_| !model.debugger.options().shows_library);
        if let Some(at) = own.or(origin.links.first().map(|link| &link.at))
            && workspace.focus().channel().is_some()
        {
            let place = Place::Source(at.text_at(at.range().start..at.range().start));
            workspace.panel_mut(PaneId::Source).show(place, model);
        }
        return;
    }
    let channel = linked_channel(workspace, model);
    let cursor = cursor_in(channel, workspace, model);
    let places = model.link.places(channel);
    let next = places.partition_point(|place| place.end <= cursor);
    let candidates = places[next.saturating_sub(1)..].iter().take(2);
    let distance = |it: &&Range<usize>| cursor.abs_diff(cursor.clamp(it.start, it.end - 1));
    if let Some(nearest) = candidates.min_by_key(distance) {
        show_place(channel, nearest, workspace, model);
    }
}

/// Goes to the next or the previous place in the output that the line under the source's cursor
/// produces. The first use only finds them.
pub fn go_to_output(
    is_forward: bool,
    workspace: &mut Workspace,
    model: &mut Model,
) -> Result<(), String> {
    let Some(Anchor::Source(line)) = model.link.anchor() else {
        let source = workspace.panel(PaneId::Source);
        let anchor = source.pane.anchor(source.viewport.cursor, model);
        let anchor = anchor.ok_or("A macro built this text, so it has no source line.")?;
        model.set_anchor(Some(anchor));
        return Ok(());
    };
    let channel = linked_channel(workspace, model);
    let (places, cursor) = (
        model.link.places(channel),
        cursor_in(channel, workspace, model),
    );
    let place = match is_forward {
        true => (places.iter().find(|place| place.start > cursor)).or(places.first()),
        false => (places.iter().rfind(|place| place.end <= cursor)).or(places.last()),
    };
    match place {
        Some(place) => {
            workspace.reveal(PaneId::of_channel(channel));
            show_place(channel, place, workspace, model);
        }
        None if model.link.is_pending() => {}
        None => return Err(format!("Line {} produces no output.", line.line)),
    }
    Ok(())
}

/// Goes to the next or the previous place where the last reload changed the output.
pub fn go_to_change(
    is_forward: bool,
    workspace: &mut Workspace,
    model: &Model,
) -> Result<(), String> {
    let changes = model.annotations.changes();
    let changes = changes.ok_or("There are no changes to show before an edit and a rerun.")?;
    let lines = model.view().whole_output(Channel::Output);
    let cursor = lines.row_of(cursor_in(Channel::Output, workspace, model));
    let last = lines.count().saturating_sub(1);
    let rows = || changes.iter().map(|change| change.new.start.min(last));
    let row = match is_forward {
        true => rows().find(|&row| row > cursor).or(rows().next()),
        false => rows().rfind(|&row| row < cursor).or(rows().next_back()),
    };
    let position = OutputPosition {
        channel: Channel::Output,
        line: row.ok_or("The output has not changed.")? + 1,
        column: None,
    };
    workspace.set_focus(PaneId::Output);
    workspace.active().show(Place::Output(position), model);
    Ok(())
}

/// What the last reload did to the output, once that is known.
pub fn change_summary(model: &Model) -> Option<String> {
    let (next, diff) = (model.keymap.key("next-change"), model.keymap.key("diff"));
    Some(match model.annotations.changes()?.len() {
        0 => "The output has not changed.".into(),
        1 => {
            format!("The output has changed in 1 place: {next} goes there, {diff} shows the diff.")
        }
        count => format!(
            "The output has changed in {count} places: {next} goes to each, {diff} shows the diff."
        ),
    })
}

/// The channel in view if the line writes to it, or else the first that it writes to.
fn linked_channel(workspace: &Workspace, model: &Model) -> Channel {
    let channels = || {
        let all = [Channel::Output].into_iter().chain(Channel::STREAMS);
        all.filter(|&channel| !model.link.places(channel).is_empty())
    };
    channels()
        .find(|&channel| workspace.is_visible(PaneId::of_channel(channel)))
        .or(channels().next())
        .unwrap_or(Channel::Output)
}

fn cursor_in(channel: Channel, workspace: &Workspace, model: &Model) -> usize {
    let mark = workspace.panel(PaneId::of_channel(channel)).mark(model);
    match mark.map(|mark| mark.place) {
        Some(Place::Output(at)) => offset_of(at, model.view().whole_output(channel)).unwrap_or(0),
        _ => 0,
    }
}

fn show_place(channel: Channel, bytes: &Range<usize>, workspace: &mut Workspace, model: &Model) {
    let lines = model.view().whole_output(channel);
    let mut start = lines.text.as_bytes()[bytes.clone()].iter().take(MAX_BLANKS);
    let offset = bytes.start + start.position(|it| !it.is_ascii_whitespace()).unwrap_or(0);
    let place = Place::Output(position_at(channel, lines, offset));
    let panel = workspace.panel_mut(PaneId::of_channel(channel));
    panel.show(place, model);
}
