//! The evaluator's state, and the queries that span its parts.

use std::rc::Rc;

use super::calls::Call;
use super::debugging_file::{DebuggingFile, MessageStyle};
use super::level::{Level, Role, progress_after};
use super::operations::Operations;
use super::output::{Output, selected_channels};
use super::passing::Passing;
use super::stack::CallStack;
use crate::engine::{Channel, Context, Event, Footprint, LineProgress};
use crate::lang::ml1::environment::{Names, Variables, Version};
use crate::lang::ml1::scan::{Matcher, Reader};
use crate::lang::ml1::syntax::count_newlines;
use crate::lang::ml1::syntax::expression::{Variable, VariableKind};
use crate::source::{Span, Text};

/// What comes next in the innermost text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    Scanning,
    /// Joining source lines until the search in progress can be decided.
    Joining,
    /// Reporting the warning markers that have no macro name after them, from this one on.
    ReportingMarkers(usize),
    /// Making a step of each name and delimiter that the search found. This many are done.
    Matching(usize),
    /// The search has ended with constructions still open.
    SearchFailed,
    /// They have been reported as unmatched.
    Unmatched,
    /// Copying the parts of a skip, from this one on.
    Skipping(usize),
    /// A constant, which is a macro whose body has no name in it, has been called.
    InConstant,
    /// Its body has been copied, to this offset of the output or of the collected text.
    LeavingConstant(usize),
    /// An operation macro or insert is taking its arguments.
    Operating,
    /// It has been reported as aborted.
    Aborted,
    /// It has had its effect, and its arguments are still to be dropped.
    Operated,
    Finished,
}

#[derive(Clone)]
pub struct State {
    pub phase: Phase,
    pub stack: CallStack,
    pub operations: Operations,
    pub passing: Passing,
    pub names: Names,
    pub variables: Variables,
    pub reader: Reader,
    pub output: Output,
    pub debugging_file: DebuggingFile,
    /// Whether definitions keep their places, for the debugger and for warnings.
    pub keeps_places: bool,
}

impl State {
    pub fn new(reader: Reader, names: Names, style: MessageStyle, keeps_places: bool) -> Self {
        let source = Level::new(Role::Source, reader.initial_window(), Rc::default());
        Self {
            phase: Phase::Scanning,
            stack: CallStack::new(source),
            operations: Operations::default(),
            passing: Passing::default(),
            names,
            variables: Variables::default(),
            reader,
            output: Output::default(),
            debugging_file: DebuggingFile::new(style),
            keeps_places,
        }
    }

    /// A state that evaluates `text` with the names, variables and calls that `frame` sees.
    pub fn for_query(&self, frame: usize, text: Text) -> Self {
        let level = self.level_of_frame(frame).0;
        Self {
            phase: Phase::Scanning,
            stack: self.stack.for_query(level, self.constant_call(frame), text),
            operations: Operations::default(),
            passing: Passing::default(),
            names: self.names.clone(),
            variables: self.variables.clone(),
            reader: self.reader.closed(),
            output: self.output.for_query(),
            debugging_file: DebuggingFile::new(MessageStyle::Modern),
            keeps_places: false,
        }
    }

    /// The version of the names that the innermost text sees.
    #[inline]
    pub fn version(&self) -> Version {
        self.names.version(&self.stack.top().locals)
    }

    /// A matcher for the innermost text.
    #[inline(always)]
    pub fn matcher(&self) -> Matcher<'_> {
        let top = self.stack.top();
        let mut matcher = Matcher::new(
            &self.names,
            &top.locals,
            top.text.buffer().text(),
            top.end(),
        );
        matcher.next_delimiter = self.stack.next_delimiter();
        (matcher.has_stops, matcher.searches_label) = (top.is_source(), top.is_searching());
        matcher
    }

    /// The value of an integer variable, as the innermost text sees it.
    #[inline]
    pub fn integer(&self, variable: Variable) -> Option<i64> {
        match variable.kind {
            VariableKind::Temporary => self.stack.current_call()?.temporary(variable.index()?),
            _ => self.variables.integer(variable),
        }
    }

    /// Where the next value text goes, in the collected text or else in the output.
    #[inline]
    pub fn end_of_value(&self, cx: &Context<'_>) -> usize {
        if self.operations.is_collecting() {
            self.operations.collected().len()
        } else {
            cx.written()
        }
    }

    /// The value from `start` on, if it is being collected.
    #[inline]
    pub fn collected_from(&self, start: usize) -> Option<&str> {
        self.operations
            .is_collecting()
            .then(|| &self.operations.collected()[start..])
    }

    #[inline]
    pub fn count_call(&mut self) {
        self.stack.count_call();
        self.passing.note_effect();
    }

    /// What becomes of value text now, for the description of a step.
    pub fn destination(&self) -> &'static str {
        if self.operations.is_collecting() {
            "collected"
        } else if selected_channels(&self.variables).next() == Some(Channel::Output) {
            "copied"
        } else {
            "kept from the main output by S21"
        }
    }

    /// Notes that the innermost text has been read up to `offset`, if it is the source text.
    #[inline]
    pub fn note_read_to(&mut self, offset: usize, cx: &mut Context<'_>) {
        let top = self.stack.top();
        if top.is_source() {
            self.reader
                .read_to(top.text.buffer().text(), offset, &mut self.variables, cx);
        }
    }

    /// Drops the current operation, and goes on with the scan.
    #[inline]
    pub fn end_operation(&mut self) {
        self.operations.end();
        self.phase = Phase::Scanning;
    }

    /// Where a span stands in the input file, even if it was scanned in a copy.
    #[inline]
    pub fn locate<'a>(&'a self, span: Span<'a>) -> Span<'a> {
        self.reader.locate(span)
    }

    /// The event of a step at `span`, with its place and its progress in the input file.
    #[inline]
    pub fn event<'a>(&'a self, span: Span<'a>, since: Option<LineProgress>) -> Event<'a> {
        let located = self.locate(span);
        let in_file = |since| match located.is_beside(span) {
            true => since,
            false => progress_in_file(since, span, located),
        };
        Event {
            since: since.map(in_file),
            ..Event::at(located)
        }
    }

    /// The line number that ML/I's messages give for an offset in a text.
    pub fn line_in(&self, level: &Level, offset: usize) -> i64 {
        let buffer = level.text.buffer().text();
        if level.is_source() {
            return self.reader.line_at(buffer, offset);
        }
        1 + count_newlines(buffer, level.text.range().start..offset.min(buffer.len()))
    }

    pub fn is_in_constant(&self) -> bool {
        matches!(self.phase, Phase::InConstant | Phase::LeavingConstant(_))
    }

    /// Each text is a frame, and so is each operation or call of a constant that is in progress.
    #[inline]
    pub fn frame_count(&self) -> usize {
        let has_operation =
            matches!(self.phase, Phase::Operating | Phase::Aborted) || self.is_in_constant();
        self.stack.top_index() + 1 + self.operations.waiting_count() + usize::from(has_operation)
    }

    /// The index of a frame's level, and whether the frame is the operation in that level.
    pub fn level_of_frame(&self, frame: usize) -> (usize, bool) {
        let (operations, is_waiting) = self.operations.count_up_to(frame);
        let (index, top) = (frame - operations, self.stack.top_index());
        (index.min(top), is_waiting || index > top)
    }

    /// The record that the stack would hold for a frame, if that is the call of a constant.
    pub fn constant_call(&self, frame: usize) -> Option<Call> {
        let call = self.stack.top().construction.as_ref()?;
        (self.is_in_constant() && frame + 1 == self.frame_count())
            .then(|| self.stack.new_call(call))
    }

    pub fn footprint(&self) -> Footprint {
        Footprint::of_stack(self.reader.heap_size() + self.passing.output().len())
            + self.stack.footprint()
            + self.operations.footprint()
            + self.names.footprint()
            + self.variables.footprint()
    }
}

/// The progress of a pass over `span`, which is a copy of the text at `located`.
#[cold]
fn progress_in_file(since: LineProgress, span: Span<'_>, located: Span<'_>) -> LineProgress {
    match since.is_before(span.buffer.line_range(span.line()).start) {
        true => LineProgress::default(),
        false => progress_after(located.start),
    }
}
