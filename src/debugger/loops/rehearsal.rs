//! Runs a clone some laps ahead, and notes all that it reads and writes. A lap is a round of a loop, or
//! the way from one call to the next call that does not return.

use std::ops::{ControlFlow, Range};
use std::rc::Rc;

use foldhash::HashMap;

use super::{Site, Subject};
use crate::debugger::history::Recording;
use crate::engine::{
    Detail, EventFilter, Flow, Observer, Outcome, Read, Step, StepKind, Var, Write,
};
use crate::source::Text;

/// Bytes of values that one rehearsal may look at.
const MAX_BYTES: usize = 16 << 20;
/// Bytes that cost about as much to copy or to hash as a step costs to rehearse.
const BYTES_PER_STEP: usize = 128;

#[derive(Debug, Clone, Copy)]
pub struct Allowance {
    pub laps: u64,
    pub steps: u64,
}

/// A text by its number in the rehearsal: equal numbers, equal texts.
pub type Word = usize;

/// A variable. In a recursion, the calls' variables of one name count as one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key {
    pub name: Word,
    owner: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Use {
    Into(Key),
    Test(usize),
    Control,
}

/// A read whose value goes further than the output.
#[derive(Debug)]
pub struct Reading {
    pub key: Key,
    pub owner: usize,
    pub value: Option<Word>,
    pub used: Use,
}

#[derive(Debug)]
pub struct Writing {
    pub key: Key,
    pub is_change: bool,
    pub at: Option<Text>,
}

/// The start of a lap.
#[derive(Debug)]
pub struct Mark {
    pub step: u64,
    pub calls: usize,
    pub at: Text,
    /// The loop's text, as offsets in the buffer of `at`.
    pub extent: Range<usize>,
    /// The name and the arguments of a call.
    pub call: Vec<Word>,
    /// How many readings and writings come before it.
    pub readings: usize,
    pub writings: usize,
}

pub struct Rehearsal {
    pub subject: Subject,
    /// Empty if the loop ended, or waited for the world.
    pub marks: Vec<Mark>,
    pub readings: Vec<Reading>,
    pub writings: Vec<Writing>,
    /// What it cost, in steps.
    pub effort: u64,
    words: HashMap<Rc<str>, Word>,
    texts: Vec<Rc<str>>,
    bytes: usize,
    laps: u64,
    /// The depth or the number of calls below which the loop or the recursion has ended.
    floor: usize,
    round: Option<u64>,
    has_ended: bool,
}

impl Rehearsal {
    /// The run must stand at a round of the loop, or at a call.
    pub fn of(subject: Subject, recording: &Recording, allowance: Allowance) -> Self {
        let mut rehearsal = Self {
            subject,
            marks: Vec::new(),
            readings: Vec::new(),
            writings: Vec::new(),
            effort: 0,
            words: HashMap::default(),
            texts: Vec::new(),
            bytes: 0,
            laps: allowance.laps,
            floor: match subject {
                Subject::Loop(site) => site.depth,
                // The call at hand may be that of a helper, which returns while the recursion goes on.
                Subject::Recursion => recording.machine().calls() / 2,
            },
            round: None,
            has_ended: false,
        };
        let (mut run, mut sandbox) = (recording.run().clone(), recording.sandbox());
        let outcome = run.advance(
            &mut sandbox,
            &mut rehearsal,
            recording.limits(),
            run.steps() + allowance.steps,
        );
        // A limit, or a language's own cap, is no end of the loop's making.
        let was_going = matches!(
            outcome,
            Outcome::Paused | Outcome::Limit(..) | Outcome::Failed(_)
        );
        if rehearsal.has_ended || sandbox.has_polled || !was_going {
            rehearsal.marks.clear();
        }
        let bytes = rehearsal.bytes + run.machine().footprint().stack;
        rehearsal.effort = run.steps() - recording.step() + (bytes / BYTES_PER_STEP) as u64;
        rehearsal
    }

    pub fn text(&self, word: Word) -> &str {
        &self.texts[word]
    }

    pub fn readings_in(&self, laps: Range<usize>) -> &[Reading] {
        &self.readings[self.marks[laps.start].readings..self.marks[laps.end].readings]
    }

    pub fn writings_in(&self, laps: Range<usize>) -> &[Writing] {
        &self.writings[self.marks[laps.start].writings..self.marks[laps.end].writings]
    }

    fn word(&mut self, text: &str) -> Word {
        self.bytes += text.len();
        self.words.get(text).copied().unwrap_or_else(|| {
            let text = Rc::<str>::from(text);
            self.words.insert(Rc::clone(&text), self.texts.len());
            self.texts.push(text);
            self.texts.len() - 1
        })
    }

    fn key(&mut self, var: Var<'_>) -> Key {
        let owner = if self.subject == Subject::Recursion {
            var.owner.min(1)
        } else {
            var.owner
        };
        Key {
            name: self.word(var.name),
            owner,
        }
    }

    fn mark(&mut self, step: &Step<'_>, extent: Range<usize>, call: Vec<Word>) {
        self.marks.push(Mark {
            step: step.number,
            calls: step.machine.calls(),
            at: step.event.at.to_text(),
            extent,
            call,
            readings: self.readings.len(),
            writings: self.writings.len(),
        });
    }

    fn follow_loop(&mut self, site: Site, step: &Step<'_>) {
        self.has_ended = step.machine.depth() < self.floor;
        if let Detail::Round(round) = step.event.detail
            && Site::of(&round, step) == site
        {
            self.has_ended = round.number <= self.round.replace(round.number).unwrap_or(2);
            self.mark(step, round.extent.start..round.extent.end, Vec::new());
        }
    }

    fn follow_recursion(&mut self, step: &Step<'_>) {
        let calls = step.machine.calls();
        self.has_ended = calls < self.floor;
        while self.marks.pop_if(|mark| mark.calls > calls).is_some() {}
        if step.kind == StepKind::Call {
            let mut call = vec![self.word(step.event.name)];
            let arguments = step.machine.arguments(step.machine.depth() - 1);
            call.extend(arguments.iter().map(|argument| self.word(&argument.value)));
            self.mark(step, 0..0, call);
        }
    }
}

impl Observer for Rehearsal {
    fn filter(&self) -> EventFilter {
        EventFilter::default().all_steps().reads().all_writes()
    }

    fn step(&mut self, step: &Step<'_>) -> ControlFlow<()> {
        for writing in self
            .writings
            .iter_mut()
            .rev()
            .take_while(|writing| writing.at.is_none())
        {
            writing.at = Some(step.event.at.to_text());
        }
        match self.subject {
            Subject::Loop(site) => self.follow_loop(site, step),
            Subject::Recursion => self.follow_recursion(step),
        }
        let is_over =
            self.has_ended || self.marks.len() as u64 > self.laps || self.bytes > MAX_BYTES;
        if is_over {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn read(&mut self, read: &Read<'_>) {
        let used = match read.flow {
            Flow::Output => return,
            Flow::Into(var) => Use::Into(self.key(var)),
            Flow::Test(start) => Use::Test(start),
            Flow::Control => Use::Control,
        };
        let (key, value) = (self.key(read.var), read.value.map(|value| self.word(value)));
        self.readings.push(Reading {
            key,
            owner: read.var.owner,
            value,
            used,
        });
    }

    fn write(&mut self, write: &Write<'_>) -> bool {
        let key = self.key(write.var);
        self.writings.push(Writing {
            key,
            is_change: write.old != write.new,
            at: None,
        });
        false
    }
}
