//! The main loop.
//!
//! Each function sets [`Phase`] to what comes next before it reports a step, and then goes straight
//! on. If the step halts the run, `run` later takes up the same work by that phase.

use std::convert::Infallible;
use std::rc::Rc;

use super::tasks;
use super::text::{self, TextKind};
use crate::engine::{
    Context, Detail, Diagnostic, Halt, Limit, Machine, Query, Resume, Round, StepKind,
};
use crate::lang::m4::environment::Builtin;
use crate::lang::m4::eval::{self, Effect, Message, Severity, Sink, State, note_state};
use crate::lang::m4::inspect::{self, CallStack, Frames, ResultStart};
use crate::lang::m4::lint::{self, Linter};
use crate::lang::m4::options::DebugFlags;
use crate::lang::m4::provenance::{Site, main_stretch};
use crate::lang::m4::scan::{Name, Reader, Stops, Token, Unclosed};
use crate::lang::m4::sources::{Location, Place};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    /// Between two inputs, or after the last.
    NextInput,
    Scan,
    /// The innermost call has all its arguments.
    Close,
    /// It is about to be made.
    Dispatch,
    /// It is a call of a built-in, whose step has been reported.
    Execute(Builtin),
    /// The built-in has run. Its messages and its effect are to be reported.
    Report,
    /// The built-in's frame is to be removed.
    Finish,
    /// `dnl`, called at this place, is discarding input.
    SkipLine(Place),
    Exit,
}

#[derive(Clone)]
pub struct Processor {
    pub(super) state: State,
    pub(super) phase: Phase,
    pub(super) reader: Reader,
    pub(super) next_task: usize,
    /// Rounds of wrapped text that have begun.
    pub(super) rounds: u64,
    /// Whether all input has been read, with no `m4exit`.
    pub(super) is_complete: bool,
    /// What the built-in that ran last left to do, and the address at which its expansion ends.
    pub(super) result: (Effect, usize),
    pub(super) frames: Option<Box<Frames>>,
    pub(super) linter: Option<Box<Linter>>,
    /// Set in an evaluator.
    pub(super) query: Option<Query>,
}

impl Processor {
    pub(super) fn run(&mut self, cx: &mut Context<'_>) -> Resume<Infallible> {
        self.state.input.set_max_length(cx.limits().memory);
        loop {
            match self.phase {
                Phase::Scan => self.scan(cx),
                Phase::NextInput => self.next_input(cx),
                Phase::Close => self.close_call(cx),
                Phase::Dispatch => self.dispatch(cx),
                Phase::Execute(builtin) => self.execute(cx, builtin),
                Phase::Report => self.report(cx),
                Phase::Finish => self.finish(cx),
                Phase::SkipLine(place) => self.skip_line(cx, place),
                Phase::Exit => self.exit(cx),
            }?;
        }
    }

    pub(super) fn stack(&self) -> CallStack<'_> {
        CallStack {
            state: &self.state,
            frames: self.frames.as_deref(),
            source: self.reader.source(),
        }
    }

    // Scanning.

    fn scan(&mut self, cx: &mut Context<'_>) -> Resume {
        while self.phase == Phase::Scan {
            let State {
                input,
                calls,
                expansions,
                ..
            } = &self.state;
            let (address, end) = (input.address(), expansions.next_end(calls.len()));
            if address >= end {
                self.leave(cx)?;
            } else if input.rest().is_empty() {
                self.read_on(cx)?;
            } else if calls.is_empty() {
                self.copy_token(cx, end - address)?;
            } else {
                self.collect_token(cx, end - address)?;
            }
        }
        Ok(())
    }

    /// Handles the next text and token outside any argument list.
    #[inline(always)]
    fn copy_token(&mut self, cx: &mut Context<'_>, limit: usize) -> Resume {
        let (scanner, environment) = (self.state.scanner(), &self.state.environment);
        let (length, token) = match self.state.output.has_synclines() {
            true => scanner.next(environment, limit, Stops::Lines),
            false => scanner.next(environment, limit, Stops::Nothing),
        };
        if length > 0 {
            self.copy(cx, TextKind::Plain, length)?;
        }
        match token {
            Token::Name(name) => self.open_call(cx, name),
            Token::String(length) => self.copy(cx, TextKind::String, length),
            Token::Comment(length) => self.copy(cx, TextKind::Comment, length),
            token => self.other_token(cx, &token),
        }
    }

    #[inline(always)]
    fn copy(&mut self, cx: &mut Context<'_>, kind: TextKind, length: usize) -> Resume {
        if self.frames.is_some() {
            self.focus_on_text(cx, kind, length);
        }
        let content = text::write(&mut self.state, cx, kind, length);
        let describe = || {
            let what = match kind {
                TextKind::Plain => "",
                TextKind::String => " without its quotes",
                TextKind::Comment => ", a comment,",
            };
            let text = &self.state.input.just_read(length)[content.clone()];
            let description = inspect::describe_text(&self.state, text, what);
            description.trim_end_matches(',').into()
        };
        cx.step(self, StepKind::Text, || self.stack().event(""), describe)
    }

    /// Handles the next text and token of an argument.
    #[inline(always)]
    fn collect_token(&mut self, cx: &mut Context<'_>, mut limit: usize) -> Resume {
        let state = &mut self.state;
        if state.calls.skips_blanks {
            let (blanks, is_all) = state.scanner().blanks();
            state.input.advance(blanks);
            state.calls.skips_blanks = !is_all;
            if !is_all {
                return self.refill(cx);
            }
            limit = limit.saturating_sub(blanks);
        }
        let scanner = state.scanner();
        let (length, token) = scanner.next(&state.environment, limit, Stops::Punctuation);
        if length > 0 {
            text::collect(state, cx, TextKind::Plain, length);
        }
        let is_nested = state.calls.top().parentheses > 0;
        match token {
            Token::Name(name) => {
                self.announce(cx)?;
                return self.open_call(cx, name);
            }
            Token::String(length) => text::collect(state, cx, TextKind::String, length),
            Token::Comment(length) => text::collect(state, cx, TextKind::Comment, length),
            Token::Comma if !is_nested => return self.next_argument(cx),
            Token::Close if !is_nested => return self.end_arguments(cx),
            Token::Comma => text::collect(state, cx, TextKind::Plain, 1),
            Token::Open => {
                state.calls.top_mut().parentheses += 1;
                text::collect(state, cx, TextKind::Plain, 1);
            }
            Token::Close => {
                let open = &mut state.calls.top_mut().parentheses;
                *open -= 1;
                note_state(cx, "open parentheses", || open.to_string());
                text::collect(state, cx, TextKind::Plain, 1);
            }
            token => return self.other_token(cx, &token),
        }
        Ok(())
    }

    #[inline]
    fn other_token(&mut self, cx: &mut Context<'_>, token: &Token) -> Resume {
        match token {
            Token::Incomplete => return self.refill(cx),
            Token::Unclosed(kind) => return Err(self.fail_unclosed(cx, *kind)),
            Token::Nul => self.state.input.advance(1),
            _ => {}
        }
        Ok(())
    }

    fn refill(&mut self, cx: &mut Context<'_>) -> Resume {
        let State { input, tracker, .. } = &mut self.state;
        self.reader.refill(cx, input, tracker.as_deref_mut())?;
        let unread = input.rest().len();
        cx.check_growth(self, unread)
    }

    /// All input that is at hand has been read.
    fn read_on(&mut self, cx: &mut Context<'_>) -> Resume {
        if !self.state.input.is_complete() {
            return self.refill(cx);
        }
        self.exhaust_input(cx);
        if let Some(call) = self.state.calls.all().last() {
            let (place, at) = (call.argument_place, self.stack().innermost_call());
            let diagnostic = lint::unclosed_call(&self.state, at);
            return Err(self.fail(cx, place, "ERROR: end of file in argument list", diagnostic));
        }
        self.phase = Phase::NextInput;
        Ok(())
    }

    /// Closes the main file.
    fn exhaust_input(&mut self, cx: &mut Context<'_>) {
        let state = &mut self.state;
        let end = state.input.place_at(state.input.address());
        text::leave_files(state, cx);
        if state.input.close() {
            let message = || "input exhausted".into();
            let place = (&state.sources, end);
            state.tracer.debug(cx, place, DebugFlags::INPUT, message);
        }
    }

    fn skip_line(&mut self, cx: &mut Context<'_>, place: Place) -> Resume {
        let input = &mut self.state.input;
        let line_end = memchr::memchr(b'\n', input.rest());
        input.advance(line_end.map_or(input.rest().len(), |at| at + 1));
        if line_end.is_none() && !input.is_complete() {
            return self.refill(cx);
        }
        self.phase = Phase::Scan;
        if line_end.is_some() {
            return Ok(());
        }
        self.exhaust_input(cx);
        let message = String::from("Warning: end of file treated as newline").into();
        if self
            .state
            .complain(cx, place, Severity::Warning, message)
            .is_err()
        {
            self.phase = Phase::Exit;
        }
        self.report_messages(cx, self.state.sources.word_at(place))
    }

    // Collecting arguments.

    #[inline(always)]
    fn open_call(&mut self, cx: &mut Context<'_>, name: Name) -> Resume {
        let state = &mut self.state;
        let place = state
            .input
            .place_at(state.input.address() + name.length - 1);
        text::leave_files(state, cx);
        let open = state.calls.len() + 1;
        if (1..open).contains(&state.options.nesting_limit) {
            return Err(self.fail_nesting(cx, place));
        }
        cx.check_depth(open)?;
        if self.frames.is_some() {
            self.track_name(cx, &name);
        }
        let state = &mut self.state;
        let is_builtin = name.definition.builtin().is_some();
        let trace_id = state.tracer.number_call(name.is_traced);
        let word = &state.input.rest()[..name.length];
        state.calls.open(word, name.definition, place, trace_id);
        state.input.advance(name.length);
        if trace_id.is_some() {
            state.tracer.name_read(cx, &state.sources, &state.calls);
        }
        if !name.has_arguments {
            return self.close_call(cx);
        }
        self.begin_argument();
        match is_builtin {
            true => Ok(()),
            false => self.announce(cx),
        }
    }

    /// Reports that the innermost call is collecting arguments. A built-in gets this step only if
    /// they contain a call, since otherwise there is nothing to step through.
    #[inline(always)]
    fn announce(&mut self, cx: &mut Context<'_>) -> Resume {
        if std::mem::replace(&mut self.state.calls.top_mut().is_announced, true) {
            return Ok(());
        }
        if let Some(frames) = &mut self.frames {
            frames.focus_on_call(true);
        }
        let name = || &**self.state.calls.top().definition.name();
        let describe = || format!("collect the arguments of {}", name());
        cx.step(
            self,
            StepKind::Begin,
            || self.stack().event(name()),
            describe,
        )
    }

    /// Reads the parenthesis or comma that begins an argument.
    #[inline(always)]
    fn begin_argument(&mut self) {
        if self.frames.is_some() {
            self.track_delimiter();
        }
        let state = &mut self.state;
        let place = state.input.place_at(state.input.address());
        state.input.advance(1);
        state.calls.begin_argument(place);
    }

    #[inline(always)]
    fn next_argument(&mut self, cx: &mut Context<'_>) -> Resume {
        if let Some((linter, frames)) = self.linter.as_mut().zip(self.frames.as_deref()) {
            linter.comma(cx, &self.state, frames);
        }
        self.begin_argument();
        let call = || self.state.calls.top().definition.name();
        let describe = || {
            let number = self.state.calls.arguments().count();
            format!("a comma begins argument {number} of {}", call())
        };
        cx.step(
            self,
            StepKind::Match,
            || self.stack().event(call()),
            describe,
        )
    }

    #[inline(always)]
    fn end_arguments(&mut self, cx: &mut Context<'_>) -> Resume {
        if self.frames.is_some() {
            self.track_delimiter();
        }
        self.state.input.advance(1);
        self.state.calls.end_argument();
        self.close_call(cx)
    }

    // Making calls.

    fn close_call(&mut self, cx: &mut Context<'_>) -> Resume {
        self.phase = Phase::Close;
        // An expansion that supplied the closing parenthesis cannot outlast the call.
        while self.state.expansions.is_inside(self.state.calls.len()) {
            self.leave(cx)?;
        }
        let state = &mut self.state;
        let address = state.input.address();
        if cx.wants_reads() && state.expansions.is_overrun(address) {
            // A recursion that uses up the text after it may end when that text does.
            note_state(cx, "input position", || address.to_string());
        }
        state.expansions.extend(state.calls.len() - 1, address);
        state.calls.top_mut().is_closed = true;
        if state.calls.top().trace_id.is_some() {
            let quotes = state.delimiters.quotes();
            state
                .tracer
                .before_call(cx, &state.sources, &state.calls, quotes);
        }
        state.input.settle();
        self.dispatch(cx)
    }

    #[inline(always)]
    fn dispatch(&mut self, cx: &mut Context<'_>) -> Resume {
        let builtin = self.state.calls.top().definition.builtin();
        if self.frames.is_some() {
            self.track_call(cx, builtin.is_some());
        }
        let Some(builtin) = builtin else {
            return self.enter_macro(cx);
        };
        self.phase = Phase::Execute(builtin);
        let event = || self.stack().event(self.state.calls.top().definition.name());
        let describe = || inspect::describe_builtin(&self.state, builtin);
        cx.step(self, StepKind::Builtin, event, describe)?;
        self.execute(cx, builtin)
    }

    #[inline(always)]
    fn enter_macro(&mut self, cx: &mut Context<'_>) -> Resume {
        let end = self.state.input.address();
        self.state.push_body(cx);
        let length = self.end_expansion(cx, end)?;
        if self.frames.is_some() {
            self.track_entry(cx);
        }
        let state = &mut self.state;
        let call = state.calls.close();
        let open = state.calls.len();
        state
            .expansions
            .enter_macro(call.definition, call.place, open, end);
        self.phase = Phase::Scan;
        cx.check_depth(self.state.expansions.all().len())?;
        let name = || self.frame(self.depth() - 1).name;
        let describe = || inspect::describe_call(&self.state, name(), length);
        cx.step(
            self,
            StepKind::Call,
            || self.stack().event(name()),
            describe,
        )
    }

    /// The innermost call has pushed its expansion, which ends at `end`. Returns the length of that.
    #[inline(always)]
    fn end_expansion(&mut self, cx: &mut Context<'_>, end: usize) -> Resume<usize> {
        let state = &mut self.state;
        if state.input.has_overflowed() {
            return Err(Halt::Limit(Limit::Memory));
        }
        let (call, length) = (state.calls.top(), end - state.input.address());
        let is_file = matches!(self.result.0, Effect::Included(_));
        if !is_file {
            state.input.mark_expansion(end, call.place);
        }
        if call.trace_id.is_some() {
            let expansion = &state.input.rest()[..if is_file { 0 } else { length }];
            let quotes = state.delimiters.quotes();
            state
                .tracer
                .after_call(cx, &state.sources, &state.calls, expansion, quotes);
        }
        cx.check_growth(self, length)?;
        Ok(length)
    }

    #[inline(always)]
    fn execute(&mut self, cx: &mut Context<'_>, builtin: Builtin) -> Resume {
        let end = self.state.input.address();
        let effect = match eval::invoke(&mut self.state, cx, builtin) {
            Ok(effect) => effect,
            Err(Halt::Finished) => Effect::Exit,
            Err(halt) => {
                self.state.messages.clear();
                return Err(halt);
            }
        };
        match effect {
            Effect::Redirect(definition) => {
                self.state.calls.redirect(definition);
                self.phase = Phase::Dispatch;
                return Ok(());
            }
            Effect::Exit | Effect::Fail(_) => self.result = (effect, end),
            _ => {
                self.result = (effect, end);
                self.end_expansion(cx, end)?;
            }
        }
        self.report(cx)
    }

    #[inline(always)]
    fn report(&mut self, cx: &mut Context<'_>) -> Resume {
        if self.state.messages.has_queue() {
            self.phase = Phase::Report;
            self.report_messages(cx, self.stack().innermost_call())?;
        }
        self.phase = Phase::Finish;
        if let Some(frames) = &mut self.frames {
            frames.focus_on_call(false);
        }
        let (effect, end) = &self.result;
        let kind = match effect {
            Effect::Chose(_) => StepKind::Branch,
            Effect::SkipLine | Effect::Fail(_) => return self.finish(cx),
            _ => StepKind::Effect,
        };
        let event = || self.stack().event(self.state.calls.top().definition.name());
        let length = end - self.state.input.address();
        let describe = || inspect::describe_effect(&self.state, effect, length);
        cx.step(self, kind, event, describe)?;
        self.finish(cx)
    }

    #[inline(always)]
    fn finish(&mut self, cx: &mut Context<'_>) -> Resume {
        let effect = std::mem::take(&mut self.result.0);
        if let Effect::Fail(message) = effect {
            let (place, at) = (self.state.calls.top().place, self.stack().innermost_call());
            let diagnostic = Diagnostic::new(&*message, self.state.sources.span(at));
            return Err(self.fail(cx, place, &message, diagnostic));
        }
        let state = &mut self.state;
        let place = state.calls.close().place;
        if let Some((frames, tracker)) = self.frames.as_mut().zip(state.tracker.as_mut()) {
            tracker.close_call();
            match effect {
                Effect::Included(source) => frames.enter_file(source),
                _ => frames.pop(),
            }
        }
        self.phase = Phase::Scan;
        match effect {
            Effect::Token(builtin) => state.calls.append_token(builtin),
            Effect::Included(source) => {
                let (open, end) = (state.calls.len(), self.result.1);
                state.expansions.enter_file(source, place, open, end);
                cx.check_depth(state.expansions.all().len())?;
            }
            Effect::SkipLine => {
                self.phase = Phase::SkipLine(place);
                return self.skip_line(cx, place);
            }
            Effect::Exit => self.phase = Phase::Exit,
            _ => {}
        }
        Ok(())
    }

    /// Ends the innermost expansion or included file.
    #[inline(always)]
    fn leave(&mut self, cx: &mut Context<'_>) -> Resume {
        if let Some(frames) = &mut self.frames {
            frames.pop();
        }
        let Some(definition) = self.state.expansions.leave() else {
            return Ok(());
        };
        let event = || self.stack().return_event(&definition);
        let describe = || format!("the expansion of {} has been read", event().name);
        cx.step(self, StepKind::Return, event, describe)
    }

    // Before, between and after the inputs.

    fn next_input(&mut self, cx: &mut Context<'_>) -> Resume {
        self.report_messages(cx, Location::default())?;
        let options = Rc::clone(&self.state.options);
        let Some(task) = options.tasks.get(self.next_task) else {
            return match self.state.registers.wrapped.texts() {
                [] => self.undivert_next(cx),
                _ => self.read_wrapped(cx),
            };
        };
        self.next_task += 1;
        match tasks::run(&mut self.state, cx, task) {
            Ok(tasks::Outcome::Done) => {}
            Ok(tasks::Outcome::Reading(reader)) => {
                if let Some(frames) = &mut self.frames {
                    frames.start_file(reader.source());
                }
                (self.reader, self.phase) = (reader, Phase::Scan);
            }
            Ok(tasks::Outcome::Failed(place, message)) => {
                let at = self.state.sources.span(self.state.sources.word_at(place));
                return Err(self.fail(cx, place, &message, Diagnostic::new(&message, at)));
            }
            Err(Halt::Finished) => self.phase = Phase::Exit,
            Err(halt) => return Err(halt),
        }
        Ok(())
    }

    /// Begins a round of the texts that `m4wrap` saved. They may save more, without end.
    fn read_wrapped(&mut self, cx: &mut Context<'_>) -> Resume {
        let wrapped = std::mem::take(&mut self.state.registers.wrapped);
        for (text, place) in wrapped.texts() {
            self.state.push_wrapped(cx, text, *place);
        }
        if self.state.input.has_overflowed() {
            return Err(Halt::Limit(Limit::Memory));
        }
        if let Some((frames, tracker)) = self.frames.as_mut().zip(self.state.tracker.as_ref()) {
            frames.focus_on(tracker.site.call);
        }
        self.rounds += 1;
        self.phase = Phase::Scan;
        cx.note_round(self.rounds);
        let event = || {
            let start = self.frame(0).call;
            self.stack().event("m4wrap").with(Detail::Round(Round {
                number: self.rounds,
                extent: start,
                condition: start,
                bounded: false,
            }))
        };
        let describe = || "read the text that m4wrap saved".into();
        cx.step(self, StepKind::Round, event, describe)
    }

    /// Writes the lowest diversion that is left at the end of the input.
    fn undivert_next(&mut self, cx: &mut Context<'_>) -> Resume {
        let end = self.end_of_input();
        let State {
            output,
            sources,
            options,
            ..
        } = &mut self.state;
        if !options.freezes {
            output.divert(0);
        }
        let Some(number) = output.first_other().filter(|_| !options.freezes) else {
            self.is_complete = true;
            self.phase = Phase::Exit;
            return Ok(());
        };
        let at = cx.wants_transfers().then(|| sources.span(end));
        output.undivert(cx, number, at);
        if let Some(frames) = &mut self.frames {
            frames.focus_on(end);
        }
        let describe = || format!("the input has ended, so write diversion {number}");
        cx.step(
            self,
            StepKind::Effect,
            || self.stack().event("undivert"),
            describe,
        )
    }

    fn exit(&mut self, cx: &mut Context<'_>) -> Resume {
        let end = self.end_of_input();
        self.report_messages(cx, end)?;
        let State {
            output, sources, ..
        } = &mut self.state;
        if output.sink_mut().flush(cx, sources.span(end)) {
            let describe = || "write the last line of the output".into();
            cx.step(self, StepKind::Effect, || self.stack().event(""), describe)?;
        }
        if let (Some(query), Sink::Captured(text)) = (self.query.take(), self.state.output.sink()) {
            Sink::Direct.write(cx, &inspect::answer(query, text), None);
        }
        Err(Halt::Finished)
    }

    /// The last character of the main file.
    fn end_of_input(&self) -> Location {
        let source = self.reader.source();
        let end = self.state.sources.text(source).range().end;
        Location::new(source, end.saturating_sub(1), end)
    }

    // Errors.

    /// Reports each queued message as a step.
    fn report_messages(&mut self, cx: &mut Context<'_>, at: Location) -> Resume {
        while let Some((severity, Message { text, cause })) = self.state.messages.next() {
            let (text, at) = (
                text.trim_start_matches("Warning: "),
                self.state.sources.span(at),
            );
            let diagnostic = match severity {
                Severity::Warning => Diagnostic::warning(lint::BUILTIN_CALL, text, at),
                Severity::Error => Diagnostic::new(text, at),
            };
            cx.error(self, cause.iter().fold(diagnostic, Diagnostic::because))?;
        }
        Ok(())
    }

    /// `place` and `text` make the message that GNU m4 would give.
    #[cold]
    fn fail(&self, cx: &mut Context<'_>, place: Place, text: &str, mut error: Diagnostic) -> Halt {
        if self.state.options.classic_messages {
            error.classic = Some(eval::classic(&self.state.sources, place, text));
        }
        cx.fail(self, error)
    }

    #[cold]
    fn fail_unclosed(&mut self, cx: &mut Context<'_>, kind: Unclosed) -> Halt {
        let place = self.state.input.place_at(self.state.input.address());
        let (text, diagnostic) = match kind {
            Unclosed::String => ("string", lint::unclosed_string(&self.state, place)),
            Unclosed::Comment => ("comment", lint::unclosed_comment(&self.state, place)),
        };
        self.state.input.advance(self.state.input.rest().len());
        self.exhaust_input(cx);
        self.fail(
            cx,
            place,
            &format!("ERROR: end of file in {text}"),
            diagnostic,
        )
    }

    #[cold]
    fn fail_nesting(&self, cx: &mut Context<'_>, place: Place) -> Halt {
        let limit = self.state.options.nesting_limit;
        let text = format!("recursion limit of {limit} exceeded, use -L<N> to change it");
        let at = self.state.sources.span(self.stack().innermost_call());
        self.fail(
            cx,
            place,
            &text,
            Diagnostic::new(&text, at).suggest_debugger(),
        )
    }

    // What only the debugger and the linter need.

    #[inline(never)]
    fn focus_on_text(&mut self, cx: &mut Context<'_>, kind: TextKind, length: usize) {
        let address = self.state.input.address();
        let Some((frames, tracker)) = self.frames.as_mut().zip(self.state.tracker.as_mut()) else {
            return;
        };
        tracker.consume(address);
        if let Some(stretch) = main_stretch(tracker.input(address..address + length)) {
            let source = self.state.sources.span(stretch.origin).as_str();
            frames.focus_on_text(stretch, source.as_bytes());
        }
        if let Some(linter) = self.linter.as_mut().filter(|_| kind != TextKind::Comment) {
            let content = kind.content(&self.state, length);
            linter.text(cx, &self.state, content, kind == TextKind::String);
        }
    }

    #[inline(never)]
    fn track_name(&mut self, cx: &mut Context<'_>, name: &Name) {
        let state = &mut self.state;
        let address = state.input.address();
        let Some((frames, tracker)) = self.frames.as_mut().zip(state.tracker.as_mut()) else {
            return;
        };
        let piece = tracker.open_call(address..address + name.length);
        frames.open_call(state.calls.len(), piece);
        text::track_argument(state, cx, TextKind::Plain, 0..name.length);
    }

    #[inline(never)]
    fn track_delimiter(&mut self) {
        let input = &self.state.input;
        if let Some((frames, tracker)) = self.frames.as_mut().zip(self.state.tracker.as_mut())
            && let Some(piece) = tracker.add_delimiter(input.address())
        {
            frames.focus_on(piece.origin);
            if input.rest().starts_with(b")") {
                frames.close_call(piece);
            }
        }
    }

    /// The innermost call is about to be made.
    #[inline(never)]
    fn track_call(&mut self, cx: &mut Context<'_>, is_builtin: bool) {
        let state = &mut self.state;
        let Some((frames, tracker)) = self.frames.as_mut().zip(state.tracker.as_mut()) else {
            return;
        };
        frames.focus_on_call(!std::mem::replace(
            &mut state.calls.top_mut().is_announced,
            true,
        ));
        tracker.consume(state.input.address());
        tracker.site = Site {
            call: frames.top().call,
            // A built-in has no body, so what it pushes belongs to its caller's pass.
            pass: (frames.len() - 1 - usize::from(is_builtin)) as u32,
        };
        if let Some(linter) = &mut self.linter {
            linter.call(cx, state, frames);
        }
    }

    #[inline(never)]
    fn track_entry(&mut self, cx: &mut Context<'_>) {
        let state = &mut self.state;
        let Some((frames, tracker)) = self.frames.as_mut().zip(state.tracker.as_mut()) else {
            return;
        };
        tracker.close_call();
        let outer_call = tracker.innermost_call();
        if cx.wants_reads() {
            eval::note_call(cx, state, frames.macros() + 1, outer_call.start());
        }
        let arguments = state.calls.arguments();
        let result = match state.output.number() {
            _ if state.calls.len() > 1 => ResultStart::Argument(state.calls.start_of_top()),
            0 => ResultStart::Output(cx.written()),
            number => ResultStart::Diversion(number, state.output.current().len()),
        };
        let definition = Rc::clone(&state.calls.top().definition);
        frames.enter(definition, arguments.save(), result);
    }
}
