//! A text shown whole, wrapped, over the other panes: a value, a reply, an error, the help.

use std::borrow::Cow;
use std::ops::Range;

use super::{Demand, Pane, Position, Row, Window};
use crate::tui::cells;
use crate::tui::model::Model;
use crate::tui::theme::Role;

/// A longer text scrolls sideways, since wrapping it would take a noticeable time.
const MAX_WRAPPED: usize = 4 << 20;

pub struct Viewer {
    title: String,
    text: String,
    /// Whether the lines that are not indented are headings.
    has_headings: bool,
    width: Option<usize>,
    rows: Vec<Range<usize>>,
}

impl Viewer {
    pub fn new(title: String, text: String) -> Self {
        Self {
            title,
            text,
            has_headings: false,
            width: None,
            rows: Vec::new(),
        }
    }

    pub fn with_headings(self) -> Self {
        Self {
            has_headings: true,
            ..self
        }
    }
}

impl Pane for Viewer {
    fn title(&self) -> Cow<'_, str> {
        self.title.as_str().into()
    }

    fn update(&mut self, _model: &Model, Demand { width, .. }: Demand) -> Option<Position> {
        if self.width.replace(width) == Some(width) || self.text.is_empty() {
            return None;
        }
        self.rows = if self.text.len() <= MAX_WRAPPED {
            cells::wrap(&self.text, width.saturating_sub(1))
        } else {
            let ends = memchr::memchr_iter(b'\n', self.text.as_bytes()).chain([self.text.len()]);
            ends.scan(0, |start, end| Some(std::mem::replace(start, end + 1)..end))
                .collect()
        };
        None
    }

    fn count(&self, _model: &Model) -> usize {
        self.rows.len()
    }

    fn row<'a>(&'a self, _model: &'a Model, index: usize, _window: Window) -> Row<'a> {
        let range = self.rows[index].clone();
        let is_line_start = range.start == 0 || self.text[..range.start].ends_with('\n');
        let mut row = Row::of(&self.text[range]).gutter(" ", Role::Text);
        if self.has_headings && is_line_start {
            match row.text.strip_prefix("  ") {
                Some(entry) => row
                    .marks
                    .push((0..2 + entry.find("  ").unwrap_or(0), Role::Key)),
                None => row.marks.push((0..row.text.len(), Role::Event)),
            }
        }
        row
    }

    fn has_cursor(&self) -> bool {
        false
    }

    fn placeholder(&self) -> &str {
        "This text is empty."
    }
}
