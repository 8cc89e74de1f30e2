//! The operation macros that give text: MCLENG and MCSUB as their values, and MCNOTE as a message.

use std::ops::Range;

use super::Progress;
use crate::engine::{Context, Resume, StepKind};
use crate::lang::ml1::machine::Processor;
use crate::lang::ml1::machine::variables::System;
use crate::lang::ml1::scan::Construction;
use crate::lang::ml1::syntax::STARTLINE;
use crate::lang::ml1::syntax::count_newlines;
use crate::source::{Span, Value, quote};

/// The bytes of the characters `first` to `last` of `text`, which has `length` of them. All count from 1.
fn bytes_of(text: &str, length: usize, first: usize, last: usize) -> Range<usize> {
    if text.len() == length {
        return first - 1..last;
    }
    let offset = |characters: usize| {
        text.char_indices()
            .nth(characters)
            .map_or(text.len(), |(offset, _)| offset)
    };
    offset(first - 1)..offset(last)
}

impl Processor {
    pub(super) fn length(&mut self, call: &Construction, cx: &mut Context<'_>) -> Progress {
        self.await_argument(call, 1)?;
        let length = self.argument(call, 1).chars().count();
        Ok(self.give(call, itoa::Buffer::new().format(length), None, cx)?)
    }

    pub(super) fn substring(&mut self, call: &Construction, cx: &mut Context<'_>) -> Progress {
        self.await_argument(call, 1)?;
        let length = self.argument(call, 1).chars().count();
        // A position that is not positive counts from the end.
        let position = |result: i64| {
            let position = usize::try_from(if result > 0 {
                result
            } else {
                result + length as i64
            })
            .ok()?;
            (1..=length).contains(&position).then_some(position)
        };
        let range = match position(self.number(call, 2, cx)?) {
            Some(first) => {
                match position(self.number(call, 3, cx)?).filter(|&last| last >= first) {
                    Some(last) => bytes_of(self.argument(call, 1), length, first, last),
                    None => 0..0,
                }
            }
            None => 0..0,
        };
        let value = match self.argument_slice(call, 1) {
            Some(slice) => Value::Shared(
                call.text
                    .text_at(slice.start + range.start..slice.start + range.end),
            ),
            None => Value::built("value of MCSUB", &self.argument(call, 1)[range]),
        };
        Ok(self.give(
            call,
            value.as_str(),
            value.span().filter(|span| !span.buffer.is_built()),
            cx,
        )?)
    }

    /// Ends a function by adding its value.
    fn give(
        &mut self,
        call: &Construction,
        value: &str,
        origin: Option<Span<'_>>,
        cx: &mut Context<'_>,
    ) -> Resume {
        self.drop_operation();
        self.emit(value, None, count_newlines(value, 0..value.len()), cx)?;
        let origin = || origin.map(|origin| self.placed(origin));
        let event = || {
            self.event_since(call.span(), None)
                .named(call.title())
                .from(origin())
        };
        cx.step(self, StepKind::Effect, event, || {
            format!("{} gives {}", call.title(), quote(value))
        })
    }

    pub(super) fn note(&mut self, call: &Construction, cx: &mut Context<'_>) -> Progress {
        self.await_argument(call, 1)?;
        let mut message = format!("\n{}\n", self.argument(call, 1).replace(STARTLINE, "(SL)"));
        if self.variables[System::BareNotes] != 1 {
            message += &self.context_printout(Some(self.level.at));
        }
        self.print(message, cx)?;
        self.conclude(call, cx, |machine| {
            format!("MCNOTE prints {}", quote(machine.argument(call, 1)))
        })
    }
}
