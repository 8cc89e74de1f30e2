//! What the source has printed so far, in its colours, with the errors and the lines of input.

use std::borrow::Cow;
use std::ops::Range;

use super::output::mark_link;
use super::row::short_place;
use super::text_rows::position_at;
use super::{Effect, Pane, Position, Row, Verb, Window};
use crate::debugger::analysis::OutputPosition;
use crate::debugger::{ConsoleEntry, View};
use crate::engine::Channel;
use crate::source::Lines;
use crate::tui::cells;
use crate::tui::link::Anchor;
use crate::tui::model::Model;
use crate::tui::theme::Role;

/// Each entry has a row of its own, and so cuts the text into sections.
#[derive(Default)]
pub struct Console {
    sections: Vec<Section>,
}

/// The text before an entry, or after the last.
struct Section {
    bytes: Range<usize>,
    rows: Range<usize>,
}

enum Content<'a> {
    Text(Range<usize>),
    Entry(&'a ConsoleEntry),
}

impl Console {
    /// During a move, the rows may be older than the text.
    fn content<'a>(&self, view: View<'a>, row: usize) -> Option<Content<'a>> {
        let index = self.sections.partition_point(|it| it.rows.end < row);
        let (section, lines) = (self.sections.get(index)?, view.output(Channel::Console));
        if row == section.rows.end {
            return Some(Content::Entry(&view.console_entries().get(index)?.1));
        }
        let line = lines.range(lines.row_of(section.bytes.start) + row - section.rows.start);
        let shown = line.start.max(section.bytes.start)..line.end.min(section.bytes.end);
        lines.text.get(shown.clone()).map(|_| Content::Text(shown))
    }

    fn output_position(&self, view: View<'_>, at: Position) -> Option<OutputPosition> {
        let Content::Text(shown) = self.content(view, at.row)? else {
            return None;
        };
        let lines = view.output(Channel::Console);
        let offset = shown.start + at.byte.min(shown.len().saturating_sub(1));
        let offset = lines.text.floor_char_boundary(offset);
        Some(position_at(Channel::Console, lines, offset))
    }
}

fn text_row<'a>(model: &'a Model, shown: &Range<usize>, window: Window) -> Row<'a> {
    let view = model.view();
    let (lines, colours) = (view.output(Channel::Console), view.console_colours());
    let mut row = Row::of(&lines.text[shown.clone()]);
    let seen = cells::window(&row.text, window.left, window.width);
    let begun = colours.partition_point(|&(start, _)| start <= shown.start + seen.start);
    let changes = colours.iter().enumerate().skip(begun.saturating_sub(1));
    for (at, &(start, colour)) in changes.take_while(|(_, own)| own.0 < shown.start + seen.end) {
        let end = colours.get(at + 1).map_or(shown.end, |next| next.0);
        if let Some(colour) = colour {
            row.mark(shown, start..end.min(shown.end), colour.into());
        }
    }
    let is_linked = mark_link(&mut row, shown, Channel::Console, model, window);
    row.gutter(if is_linked { "»" } else { " " }, Role::Pointer)
}

fn row_count(lines: Lines<'_>, bytes: &Range<usize>) -> usize {
    if bytes.is_empty() {
        0
    } else {
        lines.row_of(bytes.end - 1) - lines.row_of(bytes.start) + 1
    }
}

impl Pane for Console {
    fn title(&self) -> Cow<'_, str> {
        "Console".into()
    }

    fn refresh(&mut self, model: &Model) -> Option<Position> {
        let lines = model.view().output(Channel::Console);
        let (mut start, mut row) = (0, 0);
        let entries = model.view().console_entries().iter();
        let ends = entries.map(|(end, _)| *end).chain([lines.text.len()]);
        let section = |end: usize| {
            let bytes = std::mem::replace(&mut start, end)..end;
            let rows = row..row + row_count(lines, &bytes);
            row = rows.end + 1;
            Section { bytes, rows }
        };
        self.sections = ends.map(section).collect();
        Some(Position::row(usize::MAX))
    }

    fn count(&self, _model: &Model) -> usize {
        self.sections.last().map_or(0, |last| last.rows.end)
    }

    fn row<'a>(&'a self, model: &'a Model, index: usize, window: Window) -> Row<'a> {
        match self.content(model.view(), index) {
            Some(Content::Text(shown)) => text_row(model, &shown, window),
            Some(Content::Entry(ConsoleEntry::Input(line))) => {
                Row::of(line).gutter(" › ", Role::Key)
            }
            Some(Content::Entry(ConsoleEntry::Error(error))) => Row::default()
                .gutter("✗ ", Role::Error)
                .then(&error.headline(), Role::Error)
                .label(short_place(error.at.span())),
            None => Row::default(),
        }
    }

    fn placeholder(&self) -> &str {
        "Nothing is printed yet."
    }

    fn has_columns(&self) -> bool {
        true
    }

    fn hints(&self) -> &[(Verb, &'static str)] {
        &[(Verb::Origin, "origin"), (Verb::Open, "open")]
    }

    fn respond(&mut self, verb: Verb, at: Position, model: &Model) -> Option<Effect> {
        let view = model.view();
        let Content::Entry(ConsoleEntry::Error(error)) = self.content(view, at.row)? else {
            return Effect::for_output(verb, self.output_position(view, at)?);
        };
        match verb {
            Verb::Open | Verb::View => Some(Effect::view("Error", error.render(false))),
            Verb::Why | Verb::Origin | Verb::Click => Some(Effect::Show(error.at.clone())),
            _ => None,
        }
    }

    fn anchor(&self, at: Position, model: &Model) -> Option<Anchor> {
        self.output_position(model.view(), at).map(Anchor::Output)
    }
}
