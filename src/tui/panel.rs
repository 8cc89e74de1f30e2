//! A pane with its view: what scrolling, searching and catching up mean for any pane.

use std::time::{Duration, Instant};

use ratatui::layout::Size;

use super::cells;
use super::keymap::Move;
use super::panes::{Pane, Row, Window};
use super::viewport::{Position, Viewport};
use crate::debugger::Debugger;
use crate::source::{Lines, occurrences};

/// Columns by which a list is scrolled sideways.
const SIDESTEP: isize = 8;
/// While the run goes on, a pane rests this many times as long as its last refresh took.
const REST: u32 = 30;
/// A refresh that is quicker than this needs no rest.
const QUICK: Duration = Duration::from_micros(200);

pub struct Panel {
    pub pane: Box<dyn Pane>,
    pub view: Viewport,
    /// What was last searched for.
    pub needle: String,
    /// The revision of the debugger's state and the width for which the pane was refreshed.
    seen: Option<(u64, u16)>,
    rests_until: Option<Instant>,
}

impl Panel {
    pub fn new(pane: Box<dyn Pane>) -> Self {
        Self {
            pane,
            view: Viewport::default(),
            needle: String::new(),
            seen: None,
            rests_until: None,
        }
    }

    /// Brings the pane and its view up to date, for drawing at this size.
    pub fn prepare(&mut self, debugger: &mut Debugger, revision: u64, size: Size) {
        let is_resting =
            debugger.is_moving() && self.rests_until.is_some_and(|until| Instant::now() < until);
        if self.seen != Some((revision, size.width)) && !is_resting {
            let started = Instant::now();
            let cursor = self.pane.refresh(debugger, size.width.into());
            let has_moved = self
                .seen
                .replace((revision, size.width))
                .is_none_or(|(seen, _)| seen != revision);
            if let Some(cursor) = cursor.filter(|_| has_moved) {
                self.view.go_to(cursor);
            }
            self.rests_until = Some(started.elapsed())
                .filter(|&took| took > QUICK)
                .map(|took| started + took * REST);
        }
        self.view.resize(size);
        self.settle(debugger);
    }

    fn settle(&mut self, debugger: &Debugger) {
        let count = self.pane.count(debugger);
        let has_cursor_led = self.view.settle_rows(count);
        let width = usize::from(self.view.size.width);
        let bare = |row: usize| self.pane.row(debugger, row, Window::default());
        if has_cursor_led && count > 0 && (self.pane.has_columns() || self.view.cursor.byte > 0) {
            let row = bare(self.view.cursor.row);
            self.view
                .reveal_column(&row.text, width.saturating_sub(row.gutter_width()));
        } else if self.view.left > 0 {
            let in_view =
                self.view.top..count.min(self.view.top + usize::from(self.view.size.height));
            let widest = in_view
                .map(|row| cells::width(&bare(row).text))
                .max()
                .unwrap_or(0);
            self.view.left = self.view.left.min(widest.saturating_sub(width / 2));
        }
    }

    /// A row with no marks, if there is one.
    pub fn bare_row<'a>(&'a self, debugger: &'a Debugger, row: usize) -> Option<Row<'a>> {
        (row < self.pane.count(debugger)).then(|| self.pane.row(debugger, row, Window::default()))
    }

    /// With `is_scrolled`, the view moves rather than the cursor.
    pub fn go(&mut self, way: Move, is_scrolled: bool, debugger: &Debugger) {
        let Viewport { cursor, size, .. } = self.view;
        let text = self.bare_row(debugger, cursor.row).unwrap_or_default().text;
        let last = cells::neighbour(&text, text.len(), false);
        let byte = match way {
            Move::Left if self.pane.has_columns() => {
                Some(cells::neighbour(&text, cursor.byte.min(last), false))
            }
            Move::Right if self.pane.has_columns() => {
                Some(cells::neighbour(&text, cursor.byte, true).min(last))
            }
            Move::LineEnd => Some(last),
            _ => None,
        };
        let half = |length: u16| isize::try_from(length / 2).unwrap_or(0).max(1);
        match (way, byte) {
            (_, Some(byte)) => self.view.go_to(Position { byte, ..cursor }),
            (Move::Rows(rows), _) if is_scrolled => self.view.scroll_by(rows, 0),
            (Move::Rows(rows), _) => self.view.move_by(rows),
            (Move::HalfPages(halves), _) => {
                self.view.scroll_by(halves * half(size.height), 0);
                self.view.cursor.row = cursor.row.saturating_add_signed(halves * half(size.height));
            }
            (Move::Top, _) => self.view.go_to(Position::row(0)),
            (Move::Bottom, _) => self.view.go_to(Position::row(usize::MAX)),
            (Move::Left, _) => self.view.scroll_by(0, -SIDESTEP),
            (Move::Right, _) => self.view.scroll_by(0, SIDESTEP),
            (Move::Sideways(halves), _) => self.view.scroll_by(0, halves * half(size.width)),
            (Move::LineStart | Move::LineEnd, _) => {
                (self.view.cursor.byte, self.view.left) = (0, 0)
            }
        }
        self.settle(debugger);
    }

    /// Goes to the next match of the needle, round the end if need be. Returns whether there is one.
    pub fn search(&mut self, is_forward: bool, debugger: &Debugger) -> bool {
        let found = match self.pane.lines(debugger) {
            Some(lines) => self.find_in_text(lines, is_forward),
            None => self.find_in_rows(is_forward, debugger),
        };
        if let Some(found) = found {
            self.view.go_to(found);
        }
        self.settle(debugger);
        found.is_some()
    }

    fn find_in_text(&self, lines: Lines<'_>, is_forward: bool) -> Option<Position> {
        let line = lines.range(self.view.cursor.row);
        let cursor = line.start + self.view.cursor.byte.min(line.len());
        let all = || occurrences(lines.text, &self.needle);
        let offset = if is_forward {
            let from = lines.text.ceil_char_boundary(cursor + 1);
            occurrences(&lines.text[from..], &self.needle)
                .next()
                .map(|at| from + at)
                .or_else(|| all().next())?
        } else {
            let to = lines
                .text
                .floor_char_boundary(cursor + self.needle.len().saturating_sub(1));
            occurrences(&lines.text[..to], &self.needle)
                .next_back()
                .or_else(|| all().next_back())?
        };
        let row = lines.row_of(offset);
        Some(Position {
            row,
            byte: offset - lines.range(row).start,
        })
    }

    fn find_in_rows(&self, is_forward: bool, debugger: &Debugger) -> Option<Position> {
        let (count, cursor) = (self.pane.count(debugger), self.view.cursor);
        (1..=count).find_map(|distance| {
            let row = (if is_forward {
                cursor.row + distance
            } else {
                cursor.row + count - distance
            }) % count;
            let byte = occurrences(
                &self.pane.row(debugger, row, Window::default()).text,
                &self.needle,
            )
            .next()?;
            Some(Position { row, byte })
        })
    }

    /// Gives the pane one slice for a long job. Returns whether it had one.
    pub fn work(&mut self, debugger: &mut Debugger) -> bool {
        let has_worked = self.pane.work(debugger);
        self.seen.take_if(|_| has_worked);
        has_worked
    }
}
