//! Runs operation macros and inserts, evaluates the arguments that they ask for, and reports what
//! they did.

use std::rc::Rc;

use super::Processor;
use crate::engine::{
    Action, Context, Detail, Event, Halt, LineProgress, Resume, StepKind, TextSource,
};
use crate::lang::ml1::environment::{Builtin, Meaning};
use crate::lang::ml1::eval::builtins::insert::{self, Mode};
use crate::lang::ml1::eval::builtins::jump::{self, Jump, Placed, Target};
use crate::lang::ml1::eval::builtins::{
    Effect, Interruption, Operands, OperationResult, assign, define, function,
};
use crate::lang::ml1::eval::transfers::{self, Movement, Slot};
use crate::lang::ml1::eval::{OperationError, Phase, Preview, State, access, errors};
use crate::lang::ml1::lint::Rules;
use crate::lang::ml1::scan::Construction;
use crate::lang::ml1::syntax::count_newlines;
use crate::lang::ml1::syntax::expression::{Element, Flag, Part};
use crate::source::{Span, clip, quote};

/// The value of an insert.
#[derive(Clone, Copy)]
struct Inserted<'a> {
    text: &'a str,
    /// Where it was written, if it is a slice.
    origin: Option<Span<'a>>,
    newlines: i64,
}

impl<'a> Inserted<'a> {
    fn new(text: &'a str, origin: Option<Span<'a>>) -> Self {
        Self {
            text,
            origin,
            newlines: count_newlines(text, 0..text.len()),
        }
    }
}

/// Only the first step of an insert has its name, so that a breakpoint on that name stops once.
#[inline]
fn insert_event<'a>(
    state: &'a State,
    insert: &'a Construction,
    since: Option<LineProgress>,
) -> Event<'a> {
    let name = if since.is_some() { insert.title() } else { "" };
    state.event(insert.span(), since).named(name)
}

impl Processor {
    #[inline(always)]
    pub(super) fn begin_operation(
        &mut self,
        call: &Rc<Construction>,
        cx: &mut Context<'_>,
    ) -> Resume {
        let since = self.state.stack.top_mut().note_begin(call);
        self.state.operations.begin();
        self.state.phase = Phase::Operating;
        if let Meaning::Insert { is_protected } = call.definition.meaning {
            // An insert with nothing to evaluate is a single step, unless it has an error.
            if call.literal(1).is_some() {
                match self.insert(call, is_protected, since, cx) {
                    Ok(()) => return Ok(()),
                    Err(Interruption::Halt(halt)) => return Err(halt),
                    Err(_) => {}
                }
            }
            let describe = || {
                format!(
                    "the insert {} evaluates its argument",
                    clip(call.text.as_str(), 40)
                )
            };
            cx.step(
                self,
                StepKind::Insert,
                || insert_event(&self.state, call, since),
                describe,
            )?;
        } else {
            self.state.count_call();
            let event = || self.state.event(call.span(), since).named(call.title());
            let describe = || {
                format!(
                    "{} is called: {}",
                    call.title(),
                    clip(call.span().as_str(), 60)
                )
            };
            cx.step(self, StepKind::Builtin, event, describe)?;
        }
        self.perform(call, cx)
    }

    pub(super) fn resume_operation(&mut self, cx: &mut Context<'_>) -> Resume {
        let call = self.top_construction()?;
        self.perform(&call, cx)
    }

    /// Runs the current operation until it ends or needs something.
    #[inline(never)]
    fn perform(&mut self, call: &Rc<Construction>, cx: &mut Context<'_>) -> Resume {
        let result = match call.definition.meaning {
            Meaning::Insert { is_protected } => self.insert(call, is_protected, None, cx),
            Meaning::Builtin(builtin) => self.perform_builtin(builtin, call, cx),
            _ => Ok(()),
        };
        match result {
            Ok(()) => {}
            Err(Interruption::Halt(halt)) => return Err(halt),
            Err(Interruption::Argument(number)) => {
                self.state
                    .operations
                    .suspend(self.state.stack.top_index(), number);
                self.state.stack.push_operand(call, number);
                self.state.phase = Phase::Scanning;
            }
            Err(Interruption::Memory(bytes)) => {
                cx.check_growth(self, bytes)?;
                self.state.operations.current_mut().reserved = bytes;
            }
            Err(Interruption::Error(error)) => {
                self.state.phase = Phase::Aborted;
                self.report_error(errors::aborted_operation(&self.state, call, error), cx)?;
            }
        }
        Ok(())
    }

    #[inline]
    pub(super) fn leave_operand(&mut self, number: usize, cx: &mut Context<'_>) -> Resume {
        self.lint(cx, Rules::leave_text);
        self.state.stack.pop_operand();
        self.state.operations.resume();
        self.state.phase = Phase::Operating;
        self.lint(cx, |rules, run| rules.operand(run, number));
        self.resume_operation(cx)
    }

    #[inline]
    fn perform_builtin(
        &mut self,
        builtin: Builtin,
        call: &Rc<Construction>,
        cx: &mut Context<'_>,
    ) -> OperationResult {
        let op = &mut Operands {
            call,
            state: &mut self.state,
            cx,
        };
        let effect = match builtin {
            Builtin::Go => {
                let jump = jump::go(op, call)?;
                return Ok(self.report_jump(call, jump, cx)?);
            }
            Builtin::Set => {
                let assignment = assign::set(op)?;
                return Ok(self.report_effect(
                    call,
                    |state| assignment.describe(state, call),
                    cx,
                )?);
            }
            Builtin::PermanentVariables => assign::add_permanents(op)?,
            Builtin::CharacterVariables => assign::add_characters(op)?,
            Builtin::Define { is_global } => define::define_macro(op, is_global)?,
            Builtin::Insert { is_global } => define::define_insert(op, is_global)?,
            Builtin::Skip { is_global } => define::define_skip(op, is_global)?,
            Builtin::Warn { is_global } => define::define_marker(op, Meaning::Warning, is_global)?,
            Builtin::Stop => define::define_marker(op, Meaning::Stop, false)?,
            Builtin::DeleteLocal(kind) => define::delete_local(op, kind),
            Builtin::Alter => define::alter(op)?,
            Builtin::Length => {
                let mut digits = itoa::Buffer::new();
                let length = digits.format(function::length(op)?);
                return Ok(self.return_value(
                    call,
                    Inserted::new(length, None),
                    TextSource::Computed,
                    cx,
                )?);
            }
            Builtin::Substring => {
                let (value, from) = function::substring(op, call)?;
                let origin = value.span().filter(|span| !span.buffer.is_built());
                return Ok(self.return_value(
                    call,
                    Inserted::new(value.as_str(), origin),
                    from,
                    cx,
                )?);
            }
            Builtin::Note => {
                op.require(1)?;
                self.print_note(call, cx)?;
                Effect::Noted
            }
            Builtin::Print | Builtin::Test => return self.answer_query(builtin, call, cx),
        };
        if let Effect::Defined(definition) = &effect {
            self.lint(cx, |rules, run| rules.definition(run, definition));
        }
        Ok(self.report_effect(call, |state| effect.describe(state, call), cx)?)
    }

    #[inline]
    fn report_effect(
        &mut self,
        call: &Construction,
        describe: impl Fn(&State) -> String,
        cx: &mut Context<'_>,
    ) -> Resume {
        self.state.phase = Phase::Operated;
        let event = || self.state.event(call.span(), None).named(call.title());
        cx.step(self, StepKind::Effect, event, || describe(&self.state))
    }

    #[inline]
    fn report_jump(&mut self, call: &Construction, jump: Jump, cx: &mut Context<'_>) -> Resume {
        self.state.phase = Phase::Operated;
        let state = &self.state;
        let event = || state.event(call.span(), None).named(call.title());
        let describe = move || jump.describe(state, call);
        let Target::Back(round) = jump.target else {
            return cx.step(self, StepKind::Branch, event, describe);
        };
        cx.note_round(round);
        let event = move || event().with(Detail::Round(jump.round(state, call, round)));
        cx.step(self, StepKind::Round, event, describe)
    }

    /// Ends MCLENG, MCSUB or a query by adding its value.
    fn return_value(
        &mut self,
        call: &Construction,
        value: Inserted<'_>,
        from: TextSource<'_>,
        cx: &mut Context<'_>,
    ) -> Resume {
        self.state.end_operation();
        if cx.wants_transfers() {
            transfers::value(
                &self.state,
                value.text,
                Movement::new(from, Action::Builtin, call.span()),
                cx,
            );
        }
        self.emit(value.text, None, value.newlines, cx)?;
        let state = &self.state;
        let origin = || value.origin.map(|origin| state.locate(origin));
        let event = || {
            state
                .event(call.span(), None)
                .named(call.title())
                .from(origin())
        };
        cx.step(self, StepKind::Effect, event, || {
            format!("{} gives {}", call.title(), quote(value.text))
        })
    }

    /// `print` gives what an insert of its text would, or else the text's own value. A condition is
    /// written as in MCGO, or is an expression that is true unless it is 0.
    #[cold]
    fn answer_query(
        &mut self,
        query: Builtin,
        call: &Construction,
        cx: &mut Context<'_>,
    ) -> OperationResult {
        let answer = if query == Builtin::Test {
            let op = &mut Operands {
                call,
                state: &mut self.state,
                cx,
            };
            let holds = if call.arguments() == 3 {
                jump::compare(op)?
            } else {
                op.number(2)? != 0
            };
            u8::from(holds).to_string()
        } else {
            match self.insert(call, true, None, cx) {
                Err(Interruption::Error(OperationError::Illegal { .. })) => {
                    self.state.operations.argument(call, 1).to_owned()
                }
                result => return result,
            }
        };
        Ok(self.return_value(call, Inserted::new(&answer, None), TextSource::Computed, cx)?)
    }

    /// `since` is the progress for the insert's first step, if that is still to be made.
    #[inline(never)]
    fn insert(
        &mut self,
        insert: &Construction,
        is_protected: bool,
        since: Option<LineProgress>,
        cx: &mut Context<'_>,
    ) -> OperationResult {
        let op = &mut Operands {
            call: insert,
            state: &mut self.state,
            cx,
        };
        let (flag, number) = insert::argument(op)?;
        let (part, mode) = match flag {
            Flag::Label => {
                let placed = jump::place_label(op, number)?;
                return Ok(self.report_label(insert, number, placed, since, cx)?);
            }
            _ if op.state.stack.top().is_searching() => {
                self.state.end_operation();
                return Ok(());
            }
            Flag::None => {
                let mut digits = itoa::Buffer::new();
                let value = Inserted {
                    text: digits.format(number),
                    origin: None,
                    newlines: 0,
                };
                let movement =
                    || Movement::new(TextSource::Computed, Action::Insert, insert.span());
                return Ok(self.add_inserted(insert, value, movement, since, cx)?);
            }
            Flag::Characters => return self.insert_characters(insert, since, cx),
            Flag::Written(part) => (part, Mode::Written),
            Flag::Evaluated(part) if is_protected => (part, Mode::Protected),
            Flag::Evaluated(part) => (part, Mode::Unprotected),
        };
        let missing = OperationError::Missing {
            flag: part.letter(),
            number,
        };
        let element = Element {
            part,
            number: usize::try_from(number).map_err(|_| missing)?,
        };
        let call = Rc::clone(&self.state.stack.current_call().ok_or(missing)?.construction);
        let text = call.element(element).ok_or(missing)?;
        let Some(newlines) = insert::newlines_if_literal(&self.state, &call, element, text, mode)
        else {
            return Ok(self.evaluate_element(insert, &call, element, mode, since, cx)?);
        };
        let value = Inserted {
            text: text.as_str(),
            origin: Some(text),
            newlines,
        };
        if cx.wants_reads() {
            access::element_read(&self.state, element, value.text, cx);
        }
        let movement = || Movement {
            literal: (mode == Mode::Written).then_some("inserted as it is written, by the flag W"),
            ..Movement::of_argument(TextSource::Span(text), &call, insert)
        };
        Ok(self.add_inserted(insert, value, movement, since, cx)?)
    }

    #[inline(never)]
    fn insert_characters(
        &mut self,
        insert: &Construction,
        since: Option<LineProgress>,
        cx: &mut Context<'_>,
    ) -> OperationResult {
        let (variable, value) = insert::characters(&mut Operands {
            call: insert,
            state: &mut self.state,
            cx,
        })?;
        let movement = || {
            let from = TextSource::Stored(Slot::Characters(variable).at(0));
            Movement::new(from, Action::Insert, insert.span())
                .literal("the value of a character variable, which is not scanned")
        };
        Ok(self.add_inserted(
            insert,
            Inserted::new(value.as_str(), value.span()),
            movement,
            since,
            cx,
        )?)
    }

    /// Inserts an element of the current `call` that has names in it.
    #[inline(never)]
    fn evaluate_element(
        &mut self,
        insert: &Construction,
        call: &Construction,
        element: Element,
        mode: Mode,
        since: Option<LineProgress>,
        cx: &mut Context<'_>,
    ) -> Resume {
        let text = call.element(element).ok_or(Halt::Finished)?;
        let recalled = insert::recall(&self.state, element, mode);
        if cx.wants_reads() {
            let value = recalled
                .as_ref()
                .map_or(text.as_str(), |(value, _)| value.as_str());
            access::element_read(&self.state, element, value, cx);
        }
        if let Some((value, slot)) = &recalled {
            let movement = || Movement::of_argument(TextSource::Stored(slot.at(0)), call, insert);
            return self.add_inserted(
                insert,
                Inserted::new(value.as_str(), None),
                movement,
                since,
                cx,
            );
        }
        self.state.end_operation();
        insert::enter_element(&mut self.state, element, text.to_text(), mode, cx);
        if let Some(previews) = &mut self.previews
            && !self.state.operations.is_collecting()
        {
            previews.begin();
        }
        let describe = || {
            format!(
                "{} evaluates {}",
                clip(insert.text.as_str(), 40),
                quote(text.as_str())
            )
        };
        cx.step(
            self,
            StepKind::Insert,
            || insert_event(&self.state, insert, since),
            describe,
        )
    }

    /// Ends an insert by adding its value.
    #[inline(always)]
    fn add_inserted<'a>(
        &mut self,
        insert: &Construction,
        value: Inserted<'_>,
        movement: impl FnOnce() -> Movement<'a>,
        since: Option<LineProgress>,
        cx: &mut Context<'_>,
    ) -> Resume {
        self.state.end_operation();
        if cx.wants_transfers() {
            transfers::value(&self.state, value.text, movement(), cx);
        }
        let start = self.state.operations.collected().len();
        self.emit(value.text, value.origin, value.newlines, cx)?;
        self.lint(cx, move |rules, run| rules.value(run, start));
        let state = &self.state;
        let event = move || {
            insert_event(state, insert, since).from(value.origin.map(|origin| state.locate(origin)))
        };
        cx.step(self, StepKind::Insert, event, move || {
            format!(
                "{} inserts {}",
                clip(insert.text.as_str(), 40),
                quote(value.text)
            )
        })
    }

    #[inline]
    fn report_label(
        &mut self,
        insert: &Construction,
        number: i64,
        placed: Placed,
        since: Option<LineProgress>,
        cx: &mut Context<'_>,
    ) -> Resume {
        self.state.end_operation();
        let (kind, since, verb) = match placed {
            Placed::Passed => (StepKind::Insert, since, "passed"),
            Placed::Found => (
                StepKind::Branch,
                self.state.stack.top_mut().note_begin(insert),
                "found",
            ),
            Placed::Duplicate(first) => {
                return self.report_error(errors::duplicate_label(&self.state, insert, first), cx);
            }
        };
        let event = || insert_event(&self.state, insert, since);
        cx.step(self, kind, event, || format!("label L{number} is {verb}"))
    }

    #[inline]
    pub(super) fn leave_inserted(&mut self, element: Element, cx: &mut Context<'_>) -> Resume {
        let value_start = self.state.stack.top().value_start;
        if self
            .state
            .passing
            .is_recording_level(self.state.stack.top_index())
        {
            cx.check_growth(
                self,
                self.state
                    .passing
                    .cost(self.state.collected_from(value_start)),
            )?;
            insert::remember_element(&mut self.state, element, cx);
        }
        self.lint(cx, Rules::leave_text);
        self.state.stack.pop_inserted();
        self.lint(cx, |rules, run| rules.value(run, value_start));
        if let Some(previews) = &mut self.previews {
            let preview = self
                .state
                .collected_from(value_start)
                .map_or_else(|| previews.end(), Preview::of);
            if element.part != Part::Delimiter {
                self.state.stack.set_preview(element.number, preview);
            }
        }
        Ok(())
    }
}
