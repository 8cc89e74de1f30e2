//! Follows a byte of output back through the transfers that moved it.
//!
//! The run is replayed one interval at a time, the latest first. The transfers of an interval are
//! logged and then read backwards: the last one that wrote the address being followed gives the
//! address before it. So the memory needed does not grow with the run, and the search ends as soon
//! as it reaches a file.

use std::ops::ControlFlow;
use std::rc::Rc;

use foldhash::HashSet;

use super::position::WriteFinder;
use super::task::Task;
use crate::debugger::history::{Playhead, Recording};
use crate::engine::{
    Action, Address, Channel, EventFilter, NoObserver, Observer, Run, Step, Store, TextSource,
    Transfer, users_place,
};
use crate::source::Text;

/// Steps whose transfers are logged at one time. A longer interval is split.
const MAX_INTERVAL: u64 = 1 << 18;

/// A transfer that moved the byte.
#[derive(Debug, Clone)]
pub struct Hop {
    pub step: u64,
    pub action: Action,
    pub at: Text,
}

#[derive(Debug, Clone)]
pub enum Beginning {
    /// `at` starts with the character, and `piece` is all the text that travelled with it.
    Typed { at: Text, piece: Text },
    /// Made by the construction of the first hop.
    Computed,
}

#[derive(Debug)]
pub struct Path {
    pub beginning: Beginning,
    /// In the order of the run. Of the hops with one place and action, only the last is kept.
    pub hops: Vec<Hop>,
    /// The first hop that wrote the byte to the output or to a diversion.
    pub written: Hop,
    /// Why a name here was not recognised, at the last hop that gives a reason.
    pub literal: Option<&'static str>,
}

/// [`TextSource`], owned.
pub(super) enum Source {
    File(Text),
    Stored(Address),
    Computed,
}

impl From<TextSource<'_>> for Source {
    fn from(source: TextSource<'_>) -> Self {
        match source {
            TextSource::Span(span) if !span.buffer.is_built() => Self::File(span.to_text()),
            TextSource::Span(span) => span.buffer.id().map_or(Self::Computed, |id| {
                Self::Stored(Store::Buffer(id).at(span.start))
            }),
            TextSource::Stored(address) => Self::Stored(address),
            TextSource::Computed => Self::Computed,
        }
    }
}

struct Entry {
    from: Source,
    to: Address,
    length: usize,
    hop: Hop,
    literal: Option<&'static str>,
}

/// Logs the transfers of one interval.
struct Logger {
    target: Address,
    log: Vec<Entry>,
}

impl Observer for Logger {
    fn filter(&self) -> EventFilter {
        EventFilter::default().transfers()
    }

    fn step(&mut self, _step: &Step<'_>) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn transfer(&mut self, step: u64, transfer: &Transfer<'_>) {
        let Transfer {
            from,
            to,
            length,
            action,
            at,
            literal,
        } = *transfer;
        // Nothing is read back from a channel.
        if !matches!(to.store, Store::Channel(_)) || covers(to, length, self.target) {
            let hop = Hop {
                step,
                action,
                at: at.to_text(),
            };
            self.log.push(Entry {
                from: from.into(),
                to,
                length,
                hop,
                literal,
            });
        }
    }
}

fn covers(start: Address, length: usize, address: Address) -> bool {
    address.offset.wrapping_sub(start.offset) < length && start.store == address.store
}

/// The path so far, from the output backwards.
struct Walk {
    address: Address,
    /// The bytes before and after the address that have travelled with it.
    margins: (usize, usize),
    hops: Vec<Hop>,
    seen: HashSet<(usize, usize, Action)>,
    earliest: Option<Hop>,
    written: Option<Hop>,
    literal: Option<&'static str>,
}

impl Walk {
    fn new(address: Address) -> Self {
        Self {
            address,
            margins: (usize::MAX, usize::MAX),
            hops: Vec::new(),
            seen: HashSet::default(),
            earliest: None,
            written: None,
            literal: None,
        }
    }

    /// Reads a log backwards. Gives the beginning if it is there.
    fn follow(&mut self, log: &mut Vec<Entry>) -> Option<Beginning> {
        while let Some(Entry {
            from,
            to,
            length,
            hop,
            literal,
        }) = log.pop()
        {
            if !covers(to, length, self.address) {
                continue;
            }
            let inside = self.address.offset - to.offset;
            self.margins = (
                self.margins.0.min(inside),
                self.margins.1.min(length - inside),
            );
            self.literal = self.literal.or(literal);
            self.add(hop, to.store);
            match from {
                Source::Stored(address) => self.address = address.store.at(address.offset + inside),
                Source::Computed => return Some(Beginning::Computed),
                Source::File(text) => {
                    let (file, start) = (text.buffer().text(), text.range().start + inside);
                    let part = |start: usize, end: usize| {
                        text.text_at(file.floor_char_boundary(start)..file.ceil_char_boundary(end))
                    };
                    let end = start + self.margins.1;
                    return Some(Beginning::Typed {
                        at: part(start, end),
                        piece: part(start - self.margins.0, end),
                    });
                }
            }
        }
        None
    }

    fn add(&mut self, hop: Hop, destination: Store) {
        if hop.action == Action::Divert || matches!(destination, Store::Channel(_)) {
            self.written = Some(hop.clone());
        }
        let buffer = hop.at.buffer();
        let key = (Rc::as_ptr(buffer).addr(), hop.at.range().start, hop.action);
        if !buffer.is_built() && self.seen.insert(key) {
            self.hops.push(hop.clone());
        }
        self.earliest = Some(hop);
    }

    fn finish(self, beginning: Beginning, writer: Hop) -> Path {
        let mut hops = self.hops;
        let earliest = self.earliest.unwrap_or_else(|| writer.clone());
        if hops
            .last()
            .is_none_or(|last| last.step != earliest.step || last.action != earliest.action)
        {
            hops.push(earliest);
        }
        hops.reverse();
        Path {
            beginning,
            hops,
            written: self.written.unwrap_or(writer),
            literal: self.literal,
        }
    }
}

/// The intervals of the run, from a step backwards.
struct Intervals {
    /// Playheads before `end`, the latest last.
    starts: Vec<Playhead>,
    /// A playhead on its way to the step at which a long interval is split.
    splitting: Option<(Playhead, u64)>,
    end: u64,
}

impl Intervals {
    /// Does one slice, and gives the start and the end of the next interval if it is ready.
    fn next(&mut self, recording: &mut Recording) -> Option<(Playhead, u64)> {
        if let Some((head, until)) = &mut self.splitting {
            if !recording.replay(head, &mut NoObserver, *until) {
                self.starts
                    .extend(self.splitting.take().map(|(head, _)| head));
            }
            return None;
        }
        let start = self
            .starts
            .pop()
            .unwrap_or_else(|| recording.playhead(|run| run.steps() < self.end));
        if self
            .end
            .min(recording.recorded())
            .saturating_sub(start.step())
            > MAX_INTERVAL
        {
            self.splitting = Some((start.clone(), start.step() + MAX_INTERVAL));
            self.starts.push(start);
            return None;
        }
        let end = std::mem::replace(&mut self.end, start.step());
        Some((start, end))
    }
}

/// The byte must have been recorded.
pub fn trace_back(channel: Channel, offset: usize) -> Task<Path> {
    find_writer(channel, offset).then(move |writer, _| {
        walk_back(Store::Channel(channel).at(offset), writer.step)
            .map(|(walk, beginning)| walk.finish(beginning, writer))
    })
}

/// The place in a file for a text that a step concerns. For built text, that is where its first
/// character was typed; or, failing that, the innermost call in a file.
pub fn place_in_file(at: Text, step: u64) -> Task<Text> {
    if !at.buffer().is_built() {
        return Task::ready(at);
    }
    Task::new(move |execution| execution.run_ahead(step).then_some(())).then(move |(), _| {
        let beginning = match at.buffer().id() {
            Some(id) => walk_back(Store::Buffer(id).at(at.range().start), step)
                .map(|(_, beginning)| beginning),
            None => Task::ready(Beginning::Computed),
        };
        beginning.then(move |beginning, _| match beginning {
            Beginning::Typed { at: typed, .. } => {
                let length = typed.as_str().floor_char_boundary(at.len());
                Task::ready(typed.text_at(typed.range().start..typed.range().start + length))
            }
            Beginning::Computed => {
                run_at(step).map(move |run| users_place(run.machine(), at.span()).to_text())
            }
        })
    })
}

/// A copy of the run at a step, or at the last one recorded.
pub fn run_at(step: u64) -> Task<Run> {
    Task::lazy(move |execution| {
        let mut head = execution.recording.playhead(|run| run.steps() <= step);
        Task::new(move |execution| {
            (!execution.recording.replay(&mut head, &mut NoObserver, step))
                .then(|| head.run.clone())
        })
    })
}

/// Follows the byte that is at `target` after step `end`.
fn walk_back(target: Address, end: u64) -> Task<(Walk, Beginning)> {
    let mut logger = Logger {
        target,
        log: Vec::new(),
    };
    let mut intervals = Intervals {
        starts: Vec::new(),
        splitting: None,
        end,
    };
    let (mut walk, mut current) = (Some(Walk::new(target)), None);
    Task::new(move |execution| {
        if current.is_none() {
            current = intervals.next(&mut execution.recording);
        }
        let (head, end) = current.as_mut()?;
        if execution.recording.replay(head, &mut logger, *end) {
            return None;
        }
        current = None;
        let found = walk.as_mut()?.follow(&mut logger.log);
        // Output is written by the last step searched, so earlier intervals cannot have its
        // transfer.
        let is_unreported = matches!(walk.as_ref()?.address.store, Store::Channel(_));
        let beginning =
            found.or((is_unreported || intervals.end == 0).then_some(Beginning::Computed))?;
        Some((walk.take()?, beginning))
    })
}

/// The step that wrote a byte.
fn find_writer(channel: Channel, offset: usize) -> Task<Hop> {
    Task::lazy(move |execution| {
        let mut head = execution
            .recording
            .playhead(|run| run.lengths().of(channel) <= offset);
        let mut finder = WriteFinder::new(channel, offset);
        Task::new(move |execution| {
            if execution.recording.replay(&mut head, &mut finder, u64::MAX) && !finder.has_found() {
                return None;
            }
            let machine = head.run.machine();
            let at = finder
                .place()
                .cloned()
                .unwrap_or_else(|| machine.frame(machine.depth() - 1).call.to_text());
            Some(Hop {
                step: head.step(),
                action: Action::Write,
                at,
            })
        })
    })
}
