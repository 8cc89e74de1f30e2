//! The contract that every language's machine meets.

use std::convert::Infallible;
use std::ops::Range;

use super::{
    Argument, Collected, Condition, Context, Footprint, Frame, Limit, Name, OpenMatch, TextMark,
    Variable,
};
use crate::source::{Span, Text};

/// Why a machine gave control back. It travels up from the [`Context`] with `?`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Halt {
    /// Whoever drives wants to stop after the step just reported.
    Paused,
    /// The source is used up.
    Finished,
    /// The host has no line of input yet. The machine asks again when it is resumed.
    Input,
    /// The host needs the user's leave to run a command. The machine asks again when it is resumed.
    Permission,
    /// A limit was met. The frames stay as they are, to be inspected.
    Limit(Limit),
    /// A fatal error, given to [`Context::fail`]. The frames stay as they are.
    Failed,
    /// The host could not write, and knows why.
    Host,
}

/// `Ok` to go on.
pub type Resume<T = ()> = Result<T, Halt>;

/// What [`Machine::look`] is to work out from a text in the machine's own language.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Query {
    /// The value of an expression, in decimal first. A bare variable name gives that variable, and
    /// text that is no expression gives its expansion.
    Value,
    /// The truth of a condition: `1` or `0`.
    Truth,
    /// The expansion of a text.
    Expansion,
}

/// A macro processor that can stop between any two steps.
///
/// Frames are numbered from the outside: frame 0 is the source, and is there from start to end.
pub trait Machine {
    /// Runs until something halts it.
    ///
    /// The machine first brings its state up to date, then reports the step to the context, and
    /// passes a halt straight up. So it is whole whenever it is looked at, paused or cloned.
    fn advance(&mut self, cx: &mut Context<'_>) -> Resume<Infallible>;

    /// Moves what it can of its stacks to where [`Machine::fork`] will share it. Nothing else shows a change.
    fn stow(&mut self) {}

    /// A checkpoint. It shares text and definitions with this machine.
    fn fork(&self) -> Box<dyn Machine>;

    /// A machine that writes the answer to `query` as its output, seeing what `frame` sees.
    /// Making it costs the same at any depth, and running it changes nothing here.
    fn look(&self, frame: usize, query: Query, text: &Text) -> Box<dyn Machine>;

    /// What a look would answer to [`Query::Truth`], if the condition is simple enough to be tested in place.
    /// A breakpoint may ask at every call of a run, and a look costs several calls.
    fn glance(&self, _frame: usize, _condition: &mut Condition) -> Option<bool> {
        None
    }

    /// The memory that is held, in constant time.
    fn footprint(&self) -> Footprint;

    /// The number of frames, at least 1.
    fn depth(&self) -> usize;

    /// How many of the frames are calls of the user's macros, in constant time.
    fn calls(&self) -> usize;

    /// A frame below [`Machine::depth`], in constant time.
    fn frame(&self, frame: usize) -> Frame<'_>;

    fn arguments(&self, frame: usize) -> Vec<Argument<'_>>;

    /// What `frame` sees: its own variables first, then the global ones, in a steady order.
    fn variables(&self, frame: usize) -> Vec<Variable>;

    /// The names that the source defined, as `frame` sees them, in a steady order.
    fn names(&self, frame: usize) -> Vec<Name>;

    fn label_counter(&self) -> Option<u64> {
        None
    }

    /// The innermost `most` constructions whose delimiters are being sought, innermost first.
    /// At the step that finds a closing delimiter, its construction is still listed.
    fn matching(&self, _most: usize) -> Vec<OpenMatch> {
        Vec::new()
    }

    /// The innermost `most` texts that are being collected instead of written, innermost first.
    fn collecting(&self, _most: usize) -> Vec<Collected> {
        Vec::new()
    }

    /// What only the machine knows of the text in `window`, as ranges of its buffer.
    fn marks(&self, _frame: usize, _window: Span<'_>) -> Vec<(Range<usize>, TextMark)> {
        Vec::new()
    }
}
