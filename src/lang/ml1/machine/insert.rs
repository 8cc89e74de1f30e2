//! Inserts: numbers, character variables, and the arguments and delimiters of a call.

use std::ops::Range;
use std::rc::Rc;

use super::access::{Use, is_flagged};
use super::calls::{Call, trail_within};
use super::level::Element;
use super::operation::{Fault, Progress};
use super::{Level, Processor, Role};
use crate::engine::{Context, Kind, Resume};
use crate::lang::ml1::names::Locals;
use crate::lang::ml1::scan::{Construction, Scanner};
use crate::lang::ml1::syntax::expression::{self, Flag, Part};
use crate::source::{Span, Text, clip, quote};

const NO_INSERT: &str = "an insert takes a macro expression, after a flag (A, B, D, WA, WB, WD or L) or without one";

fn range_of(call: &Call, part: Part, number: usize) -> Option<Range<usize>> {
    let written = &call.written;
    match part {
        Part::Delimiter => written.cuts.get(number).map(|cut| cut.range()),
        _ if !(1..=written.arguments()).contains(&number) => None,
        Part::Trimmed => Some(written.trimmed(number)),
        Part::Argument => Some(written.argument(number)),
    }
}

impl Processor {
    #[inline]
    pub(super) fn insert(&mut self, insert: &Construction, is_protected: bool, cx: &mut Context<'_>) -> Progress {
        self.await_argument(insert, 1)?;
        let text = self.argument(insert, 1).as_bytes();
        let (flag, rest) = expression::split_flag(text);
        if cx.wants_reads() && !matches!(flag, Flag::None | Flag::Characters) && !is_flagged(insert) {
            // The flag was computed, so what was read for it was reported as mere text.
            self.note_unrepeatable(Use::Control, cx);
        }
        if self.level.search.is_some() && flag != Flag::Label {
            self.drop_operation();
            return Ok(());
        }
        if flag == Flag::Characters {
            return self.insert_characters(insert, cx);
        }
        let number = self.evaluate(rest, 1, cx).map_err(|error| Fault::of(error, 1, NO_INSERT))?;
        match flag {
            Flag::Label => self.place_label(insert, number, cx),
            Flag::Written(part) => self.insert_element(insert, part, number, None, cx),
            Flag::Evaluated(part) => self.insert_element(insert, part, number, Some(is_protected), cx),
            Flag::None | Flag::Characters => Ok(self.put_in(insert, itoa::Buffer::new().format(number), None, cx)?),
        }
    }

    fn insert_characters(&mut self, insert: &Construction, cx: &mut Context<'_>) -> Progress {
        let variable = self.variable(insert, 1, NO_INSERT, cx)?;
        let value = self.variables.characters_of(variable).ok_or(Fault::missing(variable))?.clone();
        self.passing.note_effect();
        if cx.wants_reads() {
            self.note_variable_read(variable, value.as_str(), Use::Value, cx);
        }
        Ok(self.put_in(insert, value.as_str(), value.span(), cx)?)
    }

    /// `protection` is `None` if the element is to be inserted as written.
    #[inline]
    fn insert_element(
        &mut self,
        insert: &Construction,
        part: Part,
        number: i64,
        protection: Option<bool>,
        cx: &mut Context<'_>,
    ) -> Progress {
        let missing = Fault::Missing { flag: part.letter(), number };
        let element = Element { owner: self.level.owner, part, number: usize::try_from(number).map_err(|_| missing)? };
        let call = self.calls.get(element.owner).ok_or(missing)?;
        let text = call.written.text.text_at(range_of(call, part, element.number).ok_or(missing)?);
        let locals = if protection == Some(false) { &self.level.locals } else { &call.locals };
        let is_repeated = protection.is_some() && call.written.note_evaluation(element.number);

        if protection.is_none() || self.is_plain(&text, locals, is_repeated) {
            if cx.wants_reads() {
                self.note_element_read(element, text.as_str(), cx);
            }
            return Ok(self.put_in(insert, text.as_str(), Some(text.span()), cx)?);
        }
        let is_passed_down = protection == Some(true) && self.is_passed_down(element);
        if is_passed_down && let Some(value) = self.recall(element) {
            if cx.wants_reads() {
                self.note_element_read(element, value.as_str(), cx);
            }
            return Ok(self.put_in(insert, value.as_str(), None, cx)?);
        }
        if cx.wants_reads() {
            self.note_element_read(element, text.as_str(), cx);
        }
        let (owner, trail) = (call.caller, trail_within(call.written.start()));
        let level = Level { owner, trail, is_repeated, ..self.inner_level(Role::Inserted(element), text, locals) };
        Ok(self.enter_inserted(insert, level, is_passed_down, cx)?)
    }

    #[inline]
    fn is_plain(&self, text: &Text, locals: &Rc<Locals>, is_repeated: bool) -> bool {
        let kept = is_repeated.then(|| self.memo.get(text.span(), self.globals.stamp(locals))).flatten();
        kept.is_none_or(|piece| piece.construction.is_none())
            && Scanner::new(&self.globals, locals, text.buffer().text(), text.range().end).is_plain(text.range().start)
    }

    /// Ends an insert by adding its value.
    #[inline]
    pub(super) fn put_in(
        &mut self,
        insert: &Construction,
        value: &str,
        origin: Option<Span<'_>>,
        cx: &mut Context<'_>,
    ) -> Resume {
        let since = self.operation.since;
        self.drop_operation();
        match origin {
            Some(origin) => self.emit_slice(origin, cx)?,
            None => self.emit(value, cx)?,
        }
        let event = || {
            let origin = origin.map(|origin| self.placed(origin));
            self.event_since(insert.span(), since).named(insert.slice(insert.trimmed(1))).from(origin)
        };
        cx.step(self, Kind::Insert, event, || format!("{} inserts {}", clip(insert.text.as_str(), 40), quote(value)))
    }

    #[inline]
    fn enter_inserted(
        &mut self,
        insert: &Construction,
        level: Level,
        is_passed_down: bool,
        cx: &mut Context,
    ) -> Resume {
        let since = self.operation.since;
        self.drop_operation();
        self.push_level(level);
        if is_passed_down {
            self.begin_attempt();
        }
        let event = || self.event_since(insert.span(), since).named(insert.slice(insert.trimmed(1)));
        cx.step(self, Kind::Insert, event, || {
            format!("{} evaluates {}", clip(insert.text.as_str(), 40), quote(self.level.text.as_str()))
        })
    }

    #[inline]
    pub(super) fn leave_inserted(&mut self, element: Element) {
        self.end_attempt(element);
        let trail = self.pop_level();
        let caller = self.calls.get(element.owner).and_then(|call| self.suspended.get_mut(call.level));
        if let Some(caller) = caller {
            caller.trail = caller.trail.max(trail);
        }
    }
}
