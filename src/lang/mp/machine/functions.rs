//! The standard macros that only yield a text.

use std::cmp::Ordering;

use super::Processor;
use super::frame::Stage;
use super::wording::shown;
use crate::engine::{Clock, Context, Resume, StepKind};
use crate::lang::mp::builtin::Moment;
use crate::lang::mp::syntax::trim;
use crate::source::{clip, quote};

impl Processor {
    /// Ends the innermost call with the step that tells what it did.
    #[inline]
    pub(super) fn finish(
        &mut self,
        cx: &mut Context<'_>,
        tell: impl Fn(&Self) -> String,
    ) -> Resume {
        self.top_mut().stage = Stage::Done;
        cx.step(self, StepKind::Effect, || self.event(), || tell(self))
    }

    /// Ends the innermost call with its result. `subject` says what was worked out.
    #[inline]
    pub(super) fn give(
        &mut self,
        cx: &mut Context<'_>,
        result: &str,
        subject: impl Fn(&Self) -> String,
    ) -> Resume {
        self.deliver(cx, result, self.top().call.clone())?;
        self.finish(cx, |machine| {
            format!("{} gives {}", subject(machine), shown(result))
        })
    }

    /// The standard macro that is acting, with its first operand.
    pub(super) fn subject(&self) -> String {
        format!("{} {}", self.event().name, clip(trim(self.operand(0)), 48))
    }

    #[inline]
    pub(super) fn eval(&mut self, cx: &mut Context<'_>) -> Resume {
        let Some(value) = self.number(cx, 0)? else {
            return Ok(());
        };
        self.give(cx, &self.dialect().numeral(value.into()), Self::subject)
    }

    pub(super) fn len(&mut self, cx: &mut Context<'_>) -> Resume {
        let length = i64::try_from(self.operand(0).chars().count()).unwrap_or(i64::MAX);
        self.give(cx, &self.dialect().numeral(length), |machine| {
            format!("LEN of {}", quote(machine.operand(0)))
        })
    }

    pub(super) fn substr(&mut self, cx: &mut Context<'_>) -> Resume {
        let Some(start) = self.number(cx, 1)? else {
            return Ok(());
        };
        let Some(length) = self.number(cx, 2)? else {
            return Ok(());
        };
        let text = self.operand_value(0);
        let part = substring(text.as_str(), start, length);
        self.give(cx, part, |_| {
            format!(
                "SUBSTR of {} from {start} for {length}",
                quote(text.as_str())
            )
        })
    }

    pub(super) fn compare(
        &mut self,
        cx: &mut Context<'_>,
        order: Ordering,
        is_wanted: bool,
    ) -> Resume {
        let is_true = (self.operand(0).cmp(self.operand(1)) == order) == is_wanted;
        self.give(cx, self.dialect().truth(is_true), |machine| {
            let (first, second) = (quote(machine.operand(0)), quote(machine.operand(1)));
            format!(
                "{} of {first} and {second} is {is_true}, and",
                machine.event().name
            )
        })
    }

    pub(super) fn source_name(&mut self, cx: &mut Context<'_>) -> Resume {
        let source = self.source().clone();
        self.give(cx, &source.buffer().short_name(), |machine| {
            machine.event().name.into()
        })
    }

    pub(super) fn tell_time(
        &mut self,
        cx: &mut Context<'_>,
        moment: Moment,
        format: &str,
    ) -> Resume {
        let file = self
            .source()
            .buffer()
            .path()
            .filter(|_| moment == Moment::SourceModified);
        let time = cx.host().time(file.map_or(Clock::Now, Clock::Modified));
        self.give(cx, &time.strftime(format).to_string(), |machine| {
            machine.event().name.into()
        })
    }
}

/// What SUBSTR gives. Characters count from 1.
#[inline]
pub fn substring(text: &str, start: i32, length: i32) -> &str {
    match (usize::try_from(start - 1), usize::try_from(length)) {
        (Ok(skipped), Ok(length)) => split_after(split_after(text, skipped).1, length).0,
        _ => "",
    }
}

/// The first `count` characters of a text, and the rest.
pub fn split_after(text: &str, count: usize) -> (&str, &str) {
    match text.split_at_checked(count) {
        Some((first, rest)) if first.is_ascii() => (first, rest),
        _ => text.split_at(
            text.char_indices()
                .nth(count)
                .map_or(text.len(), |(at, _)| at),
        ),
    }
}
