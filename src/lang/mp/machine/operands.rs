//! Expands the arguments of a call, or the operands of a standard macro, from left to right.

use super::Processor;
use super::frame::{Stage, Task};
use super::pass::Sink;
use crate::engine::{Context, Halt, Limit, Resume};
use crate::lang::mp::arithmetic::{self, Error};
use crate::lang::mp::builtin::{Action, Builtin};
use crate::lang::mp::fault::Fault;
use crate::lang::mp::syntax::Content;
use crate::source::{Value, quote};

const BUILT: &str = "text built by a macro";

impl Processor {
    #[inline(always)]
    pub(super) fn expand_operands(&mut self, cx: &mut Context<'_>) -> Resume {
        let frame = self.top();
        let (first, mut next) = (frame.cuts, frame.next);
        let (count, is_kept) = match &frame.task {
            Task::Macro(_) => (self.cuts.len() - first, true),
            // `%*DEFINE` leaves its body alone.
            Task::Builtin(builtin) if frame.is_literal && builtin.action == Action::DefineMacro => {
                (2, false)
            }
            Task::Builtin(builtin) => (builtin.operands.len(), false),
            _ => (1, false),
        };
        if self.is_in_operand() {
            next += 1;
            self.close_operand(next == count && !is_kept);
        }
        for next in next..count {
            let cut = self.cuts.above(first)[next];
            match cut.content {
                Content::Nothing => {}
                Content::Plain => self.names.push_value(|| self.pass.value(cut.part())),
                Content::Scanned => {
                    self.open_operand(next, cut.part());
                    return Ok(());
                }
            }
        }
        self.top_mut().stage = Stage::Acting;
        self.act(cx)
    }

    #[inline(always)]
    fn open_operand(&mut self, cut: usize, part: std::ops::Range<usize>) {
        let index = self.top_index();
        // In MPL, the place at which SUBSTR cuts a text decides which of its calls are made later.
        let is_pure = self.top().builtin().is_some_and(Builtin::is_pure)
            && (cut == 0 || !self.dialect().is_mpl() || !self.lexis.is_live(self.operand(0)));
        let (mark, ready) = (self.collected.len(), self.names.value_count());
        let frame = self.top_mut();
        (frame.next, frame.mark, frame.ready) = (cut, mark, ready);
        self.pass.turn_to(part);
        self.pass.sink = Sink::Operand(index);
        if !is_pure {
            self.pass.consumer = index;
        }
    }

    /// Takes what has been collected as the next operand of the innermost frame.
    #[inline(always)]
    pub(super) fn close_operand(&mut self, is_last_of_builtin: bool) {
        let Some(frame) = self.frames.last() else {
            return;
        };
        (self.pass.sink, self.pass.consumer) = (frame.outer.sink, frame.outer.consumer);
        if self.names.value_count() > frame.ready {
            return;
        }
        let text = &self.collected[frame.mark..];
        if is_last_of_builtin {
            self.last_operand.clear();
            self.last_operand.push_str(text);
        } else {
            self.names.push_value(|| Value::built(BUILT, text));
            self.held += self.names.value(frame.ready).map_or(0, Value::heap_size);
        }
        self.collected.truncate(frame.mark);
    }

    /// An expanded operand of the standard macro that is acting.
    #[inline(always)]
    pub(super) fn operand(&self, index: usize) -> &str {
        self.names
            .value(self.top().values + index)
            .map_or(&self.last_operand, Value::as_str)
    }

    /// As [`Processor::operand`], but for keeping.
    #[inline]
    pub(super) fn operand_value(&self, index: usize) -> Value {
        let kept = self.names.value(self.top().values + index);
        kept.cloned()
            .unwrap_or_else(|| Value::built(BUILT, &self.last_operand))
    }

    /// Replaces an operand; the last one, if it is not among the values yet, joins them.
    pub(super) fn replace_operand(&mut self, index: usize, value: Value) {
        match self.top().values + index {
            place if place < self.names.value_count() => self.names.replace_value(place, value),
            _ => self.names.push_value(|| value),
        }
    }

    /// The value of an operand as an expression; `None` if it has none, and the call has failed.
    #[inline(always)]
    pub(super) fn number(&mut self, cx: &mut Context<'_>, index: usize) -> Resume<Option<i32>> {
        match arithmetic::evaluate(self.operand(index), self.dialect(), cx.limits().nesting) {
            Ok(value) => match arithmetic::overflowed(value) {
                None => Ok(Some(value)),
                Some(cut) => self
                    .report_overflow(cx, index, value, cut)
                    .map(|()| Some(cut)),
            },
            Err(error) => self.reject_expression(cx, index, error).map(|()| None),
        }
    }

    /// The operand becomes the value that is left, so that the call can go on after a pause.
    #[cold]
    fn report_overflow(
        &mut self,
        cx: &mut Context<'_>,
        index: usize,
        value: i32,
        cut: i32,
    ) -> Resume {
        let [value, cut] = [value, cut].map(|number| self.dialect().numeral(number.into()));
        let note = format!(
            "{} comes to {value}; the call goes on with {cut}",
            quote(self.operand(index))
        );
        self.replace_operand(index, Value::built(BUILT, &cut));
        cx.error(
            self,
            self.diagnose(&Fault::Overflow, self.top().call_span())
                .note(note),
        )
    }

    #[cold]
    fn reject_expression(&mut self, cx: &mut Context<'_>, index: usize, error: Error) -> Resume {
        let fault = match error {
            Error::Illegal => Fault::IllegalExpression,
            Error::DivisionByZero => Fault::DivisionByZero,
            Error::TooDeep => return Err(Halt::Limit(Limit::Nesting)),
        };
        let note = format!("the expression is {}", quote(self.operand(index)));
        self.reject(cx, fault, |error| error.note(note))
    }
}
