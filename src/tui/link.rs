//! The link between the source and the output, for whichever of the two the cursor is in.

use std::ops::Range;

use super::job::Job;
use crate::debugger::analysis::{Origin, OriginOptions, OutputPosition, Outputs, origin, outputs};
use crate::debugger::{DebugError, Debugger, SourceLine, View};
use crate::engine::Channel;
use crate::source::Text;

/// What the cursor is on.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Anchor {
    Output(OutputPosition),
    Source(SourceLine),
}

/// The other end is found by replay. At most one of the two jobs is in use.
#[derive(Default)]
pub struct Link {
    anchor: Option<Anchor>,
    origin: Job<Result<Origin, DebugError>>,
    outputs: Job<Result<Outputs, DebugError>>,
}

impl Link {
    pub fn new(anchor: Anchor) -> Self {
        let mut link = Self::default();
        match &anchor {
            Anchor::Output(position) => {
                link.origin = Job::Running(origin(*position, OriginOptions { explains: false }));
            }
            Anchor::Source(line) => link.outputs = Job::Running(outputs(line.clone())),
        }
        link.anchor = Some(anchor);
        link
    }

    pub fn anchor(&self) -> Option<&Anchor> {
        self.anchor.as_ref()
    }

    pub fn is_pending(&self) -> bool {
        self.origin.is_running() || self.outputs.is_running()
    }

    /// Does one slice. Returns whether there was any to do.
    pub fn poll(&mut self, debugger: &mut Debugger) -> bool {
        self.origin.poll(debugger) || self.outputs.poll(debugger)
    }

    /// Where the character under the cursor came from.
    pub fn origin(&self) -> Option<&Origin> {
        self.origin.result()?.as_ref().ok()
    }

    /// What the line under the cursor produces.
    pub fn outputs(&self) -> Option<&Outputs> {
        self.outputs.result()?.as_ref().ok()
    }

    /// The bytes of a channel that the line under the cursor produces, in order.
    pub fn places(&self, channel: Channel) -> &[Range<usize>] {
        self.outputs()
            .map_or(&[], |outputs| outputs.in_channel(channel))
    }
}

/// The index and the place of the first hop that is not in a system library.
pub fn first_users_hop<'a>(origin: &'a Origin, view: View<'_>) -> Option<(usize, &'a Text)> {
    let mut hops = origin.links.iter().map(|link| &link.at).enumerate();
    hops.find(|(_, at)| !view.is_library(at.buffer()))
}
