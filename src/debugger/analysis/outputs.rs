//! `outputs`: the output that a source line produced.
//!
//! This is taint tracking. Text is tainted where it is read from the line, or made while a call
//! on the line is in progress, and the taint follows it through the transfers.

use std::ops::{ControlFlow, Range};

use super::extent::Cutoff;
use super::taint::TaintMap;
use super::task::Task;
use super::trace_back::Source;
use crate::debugger::error::DebugError;
use crate::debugger::source_line::{LineLocator, SourceLine};
use crate::engine::{
    Action, Address, Channel, EventFilter, Observer, Step, StepKind, Store, Transfer,
};

/// Frames that one step may push.
const NEW_FRAMES: usize = 4;

#[derive(Debug, Clone)]
pub struct Outputs {
    /// The bytes of each channel that has any, in order and without overlaps.
    pub ranges: Vec<(Channel, Vec<Range<usize>>)>,
    pub cutoff: Option<Cutoff>,
}

impl Outputs {
    pub fn in_channel(&self, channel: Channel) -> &[Range<usize>] {
        self.ranges
            .iter()
            .find(|(own, _)| *own == channel)
            .map_or(&[], |(_, ranges)| ranges)
    }
}

pub fn outputs(line: SourceLine) -> Task<Result<Outputs, DebugError>> {
    Task::lazy(|execution| {
        let mut head = execution.start();
        let mut tracker = Tracker {
            line: LineLocator::new(line),
            tainted: TaintMap::default(),
            pending: Vec::new(),
            frame: None,
        };
        Task::new(move |execution| {
            if !execution.replay(&mut head, &mut tracker, u64::MAX) {
                return None;
            }
            let SourceLine { file, line } = tracker.line.line.clone();
            let files = execution
                .recording
                .journal
                .files
                .texts()
                .filter(|text| tracker.line.line.is_in(text.buffer()));
            let channels = [Channel::Output, Channel::Console]
                .into_iter()
                .chain(Channel::STREAMS);
            Some(match files.map(|text| text.buffer().last_line()).max() {
                None if tracker.tainted.is_empty() => Err(DebugError::NoSuchFile(file)),
                Some(lines) if lines < line => Err(DebugError::NoSuchLine { file, line, lines }),
                _ => Ok(Outputs {
                    ranges: channels
                        .filter_map(|channel| {
                            Some((channel, tracker.tainted.take(Store::Channel(channel))?))
                        })
                        .collect(),
                    cutoff: execution.cutoff(),
                }),
            })
        })
    })
}

/// A transfer, buffered until its step supplies the stack.
struct Pending {
    from: Source,
    to: Address,
    length: usize,
    action: Action,
    is_made_on_line: bool,
}

struct Tracker {
    line: LineLocator,
    tainted: TaintMap,
    pending: Vec<Pending>,
    /// The outermost frame whose call is on the line.
    frame: Option<usize>,
}

impl Tracker {
    fn is_in_call(&mut self, step: &Step<'_>) -> bool {
        let (machine, depth) = (step.machine, step.machine.depth());
        let mut frames = self
            .frame
            .into_iter()
            .chain(depth.saturating_sub(NEW_FRAMES).max(1)..depth);
        self.frame = frames
            .find(|&frame| frame < depth && self.line.has_start_of(machine.frame(frame).call));
        self.frame.is_some()
            || (step.kind == StepKind::Return && self.line.has_start_of(step.event.at))
    }

    fn apply(
        &mut self,
        Pending {
            from,
            to,
            length,
            action,
            is_made_on_line,
        }: Pending,
        is_in_call: bool,
    ) {
        let is_product = match action {
            Action::Insert | Action::Builtin => is_in_call || is_made_on_line,
            Action::Write | Action::Divert => is_in_call,
            _ => false,
        };
        // The tainted parts, as offsets from the start of the transfer.
        let overlap = |start: usize, range: &Range<usize>| {
            range.start.max(start) - start..range.end.min(start + length).saturating_sub(start)
        };
        let mut parts: Vec<Range<usize>> = match from {
            _ if is_product => std::iter::once(0..length).collect(),
            Source::Computed => is_made_on_line.then_some(0..length).into_iter().collect(),
            Source::File(text) => {
                let line = self.line.range_in(text.buffer());
                line.map(|line| overlap(text.range().start, &(line.start..line.end + 1)))
                    .into_iter()
                    .collect()
            }
            Source::Stored(address) => self
                .tainted
                .get(address, length)
                .iter()
                .map(|range| overlap(address.offset, range))
                .collect(),
        };
        parts.retain(|part| !part.is_empty());
        self.tainted.set(to, length, &parts);
    }
}

impl Observer for Tracker {
    fn filter(&self) -> EventFilter {
        EventFilter::default().all_steps().transfers()
    }

    fn step(&mut self, step: &Step<'_>) -> ControlFlow<()> {
        let is_in_call = self.is_in_call(step);
        let mut pending = std::mem::take(&mut self.pending);
        pending
            .drain(..)
            .for_each(|transfer| self.apply(transfer, is_in_call));
        self.pending = pending;
        ControlFlow::Continue(())
    }

    fn transfer(&mut self, _step: u64, transfer: &Transfer<'_>) {
        let Transfer {
            from,
            to,
            length,
            action,
            at,
            ..
        } = *transfer;
        let is_made_on_line = self.line.has_start_of(at);
        self.pending.push(Pending {
            from: from.into(),
            to,
            length,
            action,
            is_made_on_line,
        });
    }
}
