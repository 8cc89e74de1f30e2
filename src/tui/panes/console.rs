//! What the source has printed, in its colours, with the errors and the lines of input where they came.

use std::borrow::Cow;
use std::ops::Range;

use super::output::why;
use super::stack::short_place;
use super::{Effect, Pane, Position, Row, Verb, Window};
use crate::debugger::{ConsoleEntry, Debugger};
use crate::source::Lines;
use crate::tui::cells;
use crate::tui::theme::Role;

/// Each aside has a row of its own, and so cuts the text into passages.
#[derive(Default)]
pub struct Console {
    passages: Vec<Passage>,
}

/// The text before an aside, or after the last.
struct Passage {
    bytes: Range<usize>,
    rows: Range<usize>,
}

enum Entry<'a> {
    Text(Range<usize>),
    ConsoleEntry(&'a ConsoleEntry),
}

impl Console {
    /// While the run goes on, the rows may be older than the text.
    fn entry<'a>(&self, debugger: &'a Debugger, row: usize) -> Option<Entry<'a>> {
        let index = self
            .passages
            .partition_point(|passage| passage.rows.end < row);
        let (passage, lines) = (
            self.passages.get(index)?,
            debugger.view().output(crate::engine::Channel::Console),
        );
        if row == passage.rows.end {
            return debugger
                .view()
                .console_entries()
                .get(index)
                .map(|(_, aside)| Entry::ConsoleEntry(aside));
        }
        let line = lines.range(lines.row_of(passage.bytes.start) + row - passage.rows.start);
        let shown = line.start.max(passage.bytes.start)..line.end.min(passage.bytes.end);
        lines.text.get(shown.clone()).map(|_| Entry::Text(shown))
    }
}

fn coloured<'a>(debugger: &'a Debugger, shown: &Range<usize>, window: Window) -> Row<'a> {
    let (lines, colours) = (
        debugger.view().output(crate::engine::Channel::Console),
        debugger.view().console_colours(),
    );
    let mut row = Row::of(&lines.text[shown.clone()]).gutter(" ", Role::Text);
    let seen = cells::window(&row.text, window.left, window.width);
    let first = colours
        .partition_point(|&(start, _)| start <= shown.start + seen.start)
        .saturating_sub(1);
    for (at, &(start, colour)) in colours
        .iter()
        .enumerate()
        .skip(first)
        .take_while(|(_, change)| change.0 < shown.start + seen.end)
    {
        if let Some(colour) = colour {
            row.mark(
                shown,
                start
                    ..colours
                        .get(at + 1)
                        .map_or(shown.end, |next| next.0.min(shown.end)),
                colour.into(),
            );
        }
    }
    row
}

fn rows_of(lines: Lines<'_>, bytes: &Range<usize>) -> usize {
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

    fn refresh(&mut self, debugger: &mut Debugger, _width: usize) -> Option<Position> {
        let lines = debugger.view().output(crate::engine::Channel::Console);
        let (mut start, mut row) = (0, 0);
        let ends = debugger
            .view()
            .console_entries()
            .iter()
            .map(|(printed, _)| *printed)
            .chain([lines.text.len()]);
        let passage = |end: usize| {
            let bytes = std::mem::replace(&mut start, end)..end;
            let rows = row..row + rows_of(lines, &bytes);
            row = rows.end + 1;
            Passage { bytes, rows }
        };
        self.passages = ends.map(passage).collect();
        Some(Position::row(usize::MAX))
    }

    fn count(&self, _debugger: &Debugger) -> usize {
        self.passages.last().map_or(0, |last| last.rows.end)
    }

    fn row<'a>(&'a self, debugger: &'a Debugger, index: usize, window: Window) -> Row<'a> {
        match self.entry(debugger, index) {
            Some(Entry::Text(shown)) => coloured(debugger, &shown, window),
            Some(Entry::ConsoleEntry(ConsoleEntry::Input(line))) => {
                Row::of(line).gutter(" › ", Role::Key)
            }
            Some(Entry::ConsoleEntry(ConsoleEntry::Error(error))) => Row::default()
                .gutter("✗ ", Role::Error)
                .then(&error.headline(), Role::Error)
                .aside(short_place(error.at.span())),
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
        &[(Verb::Why, "why"), (Verb::Open, "open")]
    }

    fn respond(&mut self, verb: Verb, at: Position, debugger: &Debugger) -> Option<Effect> {
        match (verb, self.entry(debugger, at.row)?) {
            (Verb::Why | Verb::Open | Verb::Click, Entry::Text(shown)) => Some(why(
                "console",
                debugger.view().output(crate::engine::Channel::Console),
                shown,
                at,
            )),
            (Verb::Open | Verb::View, Entry::ConsoleEntry(ConsoleEntry::Error(error))) => {
                Some(Effect::View {
                    title: "Error".into(),
                    text: error.render(false),
                })
            }
            (Verb::Why | Verb::Click, Entry::ConsoleEntry(ConsoleEntry::Error(error))) => {
                Some(Effect::Show(error.at.clone()))
            }
            _ => None,
        }
    }
}
