//! A pane with its view: what scrolling, searching and catching up mean for any pane.

use std::time::{Duration, Instant};

use ratatui::layout::Size;

use super::cells;
use super::keymap::Move;
use super::panes::{Pane, Row, Window};
use super::viewport::{Position, Viewport};
use crate::debugger::Debugger;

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
        Self { pane, view: Viewport::default(), needle: String::new(), seen: None, rests_until: None }
    }

    /// Brings the pane and its view up to date, for drawing at this size.
    pub fn prepare(&mut self, debugger: &mut Debugger, revision: u64, size: Size) {
        let is_resting = debugger.is_busy() && self.rests_until.is_some_and(|until| Instant::now() < until);
        if self.seen != Some((revision, size.width)) && !is_resting {
            let started = Instant::now();
            let cursor = self.pane.refresh(debugger, size.width.into());
            if self.seen.replace((revision, size.width)).is_none_or(|(seen, _)| seen != revision) {
                cursor.into_iter().for_each(|cursor| self.view.go_to(cursor));
            }
            self.rests_until = Some(started.elapsed()).filter(|&took| took > QUICK).map(|took| started + took * REST);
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
            self.view.reveal_column(&row.text, width.saturating_sub(row.gutter_width()));
        } else if self.view.left > 0 {
            let in_view = self.view.top..count.min(self.view.top + usize::from(self.view.size.height));
            let widest = in_view.map(|row| cells::width(&bare(row).text)).max().unwrap_or(0);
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
            Move::Left if self.pane.has_columns() => Some(cells::neighbour(&text, cursor.byte.min(last), false)),
            Move::Right if self.pane.has_columns() => Some(cells::neighbour(&text, cursor.byte, true).min(last)),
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
            (Move::LineStart | Move::LineEnd, _) => (self.view.cursor.byte, self.view.left) = (0, 0),
        }
        self.settle(debugger);
    }

    /// Goes to the next match of the needle, round the end if need be. Returns whether there is one.
    pub fn search(&mut self, is_forward: bool, debugger: &Debugger) -> bool {
        let (count, cursor) = (self.pane.count(debugger), self.view.cursor);
        let found = (0..=count).take_while(|_| count > 0).find_map(|distance| {
            let row = (if is_forward { cursor.row + distance } else { cursor.row + count - distance }) % count;
            let text = self.pane.row(debugger, row, Window::default()).text;
            let mut matches = matches(&text, &self.needle);
            let byte = match is_forward {
                true => matches.find(|&byte| distance > 0 || byte > cursor.byte),
                false => matches.take_while(|&byte| distance > 0 || byte < cursor.byte).last(),
            };
            byte.map(|byte| Position { row, byte })
        });
        found.into_iter().for_each(|found| self.view.go_to(found));
        self.settle(debugger);
        found.is_some()
    }
}

/// Where the needle starts in a text, in any case of its ASCII letters.
pub fn matches<'a>(text: &'a str, needle: &'a str) -> impl Iterator<Item = usize> + 'a {
    let (text, needle) = (text.as_bytes(), needle.as_bytes());
    let starts =
        needle.first().map(|first| memchr::memchr2_iter(first.to_ascii_lowercase(), first.to_ascii_uppercase(), text));
    starts
        .into_iter()
        .flatten()
        .filter(|&at| text.get(at..at + needle.len()).is_some_and(|own| own.eq_ignore_ascii_case(needle)))
}
