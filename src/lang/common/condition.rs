//! Scratch space for testing a breakpoint condition without an evaluator; see
//! [`Machine::test_condition`](crate::engine::Machine::test_condition).

use arrayvec::ArrayString;

const MAX_BYTES: usize = 256;
/// It bounds the depth of a glance's native recursion too.
const MAX_CALLS: u8 = 16;

/// The text that a condition has come to so far. Where a method gives `None`, the condition needs a look.
#[derive(Clone, Copy, Default)]
pub struct ConditionBuffer {
    text: ArrayString<MAX_BYTES>,
    calls: u8,
}

impl ConditionBuffer {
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
        (self.calls < MAX_CALLS).then(|| self.calls += 1)
    }
}
