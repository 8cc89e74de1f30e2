//! The user's place in the source and in the output, carried over a reload.

use super::layout::PaneId;
use super::model::Model;
use super::panel::Mark;
use super::panes::Place;
use super::workspace::Workspace;
use crate::debugger::analysis::Change;
use crate::debugger::{Reason, View, line_after_edit};
use crate::source::Text;

pub struct Bookmark {
    /// That of the debugger before the reload.
    generation: usize,
    source: Option<Mark>,
    output: Option<Mark>,
    /// Whether `source` is still a place in the old file.
    is_source_old: bool,
}

impl Bookmark {
    pub fn new(workspace: &Workspace, model: &Model) -> Self {
        Self {
            generation: model.debugger.generation(),
            source: workspace.panel(PaneId::Source).mark(model),
            output: workspace.panel(PaneId::Output).mark(model),
            is_source_old: true,
        }
    }

    /// Puts the cursors back as well as can be done yet: the new run may still have to read the
    /// file, and to finish its output. Returns whether there is more to do later.
    pub fn restore(&mut self, workspace: &mut Workspace, model: &Model) -> bool {
        if model.debugger.generation() == self.generation || model.is_busy() {
            return model.is_busy();
        }
        // A breakpoint or an error matters more than where the user was.
        if !matches!(model.view().stop().reason, Reason::Start | Reason::End) {
            self.source = None;
        }
        if let Some(mark) = &mut self.source {
            if self.is_source_old
                && let Place::Source(old) = &mark.place
                && let Some(new) = place_after_edit(old, model.view())
            {
                (mark.place, self.is_source_old) = (Place::Source(new), false);
            }
            if !self.is_source_old {
                let panel = workspace.panel_mut(PaneId::Source);
                panel.restore(mark.clone(), model);
            }
        }
        let changes = model.annotations.changes();
        if let Some(mut mark) = self.output.clone() {
            if let Place::Output(position) = &mut mark.place {
                position.line = row_after(changes.unwrap_or_default(), position.line - 1) + 1;
            }
            workspace.panel_mut(PaneId::Output).restore(mark, model);
        }
        changes.is_none()
    }
}

fn place_after_edit(old: &Text, view: View<'_>) -> Option<Text> {
    let mut files = view.files();
    let new = files.find(|file| file.buffer().name() == old.buffer().name())?;
    let (place, buffer) = (old.span().place(), new.buffer());
    let line = line_after_edit(place.line, old.buffer().text(), buffer.text());
    let row = line.saturating_sub(buffer.first_line());
    let offset = buffer.lines().offset(row, place.column - 1);
    Some(new.text_at(offset..offset))
}

/// The row of the new output that corresponds to a row of the old.
fn row_after(changes: &[Change], row: usize) -> usize {
    match changes.iter().rfind(|change| change.old.start <= row) {
        Some(Change { old, new }) if row >= old.end => new.end + (row - old.end),
        Some(Change { old, new }) => new.start + (row - old.start).min(new.len().saturating_sub(1)),
        None => row,
    }
}
