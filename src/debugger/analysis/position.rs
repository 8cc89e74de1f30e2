//! A place in the output, and the step that wrote it.

use std::ops::ControlFlow;

use super::task::Task;
use crate::debugger::error::DebugError;
use crate::engine::{Channel, EventFilter, Observer, Step};
use crate::source::{Lines, Text};

/// Line and column count from 1. With no column, the line's first character that is not a blank.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct OutputPosition {
    pub channel: Channel,
    pub line: usize,
    pub column: Option<usize>,
}

impl OutputPosition {
    /// The offset of the character, if its line has been written that far.
    fn offset_in(self, lines: Lines<'_>, is_whole: bool) -> Option<usize> {
        let row = self
            .line
            .checked_sub(1)
            .filter(|&row| row < lines.count())?;
        let range = lines.range(row);
        let has_ending = range.end < lines.text.len();
        match self.column {
            Some(column) => {
                let columns = lines.column_of(range.end) + usize::from(has_ending);
                (1..=columns)
                    .contains(&column)
                    .then(|| lines.offset(row, column - 1))
            }
            None => {
                let indent = lines.text[range.clone()].find(|c: char| !c.is_whitespace());
                indent
                    .or((has_ending || is_whole).then_some(0))
                    .map(|indent| range.start + indent)
            }
        }
    }
}

/// Runs ahead until the position has been written, and gives its offset.
pub fn locate(position: OutputPosition) -> Task<Result<usize, DebugError>> {
    let OutputPosition {
        channel,
        line,
        column,
    } = position;
    Task::new(move |execution| {
        let lines = execution.recording.whole_text(channel);
        if let Some(offset) = position.offset_in(lines, false) {
            return Some(Ok(offset));
        }
        if lines.count() <= line && !execution.run_ahead(u64::MAX) {
            return None;
        }
        let lines = execution.recording.whole_text(channel);
        let cutoff = execution.cutoff().map(|cutoff| cutoff.to_string());
        Some(position.offset_in(lines, true).ok_or_else(|| match column {
            Some(column) if line <= lines.count() => DebugError::NoSuchColumn {
                line,
                column,
                columns: lines.column_of(lines.range(line - 1).end),
                cutoff: cutoff.filter(|_| line == lines.count()),
            },
            _ => DebugError::NoSuchOutputLine {
                channel,
                line,
                lines: lines.count(),
                cutoff,
            },
        }))
    })
}

/// Pauses a run at the step that writes a byte.
pub struct WriteFinder {
    channel: Channel,
    offset: usize,
    /// The text that the step evaluates, once it is found.
    place: Option<Text>,
}

impl WriteFinder {
    pub fn new(channel: Channel, offset: usize) -> Self {
        Self {
            channel,
            offset,
            place: None,
        }
    }

    pub fn offset(&self) -> usize {
        self.offset
    }

    pub fn has_found(&self) -> bool {
        self.place.is_some()
    }

    pub fn place(&self) -> Option<&Text> {
        self.place.as_ref()
    }
}

impl Observer for WriteFinder {
    fn filter(&self) -> EventFilter {
        EventFilter::default().step_writing(self.channel, self.offset)
    }

    fn step(&mut self, step: &Step<'_>) -> ControlFlow<()> {
        if step.lengths.of(self.channel) <= self.offset {
            return ControlFlow::Continue(());
        }
        self.place = Some(step.event.at.to_text());
        ControlFlow::Break(())
    }
}
