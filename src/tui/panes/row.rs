//! One row of a pane, before it is laid out in cells.

use std::borrow::Cow;
use std::ops::Range;

use crate::source::{Span, clip};
use crate::tui::cells;
use crate::tui::highlight::Colours;
use crate::tui::theme::Role;

/// The columns that are in view.
#[derive(Debug, Clone, Copy, Default)]
pub struct Window {
    pub left: usize,
    pub width: usize,
}

#[derive(Debug, Clone, Default)]
pub struct Row<'a> {
    /// It stays in place when the text is scrolled.
    pub gutter: Vec<(String, Role)>,
    pub text: Cow<'a, str>,
    pub colours: Colours,
    /// Ranges of the text, the later on top. One byte past its end stands for the line end.
    pub marks: Vec<(Range<usize>, Role)>,
    /// It stands at the right edge, if there is room.
    pub label: String,
}

impl<'a> Row<'a> {
    pub fn of(text: impl Into<Cow<'a, str>>) -> Self {
        Self {
            text: text.into(),
            ..Self::default()
        }
    }

    pub fn gutter(mut self, text: impl Into<String>, role: Role) -> Self {
        self.gutter.push((text.into(), role));
        self
    }

    /// A line number, as wide as the last one.
    pub fn numbered(self, line: usize, last: usize, role: Role) -> Self {
        self.gutter(
            format!("{line:>width$} ", width = last.to_string().len().max(2)),
            role,
        )
    }

    /// Adds text to the end.
    pub fn then(mut self, text: &str, role: Role) -> Self {
        if role != Role::Text {
            self.marks
                .push((self.text.len()..self.text.len() + text.len(), role));
        }
        self.text.to_mut().push_str(text);
        self
    }

    /// Adds blanks up to a column, and at least one.
    pub fn tab_to(self, column: usize) -> Self {
        let blanks = column.saturating_sub(cells::width(&self.text)).max(1);
        self.then(&" ".repeat(blanks), Role::Text)
    }

    pub fn label(self, label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            ..self
        }
    }

    /// Marks the part of `range` that is on this row, and returns whether there is one. Both ranges
    /// are offsets in the text that the row is a line of.
    pub fn mark(&mut self, line: &Range<usize>, range: Range<usize>, role: Role) -> bool {
        let (start, end) = (range.start.max(line.start), range.end.min(line.end + 1));
        // A line end is marked only where there is nothing else to mark.
        let end = if start < line.end {
            end.min(line.end)
        } else {
            end
        };
        if start < end {
            self.marks
                .push((start - line.start..end - line.start, role));
        }
        start < end
    }

    pub fn gutter_width(&self) -> usize {
        self.gutter.iter().map(|(text, _)| cells::width(text)).sum()
    }
}

/// `FILE:LINE`, with no folders.
pub fn short_place(at: Span<'_>) -> String {
    format!("{}:{}", clip(&at.buffer.short_name(), 20), at.line())
}
