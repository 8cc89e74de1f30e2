//! Reads and writes of variables, which watchpoints and the proof of an endless loop rest on.
//!
//! A machine reports every read and write of anything that can differ from one round of a loop to
//! the next: variables, arguments, definitions, counters, and settings that steer the scan. It
//! reports them before the step to which they belong. What it leaves out could make a loop that
//! ends look endless. The values that a call starts with need not be reported as writes.

/// Something that holds a value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Var<'a> {
    /// The name that a user gives to `watch`. Hidden state has a name with a blank in it, such as
    /// `label counter`.
    pub name: &'a str,
    /// 0 for a global; otherwise the call that owns it, counted as
    /// [`Machine::calls`](super::Machine::calls) counts with that call on top.
    pub owner: usize,
}

impl<'a> Var<'a> {
    pub fn global(name: &'a str) -> Self {
        Self { name, owner: 0 }
    }
}

/// Where a value that was read ends up, through whatever pure functions it passes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Flow<'a> {
    /// Only in the output or on the console.
    Output,
    /// Only in this variable, or in this parameter of a call that is being made.
    Into(Var<'a>),
    /// In the condition of the construction that starts at this offset of its buffer.
    Test(usize),
    /// Anywhere else, where it may steer the run: a name, a subscript, a count, a definition being
    /// called.
    Control,
}

#[derive(Debug, Clone, Copy)]
pub struct Read<'a> {
    pub var: Var<'a>,
    /// `None` if it is not defined.
    pub value: Option<&'a str>,
    pub flow: Flow<'a>,
}

#[derive(Debug, Clone, Copy)]
pub struct Write<'a> {
    pub var: Var<'a>,
    pub old: Option<&'a str>,
    /// `None` if it is removed.
    pub new: Option<&'a str>,
}

/// Two numbers that a condition compares, by whatever relation. A test of one number for truth is
/// a comparison with 0. From these the debugger sees a counter pass its bound, or move away from
/// it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Comparison {
    /// The condition, as in [`Flow::Test`].
    pub test: usize,
    pub left: i64,
    pub right: i64,
}
