//! A pane with its viewport: scrolling, searching and refreshing, which are the same for all panes.

use std::time::{Duration, Instant};

use ratatui::layout::Size;

use super::cells;
use super::keymap::Move;
use super::model::Model;
use super::panes::{Demand, Pane, Place, Row, TextRows, Window};
use super::viewport::{Position, Viewport};
use crate::source::occurrences;

/// Columns by which a list is scrolled sideways.
const SCROLL_COLUMNS: isize = 8;
/// During a move, the pause between two refreshes is this many times as long as a refresh.
const THROTTLE_FACTOR: u32 = 30;
/// A refresh that is quicker than this is not throttled.
const QUICK_REFRESH: Duration = Duration::from_micros(200);

pub struct Panel {
    pub pane: Box<dyn Pane>,
    pub viewport: Viewport,
    /// What was last searched for.
    pub needle: String,
    /// The revision of the model for which the pane was refreshed.
    revision: Option<u64>,
    throttled_until: Option<Instant>,
    /// Where the cursor stays, instead of following the run, until the queued commands are done.
    pinned: Option<Mark>,
}

/// A place, and the number of rows in view above it if that is to be kept.
#[derive(Clone)]
pub struct Mark {
    pub place: Place,
    pub rows_above: Option<usize>,
}

impl Panel {
    pub fn new(pane: Box<dyn Pane>) -> Self {
        Self {
            pane,
            viewport: Viewport::default(),
            needle: String::new(),
            revision: None,
            throttled_until: None,
            pinned: None,
        }
    }

    /// Brings the pane and its viewport up to date, for drawing at this size.
    pub fn prepare(&mut self, model: &Model, size: Size) {
        let started = Instant::now();
        let is_throttled =
            model.debugger.is_moving() && self.throttled_until.is_some_and(|until| started < until);
        if self.revision != Some(model.revision) && !is_throttled {
            self.revision = Some(model.revision);
            if let Some(cursor) = self.pane.refresh(model) {
                self.viewport.go_to(cursor);
            }
            let took = started.elapsed();
            self.throttled_until = (took > QUICK_REFRESH).then(|| started + took * THROTTLE_FACTOR);
        }
        self.viewport.resize(size);
        self.apply_pin(model);
        self.pinned.take_if(|_| !model.is_busy());
        self.settle(model);
    }

    /// Where the cursor is, in terms that outlast the pane's rows.
    pub fn mark(&self, model: &Model) -> Option<Mark> {
        let Viewport { cursor, top, .. } = self.viewport;
        Some(Mark {
            place: self.pane.place(cursor, model)?,
            rows_above: Some(cursor.row.saturating_sub(top)),
        })
    }

    /// Moves the cursor to a place, and keeps it there through the commands that are queued.
    pub fn show(&mut self, place: Place, model: &Model) {
        let rows_above = None;
        self.restore(Mark { place, rows_above }, model);
    }

    pub fn restore(&mut self, mark: Mark, model: &Model) {
        self.pinned = Some(mark);
        self.apply_pin(model);
    }

    /// The line counts from 1.
    pub fn go_to_line(&mut self, line: usize, model: &Model) {
        let index = line.saturating_sub(1);
        let row = self.pane.text(model).map_or(index, |rows| {
            rows.row(index.min(rows.lines.count().saturating_sub(1)))
        });
        self.viewport.go_to(Position::row(row));
        self.settle(model);
    }

    fn apply_pin(&mut self, model: &Model) {
        if let Some(mark) = &self.pinned
            && let Some(cursor) = self.pane.show(&mark.place, model)
        {
            self.viewport.go_to(cursor);
            if let Some(rows) = mark.rows_above {
                self.viewport.top = cursor.row.saturating_sub(rows);
            }
        }
    }

    /// Lets the pane fill the viewport, and keeps the viewport within the pane.
    fn settle(&mut self, model: &Model) {
        let Viewport {
            top, cursor, size, ..
        } = self.viewport;
        let (width, height) = (usize::from(size.width), usize::from(size.height));
        let rows = top.max(cursor.row).saturating_add(height + 1);
        if let Some(cursor) = self.pane.update(model, Demand { width, rows }) {
            self.viewport.go_to(cursor);
        }
        let count = self.pane.count(model);
        let has_cursor_moved = self.viewport.settle_rows(count);
        let Viewport { top, cursor, .. } = self.viewport;
        let plain = |row: usize| self.pane.row(model, row, Window::default());
        if has_cursor_moved && count > 0 && (self.pane.has_columns() || cursor.byte > 0) {
            let row = plain(cursor.row);
            let room = width.saturating_sub(row.gutter_width());
            self.viewport.reveal_column(&row.text, room);
        } else if self.viewport.left > 0 {
            let widths = (top..count.min(top + height)).map(|row| cells::width(&plain(row).text));
            let limit = widths.max().unwrap_or(0).saturating_sub(width / 2);
            self.viewport.left = self.viewport.left.min(limit);
        }
    }

    /// A row without its marks, if there is one.
    pub fn plain_row<'a>(&'a self, model: &'a Model, row: usize) -> Option<Row<'a>> {
        (row < self.pane.count(model)).then(|| self.pane.row(model, row, Window::default()))
    }

    pub fn move_cursor(&mut self, motion: Move, model: &Model) {
        self.pinned = None;
        let Viewport { cursor, size, .. } = self.viewport;
        let text = self.plain_row(model, cursor.row).unwrap_or_default().text;
        let last = cells::previous_glyph(&text, text.len());
        let (byte, has_columns) = (cursor.byte.min(last), self.pane.has_columns());
        let byte = match motion {
            Move::Left if has_columns => cells::previous_glyph(&text, byte),
            Move::Right if has_columns => cells::next_glyph(&text, byte).min(last),
            Move::NextWord => cells::next_word(&text, byte).min(last),
            Move::PreviousWord => cells::previous_word(&text, byte),
            Move::LineEnd => last,
            _ => 0,
        };
        let half = |length: u16| isize::try_from(length / 2).unwrap_or(0).max(1);
        let viewport = &mut self.viewport;
        match motion {
            Move::Rows(rows) if !self.pane.has_cursor() => viewport.scroll_by(rows, 0),
            Move::Rows(rows) => viewport.move_by(rows),
            Move::HalfPages(halves) => {
                viewport.scroll_by(halves * half(size.height), 0);
                viewport.cursor.row = cursor.row.saturating_add_signed(halves * half(size.height));
            }
            Move::Top => viewport.go_to(Position::row(0)),
            Move::Bottom => viewport.go_to(Position::row(usize::MAX)),
            Move::Left if !has_columns => viewport.scroll_by(0, -SCROLL_COLUMNS),
            Move::Right if !has_columns => viewport.scroll_by(0, SCROLL_COLUMNS),
            Move::Sideways(halves) => viewport.scroll_by(0, halves * half(size.width)),
            Move::LineStart => (viewport.cursor.byte, viewport.left) = (0, 0),
            Move::Left | Move::Right | Move::NextWord | Move::PreviousWord | Move::LineEnd => {
                viewport.go_to(Position { byte, ..cursor });
            }
        }
        self.settle(model);
    }

    /// Filters the pane by a word, or else searches for it from a position. Returns false if the
    /// search finds nothing.
    pub fn search_from(&mut self, from: Position, word: &str, model: &Model) -> bool {
        self.viewport.go_to(from);
        self.needle = word.into();
        let is_filtered = self.pane.filter(word);
        self.settle(model);
        is_filtered || self.search_again(true, model)
    }

    /// Goes to the next match of the needle, wrapping around. Returns false if there is none.
    pub fn search_again(&mut self, is_forward: bool, model: &Model) -> bool {
        if self.needle.is_empty() {
            return true;
        }
        let found = match self.pane.text(model) {
            Some(rows) => self.find_in_text(&rows, is_forward),
            None => self.find_in_rows(is_forward, model),
        };
        if let Some(found) = found {
            self.viewport.go_to(found);
        }
        self.settle(model);
        found.is_some()
    }

    pub fn end_search(&mut self) {
        self.pane.filter("");
        self.needle.clear();
    }

    fn find_in_text(&self, rows: &TextRows<'_>, is_forward: bool) -> Option<Position> {
        let (text, needle) = (rows.lines.text, self.needle.as_str());
        let cursor = rows.offset(self.viewport.cursor);
        let offset = if is_forward {
            let from = text.ceil_char_boundary(cursor + 1);
            let later = occurrences(&text[from..], needle).next();
            later
                .map(|at| from + at)
                .or_else(|| occurrences(text, needle).next())
        } else {
            let to = text.floor_char_boundary(cursor + needle.len() - 1);
            let earlier = occurrences(&text[..to], needle).next_back();
            earlier.or_else(|| occurrences(text, needle).next_back())
        };
        offset.map(|offset| rows.position(offset))
    }

    fn find_in_rows(&self, is_forward: bool, model: &Model) -> Option<Position> {
        let (count, from) = (self.pane.count(model), self.viewport.cursor.row);
        (1..=count).find_map(|distance| {
            let ahead = if is_forward {
                distance
            } else {
                count - distance
            };
            let row = (from + ahead) % count;
            let text = self.pane.row(model, row, Window::default()).text;
            let byte = occurrences(&text, &self.needle).next()?;
            Some(Position { row, byte })
        })
    }
}
