//! A machine's state as the debugger sees it. These values are built only on request.

use std::borrow::Cow;

use crate::source::{Span, Text};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FrameKind {
    /// A source or an included file.
    File,
    /// A call of a user's macro that has been entered.
    Macro,
    /// A call whose arguments are still being matched or expanded.
    Call,
    Builtin,
    Loop,
    /// The value of a parameter or variable that is being inserted.
    Insert,
    /// An argument that is being evaluated.
    Argument,
    /// An expression that the user asked the debugger to evaluate.
    Query,
}

impl FrameKind {
    /// The name in the `state` record.
    pub fn word(self) -> &'static str {
        match self {
            Self::File => "file",
            Self::Macro => "macro",
            Self::Call => "call",
            Self::Builtin => "builtin",
            Self::Loop => "loop",
            Self::Insert => "insert",
            Self::Argument => "argument",
            Self::Query => "query",
        }
    }
}

#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub kind: FrameKind,
    pub name: &'a str,
    /// The text that opened this frame. For the source itself, the empty span at its start.
    pub call: Span<'a>,
}

impl Frame<'_> {
    pub fn is_macro(&self) -> bool {
        self.kind == FrameKind::Macro
    }
}

#[derive(Debug, Clone)]
pub struct Argument<'a> {
    pub name: Cow<'a, str>,
    pub value: Cow<'a, str>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Variable {
    /// A word or two, such as `parameter`, `local label`, `symbol` or `permanent`.
    pub scope: &'static str,
    pub name: String,
    pub value: String,
    /// What the value means, or comes to as a number; often empty.
    pub note: String,
    pub visibility: Visibility,
}

/// Where a variable is listed.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Visibility {
    #[default]
    Everywhere,
    /// Left out of the `state` record, which has a field of its own for it.
    ViewsOnly,
    /// Still at its initial value, and one of many: only the `state` record lists it.
    StateOnly,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NameKind {
    Macro,
    Symbol,
    Insert,
    Skip,
    Warning,
    Stop,
}

impl NameKind {
    pub fn word(self) -> &'static str {
        match self {
            Self::Macro => "macro",
            Self::Symbol => "symbol",
            Self::Insert => "insert",
            Self::Skip => "skip",
            Self::Warning => "warning",
            Self::Stop => "stop",
        }
    }
}

/// An entry of the name environment.
#[derive(Debug, Clone)]
pub struct Name {
    pub kind: NameKind,
    pub name: String,
    /// How it is called: its parameter list, pattern or delimiter structure.
    pub form: String,
    /// Its scope and status, such as `local, hides the global macro`; often empty.
    pub note: String,
    /// The text that it stands for; empty if it has none.
    pub body: Text,
    /// The construction that defined it, if that is known.
    pub defined_at: Option<Text>,
}

/// A construction whose delimiters are being searched for.
#[derive(Debug, Clone)]
pub struct OpenMatch {
    pub name: String,
    /// The name and the delimiters found so far, where they stand in the text.
    pub found: Vec<Text>,
    /// The arguments cut so far.
    pub arguments: Vec<Text>,
    /// What may come next.
    pub expected: Vec<String>,
    /// The whole structure, from left to right.
    pub diagram: Vec<Part>,
    /// The rule that decided a clash of names, or where a failed match parted; often empty.
    pub note: String,
}

/// A piece of a structure's diagram. `Open` and `Close` enclose alternatives with `Or` between
/// them; an empty alternative makes the others optional, and a `Jump` to an earlier `Node` is a
/// loop.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Part {
    Delimiter(String, Progress),
    /// An argument, or an element of a pattern.
    Slot(String, Progress),
    Open,
    Or,
    Close,
    Node(String),
    Jump(String),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    Passed,
    /// The present place: what was matched last.
    Current,
    /// It may come next.
    Expected,
    Ahead,
}

/// Text that is being collected for an argument, a condition or a definition.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Collected {
    /// Such as `argument N of ROW`.
    pub purpose: String,
    pub text: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TextMark {
    /// A name that is defined at this step.
    Name(NameKind),
    /// Text that a condition left out.
    Skipped,
    /// Text inside this many levels of the current quotes, from 1.
    Quoted(usize),
    /// A comment, by the current comment marks.
    Comment,
}
