//! Code that several languages share.

mod condition;
pub mod expression;
mod lint;
pub mod search;

pub use condition::ConditionBuffer;
pub use lint::{Reporter, TypoSearch};

use std::ops::Range;

pub use crate::source::closest_name;
use crate::source::{Span, clip};

/// A name or the like, cut to fit in a sentence.
pub fn clip_name(text: &str) -> String {
    clip(text, 60)
}

pub trait SpanExt {
    /// Another part of the same buffer. The offsets are the buffer's.
    fn at(self, range: Range<usize>) -> Self;
}

impl SpanExt for Span<'_> {
    fn at(self, Range { start, end }: Range<usize>) -> Self {
        Self { start, end, ..self }
    }
}
