//! Remembers the value of an argument that is passed down, where evaluating it again could change nothing.
//!
//! Arguments are called by name, so in `COUNT(%%A1.-1.)` the innermost call's argument is evaluated through
//! every call further out, and a recursion would take steps in the square of its depth. So when an argument of an
//! outer call is evaluated with no macro called, no variable read and no error, its value is remembered.
//!
//! This is part of the machine's state, not a cache: it decides which steps are made.

use std::cell::Cell;

use super::Processor;
use super::level::Element;
use crate::engine::{Context, Resume};
use crate::source::Value;

/// Values that one call remembers.
const MOST: usize = 16;

#[derive(Clone)]
pub struct Remembered {
    element: Element,
    /// The stamp of the global names. The local ones are those of the call's own place, which never change.
    stamp: u64,
    value: Value,
}

/// The evaluation of an argument whose value is to be remembered. Those that it leads to are not.
#[derive(Clone, Copy)]
struct Attempt {
    /// The index of its level.
    level: usize,
    /// Where its value begins in the collected text, or else in the echo.
    start: usize,
}

#[derive(Clone, Default)]
pub struct Passing {
    attempt: Cell<Option<Attempt>>,
    /// What the attempt has written to the output.
    pub echo: String,
    /// The value remembered last. One that is only handed on is stored once.
    latest: Value,
}

impl Passing {
    /// Notes something that rules out remembering.
    #[inline]
    pub fn note_effect(&self) {
        self.attempt.set(None);
    }

    #[inline]
    pub fn is_hopeful(&self) -> bool {
        self.attempt.get().is_some()
    }
}

impl Processor {
    /// Whether the arguments that the innermost text sees are those of an outer call.
    #[inline]
    pub(super) fn are_arguments_passed_down(&self) -> bool {
        self.level.owner < self.calls.depth()
    }

    pub(super) fn recall(&self, element: Element) -> Option<Value> {
        let is_it = |remembered: &&Remembered| {
            remembered.element == element && remembered.stamp == self.stamp().global
        };
        let extras = self.calls.get(self.level.owner)?.extras.as_ref()?;
        extras
            .remembered
            .iter()
            .find(is_it)
            .map(|remembered| remembered.value.clone())
    }

    /// To be called when the level of a passed-down argument has just been pushed.
    pub(super) fn begin_attempt(&mut self) {
        if !self.passing.is_hopeful() {
            self.passing.echo.clear();
            let start = if self.is_collecting() {
                self.collected.len()
            } else {
                0
            };
            self.passing.attempt.set(Some(Attempt {
                level: self.suspended.len(),
                start,
            }));
        }
    }

    /// To be called before the level of any inserted text is popped.
    #[inline]
    pub(super) fn end_attempt(&mut self, element: Element, cx: &Context<'_>) -> Resume {
        match self
            .passing
            .attempt
            .get_mut()
            .take_if(|attempt| attempt.level == self.suspended.len())
        {
            Some(attempt) => self.remember(element, attempt, cx),
            None => Ok(()),
        }
    }

    fn remember(&mut self, element: Element, attempt: Attempt, cx: &Context<'_>) -> Resume {
        let text = &(if self.is_collecting() {
            &self.collected
        } else {
            &self.passing.echo
        })[attempt.start..];
        let mut weight = size_of::<Remembered>();
        if text != self.passing.latest.as_str() {
            cx.check_growth(self, text.len())?;
            self.passing.latest = Value::built("value of an argument", text);
            weight += self.passing.latest.heap_size();
        }
        self.passing.echo.clear();
        let remembered = Remembered {
            element,
            stamp: self.stamp().global,
            value: self.passing.latest.clone(),
        };
        let lender = self.lender_of(attempt.level);
        let Some((level, extras)) = self
            .calls
            .get(lender)
            .map(|call| call.level)
            .zip(self.calls.extras_mut(lender))
        else {
            return Ok(());
        };
        let known = &mut extras.remembered;
        // A value that has gone stale once is likely to do so again, and is not replaced.
        if known.len() < MOST && known.iter().all(|earlier| earlier.element != element) {
            known.reserve_exact(1);
            known.push(remembered);
            if let Some(body) = self.suspended.get_mut(level + 1) {
                body.weight += weight;
                self.held += weight;
            }
        }
        Ok(())
    }
}
