//! The room in which a machine tests a simple condition by itself; see [`Machine::glance`](super::Machine::glance).

use std::any::Any;

use arrayvec::ArrayString;

use crate::source::Text;

const MOST_BYTES: usize = 256;
/// It bounds the depth of a glance's native recursion too.
const MOST_CALLS: u8 = 16;

/// A condition that is tested again and again in one run.
pub struct Condition {
    pub text: Text,
    /// Whatever the machine wants to keep of its scan. Checkpoints of the run are given the same.
    pub notes: Option<Box<dyn Any>>,
}

/// The text that a condition has come to so far. Where a method gives `None`, the condition needs a look.
#[derive(Clone, Copy, Default)]
pub struct Glance {
    text: ArrayString<MOST_BYTES>,
    calls: u8,
}

impl Glance {
    #[inline]
    pub fn text(&self) -> &str {
        &self.text
    }

    #[inline]
    pub fn put(&mut self, text: &str) -> Option<()> {
        if text.is_empty() {
            Some(())
        } else {
            self.text.try_push_str(text).ok()
        }
    }

    /// Puts the result of a call in the place of its operands, which begin at `start`.
    #[inline]
    pub fn replace(&mut self, start: usize, result: &str) -> Option<()> {
        self.text.truncate(start);
        self.put(result)
    }

    #[inline]
    pub fn count_call(&mut self) -> Option<()> {
        (self.calls < MOST_CALLS).then(|| self.calls += 1)
    }
}
