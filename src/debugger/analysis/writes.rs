//! `history`: each definition, assignment and removal of a name.

use std::ops::ControlFlow;

use super::extent::Cutoff;
use super::names::nearest_name;
use super::task::Task;
use crate::engine::{EventFilter, Language, Observer, Step, Write};
use crate::source::{Text, clip};

const MAX_ENTRIES: usize = 200_000;
/// In characters.
const MAX_VALUE: usize = 200;

#[derive(Debug, Clone)]
pub struct HistoryEntry {
    pub step: u64,
    pub at: Text,
    /// On one line, and clipped. `None` for a removal.
    pub value: Option<String>,
}

#[derive(Debug, Clone, Default)]
pub struct History {
    pub name: String,
    /// The oldest first.
    pub entries: Vec<HistoryEntry>,
    /// Later writes, for which there was no room.
    pub omitted: u64,
    /// A similar name, if this one has no entries.
    pub nearest: Option<String>,
    pub cutoff: Option<Cutoff>,
}

struct Collector {
    language: &'static Language,
    history: History,
    /// The values of the writes whose step is still to come.
    pending: Vec<Option<String>>,
}

pub fn history(name: String) -> Task<History> {
    Task::lazy(|execution| {
        let mut head = execution.start();
        let same_name = execution.recording.language.same_name;
        let predefined = execution
            .recording
            .setup
            .defines
            .iter()
            .filter(|(own, _)| same_name(&name, own));
        let entry = |(_, text): &(String, String)| HistoryEntry {
            step: 0,
            at: Text::built("command line", text),
            value: Some(clip(text, MAX_VALUE)),
        };
        let history = History {
            entries: predefined.map(entry).collect(),
            name,
            ..History::default()
        };
        let mut collector = Collector {
            language: execution.recording.language,
            history,
            pending: Vec::new(),
        };
        Task::new(move |execution| {
            let is_over = execution.replay(&mut head, &mut collector, u64::MAX);
            is_over.then(|| {
                let history = std::mem::take(&mut collector.history);
                let nearest = history
                    .entries
                    .is_empty()
                    .then(|| nearest_name(&history.name, head.run.machine(), execution));
                History {
                    cutoff: execution.cutoff(),
                    nearest: nearest.flatten(),
                    ..history
                }
            })
        })
    })
}

impl Observer for Collector {
    fn filter(&self) -> EventFilter {
        EventFilter::default().writes_of(&self.history.name)
    }

    fn step(&mut self, step: &Step<'_>) -> ControlFlow<()> {
        for value in self.pending.drain(..) {
            self.history.entries.push(HistoryEntry {
                step: step.number,
                at: step.place_in_file().to_text(),
                value,
            });
        }
        ControlFlow::Continue(())
    }

    fn write(&mut self, write: &Write<'_>) -> bool {
        if !(self.language.same_name)(&self.history.name, write.var.name) {
            return false;
        }
        let has_room = self.history.entries.len() < MAX_ENTRIES;
        match has_room {
            true => self
                .pending
                .push(write.new.map(|value| clip(value, MAX_VALUE))),
            false => self.history.omitted += 1,
        }
        has_room
    }
}
