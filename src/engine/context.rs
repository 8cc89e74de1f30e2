//! What a running machine reports to, writes to and asks.
//!
//! A step that nobody watches costs a count and two or three tests: its event and its wording are closures
//! that are never called.

use std::ops::Range;
use std::rc::Rc;

use super::chain::chain_of_calls;
use super::{
    Colour, Detail, Diagnostic, Event, Focus, Halt, Host, Interest, Kind, Limit, Limits, Machine,
    Read, Resume, Step, Watcher, Write,
};
use crate::source::{Buffer, Span};

/// Bytes of output that are gathered before the host gets them.
const OUTPUT_CHUNK: usize = 32 * 1024;
/// Steps between two looks at a machine's footprint.
const MEMORY_CHECK_INTERVAL: u64 = 4096;
/// Growth in one step that can wait for the next look.
const SMALL_GROWTH: usize = 1024;
/// Frames, from the innermost, that the chain of calls of a recoverable error is drawn from.
const ERROR_FRAMES: usize = 64;

/// How far a run has come.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tally {
    pub steps: u64,
    pub written: usize,
    pub printed: usize,
    pub last_write: usize,
    /// The characters in the last line of what has been written.
    column: usize,
}

pub struct Context<'a> {
    host: &'a mut dyn Host,
    watcher: &'a mut dyn Watcher,
    limits: Limits,
    interest: Interest,
    /// The kinds of step that need a closer look.
    gate: Interest,
    /// The watcher's region in the buffer that was asked about last.
    region: Option<(Rc<Buffer>, Option<Range<usize>>)>,
    /// `written` leaves out what is still in `output`.
    tally: Tally,
    /// The next step that needs attention, whatever its kind.
    alarm: u64,
    pause_at: u64,
    is_step_wanted: bool,
    focus: Focus,
    output: String,
    /// The length up to which `output` may grow with nothing else to be done.
    room: usize,
    /// A failure to write, kept for the next step to pass on.
    trouble: Option<Halt>,
    failure: Option<Diagnostic>,
}

impl<'a> Context<'a> {
    pub(super) fn new(
        host: &'a mut dyn Host,
        watcher: &'a mut dyn Watcher,
        limits: Limits,
        tally: Tally,
        pause_at: u64,
    ) -> Self {
        let (interest, focus) = (watcher.interest(), watcher.focus());
        let mut context = Self {
            host,
            watcher,
            limits,
            interest,
            gate: interest.widened(),
            region: None,
            tally,
            alarm: 0,
            pause_at,
            is_step_wanted: false,
            focus,
            output: String::new(),
            room: 0,
            trouble: None,
            failure: None,
        };
        context.set_alarm();
        context.set_room();
        context
    }

    /// Hands over the rest of the output, and returns what the run is left with.
    pub(super) fn close(mut self, halt: Halt) -> (Halt, Tally, Option<Diagnostic>) {
        self.hand_over();
        (self.trouble.unwrap_or(halt), self.tally, self.failure)
    }

    /// Reports a step that `machine` has made. `tell` says what it did, in one short plain line.
    #[inline(always)]
    pub fn step<'e>(
        &mut self,
        machine: &dyn Machine,
        kind: Kind,
        event: impl FnOnce() -> Event<'e>,
        tell: impl Fn() -> String,
    ) -> Resume {
        self.tally.steps += 1;
        if kind == Kind::Call && machine.calls() >= self.focus.calls {
            self.want_step();
        }
        if self.tally.steps < self.alarm && !self.gate.meets(Interest::one(kind)) {
            return Ok(());
        }
        self.attend_to(machine, kind, event, tell)
    }

    /// To be called just before the step that begins a round of a loop, unless the loop is bounded.
    #[inline(always)]
    pub fn note_round(&mut self, number: u64) {
        let is_milestone = |every: u64| {
            number.is_power_of_two() || (number > every && (number - 1).is_multiple_of(every))
        };
        if self.focus.rounds.is_some_and(is_milestone) {
            self.want_step();
        }
    }

    /// Counts `count` steps of one kind at once, if nobody would attend to any of them, and says whether it did.
    #[inline(always)]
    pub fn pass_over(&mut self, kind: Kind, count: usize) -> bool {
        let steps = self.tally.steps + count as u64;
        let is_unattended = steps < self.alarm && !self.gate.meets(Interest::one(kind));
        if is_unattended {
            self.tally.steps = steps;
        }
        is_unattended
    }

    /// Reports an error from which the run recovers, as a step. The chain of calls is added here.
    #[cold]
    pub fn error(&mut self, machine: &dyn Machine, mut diagnostic: Diagnostic) -> Resume {
        diagnostic.chain = chain_of_calls(machine, ERROR_FRAMES);
        self.host().report(&diagnostic)?;
        let diagnostic = &diagnostic;
        let event = || Event::at(diagnostic.at.span()).with(Detail::Error(diagnostic));
        self.step(machine, Kind::Error, event, || diagnostic.headline())
    }

    /// Ends the run with a fatal error: `return Err(cx.fail(self, diagnostic))`.
    #[cold]
    pub fn fail(&mut self, machine: &dyn Machine, mut diagnostic: Diagnostic) -> Halt {
        diagnostic.chain = chain_of_calls(machine, usize::MAX);
        self.failure = Some(diagnostic);
        Halt::Failed
    }

    /// Adds to the main output. It belongs to the next step that is reported.
    #[inline(always)]
    pub fn write(&mut self, text: &str) {
        self.tally.last_write = text.len();
        if self.output.len() + text.len() <= self.room {
            self.output.push_str(text);
        } else {
            self.write_through(text);
        }
    }

    /// Bytes of output so far.
    #[inline]
    pub fn written(&self) -> usize {
        self.tally.written + self.output.len()
    }

    /// The characters in the last line of the output so far. It takes as long as that line is.
    pub fn column(&self) -> usize {
        column_after(self.tally.column, &self.output)
    }

    /// Adds to the console text. It belongs to the next step that is reported.
    pub fn print(&mut self, text: &str, colour: Option<Colour>) {
        self.tally.printed += text.len();
        if self.tally.printed > self.focus.printed {
            self.want_step();
        }
        let result = self.host().console(text, colour);
        self.note_trouble(result);
    }

    /// The host, which has been given all output so far.
    pub fn host(&mut self) -> &mut dyn Host {
        self.hand_over();
        self.host
    }

    #[inline]
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// To be asked with the number of calls that would be in progress, before one more is entered.
    #[inline]
    pub fn check_depth(&self, calls: usize) -> Resume {
        if calls > self.limits.depth {
            Err(Halt::Limit(Limit::Depth))
        } else {
            Ok(())
        }
    }

    #[inline]
    pub fn check_nesting(&self, open: usize) -> Resume {
        if open > self.limits.nesting {
            Err(Halt::Limit(Limit::Nesting))
        } else {
            Ok(())
        }
    }

    /// To be asked before `machine` grows by an amount that the source chose.
    #[inline]
    pub fn check_growth(&self, machine: &dyn Machine, bytes: usize) -> Resume {
        if bytes <= SMALL_GROWTH {
            Ok(())
        } else {
            self.check_memory(machine, bytes)
        }
    }

    #[inline]
    pub fn wants_reads(&self) -> bool {
        self.interest.meets(Interest::READS)
    }

    /// Call only if [`Context::wants_reads`].
    #[cold]
    pub fn note_read(&mut self, read: &Read<'_>) {
        self.watcher.read(read);
    }

    #[inline]
    pub fn wants_writes(&self) -> bool {
        self.interest.meets(Interest::WRITES)
    }

    /// As [`Context::wants_writes`], for a variable whose name has this first byte.
    #[inline]
    pub fn wants_writes_of(&self, initial: u8) -> bool {
        self.wants_writes() && self.focus.variables.has(initial)
    }

    /// Call only if [`Context::wants_writes`].
    #[cold]
    pub fn note_write(&mut self, write: &Write<'_>) {
        if self.watcher.write(write) {
            self.want_step();
        }
    }

    /// Has the watcher see the next step, whatever its kind.
    fn want_step(&mut self) {
        (self.is_step_wanted, self.alarm) = (true, 0);
    }

    #[cold]
    #[inline(never)]
    fn attend_to<'e>(
        &mut self,
        machine: &dyn Machine,
        kind: Kind,
        event: impl FnOnce() -> Event<'e>,
        tell: impl Fn() -> String,
    ) -> Resume {
        let (is_due, is_pause) = if self.tally.steps < self.alarm {
            (false, false)
        } else {
            self.heed_alarm(machine)?
        };
        let is_wanted = is_due || self.interest.meets(Interest::one(kind));
        // An event can be dear to make, and a look at the run's health needs none.
        if !is_wanted && !self.gate.meets(Interest::one(kind)) {
            return Ok(());
        }
        let event = event();
        let is_named = |initial: u8| {
            Interest::NAMING.meets(Interest::one(kind)) && self.focus.names.has(initial)
        };
        let is_seen = is_wanted
            || event.name.bytes().next().is_some_and(is_named)
            || (event.since.is_some()
                && self.interest.meets(Interest::REGION)
                && self.is_in_region(event.at));
        if !is_seen {
            return Ok(());
        }
        let (number, written, printed) = (self.tally.steps, self.written(), self.tally.printed);
        let flow = self.watcher.step(&Step {
            number,
            kind,
            event,
            machine,
            written,
            printed,
            tell: &tell,
        });
        if is_due {
            self.focus = self.watcher.focus();
        }
        if flow.is_break() || is_pause {
            Err(Halt::Paused)
        } else {
            Ok(())
        }
    }

    #[inline]
    fn is_in_region(&mut self, at: Span<'_>) -> bool {
        if !self
            .region
            .as_ref()
            .is_some_and(|(buffer, _)| Rc::ptr_eq(buffer, at.buffer))
        {
            self.region = Some((Rc::clone(at.buffer), self.watcher.region(at.buffer)));
        }
        matches!(&self.region, Some((_, Some(region))) if at.start <= region.end && region.start <= at.end)
    }

    /// Says whether the watcher must see the latest step whatever its kind, and whether the run pauses there.
    fn heed_alarm(&mut self, machine: &dyn Machine) -> Resume<(bool, bool)> {
        if let Err(halt) = self.check_health(machine) {
            // The halt takes this step's number.
            self.tally.steps -= 1;
            return Err(halt);
        }
        let is_pause = self.tally.steps >= self.pause_at;
        let is_due = is_pause | std::mem::take(&mut self.is_step_wanted);
        self.set_alarm();
        Ok((is_due, is_pause))
    }

    fn check_health(&self, machine: &dyn Machine) -> Resume {
        if let Some(trouble) = self.trouble {
            return Err(trouble);
        }
        if self
            .limits
            .steps
            .is_some_and(|most| self.tally.steps > most)
        {
            return Err(Halt::Limit(Limit::Steps));
        }
        if self.tally.steps.is_multiple_of(MEMORY_CHECK_INTERVAL) {
            self.check_memory(machine, 0)
        } else {
            Ok(())
        }
    }

    fn check_memory(&self, machine: &dyn Machine, growth: usize) -> Resume {
        let needed = machine
            .footprint()
            .total()
            .saturating_add(growth)
            .saturating_add(self.host.kept());
        if needed > self.limits.memory {
            Err(Halt::Limit(Limit::Memory))
        } else {
            Ok(())
        }
    }

    fn set_alarm(&mut self) {
        let memory_check = (self.tally.steps + 1).next_multiple_of(MEMORY_CHECK_INTERVAL);
        let step_limit = self
            .limits
            .steps
            .map_or(u64::MAX, |most| most.saturating_add(1));
        self.alarm = memory_check.min(step_limit).min(self.pause_at);
    }

    fn set_room(&mut self) {
        self.room = OUTPUT_CHUNK.min(self.focus.written.saturating_sub(self.tally.written));
    }

    #[cold]
    fn write_through(&mut self, text: &str) {
        self.hand_over();
        self.tally.written += text.len();
        self.tally.column = column_after(self.tally.column, text);
        self.set_room();
        if self.tally.written > self.focus.written {
            self.want_step();
        }
        let result = self.host.output(text);
        self.note_trouble(result);
    }

    fn hand_over(&mut self) {
        if !self.output.is_empty() {
            self.tally.written += self.output.len();
            self.tally.column = self.column();
            let result = self.host.output(&self.output);
            self.output.clear();
            self.set_room();
            self.note_trouble(result);
        }
    }

    fn note_trouble(&mut self, result: Resume) {
        if let Err(halt) = result {
            self.trouble.get_or_insert(halt);
            self.alarm = 0;
        }
    }
}

fn column_after(column: usize, text: &str) -> usize {
    match memchr::memrchr(b'\n', text.as_bytes()) {
        Some(line_end) => text[line_end + 1..].chars().count(),
        None => column + text.chars().count(),
    }
}
