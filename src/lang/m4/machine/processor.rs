//! The main loop.
//!
//! Each phase sets [`Phase`] to what comes next before it reports a step. If the step halts the
//! run, [`Processor::run`] later takes up the same work by that phase.

use std::convert::Infallible;
use std::rc::Rc;

use super::inputs::{Inputs, Progress};
use super::recorder::Recorder;
use super::text;
use super::{collector, failure};
use crate::engine::{Context, Halt, Limit, Machine, Query, Resume, StepKind};
use crate::lang::m4::environment::{Builtin, Definition};
use crate::lang::m4::eval::{self, Effect, Severity, Sink, State, Word, note_state};
use crate::lang::m4::inspect::{self, CallStack};
use crate::lang::m4::scan::{Literal, TextKind, Token, Unclosed};
use crate::lang::m4::sources::Location;
use crate::source::Text;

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
    /// It is `dnl`, and is discarding input.
    SkipLine,
    /// The built-in has run. Its messages and its effect are to be reported.
    Report,
    /// The built-in's frame is to be removed.
    Finish,
    Exit,
}

#[derive(Clone)]
pub struct Processor {
    pub(super) state: State,
    pub(super) phase: Phase,
    pub(super) inputs: Inputs,
    /// What the built-in that ran last left to do, and the address at which its expansion ends.
    pub(super) result: (Effect, usize),
    pub(super) recorder: Option<Box<Recorder>>,
    /// The opening quote of a string that the input ended in.
    pub(super) open_quote: Option<Text>,
    /// Set in an evaluator.
    pub(super) query: Option<Query>,
}

impl Processor {
    pub(super) fn run(&mut self, cx: &mut Context<'_>) -> Resume<Infallible> {
        self.state.input.set_max_length(cx.limits().memory);
        // The phases of a call are in order, so that each falls through to the next.
        loop {
            if self.phase == Phase::Scan {
                self.scan(cx)?;
            }
            if self.phase == Phase::Close {
                self.close_call(cx)?;
            }
            if self.phase == Phase::Dispatch {
                self.dispatch(cx)?;
            }
            if let Phase::Execute(builtin) = self.phase {
                self.execute(cx, builtin)?;
            }
            if self.phase == Phase::SkipLine {
                self.skip_line(cx)?;
            }
            if self.phase == Phase::Report {
                self.report(cx)?;
            }
            if self.phase == Phase::Finish {
                self.finish(cx)?;
            }
            if self.phase == Phase::NextInput {
                self.next_input(cx)?;
            }
            if self.phase == Phase::Exit {
                self.exit(cx)?;
            }
        }
    }

    pub(super) fn stack(&self) -> CallStack<'_> {
        CallStack {
            state: &self.state,
            frames: self.recorder.as_ref().map(|recorder| &recorder.frames),
            source: self.inputs.source(),
        }
    }

    // Scanning.

    /// Reads until a call has all its arguments, or the input at hand is used up.
    fn scan(&mut self, cx: &mut Context<'_>) -> Resume {
        // The plain text at the start of the input that has been scanned, but not yet written.
        let mut plain = 0;
        loop {
            let Some(limit) = self.state.until_return() else {
                self.leave(cx)?;
                continue;
            };
            let token;
            if self.state.calls.is_empty() {
                let by_lines = self.state.output.has_synclines();
                (plain, token) = self.state.scanner().skip_text(plain, limit, by_lines);
            } else {
                token = collector::collect(&mut self.state, cx, limit);
            }
            match token {
                Token::Close => self.end_arguments(cx),
                Token::Word(length) => plain = self.word(cx, plain, length)?,
                _ => self.other_token(cx, std::mem::take(&mut plain), token)?,
            }
            if self.phase != Phase::Scan {
                return Ok(());
            }
        }
    }

    /// A word follows `plain` bytes of plain text. Returns how many are still to be written.
    #[inline]
    fn word(&mut self, cx: &mut Context<'_>, plain: usize, length: usize) -> Resume<usize> {
        match self.state.word(plain, length) {
            Word::Call {
                definition,
                builtin,
                is_traced,
                has_arguments,
            } => {
                if plain > 0 {
                    self.copy(cx, Literal::plain(plain))?;
                }
                self.open_call(cx, length, definition, builtin, is_traced)?;
                match has_arguments {
                    true => self.first_argument(cx, builtin.is_some())?,
                    false => self.phase = Phase::Close,
                }
            }
            Word::Plain if self.state.calls.is_empty() => return Ok(plain + length),
            Word::Plain => collector::collect_literal(&mut self.state, cx, &Literal::plain(length)),
            Word::Incomplete => self.other_token(cx, plain, Token::Incomplete)?,
        }
        Ok(0)
    }

    /// A token that is no part of an ordinary call follows `plain` bytes of plain text.
    #[inline(never)]
    fn other_token(&mut self, cx: &mut Context<'_>, plain: usize, token: Token) -> Resume {
        if plain > 0 {
            self.copy(cx, Literal::plain(plain))?;
        }
        let is_used_up = self.state.input.is_empty() && self.state.until_return().is_some();
        match token {
            Token::Mark => self.literal(cx)?,
            Token::Comma => self.next_argument(cx)?,
            Token::Nul => self.state.input.advance(1),
            Token::Incomplete => self.refill(cx)?,
            _ if is_used_up => self.read_on(cx)?,
            _ => {}
        }
        Ok(())
    }

    fn literal(&mut self, cx: &mut Context<'_>) -> Resume {
        match self.state.scanner().literal() {
            Ok(literal) if self.state.calls.is_empty() => self.copy(cx, literal),
            Ok(literal) => {
                collector::collect_literal(&mut self.state, cx, &literal);
                Ok(())
            }
            Err(_) if !self.state.input.is_complete() => self.refill(cx),
            Err(kind) => {
                let error = failure::unclosed_token(&mut self.state, cx, kind);
                self.open_quote = (kind == Unclosed::String).then(|| error.at.clone());
                Err(cx.fail(self, error))
            }
        }
    }

    #[inline]
    fn copy(&mut self, cx: &mut Context<'_>, token: Literal) -> Resume {
        if let Some(recorder) = &mut self.recorder {
            recorder.text(&mut self.state, cx, &token);
        }
        text::write(&mut self.state, cx, &token);
        let describe = || {
            let what = match token.kind {
                TextKind::Plain => "",
                TextKind::String => " without its quotes",
                TextKind::Comment => ", a comment,",
            };
            let text = &self.state.input.just_read(token.end)[token.content.clone()];
            let description = inspect::describe_text(&self.state, text, what);
            description.trim_end_matches(',').into()
        };
        cx.step(self, StepKind::Text, || self.stack().event(""), describe)
    }

    #[cold]
    fn refill(&mut self, cx: &mut Context<'_>) -> Resume {
        self.inputs.refill(&mut self.state, cx)?;
        cx.check_growth(self, self.state.input.rest().len())
    }

    /// All input that is at hand has been read.
    #[cold]
    fn read_on(&mut self, cx: &mut Context<'_>) -> Resume {
        if !self.state.input.is_complete() {
            return self.refill(cx);
        }
        text::close_input(&mut self.state, cx);
        if !self.state.calls.is_empty() {
            let error = failure::unclosed_call(&self.state, self.stack().innermost_call());
            return Err(cx.fail(self, error));
        }
        self.phase = Phase::NextInput;
        Ok(())
    }

    // Collecting arguments.

    #[inline]
    fn open_call(
        &mut self,
        cx: &mut Context<'_>,
        length: usize,
        definition: Rc<Definition>,
        builtin: Option<Builtin>,
        is_traced: bool,
    ) -> Resume {
        if !self.state.calls.is_empty() {
            self.announce(cx)?;
        }
        let state = &mut self.state;
        let place = state.input.place_at(state.input.address() + length - 1);
        text::leave_files(state, cx);
        let open = state.calls.len() + 1;
        if (1..open).contains(&state.options.nesting_limit) {
            let at = self.stack().innermost_call();
            return Err(cx.fail(self, failure::nesting(&self.state, place, at)));
        }
        cx.check_depth(open)?;
        if let Some(recorder) = &mut self.recorder {
            recorder.name(&mut self.state, cx, length);
        }
        let state = &mut self.state;
        let trace_id = state.tracer.number_call(is_traced);
        state.calls.open(definition, builtin, place, trace_id);
        state.calls.append(state.input.padded(), length);
        state.input.advance(length);
        if trace_id.is_some() {
            state.tracer.name_read(cx, &state.sources, &state.calls);
        }
        Ok(())
    }

    #[inline]
    fn first_argument(&mut self, cx: &mut Context<'_>, is_builtin: bool) -> Resume {
        if let Some(recorder) = &mut self.recorder {
            recorder.delimiter(&mut self.state, cx);
        }
        let state = &mut self.state;
        if state.input.is_at_seam() {
            state.calls.top_mut().argument_place = state.input.place_at(state.input.address());
        }
        state.input.advance(1);
        state.calls.begin_argument();
        state.calls.skips_blanks = true;
        if is_builtin {
            Ok(())
        } else {
            self.announce(cx)
        }
    }

    /// Reports that the innermost call is collecting arguments. A built-in gets this step only if
    /// they contain a call, since otherwise there is nothing to step through.
    #[inline]
    fn announce(&mut self, cx: &mut Context<'_>) -> Resume {
        if std::mem::replace(&mut self.state.calls.top_mut().is_announced, true) {
            return Ok(());
        }
        if let Some(recorder) = &mut self.recorder {
            recorder.frames.focus_on_call(true);
        }
        let name = || &**self.state.calls.top().definition.name();
        let describe = || format!("collect the arguments of {}", name());
        let event = || self.stack().event(name());
        cx.step(self, StepKind::Begin, event, describe)
    }

    fn next_argument(&mut self, cx: &mut Context<'_>) -> Resume {
        if let Some(recorder) = &mut self.recorder {
            recorder.delimiter(&mut self.state, cx);
        }
        let state = &mut self.state;
        let place = state.input.place_at(state.input.address());
        state.input.advance(1);
        state.calls.end_argument();
        state.calls.begin_argument();
        state.calls.skips_blanks = true;
        state.calls.top_mut().argument_place = place;

        let call = || self.state.calls.top().definition.name();
        let describe = || {
            let number = self.state.calls.arguments().count();
            format!("a comma begins argument {number} of {}", call())
        };
        let event = || self.stack().event(call());
        cx.step(self, StepKind::Match, event, describe)
    }

    #[inline]
    fn end_arguments(&mut self, cx: &mut Context<'_>) {
        if let Some(recorder) = &mut self.recorder {
            recorder.delimiter(&mut self.state, cx);
        }
        self.state.input.advance(1);
        self.state.calls.end_argument();
        self.phase = Phase::Close;
    }

    // Making calls.

    fn close_call(&mut self, cx: &mut Context<'_>) -> Resume {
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
        let call = state.calls.top_mut();
        call.is_closed = true;
        if call.trace_id.is_some() {
            let quotes = state.delimiters.quotes();
            state
                .tracer
                .before_call(cx, &state.sources, &state.calls, quotes);
        }
        state.input.settle();
        self.phase = Phase::Dispatch;
        Ok(())
    }

    #[inline]
    fn dispatch(&mut self, cx: &mut Context<'_>) -> Resume {
        let builtin = self.state.calls.top().builtin;
        if let Some(recorder) = &mut self.recorder {
            recorder.call(&mut self.state, cx);
        }
        let Some(builtin) = builtin else {
            return self.enter_macro(cx);
        };
        self.phase = Phase::Execute(builtin);
        let event = || self.stack().event(self.state.calls.top().definition.name());
        let describe = || inspect::describe_builtin(&self.state, builtin);
        cx.step(self, StepKind::Builtin, event, describe)
    }

    #[inline]
    fn enter_macro(&mut self, cx: &mut Context<'_>) -> Resume {
        let end = self.state.input.address();
        self.state.push_body(cx);
        let length = self.end_expansion(cx, end, false)?;
        if let Some(recorder) = &mut self.recorder {
            recorder.enter_macro(&mut self.state, cx);
        }
        let state = &mut self.state;
        let (definition, place) = state.calls.close();
        let open = state.calls.len();
        state.expansions.enter_macro(definition, place, open, end);
        self.phase = Phase::Scan;
        cx.check_depth(self.state.expansions.all().len())?;
        let name = || self.frame(self.depth() - 1).name;
        let describe = || inspect::describe_call(&self.state, name(), length);
        let event = || self.stack().event(name());
        cx.step(self, StepKind::Call, event, describe)
    }

    /// The innermost call has pushed its expansion, which ends at `end`. Returns the length of
    /// that.
    #[inline(always)] // This and `leave` are part of every call.
    fn end_expansion(&mut self, cx: &mut Context<'_>, end: usize, is_file: bool) -> Resume<usize> {
        let state = &mut self.state;
        if state.input.has_overflowed() {
            return Err(Halt::Limit(Limit::Memory));
        }
        let (call, length) = (state.calls.top(), end - state.input.address());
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

    #[inline]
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
        self.result = (effect, end);
        if let Effect::None | Effect::Chose(_) = effect {
            self.end_expansion(cx, end, false)?;
            self.phase = Phase::Report;
            return Ok(());
        }
        match effect {
            Effect::Redirect if let Some(callee) = self.state.registers.callee.take() => {
                self.state.calls.redirect(callee);
                self.phase = Phase::Dispatch;
                return Ok(());
            }
            Effect::SkipLine => {
                self.phase = Phase::SkipLine;
                return Ok(());
            }
            Effect::Exit | Effect::Fail => {}
            _ => drop(self.end_expansion(cx, end, matches!(effect, Effect::Included(_)))?),
        }
        self.phase = Phase::Report;
        Ok(())
    }

    #[inline(never)]
    fn skip_line(&mut self, cx: &mut Context<'_>) -> Resume {
        let state = &mut self.state;
        let line_end = memchr::memchr(b'\n', state.input.rest());
        let length = line_end.map_or(state.input.rest().len(), |at| at + 1);
        state.input.advance(length);
        if line_end.is_none() && !state.input.is_complete() {
            return self.refill(cx);
        }
        let end = state.input.address();
        if line_end.is_none() {
            text::close_input(state, cx);
            let place = state.calls.top().place;
            let message = String::from("Warning: end of file treated as newline").into();
            if state.complain(cx, place, Severity::Warning, message) == Err(Halt::Finished) {
                self.result = (Effect::Exit, end);
                self.phase = Phase::Report;
                return Ok(());
            }
        }
        self.result = (Effect::SkipLine, end);
        self.end_expansion(cx, end, false)?;
        self.phase = Phase::Report;
        Ok(())
    }

    #[inline]
    fn report(&mut self, cx: &mut Context<'_>) -> Resume {
        if self.state.messages.has_queue() {
            self.report_messages(cx, self.stack().innermost_call())?;
        }
        self.phase = Phase::Finish;
        if let Some(recorder) = &mut self.recorder {
            recorder.frames.focus_on_call(false);
        }
        let (effect, end) = self.result;
        let kind = match effect {
            Effect::Chose(_) => StepKind::Branch,
            Effect::SkipLine | Effect::Fail => return Ok(()),
            _ => StepKind::Effect,
        };
        let event = || self.stack().event(self.state.calls.top().definition.name());
        let length = end - self.state.input.address();
        let describe = || inspect::describe_effect(&self.state, effect, length);
        cx.step(self, kind, event, describe)
    }

    #[inline]
    fn finish(&mut self, cx: &mut Context<'_>) -> Resume {
        let (effect, end) = self.result;
        if effect == Effect::Fail {
            let (state, at) = (&self.state, self.stack().innermost_call());
            let error =
                failure::plain(state, state.calls.top().place, at, &state.registers.failure);
            return Err(cx.fail(self, error));
        }
        let state = &mut self.state;
        if let Effect::Included(source) = effect {
            let open = state.calls.len() - 1;
            state
                .expansions
                .enter_file(source, state.calls.top().place, open, end);
        }
        state.calls.close();
        if let Some(recorder) = &mut self.recorder {
            recorder.finish_builtin(state, effect);
        }
        self.phase = Phase::Scan;
        match effect {
            Effect::Token(builtin) => state.calls.append_token(builtin),
            Effect::Included(_) => cx.check_depth(state.expansions.all().len())?,
            Effect::Exit => self.phase = Phase::Exit,
            _ => {}
        }
        Ok(())
    }

    /// Ends the innermost expansion or included file.
    #[inline(always)]
    fn leave(&mut self, cx: &mut Context<'_>) -> Resume {
        if let Some(recorder) = &mut self.recorder {
            recorder.frames.pop();
        }
        let Some(definition) = self.state.expansions.leave() else {
            return Ok(());
        };
        let event = || self.stack().return_event(&definition);
        let describe = || format!("the expansion of {} has been read", event().name);
        cx.step(self, StepKind::Return, event, describe)
    }

    // Before, between and after the inputs.

    #[cold]
    fn next_input(&mut self, cx: &mut Context<'_>) -> Resume {
        self.report_messages(cx, Location::default())?;
        match self.inputs.advance(&mut self.state, cx)? {
            Progress::Option => {}
            Progress::Opened(source) => {
                if let Some(recorder) = &mut self.recorder {
                    recorder.frames.start_file(source);
                }
                self.phase = Phase::Scan;
            }
            Progress::Wrapped(round) => self.begin_round(cx, round)?,
            Progress::Undiverted(number) => {
                if let Some(recorder) = &mut self.recorder {
                    recorder.frames.focus_on(self.inputs.end(&self.state));
                }
                let event = || self.stack().event("undivert");
                let describe = || format!("the input has ended, so write diversion {number}");
                cx.step(self, StepKind::Effect, event, describe)?;
            }
            Progress::Ended => self.phase = Phase::Exit,
            Progress::Failed(place, text) => {
                let at = self.state.sources.word_at(place);
                return Err(cx.fail(self, failure::plain(&self.state, place, at, &text)));
            }
        }
        Ok(())
    }

    fn begin_round(&mut self, cx: &mut Context<'_>, number: u64) -> Resume {
        if let Some((recorder, tracker)) = self.recorder.as_mut().zip(self.state.tracker.as_ref()) {
            recorder.frames.focus_on(tracker.site.call);
        }
        self.phase = Phase::Scan;
        cx.note_round(number);
        let describe = || "read the text that m4wrap saved".into();
        cx.step(
            self,
            StepKind::Round,
            || self.stack().round_event(number),
            describe,
        )
    }

    #[cold]
    fn exit(&mut self, cx: &mut Context<'_>) -> Resume {
        let end = self.inputs.end(&self.state);
        self.report_messages(cx, end)?;
        let at = self.state.sources.span(end);
        if self.state.output.sink_mut().flush(cx, at) {
            let describe = || "write the last line of the output".into();
            cx.step(self, StepKind::Effect, || self.stack().event(""), describe)?;
        }
        if let (Some(query), Sink::Captured(text)) = (self.query.take(), self.state.output.sink()) {
            Sink::Direct.write(cx, &inspect::answer(query, text), None);
        }
        Err(Halt::Finished)
    }

    /// Reports each queued message as a step.
    #[cold]
    fn report_messages(&mut self, cx: &mut Context<'_>, at: Location) -> Resume {
        while let Some(diagnostic) = failure::next_message(&mut self.state, at) {
            cx.error(self, diagnostic)?;
        }
        Ok(())
    }
}
