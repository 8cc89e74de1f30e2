//! What a running machine reports to, writes to and asks.
//!
//! A step that is not observed costs an increment and two or three tests: its event and its
//! description are closures that are never called.

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

use super::backtrace::call_chain;
use super::filter::KindSet;
use super::{
    Address, Channel, Colour, Comparison, Detail, Diagnostic, Event, EventFilter, Halt, Host,
    Limit, Limits, Machine, Observer, Read, Resume, Step, StepKind, Store, Stream, Transfer,
    Unevaluated, Write,
};
use crate::source::{Buffer, BufferId, Origin, Span, Text, raw};

/// Bytes of output that are buffered before the host gets them.
const OUTPUT_CHUNK: usize = 32 * 1024;
/// Steps between two checks of a machine's footprint.
const MEMORY_CHECK_INTERVAL: u64 = 4096;
/// Growth in one step that can wait for the next check.
const SMALL_GROWTH: usize = 1024;
/// Frames, from the innermost, that the call chain of a recoverable error is taken from.
const ERROR_FRAMES: usize = 64;

/// The bytes that have been written to each channel.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Lengths {
    pub output: usize,
    pub console: usize,
    streams: [usize; Channel::STREAMS.len()],
}

impl Lengths {
    pub fn of(&self, channel: Channel) -> usize {
        match channel {
            Channel::Output => self.output,
            Channel::Console => self.console,
            Channel::Stream(number) => *self.streams.get(number.wrapping_sub(2)).unwrap_or(&0),
        }
    }
}

/// How far a run has come.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Counters {
    pub steps: u64,
    pub lengths: Lengths,
    pub last_write: usize,
    /// The characters in the last line of the output.
    column: usize,
    last_buffer: BufferId,
}

pub struct Context<'a> {
    host: &'a mut dyn Host,
    observer: &'a mut dyn Observer,
    limits: Limits,
    filter: EventFilter,
    /// The kinds of step that may pass the filter.
    candidates: KindSet,
    /// The filter's region in the buffer that was asked about last.
    region: Option<(Rc<Buffer>, Option<Range<usize>>)>,
    /// Its output length leaves out what is still in `output`.
    counters: Counters,
    /// The next step that takes the slow path, whatever its kind.
    next_check: u64,
    pause_at: u64,
    is_step_wanted: bool,
    /// Valid UTF-8. It is no `String`, so that bytes are checked a chunk at a time.
    output: Vec<u8>,
    /// The length up to which `output` may grow on the fast path.
    output_capacity: usize,
    /// A failure to write, which the next step passes on.
    pending_halt: Option<Halt>,
    failure: Option<Diagnostic>,
}

impl<'a> Context<'a> {
    pub(super) fn new(
        host: &'a mut dyn Host,
        observer: &'a mut dyn Observer,
        limits: Limits,
        counters: Counters,
        pause_at: u64,
    ) -> Self {
        let filter = observer.filter();
        let mut context = Self {
            host,
            observer,
            limits,
            candidates: filter.candidates(),
            filter,
            region: None,
            counters,
            next_check: 0,
            pause_at,
            is_step_wanted: false,
            output: Vec::new(),
            output_capacity: 0,
            pending_halt: None,
            failure: None,
        };
        context.schedule_check();
        context.set_output_capacity();
        context
    }

    /// Flushes the output, and returns what the run is left with.
    pub(super) fn close(mut self, halt: Halt) -> (Halt, Counters, Option<Diagnostic>) {
        self.flush();
        (
            self.pending_halt.unwrap_or(halt),
            self.counters,
            self.failure,
        )
    }

    /// Reports a step that `machine` has made. `describe` says what it did, in one short line.
    #[inline(always)] // Every step comes through here, and `kind` is a constant at each call.
    pub fn step<'e>(
        &mut self,
        machine: &dyn Machine,
        kind: StepKind,
        event: impl FnOnce() -> Event<'e>,
        describe: impl Fn() -> String,
    ) -> Resume {
        self.counters.steps += 1;
        if kind == StepKind::Call && machine.calls() >= self.filter.calls {
            self.want_step();
        }
        if self.is_unobserved(kind, self.counters.steps) {
            return Ok(());
        }
        self.observe_step(machine, kind, event, describe)
    }

    /// To be called just before the step that begins a round of a loop, unless the loop is bounded.
    #[inline]
    pub fn note_round(&mut self, number: u64) {
        let is_milestone = |interval: u64| {
            number.is_power_of_two() || (number > interval && (number - 1).is_multiple_of(interval))
        };
        if self.filter.rounds.is_some_and(is_milestone) {
            self.want_step();
        }
    }

    /// How many steps of one kind [`Context::skip_steps`] would accept.
    #[inline]
    pub fn skippable_steps(&self, kind: StepKind) -> usize {
        match self.candidates.contains(kind) {
            true => 0,
            false => self.next_check.saturating_sub(self.counters.steps + 1) as usize,
        }
    }

    /// Counts `count` steps of one kind at once if none of them would be observed, and says
    /// whether it did.
    #[inline]
    pub fn skip_steps(&mut self, kind: StepKind, count: usize) -> bool {
        let steps = self.counters.steps + count as u64;
        let is_unobserved = self.is_unobserved(kind, steps);
        if is_unobserved {
            self.counters.steps = steps;
        }
        is_unobserved
    }

    /// Reports an error from which the run recovers, as a step. The call chain is added here.
    #[cold]
    pub fn error(&mut self, machine: &dyn Machine, mut diagnostic: Diagnostic) -> Resume {
        diagnostic.chain = call_chain(machine, ERROR_FRAMES);
        self.host().report(&diagnostic)?;
        let diagnostic = &diagnostic;
        let event = || Event::at(diagnostic.at.span()).with(Detail::Error(diagnostic));
        self.step(machine, StepKind::Error, event, || diagnostic.headline())
    }

    /// Ends the run with a fatal error: `return Err(cx.fail(self, diagnostic))`.
    #[cold]
    pub fn fail(&mut self, machine: &dyn Machine, mut diagnostic: Diagnostic) -> Halt {
        diagnostic.chain = call_chain(machine, usize::MAX);
        self.failure = Some(diagnostic);
        Halt::Failed
    }

    /// Reports a [`Diagnostic::warning`]. It is no step, and belongs to the next one.
    #[cold]
    pub fn warn(&mut self, warning: Diagnostic) {
        self.observer.warning(self.counters.steps + 1, warning);
    }

    /// Adds to the main output. The text belongs to the next step.
    #[inline(always)] // Lets a copy of constant length be inlined too.
    pub fn write(&mut self, text: &str) {
        self.counters.last_write = text.len();
        if self.output.len() + text.len() <= self.output_capacity {
            self.output.extend_from_slice(text.as_bytes());
        } else {
            self.write_through(text);
        }
    }

    /// As [`Context::write`], for any bytes. They become text as in [`raw::decode`].
    #[inline]
    pub fn write_bytes(&mut self, bytes: &[u8]) {
        if self.output.len() + bytes.len() <= self.output_capacity && raw::is_ascii(bytes) {
            self.counters.last_write = bytes.len();
            self.output.extend_from_slice(bytes);
        } else {
            self.write_decoded(bytes);
        }
    }

    #[cold]
    fn write_decoded(&mut self, bytes: &[u8]) {
        self.write(&raw::to_text(bytes));
    }

    /// Bytes of output so far.
    #[inline]
    pub fn written(&self) -> usize {
        self.counters.lengths.output + self.output.len()
    }

    /// The characters in the last line of the output so far. It takes as long as that line is.
    pub fn column(&self) -> usize {
        column_after(self.counters.column, &self.output)
    }

    /// Adds to the console text. The text belongs to the next step.
    pub fn print(&mut self, text: &str, colour: Option<Colour>) {
        self.counters.lengths.console += text.len();
        self.check_offset(Channel::Console);
        let result = self.host().console(text, colour);
        self.defer_halt(result);
    }

    /// Adds to one of the further output streams. The text belongs to the next step.
    pub fn write_stream(&mut self, number: usize, text: &str) -> Resume {
        if let Some(length) = self
            .counters
            .lengths
            .streams
            .get_mut(number.wrapping_sub(2))
        {
            *length += text.len();
        }
        self.check_offset(Channel::Stream(number));
        self.host().stream(Stream::Output(number), text)
    }

    /// The host, which has been given all output so far.
    pub fn host(&mut self) -> &mut dyn Host {
        self.flush();
        self.host
    }

    #[inline]
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// To be called with the number of calls that would be in progress, before one more is entered.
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

    /// To be called before `machine` grows by an amount that the source chose.
    #[inline]
    pub fn check_growth(&self, machine: &dyn Machine, bytes: usize) -> Resume {
        if bytes <= SMALL_GROWTH {
            Ok(())
        } else {
            self.check_memory(machine, bytes)
        }
    }

    /// The bytes that `machine` may still allocate.
    pub fn memory_left(&self, machine: &dyn Machine) -> usize {
        self.limits
            .memory
            .saturating_sub(machine.footprint().total() + self.host.kept())
    }

    #[inline]
    pub fn wants_reads(&self) -> bool {
        self.filter.reads
    }

    /// Call only if [`Context::wants_reads`].
    #[cold]
    pub fn note_read(&mut self, read: &Read<'_>) {
        self.observer.read(read);
    }

    /// Call only if [`Context::wants_reads`].
    #[cold]
    pub fn note_comparison(&mut self, comparison: Comparison) {
        self.observer.comparison(comparison);
    }

    #[inline]
    pub fn wants_writes(&self) -> bool {
        !self.filter.writes.is_empty()
    }

    /// As [`Context::wants_writes`], for the variables whose names begin like this.
    #[inline]
    pub fn wants_writes_of(&self, name: &str) -> bool {
        self.filter.writes.may_contain(name)
    }

    /// Call only if [`Context::wants_writes`].
    #[cold]
    pub fn note_write(&mut self, write: &Write<'_>) {
        if self.observer.write(write) {
            self.want_step();
        }
    }

    #[inline]
    pub fn wants_transfers(&self) -> bool {
        self.filter.transfers
    }

    /// Call only if [`Context::wants_transfers`]. The transfer belongs to the next step.
    #[cold]
    pub fn note_transfer(&mut self, transfer: Transfer<'_>) {
        if transfer.length > 0 {
            self.observer.transfer(self.counters.steps + 1, &transfer);
        }
    }

    /// Where the next byte written to a channel will go.
    pub fn end_of(&self, channel: Channel) -> Address {
        Store::Channel(channel).at(self.lengths().of(channel))
    }

    /// As [`Text::built`], but with a [`Buffer::id`] that is the same in every replay, so that
    /// transfers can name the text. Whether it is called must not depend on a cache or an observer.
    pub fn build_text(
        &mut self,
        label: impl Into<Cow<'static, str>>,
        text: impl Into<String>,
    ) -> Text {
        let id = self.counters.last_buffer.next(self.counters.steps);
        self.counters.last_buffer = id;
        Text::new(
            text.into(),
            Origin::Built {
                label: label.into(),
                id: Some(id),
            },
        )
    }

    #[inline]
    pub fn wants_unevaluated(&self) -> bool {
        self.filter.unevaluated
    }

    /// Call only if [`Context::wants_unevaluated`].
    #[cold]
    pub fn note_unevaluated(&mut self, text: Unevaluated<'_>) {
        self.observer.unevaluated(&text);
    }

    fn lengths(&self) -> Lengths {
        Lengths {
            output: self.written(),
            ..self.counters.lengths
        }
    }

    #[inline]
    fn is_unobserved(&self, kind: StepKind, step: u64) -> bool {
        step < self.next_check && !self.candidates.contains(kind)
    }

    /// Passes the next step to the observer, whatever its kind.
    fn want_step(&mut self) {
        (self.is_step_wanted, self.next_check) = (true, 0);
    }

    fn check_offset(&mut self, channel: Channel) {
        if self.counters.lengths.of(channel) > self.filter.offset_in(channel) {
            self.want_step();
        }
    }

    #[cold]
    #[inline(never)]
    fn observe_step<'e>(
        &mut self,
        machine: &dyn Machine,
        kind: StepKind,
        event: impl FnOnce() -> Event<'e>,
        describe: impl Fn() -> String,
    ) -> Resume {
        let mut is_due = false;
        if self.counters.steps >= self.next_check {
            self.periodic_check(machine)?;
            is_due =
                std::mem::take(&mut self.is_step_wanted) || self.counters.steps >= self.pause_at;
        }
        if !is_due && !self.candidates.contains(kind) {
            return Ok(());
        }
        let event = event();
        if !is_due && !self.passes_filter(kind, &event) {
            return Ok(());
        }
        let (number, lengths) = (self.counters.steps, self.lengths());
        let flow = self.observer.step(&Step {
            number,
            kind,
            event,
            machine,
            lengths,
            describe: &describe,
        });
        if is_due {
            self.filter = self.observer.filter();
            self.candidates = self.filter.candidates();
        }
        if flow.is_break() || number >= self.pause_at {
            Err(Halt::Paused)
        } else {
            Ok(())
        }
    }

    #[inline]
    fn passes_filter(&mut self, kind: StepKind, event: &Event<'_>) -> bool {
        self.filter.kinds.contains(kind)
            || (KindSet::NAMED.contains(kind) && self.filter.names.may_contain(event.name))
            || (event.since.is_some() && self.is_in_region(event.at))
    }

    #[inline]
    fn is_in_region(&mut self, at: Span<'_>) -> bool {
        let Some(regions) = &self.filter.regions else {
            return false;
        };
        if !self
            .region
            .as_ref()
            .is_some_and(|(buffer, _)| Rc::ptr_eq(buffer, at.buffer))
        {
            self.region = Some((Rc::clone(at.buffer), regions(at.buffer)));
        }
        matches!(&self.region, Some((_, Some(region))) if at.start <= region.end && region.start <= at.end)
    }

    /// Halts the run at a failed write, the step limit or the memory limit.
    fn periodic_check(&mut self, machine: &dyn Machine) -> Resume {
        let steps = self.counters.steps;
        let result = match self.pending_halt {
            Some(halt) => Err(halt),
            None if self.limits.steps.is_some_and(|max| steps > max) => {
                Err(Halt::Limit(Limit::Steps))
            }
            None if steps.is_multiple_of(MEMORY_CHECK_INTERVAL) => self.check_memory(machine, 0),
            None => Ok(()),
        };
        match result {
            Ok(()) => self.schedule_check(),
            // The halt takes this step's number.
            Err(_) => self.counters.steps -= 1,
        }
        result
    }

    #[cold]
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

    fn schedule_check(&mut self) {
        let memory_check = (self.counters.steps + 1).next_multiple_of(MEMORY_CHECK_INTERVAL);
        let step_limit = self
            .limits
            .steps
            .map_or(u64::MAX, |max| max.saturating_add(1));
        self.next_check = memory_check.min(step_limit).min(self.pause_at);
    }

    fn set_output_capacity(&mut self) {
        let watched = self.filter.offset_in(Channel::Output);
        self.output_capacity =
            OUTPUT_CHUNK.min(watched.saturating_sub(self.counters.lengths.output));
    }

    #[cold]
    fn write_through(&mut self, text: &str) {
        self.flush();
        self.counters.lengths.output += text.len();
        self.counters.column = column_after(self.counters.column, text.as_bytes());
        self.set_output_capacity();
        self.check_offset(Channel::Output);
        let result = self.host.output(text);
        self.defer_halt(result);
    }

    fn flush(&mut self) {
        if !self.output.is_empty() {
            self.counters.lengths.output += self.output.len();
            self.counters.column = self.column();
            let text = simdutf8::basic::from_utf8(&self.output).expect("whole characters");
            let result = self.host.output(text);
            self.output.clear();
            self.set_output_capacity();
            self.defer_halt(result);
        }
    }

    fn defer_halt(&mut self, result: Resume) {
        if let Err(halt) = result {
            self.pending_halt.get_or_insert(halt);
            self.next_check = 0;
        }
    }
}

fn column_after(column: usize, text: &[u8]) -> usize {
    let characters = |text: &[u8]| text.iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
    match memchr::memrchr(b'\n', text) {
        Some(line_end) => characters(&text[line_end + 1..]),
        None => column + characters(text),
    }
}
