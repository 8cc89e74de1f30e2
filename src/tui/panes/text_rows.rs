//! Converts between offsets in a text and the rows of the pane that shows it.

use std::ops::Range;

use crate::debugger::analysis::OutputPosition;
use crate::engine::Channel;
use crate::source::Lines;
use crate::tui::viewport::Position;

/// Bytes on each side of the cursor that are searched for the ends of a word.
const MAX_WORD: usize = 200;

/// Lines count from 0 here, as rows do.
pub struct TextRows<'a> {
    pub lines: Lines<'a>,
    /// The lines that have a row, in order, unless all of them have.
    pub shown: Option<&'a [usize]>,
    /// Rows among the lines that show something else.
    pub inserted: Range<usize>,
}

impl<'a> TextRows<'a> {
    pub fn all(lines: Lines<'a>) -> Self {
        Self {
            lines,
            shown: None,
            inserted: 0..0,
        }
    }

    pub fn count(&self) -> usize {
        self.shown.map_or_else(|| self.lines.count(), <[_]>::len) + self.inserted.len()
    }

    /// `None` for a row that is inserted, or past the end.
    pub fn line(&self, row: usize) -> Option<usize> {
        let index = match row {
            _ if row < self.inserted.start => row,
            _ if row < self.inserted.end => return None,
            _ => row - self.inserted.len(),
        };
        match self.shown {
            Some(shown) => shown.get(index).copied(),
            None => (index < self.lines.count()).then_some(index),
        }
    }

    /// The row of a line, or of the next one that has a row.
    pub fn row(&self, line: usize) -> usize {
        let index = self
            .shown
            .map_or(line, |shown| shown.partition_point(|&it| it < line));
        if index < self.inserted.start {
            index
        } else {
            index + self.inserted.len()
        }
    }

    /// The offset of the character under the cursor, or of the next line if there is none.
    pub fn offset(&self, at: Position) -> usize {
        let is_inserted = self.inserted.contains(&at.row);
        let row = if is_inserted {
            self.inserted.end
        } else {
            at.row
        };
        let Some(line) = self.line(row).map(|line| self.lines.range(line)) else {
            return self.lines.text.len();
        };
        let byte = at.byte.min(line.len().saturating_sub(1));
        self.lines.text.floor_char_boundary(line.start + byte)
    }

    pub fn position(&self, offset: usize) -> Position {
        let last = self.lines.count().saturating_sub(1);
        let line = self.lines.row_of(offset).min(last);
        let row = self.row(line);
        match self.line(row) == Some(line) {
            true => Position {
                row,
                byte: offset - self.lines.range(line).start,
            },
            false => Position::row(row),
        }
    }

    /// The word under the cursor, or else the next on its line.
    pub fn word(&self, at: Position) -> Option<&'a str> {
        let is_part = |c: char| c.is_alphanumeric() || c == '_';
        let line = &self.lines.text[self.lines.range(self.line(at.row)?)];
        let cursor = line.floor_char_boundary(at.byte.min(line.len().saturating_sub(1)));
        let cursor = cursor + line[cursor..].find(is_part)?;
        let from = line.ceil_char_boundary(cursor.saturating_sub(MAX_WORD));
        let start = from + line[from..cursor].trim_end_matches(is_part).len();
        line[start..line.floor_char_boundary(cursor + MAX_WORD)]
            .split(|it| !is_part(it))
            .next()
    }
}

/// At the start of a line, the position stands for its first character that is not a blank.
pub fn position_at(channel: Channel, lines: Lines<'_>, offset: usize) -> OutputPosition {
    let column = lines.column_of(offset);
    OutputPosition {
        channel,
        line: lines.row_of(offset) + 1,
        column: (column > 0).then_some(column + 1),
    }
}

/// The inverse of [`position_at`], if the text has that line.
pub fn offset_of(position: OutputPosition, lines: Lines<'_>) -> Option<usize> {
    let row = position.line.checked_sub(1)?;
    let column = position.column.unwrap_or(1).saturating_sub(1);
    (row < lines.count()).then(|| lines.offset(row, column))
}
