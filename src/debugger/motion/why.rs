//! Finds the step that wrote a character. Text only grows, so its length at each checkpoint is all the index needed.

use std::ops::ControlFlow;

use super::{Motion, Seek};
use crate::debugger::history::Recording;
use crate::debugger::{CommandError, Reason, Stop};
use crate::engine::{EventFilter, Observer, Run, Step};
use crate::source::{Lines, Text};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Channel {
    Output,
    Console,
}

impl Channel {
    pub fn name(self) -> &'static str {
        match self {
            Self::Output => "output",
            Self::Console => "console",
        }
    }

    /// The text as far as the run has ever come.
    fn whole(self, recording: &Recording) -> Lines<'_> {
        match self {
            Self::Output => recording.journal.output.up_to(usize::MAX),
            Self::Console => recording.journal.console.up_to(usize::MAX),
        }
    }

    fn length(self, run: &Run) -> usize {
        match self {
            Self::Output => run.written(),
            Self::Console => run.lengths().console,
        }
    }
}

pub struct Why {
    finder: Finder,
    has_begun: bool,
    arrival: Option<Seek>,
}

struct Finder {
    channel: Channel,
    offset: usize,
    writer: Option<u64>,
}

impl Why {
    /// Line and column count from 1. With no column, the line's first character that is not a blank is meant.
    pub fn new(
        channel: Channel,
        line: usize,
        column: Option<usize>,
        recording: &Recording,
    ) -> Result<Self, CommandError> {
        let lines = channel.whole(recording);
        if !(1..=lines.count()).contains(&line) {
            return Err(CommandError::NoSuchLine {
                text: format!("the {}", channel.name()),
                line,
                lines: lines.count(),
            });
        }
        let range = lines.range(line - 1);
        let length = lines.column_of(range.end) + usize::from(range.end < lines.text.len());
        let offset = match column {
            Some(column) if (1..=length).contains(&column) => lines.offset(line - 1, column - 1),
            Some(column) => return Err(CommandError::NoSuchColumn { line, column }),
            None => {
                range.start
                    + lines.text[range]
                        .find(|c: char| !c.is_whitespace())
                        .unwrap_or(0)
            }
        };
        Ok(Self {
            finder: Finder {
                channel,
                offset,
                writer: None,
            },
            has_begun: false,
            arrival: None,
        })
    }

    /// The source of the character, to the end of its line, where the step copied it; or else all that the step evaluated.
    fn source(&self, recording: &Recording) -> Text {
        let Finder {
            channel, offset, ..
        } = self.finder;
        let moment = recording.moment();
        let source = moment.origin.as_ref().unwrap_or(&moment.at);
        let rest = channel
            .whole(recording)
            .text
            .get(offset..channel.length(recording.run()))
            .unwrap_or_default();
        let found = match channel {
            Channel::Output => source.as_str().strip_suffix(rest).map(str::len),
            Channel::Console => source.as_str().rfind(rest),
        };
        found.map_or_else(
            || source.clone(),
            |before| {
                let start = source.range().start + before;
                source.text_at(start..start + rest.find('\n').unwrap_or(rest.len()))
            },
        )
    }
}

impl Motion for Why {
    fn proceed(&mut self, recording: &mut Recording) -> Option<Stop> {
        if self.arrival.is_none() {
            if !std::mem::replace(&mut self.has_begun, true) {
                let Finder {
                    channel, offset, ..
                } = self.finder;
                let recorded = recording.recorded();
                recording.rewind(|run| channel.length(run) <= offset && run.steps() < recorded);
            }
            if recording.step() < recording.recorded() {
                recording.advance(&mut self.finder, recording.recorded());
            }
            let has_more = recording.step() < recording.recorded();
            self.arrival = self
                .finder
                .writer
                .or((!has_more).then(|| recording.furthest()))
                .map(Seek::to);
        }
        let stop = self.arrival.as_mut()?.proceed(recording)?;
        let (
            source,
            Finder {
                channel, offset, ..
            },
        ) = (self.source(recording), &self.finder);
        let lines = channel.whole(recording);
        let (line, column) = (lines.row_of(*offset) + 1, lines.column_of(*offset) + 1);
        let remark = format!(
            "{} {line}:{column} came from {}",
            channel.name(),
            source.span().place()
        );
        let reason = if recording.ending().is_some() {
            stop.reason
        } else {
            Reason::Why
        };
        Some(Stop {
            place: Some(source),
            ..reason.with(remark)
        })
    }
}

impl Observer for Finder {
    fn filter(&self) -> EventFilter {
        EventFilter::default().step_writing(
            match self.channel {
                Channel::Output => crate::engine::Channel::Output,
                Channel::Console => crate::engine::Channel::Console,
            },
            self.offset,
        )
    }

    fn step(&mut self, step: &Step<'_>) -> ControlFlow<()> {
        let length = if self.channel == Channel::Output {
            step.lengths.output
        } else {
            step.lengths.console
        };
        if length <= self.offset {
            return ControlFlow::Continue(());
        }
        self.writer = Some(step.number);
        ControlFlow::Break(())
    }
}
