//! Runs a clone some iterations ahead, and logs all that it reads and writes. An iteration is a
//! round of a loop, or the way from one call to the next call that does not return.

use std::ops::{ControlFlow, Range};
use std::rc::Rc;

use foldhash::HashMap;

use super::subject::{Site, Subject};
use crate::debugger::history::{Recording, Sandbox};
use crate::engine::{
    Comparison, Detail, EventFilter, Flow, Language, Limits, Observer, Outcome, Read, Run, Step,
    StepKind, Var, Write,
};
use crate::host::System;
use crate::source::Text;

/// Bytes of values that one trial may log.
const MAX_BYTES: usize = 16 << 20;
/// Copying or hashing this many bytes counts as one step.
const BYTES_PER_STEP: usize = 128;
/// Frames, from the innermost, that are searched for the macro that makes a write.
const SEARCHED_FRAMES: usize = 32;

/// The run whose loops are examined.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub language: &'static Language,
    pub run: &'a Run,
    pub system: &'a System,
    pub limits: Limits,
}

impl<'a> Target<'a> {
    pub fn of(recording: &'a Recording) -> Self {
        Self {
            language: recording.language,
            run: recording.run(),
            system: &recording.journal.system,
            limits: recording.limits(),
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Budget {
    pub iterations: u64,
    pub steps: u64,
}

/// An interned text: equal symbols, equal texts.
pub type Symbol = usize;

/// A variable. In a recursion, the calls' variables of one name count as one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key {
    pub name: Symbol,
    owner: usize,
}

impl Key {
    pub fn is_global(self) -> bool {
        self.owner == 0
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Use {
    Into(Key),
    Test(usize),
    Control,
}

/// A read whose value goes further than the output.
#[derive(Debug)]
pub struct LoggedRead {
    pub key: Key,
    pub owner: usize,
    pub value: Option<Symbol>,
    pub used: Use,
}

#[derive(Debug)]
pub struct LoggedWrite {
    pub key: Key,
    pub is_change: bool,
    /// `None` until its step has come.
    pub at: Option<Text>,
    /// The macro that makes it, if that was called within the iteration.
    pub callee: Option<Symbol>,
}

/// The start of an iteration.
#[derive(Debug)]
pub struct Iteration {
    pub step: u64,
    pub calls: usize,
    pub at: Text,
    /// The loop's text, as offsets in the buffer of `at`.
    pub extent: Range<usize>,
    /// The name and the arguments of a call.
    pub call: Vec<Symbol>,
    /// How many of each come before it.
    reads: usize,
    writes: usize,
    comparisons: usize,
}

#[derive(Default)]
struct Interner {
    symbols: HashMap<Rc<str>, Symbol>,
    texts: Vec<Rc<str>>,
    /// Of all the texts that were given, repeats included.
    bytes: usize,
}

impl Interner {
    fn intern(&mut self, text: &str) -> Symbol {
        self.bytes += text.len();
        self.symbols.get(text).copied().unwrap_or_else(|| {
            let text = Rc::<str>::from(text);
            self.symbols.insert(Rc::clone(&text), self.texts.len());
            self.texts.push(text);
            self.texts.len() - 1
        })
    }
}

pub struct TrialRun {
    pub subject: Subject,
    /// Empty if the loop ended, or waited for the outside world.
    pub iterations: Vec<Iteration>,
    pub reads: Vec<LoggedRead>,
    writes: Vec<LoggedWrite>,
    comparisons: Vec<Comparison>,
    /// In steps.
    pub cost: u64,
    interner: Interner,
    max_iterations: u64,
    /// The depth or the number of calls below which the loop or the recursion has ended.
    floor: usize,
    round: Option<u64>,
    has_ended: bool,
}

impl TrialRun {
    /// The run must be at a round of the loop, or at a call.
    pub fn of(subject: Subject, target: Target<'_>, budget: Budget) -> Self {
        let mut trial = Self {
            subject,
            iterations: Vec::new(),
            reads: Vec::new(),
            writes: Vec::new(),
            comparisons: Vec::new(),
            cost: 0,
            interner: Interner::default(),
            max_iterations: budget.iterations,
            floor: match subject {
                Subject::Loop(site) => site.depth,
                // The current call may be that of a helper, which returns while the recursion goes
                // on.
                Subject::Recursion => target.run.machine().calls() / 2,
            },
            round: None,
            has_ended: false,
        };
        let (mut run, mut sandbox) = (target.run.clone(), Sandbox::new(target.system));
        let outcome = run.advance(
            &mut sandbox,
            &mut trial,
            target.limits,
            run.steps() + budget.steps,
        );
        // A limit, or a language's own cap, is not an end that the loop came to by itself.
        let was_running = matches!(
            outcome,
            Outcome::Paused | Outcome::Limit(..) | Outcome::Failed(_)
        );
        if trial.has_ended || sandbox.has_polled || !was_running {
            trial.iterations.clear();
        }
        let bytes = trial.interner.bytes + run.machine().footprint().stack;
        trial.cost = run.steps() - target.run.steps() + (bytes / BYTES_PER_STEP) as u64;
        trial
    }

    pub fn text(&self, symbol: Symbol) -> &str {
        &self.interner.texts[symbol]
    }

    pub fn reads_in(&self, iterations: Range<usize>) -> &[LoggedRead] {
        &self.reads[self.iterations[iterations.start].reads..self.iterations[iterations.end].reads]
    }

    pub fn writes_in(&self, iterations: Range<usize>) -> &[LoggedWrite] {
        &self.writes
            [self.iterations[iterations.start].writes..self.iterations[iterations.end].writes]
    }

    pub fn comparisons_in(&self, iteration: usize) -> &[Comparison] {
        &self.comparisons
            [self.iterations[iteration].comparisons..self.iterations[iteration + 1].comparisons]
    }

    fn key(&mut self, var: Var<'_>) -> Key {
        let owner = if self.subject == Subject::Recursion {
            var.owner.min(1)
        } else {
            var.owner
        };
        Key {
            name: self.interner.intern(var.name),
            owner,
        }
    }

    fn begin_iteration(&mut self, step: &Step<'_>, extent: Range<usize>, call: Vec<Symbol>) {
        self.iterations.push(Iteration {
            step: step.number,
            calls: step.machine.calls(),
            at: step.event.at.to_text(),
            extent,
            call,
            reads: self.reads.len(),
            writes: self.writes.len(),
            comparisons: self.comparisons.len(),
        });
    }

    fn follow_loop(&mut self, site: Site, step: &Step<'_>) {
        self.has_ended = step.machine.depth() < self.floor;
        if let Detail::Round(round) = step.event.detail
            && Site::of(&round, step) == site
        {
            self.has_ended = round.number <= self.round.replace(round.number).unwrap_or(2);
            self.begin_iteration(step, round.extent.start..round.extent.end, Vec::new());
        }
    }

    fn follow_recursion(&mut self, step: &Step<'_>) {
        let calls = step.machine.calls();
        self.has_ended = calls < self.floor;
        while self
            .iterations
            .pop_if(|iteration| iteration.calls > calls)
            .is_some()
        {}
        if step.kind == StepKind::Call {
            let mut call = vec![self.interner.intern(step.event.name)];
            let arguments = step.machine.arguments(step.machine.depth() - 1);
            call.extend(
                arguments
                    .iter()
                    .map(|argument| self.interner.intern(&argument.value)),
            );
            self.begin_iteration(step, 0..0, call);
        }
    }

    /// Completes the writes that belong to this step.
    fn place_writes(&mut self, step: &Step<'_>) {
        if self.writes.last().is_none_or(|write| write.at.is_some()) {
            return;
        }
        let machine = step.machine;
        let is_in_callee = self
            .iterations
            .last()
            .is_some_and(|iteration| machine.calls() > iteration.calls);
        let mut frames = (0..machine.depth())
            .rev()
            .take(SEARCHED_FRAMES)
            .map(|frame| machine.frame(frame));
        let callee = is_in_callee
            .then(|| frames.find(|frame| frame.is_macro()))
            .flatten();
        let callee = callee.map(|frame| self.interner.intern(frame.name));
        for write in self
            .writes
            .iter_mut()
            .rev()
            .take_while(|write| write.at.is_none())
        {
            (write.at, write.callee) = (Some(step.event.at.to_text()), callee);
        }
    }
}

impl Observer for TrialRun {
    fn filter(&self) -> EventFilter {
        EventFilter::default().all_steps().reads().all_writes()
    }

    fn step(&mut self, step: &Step<'_>) -> ControlFlow<()> {
        self.place_writes(step);
        match self.subject {
            Subject::Loop(site) => self.follow_loop(site, step),
            Subject::Recursion => self.follow_recursion(step),
        }
        let is_over = self.has_ended
            || self.iterations.len() as u64 > self.max_iterations
            || self.interner.bytes > MAX_BYTES;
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
        let (key, value) = (
            self.key(read.var),
            read.value.map(|value| self.interner.intern(value)),
        );
        self.reads.push(LoggedRead {
            key,
            owner: read.var.owner,
            value,
            used,
        });
    }

    fn comparison(&mut self, comparison: Comparison) {
        self.comparisons.push(comparison);
    }

    fn write(&mut self, write: &Write<'_>) -> bool {
        let key = self.key(write.var);
        self.writes.push(LoggedWrite {
            key,
            is_change: write.old != write.new,
            at: None,
            callee: None,
        });
        false
    }
}
