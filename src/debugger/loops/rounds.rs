//! The last rounds of a running loop. They are not recorded, but replayed on request.

use std::collections::VecDeque;
use std::ops::{ControlFlow, Range};

use super::subject::Site;
use super::table::{COLUMNS, LoopTable, ROWS, Values, cell};
use crate::debugger::history::Recording;
use crate::engine::{Detail, EventFilter, Flow, NoObserver, Observer, Read, Step, StepKind};
use crate::source::{Text, clip};

/// How many steps are replayed in each attempt to find enough rounds.
const REPLAY_LENGTHS: [u64; 3] = [2_000, 30_000, 500_000];

/// Of the loop at `site`, or else of the innermost.
pub fn table(site: Option<Site>, recording: &mut Recording) -> Option<LoopTable> {
    let now = recording.step();
    let mut found = None;
    for length in REPLAY_LENGTHS {
        let from = now.saturating_sub(length);
        let mut head = recording.playhead(|run| run.steps() <= from);
        let mut rounds = Rounds::default();
        while recording.replay(&mut head, &mut NoObserver, from) {}
        while recording.replay(&mut head, &mut rounds, now) {}
        rounds.leave_ended(recording.machine().depth());
        // A replay builds a built text anew, so the buffers cannot be compared.
        found = rounds.running.into_iter().rfind(|running| {
            site.is_none_or(|site| {
                (site.start, site.depth) == (running.site.start, running.site.depth)
            })
        });
        if from == 0
            || found
                .as_ref()
                .is_some_and(|running| running.rows.len() == ROWS || running.is_whole)
        {
            break;
        }
    }
    found.map(|running| {
        LoopTable::new(
            running.title,
            running.at,
            Some(running.condition),
            running.rows,
        )
    })
}

struct Running {
    site: Site,
    title: String,
    at: Text,
    condition: String,
    extent: Range<usize>,
    rows: VecDeque<(u64, Values)>,
    /// Whether the replay saw the loop begin.
    is_whole: bool,
    /// What the tests in its text have read since its last round began.
    tested: Values,
}

#[derive(Default)]
struct Rounds {
    /// The outermost first.
    running: Vec<Running>,
    /// The start of the test that read last, and what it read.
    last_test: (usize, Values),
}

impl Rounds {
    fn leave_ended(&mut self, depth: usize) {
        while self
            .running
            .pop_if(|running| running.site.depth > depth)
            .is_some()
        {}
    }
}

fn note(values: &mut Values, read: &Read<'_>) {
    let value = read.value.map_or_else(|| "undefined".into(), cell);
    match values.iter().position(|(name, _)| name == read.var.name) {
        Some(known) => values[known].1 = value,
        None if values.len() < COLUMNS => values.push((read.var.name.into(), value)),
        None => {}
    }
}

impl Observer for Rounds {
    fn filter(&self) -> EventFilter {
        EventFilter::default().all_steps().reads()
    }

    fn step(&mut self, step: &Step<'_>) -> ControlFlow<()> {
        self.leave_ended(step.machine.depth());
        let (StepKind::Round, Detail::Round(round)) = (step.kind, step.event.detail) else {
            return ControlFlow::Continue(());
        };
        let site = Site::of(&round, step);
        let earlier = self
            .running
            .iter()
            .rposition(|running| running.site == site)
            .map(|at| self.running.remove(at));
        let is_continued = |running: &Running| {
            running
                .rows
                .back()
                .is_some_and(|(number, _)| *number < round.number)
        };
        let mut running = earlier.filter(is_continued).unwrap_or_else(|| Running {
            site,
            title: clip(step.event.name, 40),
            at: step.event.at.to_text(),
            condition: clip(round.condition.as_str().trim(), 200),
            extent: round.extent.start..round.extent.end,
            rows: VecDeque::new(),
            is_whole: round.number <= 2,
            tested: Values::new(),
        });
        let (start, last_read) = std::mem::take(&mut self.last_test);
        let tested = std::mem::take(&mut running.tested);
        running.rows.push_back((
            round.number,
            if start == step.event.at.start && !last_read.is_empty() {
                last_read
            } else {
                tested
            },
        ));
        if running.rows.len() > ROWS {
            running.rows.pop_front();
        }
        self.running.push(running);
        ControlFlow::Continue(())
    }

    fn read(&mut self, read: &Read<'_>) {
        let Flow::Test(start) = read.flow else { return };
        if self.last_test.0 != start {
            self.last_test = (start, Values::new());
        }
        note(&mut self.last_test.1, read);
        for running in self
            .running
            .iter_mut()
            .rev()
            .take(COLUMNS)
            .filter(|running| running.extent.contains(&start))
        {
            note(&mut running.tested, read);
        }
    }
}
