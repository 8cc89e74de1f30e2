//! The events with which a machine reports its steps.

use super::Diagnostic;
use crate::source::Span;

/// What a step does. A step is something that a person cares about, never a single character.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum StepKind {
    /// A run of text is copied.
    Text,
    /// A name or delimiter is matched. Only `stepi` stops here.
    Match,
    /// The arguments of a user's macro are about to be expanded.
    Begin,
    /// A user's macro is entered: its arguments are bound, its frame is on top, its body has not
    /// begun.
    Call,
    /// A user's macro has ended, in whatever way, and its frame is gone. Each `Call` gets one.
    Return,
    /// A built-in is called: its frame is on top, and it has had no effect yet.
    Builtin,
    /// A built-in has its effect: it assigns, defines, yields a value, prints, opens a file.
    Effect,
    /// The value of a parameter, label or variable is inserted.
    Insert,
    /// A named construction that protects or deletes text is met, such as a skip of ML/I.
    Skip,
    /// A condition is decided, a jump is made, or a loop ends.
    Branch,
    /// A round of a loop begins; see [`Context::note_round`](super::Context::note_round).
    Round,
    /// An error from which the run recovers. It is reported before the frames that show it are
    /// dropped.
    Error,
}

/// The details of a step. They are built only if it is observed.
#[derive(Clone, Copy)]
pub struct Event<'a> {
    /// The exact characters being evaluated; for `Call` and `Return`, the call.
    pub at: Span<'a>,
    /// The macro, built-in or variable concerned, as it was defined; empty if there is none.
    pub name: &'a str,
    /// For a step that copies text, or is the first of a construction other than a `Match`:
    /// the progress as it was before this step.
    pub since: Option<LineProgress>,
    pub detail: Detail<'a>,
}

#[derive(Clone, Copy)]
pub enum Detail<'a> {
    None,
    /// Where the text that this step writes was itself written, if not at the step's own place.
    Origin(Span<'a>),
    Returned(Produced<'a>),
    Round(Round<'a>),
    Error(&'a Diagnostic),
}

/// What a call produced.
#[derive(Clone, Copy)]
pub enum Produced<'a> {
    /// The output from this offset on; see [`Context::written`](super::Context::written).
    OutputFrom(usize),
    /// Text that was collected for something else.
    Text(&'a str),
}

/// A round of a loop. At every round of one loop, the machine is at the same point of the same
/// frame.
#[derive(Clone, Copy)]
pub struct Round<'a> {
    /// From 1, and from 1 again when the loop is entered anew.
    pub number: u64,
    /// The loop's text. Its start, with the depth of the stack, tells one loop from another.
    pub extent: Span<'a>,
    /// The test that chose to run this round; empty if there is none.
    pub condition: Span<'a>,
    /// Whether the number of rounds was fixed beforehand, so that the loop must end.
    pub bounded: bool,
}

impl<'a> Event<'a> {
    #[inline]
    pub fn at(at: Span<'a>) -> Self {
        Self {
            at,
            name: "",
            since: None,
            detail: Detail::None,
        }
    }

    #[inline]
    pub fn named(self, name: &'a str) -> Self {
        Self { name, ..self }
    }

    #[inline]
    pub fn since(self, trail: LineProgress) -> Self {
        Self {
            since: Some(trail),
            ..self
        }
    }

    #[inline]
    pub fn with(self, detail: Detail<'a>) -> Self {
        Self { detail, ..self }
    }

    #[inline]
    pub fn from(self, origin: Option<Span<'a>>) -> Self {
        self.with(origin.map_or(Detail::None, Detail::Origin))
    }
}

/// Source text that the run passes over. It counts as never evaluated, except on the lines where
/// some step of the whole run lies within it.
#[derive(Clone, Copy)]
pub enum Unevaluated<'a> {
    /// The body of a macro that is being defined. `name` is as `Call` steps will give it.
    Body { name: &'a str, text: Span<'a> },
    /// A branch that is not taken, a loop with no rounds, or text that a jump passes.
    Branch(Span<'a>),
}

/// How far one pass over a text has come. It makes a line breakpoint fire once in each pass.
///
/// A body, an included file, each later round of a loop and the target of a backward jump start
/// from the default. A part of a construction (an argument, a branch, a loop's first round) starts
/// from the progress just after the construction began, and hands its own back when it ends, if
/// that is further on in the same text.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct LineProgress(usize);

impl LineProgress {
    /// Notes a construction that begins at `start`, and returns the progress from before.
    #[inline]
    pub fn begin(&mut self, start: usize) -> Self {
        std::mem::replace(self, Self(start + 1))
    }

    /// Notes that `text`, which begins at `start`, is copied, and returns the progress from before.
    #[inline]
    pub fn copy(&mut self, start: usize, text: &[u8]) -> Self {
        match text.trim_ascii_end().len() {
            0 => *self,
            length => std::mem::replace(self, Self(start + length)),
        }
    }

    /// Whether the pass has done nothing yet at `offset` or beyond.
    pub fn is_before(self, offset: usize) -> bool {
        self.0 <= offset
    }
}
