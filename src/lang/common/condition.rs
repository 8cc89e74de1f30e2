//! Scratch space for testing a breakpoint condition without an evaluator; see
//! [`Machine::test_condition`](crate::engine::Machine::test_condition).

use arrayvec::ArrayString;

const MAX_BYTES: usize = 256;
/// This also bounds the native recursion of an in-place test.
const MAX_CALLS: u8 = 16;

/// A condition's text as far as it has been expanded. A method that returns `None` has met a limit,
/// and the condition then needs an evaluator.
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

    /// Replaces the operands of a call, which begin at `start`, with its result.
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
