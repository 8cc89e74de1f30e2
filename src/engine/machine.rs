//! The trait that every language's machine implements.

use std::any::Any;
use std::convert::Infallible;
use std::ops::Range;

use super::{
    Argument, Collected, Context, Footprint, Frame, Limit, Name, OpenMatch, TextMark, Variable,
};
use crate::source::{Buffer, Span, Text};

/// Why a machine gave control back. It travels up from the [`Context`] with `?`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Halt {
    /// The caller wants to stop after the step just reported.
    Paused,
    /// The source is used up.
    Finished,
    /// The host has no line of input yet. The machine asks again when it is resumed.
    Input,
    /// The host needs permission to run a command. The machine asks again when it is resumed.
    Permission,
    /// A limit was reached. The frames stay as they are, to be inspected.
    Limit(Limit),
    /// A fatal error, given to [`Context::fail`]. The frames stay as they are.
    Failed,
    /// The host could not write, and knows why.
    Host,
}

/// `Ok` to go on.
pub type Resume<T = ()> = Result<T, Halt>;

/// What [`Machine::evaluator`] computes from a text in the machine's own language.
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

/// A breakpoint's condition, which is tested many times in one run.
pub struct Condition {
    pub text: Text,
    /// The machine's parse of the text, if it keeps one. Checkpoints of the run get the same.
    pub cache: Option<Box<dyn Any>>,
}

/// A macro processor that can stop between any two steps.
///
/// Frames are numbered from the outside: frame 0 is the source, and is there from start to end.
pub trait Machine: Any {
    /// Runs until something halts it.
    ///
    /// The machine first brings its state up to date, then reports the step to the context, and
    /// passes a halt straight up. So it is consistent whenever it is inspected, paused or cloned.
    fn advance(&mut self, cx: &mut Context<'_>) -> Resume<Infallible>;

    /// A checkpoint. It shares text and definitions with this machine.
    fn fork(&self) -> Box<dyn Machine>;

    /// A machine that writes the answer to `query` as its output, seeing what `frame` sees.
    /// Making it costs the same at any depth, and running it changes nothing here.
    fn evaluator(&self, frame: usize, query: Query, text: &Text) -> Box<dyn Machine>;

    /// The answer that an evaluator would give to [`Query::Truth`], if the condition is simple
    /// enough to test in place. A breakpoint may ask at every call, and an evaluator costs several.
    fn test_condition(&self, _frame: usize, _condition: &mut Condition) -> Option<bool> {
        None
    }

    /// Why a condition is unlikely to mean what the user wants, such as comparing two fixed texts.
    fn condition_warning(&self, _condition: &str) -> Option<String> {
        None
    }

    /// The memory in use, in constant time.
    fn footprint(&self) -> Footprint;

    /// The number of frames, at least 1.
    fn depth(&self) -> usize;

    /// How many of the frames are calls of the user's macros, in constant time.
    fn calls(&self) -> usize;

    /// A frame below [`Machine::depth`], in constant time.
    fn frame(&self, frame: usize) -> Frame<'_>;

    /// The part of its construction that a frame is in, such as `THEN` or `ELSE`.
    fn frame_part(&self, _frame: usize) -> Option<&'static str> {
        None
    }

    fn arguments(&self, frame: usize) -> Vec<Argument<'_>>;

    /// What `frame` sees: its own variables first, then the global ones, in a stable order.
    /// Taking the first few must stay cheap when there are very many.
    fn variables(&self, frame: usize) -> Box<dyn Iterator<Item = Variable> + '_>;

    /// The frame's own variables, and then the global ones that its macro's text mentions.
    fn used_variables(&self, _frame: usize) -> Vec<Variable> {
        Vec::new()
    }

    /// The names that the source defined, as `frame` sees them; lazy as [`Machine::variables`] is.
    fn names(&self, frame: usize) -> Box<dyn Iterator<Item = Name> + '_>;

    /// The counter from which unique labels are made, for the `state` record.
    fn label_counter(&self) -> Option<u64> {
        None
    }

    /// Whether a character can be part of a macro's name.
    fn is_name_character(&self, character: char) -> bool {
        character.is_alphanumeric() || character == '_'
    }

    /// What must now precede a macro's name to make it a call, such as `the metacharacter @`.
    fn call_marker(&self) -> Option<String> {
        None
    }

    /// Up to `max` constructions whose delimiters are being searched for, innermost first.
    /// At the step that finds a closing delimiter, its construction is still listed.
    fn matching(&self, _max: usize) -> Vec<OpenMatch> {
        Vec::new()
    }

    /// Up to `max` texts that are being collected instead of written, innermost first.
    fn collecting(&self, _max: usize) -> Vec<Collected> {
        Vec::new()
    }

    /// Up to `max` expansions that were pushed back and are still to be read, the next first.
    fn pending_input(&self, _max: usize) -> Vec<Collected> {
        Vec::new()
    }

    /// Output that has been written but not placed yet, in the order in which it would come out.
    fn diversions(&self) -> Vec<Collected> {
        Vec::new()
    }

    /// Highlighting of `window` that depends on the machine's state, as ranges of its buffer.
    fn marks(&self, _frame: usize, _window: Span<'_>) -> Vec<(Range<usize>, TextMark)> {
        Vec::new()
    }

    /// Whether a file belongs to a system library, which the debugger steps over.
    fn is_library(&self, _file: &Buffer) -> bool {
        false
    }

    /// Whether a frame is a library's way of expanding a macro that another one depends on, as
    /// `AC_REQUIRE` is. `origin` shows such a frame even where it leaves the library out.
    fn is_requirement(&self, _frame: usize) -> bool {
        false
    }

    /// What the user should know about a run that has ended, such as an input that was never read.
    fn closing_remarks(&self) -> Vec<String> {
        Vec::new()
    }

    /// The exit status that the source asked for, if it did.
    fn exit_status(&self) -> Option<u8> {
        None
    }
}
