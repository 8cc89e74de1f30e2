//! Inserts: numbers, character variables, and the arguments and delimiters of a call.

use std::ops::Range;
use std::rc::Rc;

use super::access::{Use, is_flagged};
use super::calls::Call;
use super::level::{Element, Prospect, trail_within};
use super::operation::{Fault, Progress};
use super::{Level, Processor, Role};
use crate::engine::{Context, Event, LineProgress, Resume, StepKind};
use crate::lang::ml1::names::Locals;
use crate::lang::ml1::scan::{Construction, Scanner};
use crate::lang::ml1::syntax::count_newlines;
use crate::lang::ml1::syntax::expression::{Flag, Part};
use crate::source::{Span, Text, Value, clip, quote};

const NO_INSERT: &str =
    "an insert takes a macro expression, after a flag (A, B, D, WA, WB, WD or L) or without one";

/// The value of an insert.
#[derive(Clone, Copy)]
pub struct Inserted<'a> {
    value: &'a str,
    /// Where it was written, if it is a slice.
    origin: Option<Span<'a>>,
    newlines: i64,
}

impl<'a> Inserted<'a> {
    pub fn of(value: &'a str) -> Self {
        Self {
            value,
            origin: None,
            newlines: count_newlines(value, 0..value.len()),
        }
    }
}

/// How an argument or delimiter is inserted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Insertion {
    Written,
    /// Evaluated under the local names of the place where the call stands.
    Protected,
    /// Evaluated under those of the place where the insert stands.
    Unprotected,
}

#[inline(always)]
pub fn range_of(call: &Construction, Element { part, number }: Element) -> Option<Range<usize>> {
    match part {
        Part::Delimiter => call.cuts.get(number).map(|cut| cut.range()),
        _ if !(1..=call.arguments()).contains(&number) => None,
        Part::Trimmed => Some(call.trimmed(number)),
        Part::Argument => Some(call.argument(number)),
    }
}

impl Processor {
    /// `since` is the trail for the insert's first step, if that is still to be made.
    pub(super) fn insert(
        &mut self,
        insert: &Construction,
        is_protected: bool,
        since: Option<LineProgress>,
        cx: &mut Context,
    ) -> Progress {
        self.await_argument(insert, 1)?;
        let (flag, formula) = self.formula(insert, 1);
        if cx.wants_reads() && !matches!(flag, Flag::None | Flag::Characters) && !is_flagged(insert)
        {
            // The flag was computed, so what was read for it was reported as mere text.
            self.note_unrepeatable(Use::Control, cx);
        }
        if self.level.search.is_some() && flag != Flag::Label {
            self.drop_operation();
            return Ok(());
        }
        if flag == Flag::Characters {
            return self.insert_characters(insert, since, cx);
        }
        let number = self.evaluate(formula, 1, NO_INSERT, cx)?;
        let (part, insertion) = match flag {
            Flag::Label => return self.place_label(insert, number, since, cx),
            Flag::Written(part) => (part, Insertion::Written),
            Flag::Evaluated(part) if is_protected => (part, Insertion::Protected),
            Flag::Evaluated(part) => (part, Insertion::Unprotected),
            Flag::None | Flag::Characters => {
                let mut digits = itoa::Buffer::new();
                let digits = Inserted {
                    value: digits.format(number),
                    origin: None,
                    newlines: 0,
                };
                return Ok(self.put_in(insert, digits, since, cx)?);
            }
        };
        self.insert_element(insert, part, number, insertion, since, cx)
    }

    #[inline(always)]
    fn insert_element(
        &mut self,
        insert: &Construction,
        part: Part,
        number: i64,
        insertion: Insertion,
        since: Option<LineProgress>,
        cx: &mut Context<'_>,
    ) -> Progress {
        let missing = Fault::Missing {
            flag: part.letter(),
            number,
        };
        let element = Element {
            part,
            number: usize::try_from(number).map_err(|_| missing)?,
        };
        let call = Rc::clone(&self.calls.get(self.level.owner).ok_or(missing)?.written);
        let text = call.text.span_at(range_of(&call, element).ok_or(missing)?);
        let is_written = insertion == Insertion::Written;
        // Text of several lines is evaluated even if it is plain, so that breakpoints on its lines are reached.
        let newlines = (is_written || self.is_plain(&call, element, text, insertion))
            .then(|| count_newlines(text.buffer.text(), text.start..text.end));
        let Some(newlines) = newlines.filter(|&newlines| is_written || newlines == 0) else {
            return Ok(self.evaluate_element(
                insert,
                element,
                text.to_text(),
                insertion,
                since,
                cx,
            )?);
        };
        let value = text.as_str();
        if cx.wants_reads() {
            self.note_element_read(element, value, cx);
        }
        Ok(self.put_in(
            insert,
            Inserted {
                value,
                origin: Some(text),
                newlines,
            },
            since,
            cx,
        )?)
    }

    fn insert_characters(
        &mut self,
        insert: &Construction,
        since: Option<LineProgress>,
        cx: &mut Context<'_>,
    ) -> Progress {
        let variable = self.variable(insert, 1, NO_INSERT, cx)?;
        let value = self
            .variables
            .characters_of(variable)
            .ok_or(Fault::missing(variable))?
            .clone();
        self.passing.note_effect();
        if cx.wants_reads() {
            self.note_variable_read(variable, &value.as_str(), Use::Value, cx);
        }
        Ok(self.put_in(
            insert,
            Inserted {
                origin: value.span(),
                ..Inserted::of(value.as_str())
            },
            since,
            cx,
        )?)
    }

    /// The local names under which an element of the innermost text's call is evaluated.
    #[inline(always)]
    fn locals_for(&self, insertion: Insertion) -> &Rc<Locals> {
        let call = self
            .calls
            .get(self.level.owner)
            .filter(|_| insertion == Insertion::Protected);
        call.map_or(&self.level.locals, |call| &call.locals)
    }

    /// Whether an element has no name in it, and so is its own value.
    #[inline(always)]
    fn is_plain(
        &self,
        call: &Construction,
        element: Element,
        text: Span<'_>,
        insertion: Insertion,
    ) -> bool {
        let is_unchanged = match insertion {
            Insertion::Protected => call.stamp.global == self.stamp().global,
            _ => call.stamp == self.stamp(),
        };
        match call.is_plain(element.number) {
            Some(is_plain) if is_unchanged && element.part != Part::Delimiter => is_plain,
            _ => Scanner::is_plain(&self.globals, self.locals_for(insertion), text),
        }
    }

    /// Ends an insert by adding its value.
    #[inline(always)]
    pub(super) fn put_in(
        &mut self,
        insert: &Construction,
        Inserted {
            value,
            origin,
            newlines,
        }: Inserted<'_>,
        since: Option<LineProgress>,
        cx: &mut Context<'_>,
    ) -> Resume {
        self.drop_operation();
        self.emit(value, origin, newlines, cx)?;
        let event = || {
            self.insert_event(insert, since)
                .from(origin.map(|origin| self.placed(origin)))
        };
        cx.step(self, StepKind::Insert, event, || {
            format!(
                "{} inserts {}",
                clip(insert.text.as_str(), 40),
                quote(value)
            )
        })
    }

    /// Only its first step bears an insert's name, so that a breakpoint on that name stops once.
    #[inline(always)]
    pub(super) fn insert_event<'a>(
        &'a self,
        insert: &'a Construction,
        since: Option<LineProgress>,
    ) -> Event<'a> {
        self.event_since(insert.span(), since)
            .named(if since.is_some() { insert.title() } else { "" })
    }

    #[inline(never)]
    fn evaluate_element(
        &mut self,
        insert: &Construction,
        element: Element,
        text: Text,
        insertion: Insertion,
        since: Option<LineProgress>,
        cx: &mut Context<'_>,
    ) -> Resume {
        let is_passed_down = insertion == Insertion::Protected && self.are_arguments_passed_down();
        let recalled = is_passed_down.then(|| self.recall(element)).flatten();
        if cx.wants_reads() {
            self.note_element_read(
                element,
                recalled.as_ref().map_or(text.as_str(), Value::as_str),
                cx,
            );
        }
        if let Some(value) = recalled {
            return self.put_in(insert, Inserted::of(value.as_str()), since, cx);
        }
        self.drop_operation();
        let Some(Call {
            written, caller, ..
        }) = self.calls.get(self.level.owner)
        else {
            return Ok(());
        };
        let trail = trail_within(written.start());
        let prospect = if written.note_evaluation(element.number) {
            Prospect::Repeated
        } else {
            Prospect::Once
        };
        let inserted = self.inner_level(Role::Inserted(element), text, self.locals_for(insertion));
        self.push_level(Level {
            owner: *caller,
            trail,
            prospect,
            ..inserted
        });
        if is_passed_down {
            self.begin_attempt();
        }
        cx.step(
            self,
            StepKind::Insert,
            || self.insert_event(insert, since),
            || {
                format!(
                    "{} evaluates {}",
                    clip(insert.text.as_str(), 40),
                    quote(self.level.text.as_str())
                )
            },
        )
    }

    #[inline]
    pub(super) fn leave_inserted(&mut self, element: Element, cx: &Context<'_>) -> Resume {
        self.end_attempt(element, cx)?;
        let trail = self.pop_level();
        let caller = self
            .calls
            .get(self.level.owner)
            .and_then(|call| self.suspended.get_mut(call.level));
        if let Some(caller) = caller {
            caller.trail = caller.trail.max(trail);
        }
        Ok(())
    }
}
