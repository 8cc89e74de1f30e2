//! What the source has printed, in its colours, with the errors where they happened.

use std::borrow::Cow;

use super::output::why;
use super::{Effect, Pane, Position, Row, Verb, Window};
use crate::debugger::Debugger;
use crate::engine::Diagnostic;
use crate::tui::cells;
use crate::tui::theme::Role;

#[derive(Default)]
pub struct Console {
    /// The row of each error.
    error_rows: Vec<usize>,
}

enum Entry<'a> {
    Line(usize),
    Error(&'a Diagnostic),
}

impl Console {
    fn entry<'a>(&self, debugger: &'a Debugger, row: usize) -> Entry<'a> {
        let before = self.error_rows.partition_point(|&own| own < row);
        match debugger.recording().errors().get(before) {
            Some((_, error)) if self.error_rows.get(before) == Some(&row) => Entry::Error(error),
            _ => Entry::Line(row - before),
        }
    }
}

impl Pane for Console {
    fn title(&self) -> Cow<'_, str> {
        "Console".into()
    }

    fn refresh(&mut self, debugger: &mut Debugger, _width: usize) -> Option<Position> {
        let recording = debugger.recording();
        let lines_before =
            recording.errors().iter().map(|(printed, _)| recording.journal.console.up_to(*printed).count());
        self.error_rows = lines_before.enumerate().map(|(errors, lines)| errors + lines).collect();
        Some(Position::row(usize::MAX))
    }

    fn count(&self, debugger: &Debugger) -> usize {
        debugger.recording().console().count() + self.error_rows.len()
    }

    fn row<'a>(&'a self, debugger: &'a Debugger, index: usize, window: Window) -> Row<'a> {
        let (lines, colours) = (debugger.recording().console(), &debugger.recording().journal.colours);
        let line = match self.entry(debugger, index) {
            Entry::Line(line) => lines.range(line),
            Entry::Error(error) => {
                let row = Row::default().gutter("✗", Role::Error).then(&format!(" {}", error.headline()), Role::Error);
                return row.aside(super::stack::short_place(error.at.span()));
            }
        };
        let mut row = Row::of(&lines.text[line.clone()]).gutter(" ", Role::Text);
        let seen = cells::window(&row.text, window.left, window.width);
        let first = colours.partition_point(|&(start, _)| start <= line.start + seen.start).saturating_sub(1);
        for (at, &(start, colour)) in colours.iter().enumerate().skip(first) {
            if start >= line.start + seen.end {
                break;
            }
            let end = colours.get(at + 1).map_or(line.end, |&(next, _)| next.min(line.end));
            colour.into_iter().for_each(|colour| row.mark(&line, start..end, colour.into()));
        }
        row
    }

    fn placeholder(&self) -> &str {
        "Nothing is printed yet."
    }

    fn has_columns(&self) -> bool {
        true
    }

    fn hints(&self) -> &[(Verb, &'static str)] {
        &[(Verb::Why, "why"), (Verb::Open, "open")]
    }

    fn respond(&mut self, verb: Verb, at: Position, debugger: &Debugger) -> Option<Effect> {
        match (verb, self.entry(debugger, at.row)) {
            (Verb::Why | Verb::Open | Verb::Click, Entry::Line(row)) => {
                Some(why("console", debugger.recording().console(), Position { row, ..at }))
            }
            (Verb::Open | Verb::View, Entry::Error(error)) => {
                Some(Effect::View { title: "Error".into(), text: error.render(false) })
            }
            (Verb::Why | Verb::Click, Entry::Error(error)) => Some(Effect::Show(error.at.clone())),
            _ => None,
        }
    }
}
