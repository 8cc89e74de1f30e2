//! The last rounds of the running loop with what its condition read, or the last calls of a recursion.
//! Nothing is noted while the run goes: the rounds are replayed when someone asks.

use std::collections::VecDeque;
use std::ops::{ControlFlow, Range};

use super::{Site, Subject};
use crate::debugger::history::Recording;
use crate::debugger::look::Looker;
use crate::engine::{Detail, Flow, Interest, Kind, Query, Read, Step, Unwatched, Watcher};
use crate::source::{Text, clip};

const ROWS: usize = 8;
const COLUMNS: usize = 6;
const VALUE_LENGTH: usize = 60;
/// How many steps are replayed in search of enough rounds, by turns.
const REACHES: [u64; 3] = [2_000, 30_000, 500_000];
/// Frames, from the innermost, in which a recursion is sought.
const SEARCHED_FRAMES: usize = 1024;

#[derive(Debug, Clone)]
pub struct LoopTable {
    /// The loop, or the cycle of calls.
    pub title: String,
    pub at: Text,
    /// As written; empty if there is none.
    pub condition: String,
    /// `round` or `depth`.
    pub counter: &'static str,
    pub columns: Vec<String>,
    /// The oldest first: the count, and a value for each column.
    pub rows: Vec<(u64, Vec<String>)>,
}

type Values = Vec<(String, String)>;

impl LoopTable {
    /// Of `subject`; or of the innermost running loop, and failing that of the innermost recursion.
    pub fn of(subject: Option<Subject>, recording: &mut Recording) -> Option<Self> {
        match subject {
            Some(Subject::Loop(site)) => Self::of_loop(Some(site), recording),
            Some(Subject::Recursion) => Self::of_recursion(recording),
            None => Self::of_loop(None, recording).or_else(|| Self::of_recursion(recording)),
        }
    }

    /// A column's name, and its values from the oldest on.
    pub fn course(&self, column: usize) -> (&str, Vec<&str>) {
        (&self.columns[column], self.rows.iter().map(|(_, values)| values[column].as_str()).collect())
    }

    fn of_loop(site: Option<Site>, recording: &mut Recording) -> Option<Self> {
        let now = recording.step();
        let mut found = None;
        for reach in REACHES {
            let from = now.saturating_sub(reach);
            let mut head = recording.playhead(|run| run.steps() <= from);
            let mut rounds = Rounds::default();
            while recording.replay(&mut head, &mut Unwatched, from) {}
            while recording.replay(&mut head, &mut rounds, now) {}
            rounds.leave_ended(recording.machine().depth());
            found = rounds.running.into_iter().rfind(|running| site.is_none_or(|site| site == running.site));
            if from == 0 || found.as_ref().is_some_and(|running| running.rows.len() == ROWS || running.is_whole) {
                break;
            }
        }
        found.map(|running| Self::new(running.title, running.at, running.condition, "round", running.rows))
    }

    fn of_recursion(recording: &Recording) -> Option<Self> {
        let machine = recording.machine();
        let frames = (0..machine.depth()).rev().take(SEARCHED_FRAMES).filter(|&frame| machine.frame(frame).is_macro());
        let calls: Vec<(usize, &str)> = frames.map(|frame| (frame, machine.frame(frame).name)).collect();
        let period_from = |first: usize| calls[first + 1..].iter().position(|call| call.1 == calls[first].1);
        let (first, between) = (0..calls.len()).find_map(|first| Some((first, period_from(first)?)))?;
        let (frame, name) = calls[first];
        let cycle: Vec<String> = calls[first..first + between + 2].iter().rev().map(|call| clip(call.1, 40)).collect();
        let own = || calls.iter().enumerate().filter(|(_, call)| call.1 == name).take(ROWS);
        let written = |frame: usize| -> Values {
            let arguments = machine.arguments(frame).into_iter().take(COLUMNS);
            arguments.map(|argument| (argument.name.into(), cell(&argument.value))).collect()
        };
        // An argument that is passed by name reads the same at every depth, while its value changes.
        let is_alike = own().take(2).all(|(_, call)| written(call.0) == written(frame));
        let looker = Looker::new(recording);
        let mut rows = VecDeque::new();
        for (outwards, &(frame, _)) in own() {
            let mut values = written(frame);
            for (name, value) in values.iter_mut().filter(|_| is_alike) {
                if let Ok(answer) = looker.ask(machine, frame, Query::Value, &Text::built("argument", name.as_str())) {
                    *value = cell(&answer);
                }
            }
            rows.push_front((machine.calls().saturating_sub(outwards) as u64, values));
        }
        Some(Self::new(cycle.join(" → "), machine.frame(frame).call.to_text(), String::new(), "depth", rows))
    }

    fn new(title: String, at: Text, condition: String, counter: &'static str, rows: VecDeque<(u64, Values)>) -> Self {
        let mut columns: Vec<String> = Vec::new();
        for (name, _) in rows.iter().flat_map(|(_, values)| values) {
            if columns.len() < COLUMNS && !columns.contains(name) {
                columns.push(name.clone());
            }
        }
        let cells = |values: &Values| {
            let value =
                |column: &String| values.iter().find(|(name, _)| name == column).map(|(_, value)| value.clone());
            columns.iter().map(|column| value(column).unwrap_or_default()).collect()
        };
        let rows = rows.iter().map(|(count, values)| (*count, cells(values))).collect();
        Self { title, at, condition, counter, columns, rows }
    }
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
        while self.running.pop_if(|running| running.site.depth > depth).is_some() {}
    }
}

/// A long value ends with its length, which tells it from the next where the shown parts agree.
fn cell(value: &str) -> String {
    let shown = clip(value, VALUE_LENGTH);
    if value.len() > VALUE_LENGTH { format!("{shown}[{}]", value.len()) } else { shown }
}

fn note(values: &mut Values, read: &Read<'_>) {
    let value = read.value.map_or_else(|| "undefined".into(), cell);
    match values.iter().position(|(name, _)| name == read.var.name) {
        Some(known) => values[known].1 = value,
        None if values.len() < COLUMNS => values.push((read.var.name.into(), value)),
        None => {}
    }
}

impl Watcher for Rounds {
    fn interest(&self) -> Interest {
        Interest::STEPS.and(Interest::READS)
    }

    fn step(&mut self, step: &Step<'_>) -> ControlFlow<()> {
        self.leave_ended(step.machine.depth());
        let (Kind::Round, Detail::Round(round)) = (step.kind, step.event.detail) else {
            return ControlFlow::Continue(());
        };
        let site = Site::of(&round, step);
        let earlier = self.running.iter().rposition(|running| running.site == site).map(|at| self.running.remove(at));
        let is_continued = |running: &Running| running.rows.back().is_some_and(|(number, _)| *number < round.number);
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
        let (start, own) = std::mem::take(&mut self.last_test);
        let tested = std::mem::take(&mut running.tested);
        running
            .rows
            .push_back((round.number, if start == step.event.at.start && !own.is_empty() { own } else { tested }));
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
        for running in self.running.iter_mut().rev().take(COLUMNS).filter(|running| running.extent.contains(&start)) {
            note(&mut running.tested, read);
        }
    }
}
