//! The whole state of a run, and the few operations that must change several of its parts at once.

use std::ops::Range;
use std::rc::Rc;

use super::console::Console;
use super::files::FileStack;
use super::output::{Output, Sink};
use super::stack::{CallStack, Frame, Saved, Stage, Task};
use crate::engine::{Context, Event, Footprint, Machine, Resume, StepKind};
use crate::lang::mp::environment::Environment;
use crate::lang::mp::lint::Linter;
use crate::lang::mp::options::Options;
use crate::lang::mp::scan::{CallParser, Cursor, Head, ParseError, Parsed, Scanner};
use crate::lang::mp::syntax::{Dialect, Lexer, Pattern, Segment};
use crate::lang::mp::text::{MappedText, Value};
use crate::source::Text;

/// What stays the same throughout a run.
pub struct Settings {
    pub options: Options,
    pub is_debugging: bool,
}

/// The parsed pattern of the latest MATCH. A loop over a list uses the same one in each round, and
/// not parsing it again gains over 10% there.
#[derive(Clone)]
pub struct MatchPattern {
    pub text: Value,
    pub lexer: Lexer,
    pub pattern: Rc<Pattern>,
}

#[derive(Clone)]
pub struct Processor {
    pub settings: Rc<Settings>,
    pub scanner: Scanner,
    pub env: Environment,
    pub stack: CallStack,
    pub output: Output,
    pub files: FileStack,
    pub(super) console: Console,
    pub last_match: Option<MatchPattern>,
    pub linter: Option<Box<Linter>>,
}

impl Processor {
    /// A machine that will scan the scanner's text as its source.
    pub fn new(
        settings: Rc<Settings>,
        scanner: Scanner,
        env: Environment,
        output: Output,
        files: FileStack,
    ) -> Self {
        let start = scanner.cursor().at;
        let saved = save(&scanner, &env, &output, 0, 0);
        let mut source = Frame::new(Task::File, Stage::File, start..start, saved);
        source.has_left_call = true;
        let mut processor = Self {
            settings,
            scanner,
            env,
            stack: CallStack::new(source),
            output,
            files,
            console: Console::default(),
            last_match: None,
            linter: None,
        };
        processor.obey_nomacro();
        processor
    }

    #[inline]
    pub fn dialect(&self) -> Dialect {
        self.scanner.lexer().dialect
    }

    #[inline]
    pub fn cursor(&self) -> &Cursor {
        self.scanner.cursor()
    }

    #[inline]
    pub fn cursor_mut(&mut self) -> &mut Cursor {
        self.scanner.cursor_mut()
    }

    /// A parser for the text being scanned.
    pub(super) fn parser(&self, cx: &Context<'_>) -> CallParser<'_> {
        self.scanner
            .parser(&self.env, self.cursor().limit, cx.limits().nesting)
    }

    /// Pushes a frame for a call in the text being scanned. It starts with no text to scan.
    #[inline(always)]
    pub fn push_frame(&mut self, task: Task, stage: Stage, call: Range<usize>, is_literal: bool) {
        let since = self.cursor_mut().note_call(call.start);
        let (segments, retained) = (self.stack.segment_count(), self.stack.retained());
        let saved = save(&self.scanner, &self.env, &self.output, segments, retained);
        let mut frame = Frame::new(task, stage, call, saved);
        (frame.since, frame.is_literal) = (since, is_literal);
        self.stack.push(frame);
        self.cursor_mut().end = 0;
    }

    /// Pops the innermost frame, and resumes the scan that it interrupted.
    #[inline(always)]
    pub(super) fn pop_frame(&mut self) {
        if self.stack.needs_thaw() {
            self.env.thaw_values(self.stack.thaw());
        }
        let Some(Frame {
            task: _task,
            extra: _extra,
            has_left_call,
            mut saved,
            ..
        }) = self.stack.pop()
        else {
            return;
        };
        if !has_left_call {
            saved.cursor.progress = saved.cursor.progress.max(self.cursor().progress);
        }
        let _ended = std::mem::replace(self.cursor_mut(), saved.cursor);
        self.output.redirect(saved.destination);
        self.env.set_scope(saved.scope);
        self.env.truncate_values(saved.values);
    }

    /// Finds the segments and the end of the innermost call, from the scan cache or with `parse`.
    #[inline(always)]
    pub(super) fn parse_call(
        &mut self,
        cx: &Context<'_>,
        head: &Head<'_>,
        parse: impl FnOnce(&CallParser<'_>, &mut Vec<Segment>) -> Result<Parsed, ParseError>,
    ) -> Result<(), ParseError> {
        if let Some((segments, end)) = self.scanner.cached_parse(head) {
            self.stack.segments_mut().extend_from_slice(segments);
            self.stack.top_mut().end_call_at(end);
            return Ok(());
        }
        let (limit, segments) = (cx.limits().nesting, self.stack.segments_mut());
        let result = self
            .scanner
            .parse_call(head, &self.env, limit, segments, parse);
        self.record_parse(result, head.range.end)
    }

    /// Records in the innermost frame what parsing its call from `start` on has found.
    #[inline]
    pub(super) fn record_parse(
        &mut self,
        result: Result<Parsed, ParseError>,
        start: usize,
    ) -> Result<(), ParseError> {
        let frame = self.stack.top_mut();
        if let Ok(Parsed { end, .. }) | Err(ParseError::Missing(_, end)) = result {
            frame.end_call_at(end);
        }
        if result?.has_spacers {
            frame.extra_mut().spacers_from.get_or_insert(start);
        }
        Ok(())
    }

    /// Leaves the text of the innermost call to scan another, whose expansion is the call's result.
    #[inline]
    pub(super) fn enter_text(&mut self, text: &MappedText, stage: Stage) {
        let progress = self.cursor().progress;
        let frame = self.stack.top_mut();
        frame.saved.cursor.progress = frame.saved.cursor.progress.max(progress);
        (frame.stage, frame.has_left_call) = (stage, true);
        *self.cursor_mut() = Cursor::over(text);
    }

    /// Makes the innermost frame that of an included file.
    pub(super) fn enter_file(&mut self, file: &Text) {
        let text = self.files.open(file, self.stack.top_index());
        self.stack.top_mut().task = Task::File;
        self.enter_text(&text.into(), Stage::File);
        self.env.set_substituted(false);
        self.obey_nomacro();
    }

    /// Goes on to the next source. Returns whether there is one.
    pub(super) fn enter_next_source(&mut self) -> bool {
        let Some(source) = self.files.begin_source(self.dialect()) else {
            return false;
        };
        *self.cursor_mut() = Cursor::over(&source.into());
        self.stack.top_mut().saved.cursor = self.cursor().clone();
        self.obey_nomacro();
        true
    }

    fn obey_nomacro(&mut self) {
        if self.files.is_switched_off() {
            self.cursor_mut().literal_until = self.cursor().end;
        }
    }

    /// Whether the text being scanned is an operand itself, and not something that one calls.
    #[inline]
    pub(super) fn is_in_operand(&self) -> bool {
        self.output.sink() == Sink::Operand(self.stack.top_index() as u32)
    }

    /// The index in the value stack of an operand of the innermost frame.
    #[inline]
    pub(super) fn operand_index(&self, number: usize) -> usize {
        self.stack.top().saved.values + number
    }

    /// An expanded operand of the built-in that is running.
    #[inline(always)]
    pub fn operand(&self, number: usize) -> &str {
        let value = self.env.value(self.operand_index(number));
        value.map_or(self.output.last_operand(), Value::as_str)
    }

    /// As [`Processor::operand`], but owned.
    #[inline]
    pub fn operand_value(&self, number: usize) -> Value {
        let value = self.env.value(self.operand_index(number)).cloned();
        value.unwrap_or_else(|| Value::built(self.output.last_operand()))
    }

    /// The name of the innermost call.
    pub(super) fn call_name(&self) -> &str {
        self.frame(self.stack.top_index()).name
    }

    /// The event of a step that concerns the innermost call as a whole.
    pub(super) fn event(&self) -> Event<'_> {
        Event::at(self.stack.top().call_span()).named(self.call_name())
    }

    /// Ends the innermost call with the step that describes what it did.
    #[inline]
    pub(super) fn finish(
        &mut self,
        cx: &mut Context<'_>,
        describe: impl Fn(&Self) -> String,
    ) -> Resume {
        self.stack.top_mut().stage = Stage::Done;
        cx.step(self, StepKind::Effect, || self.event(), || describe(self))
    }

    /// Moves most of the stacks to where checkpoints share them.
    pub fn freeze(&mut self) {
        self.env.freeze(self.stack.freeze());
    }

    pub fn memory(&self) -> Footprint {
        self.env.footprint() + self.stack.footprint() + Footprint::of_stack(self.output.heap_size())
    }
}

#[inline]
fn save(
    scanner: &Scanner,
    env: &Environment,
    output: &Output,
    segments: usize,
    retained: usize,
) -> Saved {
    Saved {
        cursor: scanner.cursor().clone(),
        destination: output.destination(),
        lexer: scanner.lexer(),
        scope: env.scope(),
        calls: env.calls(),
        values: env.value_count(),
        segments,
        retained,
    }
}
