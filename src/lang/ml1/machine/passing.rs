//! Remembers the value of an argument that is passed down, where evaluating it again could change nothing.
//!
//! Arguments are called by name, so in `COUNT(%%A1.-1.)` the innermost call's argument is evaluated through
//! every call further out, and a recursion would take time in the square of its depth. An argument of an outer
//! call that called no macro, read no variable and had no error is therefore evaluated once.
//!
//! This is part of the machine's state, not a cache: it decides which steps are made.

use std::cell::Cell;

use super::Processor;
use super::level::Element;
use crate::source::Value;

/// The longest value that is remembered.
const LONGEST: usize = 256;
/// Values that one call remembers.
const MOST: usize = 16;

#[derive(Clone)]
pub struct Remembered {
    element: Element,
    /// The stamp of the global names. The local ones are those of the call's own place, which never change.
    stamp: u64,
    value: Value,
}

/// An argument of an outer call that is being evaluated.
#[derive(Clone, Copy)]
struct Attempt {
    /// The index of its level.
    level: usize,
    effects: u64,
    /// Where its value begins in the collected text, or else in the echo.
    start: usize,
}

#[derive(Clone, Default)]
pub struct Passing {
    attempts: Vec<Attempt>,
    /// Counts the things that rule out remembering.
    effects: Cell<u64>,
    /// What the attempts have written to the output.
    echo: String,
}

impl Passing {
    #[inline]
    pub fn note_effect(&self) {
        self.effects.set(self.effects.get() + 1);
    }

    #[inline]
    fn is_hopeful(&self) -> bool {
        self.attempts.last().is_some_and(|attempt| attempt.effects == self.effects.get())
    }

    #[inline]
    pub fn note_output(&mut self, text: &str) {
        if !self.is_hopeful() {
            return;
        }
        if self.echo.len() + text.len() > LONGEST { self.note_effect() } else { self.echo.push_str(text) }
    }

    pub fn weight(&self) -> usize {
        size_of_val(&self.attempts[..])
    }
}

impl Processor {
    /// Whether the arguments that the innermost text sees are those of an outer call.
    #[inline]
    pub(super) fn are_arguments_passed_down(&self) -> bool {
        self.level.owner < self.calls.depth()
    }

    pub(super) fn recall(&self, element: Element) -> Option<Value> {
        let is_it = |remembered: &&Remembered| remembered.element == element && remembered.stamp == self.stamp().global;
        self.calls.get(self.level.owner)?.remembered.iter().find(is_it).map(|remembered| remembered.value.clone())
    }

    /// To be called when the level of a passed-down argument has just been pushed.
    pub(super) fn begin_attempt(&mut self) {
        if !self.passing.is_hopeful() {
            self.passing.echo.clear();
        }
        let start = if self.is_collecting() { self.collected.len() } else { self.passing.echo.len() };
        self.passing.attempts.push(Attempt { level: self.suspended.len(), effects: self.passing.effects.get(), start });
    }

    /// To be called before the level of any inserted text is popped.
    #[inline]
    pub(super) fn end_attempt(&mut self, element: Element) {
        let level = self.suspended.len();
        let Some(attempt) = self.passing.attempts.pop_if(|attempt| attempt.level == level) else { return };
        if attempt.effects != self.passing.effects.get() {
            return;
        }
        let text = &(if self.is_collecting() { &self.collected } else { &self.passing.echo })[attempt.start..];
        if text.len() > LONGEST {
            return;
        }
        let remembered = Remembered { element, stamp: self.stamp().global, value: Value::built("argument", text) };
        let Some(call) = self.calls.get_mut(self.lender_of(level)) else { return };
        if let Some(stale) = call.remembered.iter_mut().find(|earlier| earlier.element == element) {
            *stale = remembered;
        } else if call.remembered.len() < MOST {
            let weight = size_of::<Remembered>() + remembered.value.weight();
            call.remembered.reserve_exact(1);
            call.remembered.push(remembered);
            if let Some(body) = self.suspended.get_mut(call.level + 1) {
                body.weight += weight;
                self.held += weight;
            }
        }
    }
}
