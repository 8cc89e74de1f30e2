//! The expansion so far, and below it the text that is still being collected.

use std::borrow::Cow;
use std::ops::Range;

use super::{Effect, Pane, Position, Row, Verb, Window};
use crate::debugger::Debugger;
use crate::engine::Collected;
use crate::source::{Lines, clip};
use crate::tui::theme::Role;

const COLLECTED_ROWS: usize = 3;
const COLLECTED_LENGTH: usize = 200;

#[derive(Default)]
pub struct Output {
    /// The outermost first.
    collected: Vec<Collected>,
}

/// The command that asks why the character under the cursor is there. `shown` is what the cursor's row shows of the text.
pub(super) fn why(channel: &str, lines: Lines<'_>, shown: Range<usize>, at: Position) -> Effect {
    let offset = lines
        .text
        .floor_char_boundary(shown.start + at.byte.min(shown.len().saturating_sub(1)));
    Effect::Command(format!(
        "why {channel} {}:{}",
        lines.row_of(offset) + 1,
        lines.column_of(offset) + 1
    ))
}

impl Pane for Output {
    fn title(&self) -> Cow<'_, str> {
        "Output".into()
    }

    fn refresh(&mut self, debugger: &mut Debugger, _width: usize) -> Option<Position> {
        self.collected = debugger.view().collected(COLLECTED_ROWS);
        self.collected.reverse();
        let lines = debugger.view().output(crate::engine::Channel::Output);
        let row = self.count(debugger).saturating_sub(1);
        Some(Position {
            row,
            byte: debugger
                .view()
                .new_output()
                .saturating_sub(lines.range(row).start),
        })
    }

    fn count(&self, debugger: &Debugger) -> usize {
        debugger
            .view()
            .output(crate::engine::Channel::Output)
            .count()
            + self.collected.len()
    }

    fn row<'a>(&'a self, debugger: &'a Debugger, index: usize, _window: Window) -> Row<'a> {
        let lines = debugger.view().output(crate::engine::Channel::Output);
        let count = lines.count();
        if let Some(collected) = index
            .checked_sub(count)
            .and_then(|index| self.collected.get(index))
        {
            let row = Row::default()
                .gutter("⋯", Role::Notice)
                .then(&format!(" {}: ", collected.purpose), Role::Muted);
            return row.then(&clip(&collected.text, COLLECTED_LENGTH), Role::Notice);
        }
        let (line, newest) = (
            lines.range(index),
            debugger.view().new_output()..lines.text.len(),
        );
        let mut row = Row::of(&lines.text[line.clone()]);
        row.mark(&line, newest, Role::Changed);
        let sign = if row.marks.is_empty() { " " } else { "+" };
        row.gutter(sign, Role::Pointer)
            .numbered(index + 1, count, Role::Muted)
    }

    fn lines<'a>(&'a self, debugger: &'a Debugger) -> Option<Lines<'a>> {
        Some(debugger.view().output(crate::engine::Channel::Output))
    }

    fn placeholder(&self) -> &str {
        "Nothing is written yet."
    }

    fn has_columns(&self) -> bool {
        true
    }

    fn hints(&self) -> &[(Verb, &'static str)] {
        &[(Verb::Why, "why")]
    }

    fn respond(&mut self, verb: Verb, at: Position, debugger: &Debugger) -> Option<Effect> {
        let lines = debugger.view().output(crate::engine::Channel::Output);
        match (verb, at.row.checked_sub(lines.count())) {
            (Verb::Open | Verb::View, Some(index)) => {
                self.collected.get(index).map(|open| Effect::View {
                    title: open.purpose.clone(),
                    text: open.text.clone(),
                })
            }
            (Verb::Why | Verb::Open | Verb::Click, None) => {
                Some(why("output", lines, lines.range(at.row), at))
            }
            _ => None,
        }
    }
}
