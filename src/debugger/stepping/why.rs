//! Goes to the step that wrote a character. Text only grows, so its length at each checkpoint is
//! the only index needed.

use super::motion::Motion;
use crate::debugger::analysis::{
    Execution, OutputPosition, Task, WriteFinder, explain_word, locate,
};
use crate::debugger::error::DebugError;
use crate::debugger::history::Recording;
use crate::debugger::stop::{Reason, Stop};
use crate::engine::Channel;
use crate::source::Text;

pub struct Why {
    channel: Channel,
    phase: Phase,
}

enum Phase {
    /// Runs ahead until the position has been written.
    Locating(Task<Result<usize, DebugError>>),
    /// Moves the head on from the checkpoint before the write.
    Searching(WriteFinder),
    Explaining(Box<Stop>, Task<Option<String>>),
}

impl Why {
    pub fn new(position: OutputPosition) -> Self {
        Self {
            channel: position.channel,
            phase: Phase::Locating(locate(position)),
        }
    }

    fn stop(&self, offset: usize, recording: &Recording) -> Stop {
        let source = self.source(offset, recording);
        let lines = recording.whole_text(self.channel);
        let (line, column) = (lines.row_of(offset) + 1, lines.column_of(offset) + 1);
        let remark = format!(
            "{} {line}:{column} came from {}",
            self.channel,
            source.span().place()
        );
        let reason = if recording.ending().is_some() {
            Stop::plain(recording).reason
        } else {
            Reason::Why
        };
        Stop {
            place: Some(source),
            ..reason.with(remark)
        }
    }

    /// If the step copied the character, its source to the end of the line; or else all that the
    /// step evaluated.
    fn source(&self, offset: usize, recording: &Recording) -> Text {
        let info = recording.step_info();
        let source = info.origin.as_ref().unwrap_or(&info.at);
        let rest = recording
            .text(self.channel)
            .text
            .get(offset..)
            .unwrap_or_default();
        let before = match self.channel {
            Channel::Console => source.as_str().rfind(rest),
            _ => source.as_str().strip_suffix(rest).map(str::len),
        };
        let Some(before) = before else {
            return source.clone();
        };
        let start = source.range().start + before;
        source.text_at(start..start + rest.find('\n').unwrap_or(rest.len()))
    }
}

impl Motion for Why {
    fn proceed(&mut self, execution: &mut Execution) -> Result<Option<Stop>, DebugError> {
        let channel = self.channel;
        match &mut self.phase {
            Phase::Locating(task) => {
                if let Some(offset) = task.proceed(execution).transpose()? {
                    let recorded = execution.recording.recorded();
                    execution.recording.rewind(|run| {
                        run.lengths().of(channel) <= offset && run.steps() < recorded
                    });
                    self.phase = Phase::Searching(WriteFinder::new(channel, offset));
                }
            }
            Phase::Searching(finder) => {
                let (recording, offset) = (&mut execution.recording, finder.offset());
                recording.advance(finder, u64::MAX);
                if finder.has_found() || recording.ending().is_some() {
                    let explanation = explain_word(channel, offset, recording.run().clone());
                    self.phase =
                        Phase::Explaining(Box::new(self.stop(offset, recording)), explanation);
                }
            }
            Phase::Explaining(stop, task) => {
                if let Some(explanation) = task.proceed(execution) {
                    stop.remarks.extend(explanation);
                    return Ok(Some(Stop::clone(stop)));
                }
            }
        }
        Ok(None)
    }
}
