//! A parsed command.

use std::path::PathBuf;

use super::choice::Choice;
use crate::debugger::analysis::OutputPosition;
use crate::debugger::{HitAction, Move};
use crate::engine::{Channel, Query};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Command {
    Move(Move),
    Until(Location),
    /// `rerun` also continues, if the run had left its start.
    Reload {
        rerun: bool,
    },
    /// With no location, the line in view.
    Break {
        location: Option<Location>,
        condition: Option<String>,
        action: HitAction,
    },
    Watch(String, Option<String>),
    Catch(Catchable, bool),
    /// No numbers means all.
    Update(Update, Vec<BreakpointNumber>),
    Skip(String),
    Unskip(String),
    Backtrace(Option<usize>),
    Frame(Option<usize>),
    /// Frames outwards; inwards if negative.
    Up(isize),
    /// With a name, or a word that filters the list.
    Info(Topic, String),
    Warnings,
    Coverage,
    Evaluate(Query, String),
    Display(Option<String>),
    Undisplay(Vec<usize>),
    Profile(ProfileOrder),
    State,
    Origin(OutputPosition),
    /// With no file, the one in view.
    Outputs(Option<String>, usize),
    History(String),
    Diff,
    Set(Setting, String),
    Source(PathBuf),
    SaveBreakpoints(PathBuf),
    SaveOutput(PathBuf),
    Help(String),
    Quit,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Location {
    Name(String),
    /// With no file, the one in view.
    Line(Option<String>, usize),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Catchable {
    Errors,
    Warnings,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Update {
    Delete,
    Disable,
    Enable,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BreakpointNumber {
    Given(usize),
    /// `$bpnum`: the breakpoint that was set last.
    Newest,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Topic {
    Variables,
    Names,
    Definition,
    Breakpoints,
    Match,
    Loop,
    Text(Channel),
    Errors,
    Diversions,
    Input,
    Files,
    Settings,
}

/// What `info` is followed by.
#[derive(Debug, Clone, Copy)]
pub enum InfoWord {
    Topic(Topic),
    Warnings,
    Coverage,
    Display,
}

#[rustfmt::skip]
pub static TOPICS: &[Choice<InfoWord>] = &[
    Choice::new("variables", InfoWord::Topic(Topic::Variables), "What the selected frame sees; a word filters them"),
    Choice::new("names", InfoWord::Topic(Topic::Names), "The names that the source defined; a word filters them"),
    Choice::new("definition", InfoWord::Topic(Topic::Definition), "The text that a name stands for, and where it was defined"),
    Choice::new("breakpoints", InfoWord::Topic(Topic::Breakpoints), "The breakpoints, watchpoints and skipped macros"),
    Choice::new("match", InfoWord::Topic(Topic::Match), "The constructions whose delimiters are being searched for"),
    Choice::new("loop", InfoWord::Topic(Topic::Loop), "The running loop or recursion, with its last rounds"),
    Choice::new("output", InfoWord::Topic(Topic::Text(Channel::Output)), "The expansion so far"),
    Choice::new("console", InfoWord::Topic(Topic::Text(Channel::Console)), "The console text so far"),
    Choice::new("stream", InfoWord::Topic(Topic::Text(Channel::Stream(2))), "Output stream 2, 3 or 4 so far").tier(1),
    Choice::new("errors", InfoWord::Topic(Topic::Errors), "The errors so far"),
    Choice::new("warnings", InfoWord::Warnings, "What `macrodbg check` reports for the whole run").tier(1),
    Choice::new("coverage", InfoWord::Coverage, "The macros never called, and the text never evaluated").tier(1),
    Choice::new("diversions", InfoWord::Topic(Topic::Diversions), "Output that is written but not placed yet").tier(1),
    Choice::new("input", InfoWord::Topic(Topic::Input), "The expansions that are still to be read again").tier(1),
    Choice::new("files", InfoWord::Topic(Topic::Files), "The files that have been read").tier(1),
    Choice::new("display", InfoWord::Display, "The displayed expressions").tier(1),
    Choice::new("settings", InfoWord::Topic(Topic::Settings), "The values that `set` changes"),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Setting {
    LoopRounds,
    LoopDepth,
    LoopSteps,
    MaxDepth,
    MaxMemory,
    MaxNesting,
    MaxSteps,
    Budget,
    Library,
}

#[rustfmt::skip]
pub static SETTINGS: &[Choice<Setting>] = &[
    Choice::new("loop-rounds", Setting::LoopRounds, "Rounds after which a loop is suspected; 0 for never"),
    Choice::new("loop-depth", Setting::LoopDepth, "Nested calls at which a recursion is suspected; 0 for never"),
    Choice::new("loop-steps", Setting::LoopSteps, "Steps in one outermost call at which a recursion is suspected; 0 for never").tier(1),
    Choice::new("max-depth", Setting::MaxDepth, "Macro calls in progress at one time"),
    Choice::new("max-memory", Setting::MaxMemory, "Memory for definitions, arguments and output"),
    Choice::new("max-nesting", Setting::MaxNesting, "Brackets, constructions and operators open at one time"),
    Choice::new("max-steps", Setting::MaxSteps, "Steps of the whole run; 0 for no limit"),
    Choice::new("budget", Setting::Budget, "Steps that are run ahead for the whole output; 0 for any number").tier(1),
    Choice::new("library", Setting::Library, "Whether stepping and the stack show a system library's macros").tier(1),
];

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum ProfileOrder {
    #[default]
    Total,
    Own,
    Calls,
    Output,
    Name,
}

pub static PROFILE_ORDERS: &[Choice<ProfileOrder>] = &[
    Choice::new(
        "total",
        ProfileOrder::Total,
        "Steps, with those of what it calls",
    ),
    Choice::new("own", ProfileOrder::Own, "Steps in its own body"),
    Choice::new("calls", ProfileOrder::Calls, "Number of calls"),
    Choice::new("output", ProfileOrder::Output, "Bytes produced"),
    Choice::new("name", ProfileOrder::Name, "Alphabetical order"),
];
