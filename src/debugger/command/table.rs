//! Each command, declared once. The parser, `help`, completion, the screen's hints and the reference all read this.

use super::arguments::{self, change, count, location, nothing, number, optional, path, required};
use super::error::choose;
use super::{Change, Command, CommandError, Setting, Topic};
use crate::debugger::motion::Stride;
use crate::engine::Query;

#[derive(Debug)]
pub struct Entry {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub arguments: &'static str,
    pub about: &'static str,
    pub(super) parse: Parser,
}

type Parser = fn(&str) -> Result<Command, CommandError>;

/// `syntax` is the name and then the arguments.
const fn entry(
    syntax: (&'static str, &'static str),
    aliases: &'static [&'static str],
    about: &'static str,
    parse: Parser,
) -> Entry {
    Entry {
        name: syntax.0,
        aliases,
        arguments: syntax.1,
        about,
        parse,
    }
}

fn forward(stride: Stride, text: &str) -> Result<Command, CommandError> {
    Ok(Command::Forward(stride, count(text)?))
}

fn backward(stride: Stride, text: &str) -> Result<Command, CommandError> {
    Ok(Command::Backward(stride, count(text)?))
}

/// The commands under their headings.
#[rustfmt::skip]
pub static COMMANDS: &[(&str, &[Entry])] = &[
    ("Forward", &[
        entry(("step", "[N]"), &["s"], "Make a step, going into calls", |text| forward(Stride::Into, text)),
        entry(("next", "[N]"), &["n"], "Make a step, passing over calls", |text| forward(Stride::Over, text)),
        entry(("finish", "[N]"), &["fin"], "Run until the selected macro returns", |text| forward(Stride::Out, text)),
        entry(("continue", "[N]"), &["c"], "Run to the next stop", |text| forward(Stride::Run, text)),
        entry(("until", "FILE:LINE"), &["u", "advance"], "Run to a line", |text| location(text).map(Command::Until)),
        entry(("stepi", "[N]"), &["si"], "Make a step, or match one delimiter", |text| forward(Stride::Finest, text)),
    ]),
    ("Backward", &[
        entry(("reverse-step", "[N]"), &["rs", "back"], "Go back a step, into calls", |text| backward(Stride::Into, text)),
        entry(("reverse-next", "[N]"), &["rn"], "Go back a step, over calls", |text| backward(Stride::Over, text)),
        entry(("reverse-finish", "[N]"), &["rf"], "Go back to before the selected call", |text| backward(Stride::Out, text)),
        entry(("reverse-continue", "[N]"), &["rc"], "Go back to the previous stop", |text| backward(Stride::Run, text)),
        entry(("reverse-stepi", "[N]"), &["rsi"], "Go back a step, or one delimiter", |text| backward(Stride::Finest, text)),
        entry(("goto", "STEP"), &[], "Go to a step, or to `start` or `end`", |text| match text {
            "start" => Ok(Command::Goto(0)),
            "end" => Ok(Command::Goto(u64::MAX)),
            _ => number(text).map(Command::Goto),
        }),
        entry(("restart", ""), &["start"], "Go back to the start", |text| nothing(text, Command::Goto(0))),
    ]),
    ("Stop", &[
        entry(("break", "NAME|FILE:LINE [if EXPRESSION]"), &["b"], "Stop at a call or at a line", arguments::breakpoint),
        entry(("watch", "NAME [if EXPRESSION]"), &[], "Stop when a value is created or changed", arguments::watch),
        entry(("catch", "error [off]"), &[], "Stop at each error; on at the start", arguments::catch),
        entry(("delete", "[N...]"), &["d"], "Remove breakpoints, or all of them", |text| change(Change::Delete, text)),
        entry(("disable", "[N...]"), &["dis"], "Turn breakpoints off", |text| change(Change::Disable, text)),
        entry(("enable", "[N...]"), &[], "Turn breakpoints on", |text| change(Change::Enable, text)),
        entry(("skip", "NAME"), &[], "Hide a macro from stepping", |text| required("a name", text).map(Command::Skip)),
        entry(("unskip", "NAME"), &[], "Step into a macro again", |text| required("a name", text).map(Command::Unskip)),
    ]),
    ("Look", &[
        entry(("backtrace", "[N]"), &["bt", "where"], "Show the stack", |text| optional(text).map(Command::Backtrace)),
        entry(("frame", "[N]"), &["f"], "Select a frame; 0 is the innermost", |text| optional(text).map(Command::Frame)),
        entry(("up", "[N]"), &[], "Select the caller's frame", |text| Ok(Command::Up(optional(text)?.unwrap_or(1)))),
        entry(("down", "[N]"), &[], "Select the callee's frame", |text| Ok(Command::Up(-optional(text)?.unwrap_or(1)))),
        entry(("info", "TOPIC"), &["i"], "Show variables, names, the match and more", arguments::info),
        entry(("print", "EXPRESSION"), &["p"], "Show the value of an expression", |text| {
            Ok(Command::Look(Query::Value, required("an expression", text)?))
        }),
        entry(("expand", "TEXT"), &["e"], "Show what a text would expand to", |text| {
            Ok(Command::Look(Query::Expansion, required("a text", text)?))
        }),
        entry(("profile", "[total|own|calls|output|name]"), &[], "Count each macro's calls, steps and output", arguments::profile),
        entry(("state", ""), &[], "Show the stop as one line of JSON", |text| nothing(text, Command::State)),
    ]),
    ("Explain", &[
        entry(("why", "[console] LINE[:COLUMN]"), &["w"], "Go to the step that wrote that place", arguments::why),
    ]),
    ("Other", &[
        entry(("reload", ""), &[], "Read the files anew, and go to the start", |text| nothing(text, Command::Reload { rerun: false })),
        entry(("rerun", ""), &[], "Reload, and run to the first stop", |text| nothing(text, Command::Reload { rerun: true })),
        entry(("set", "SETTING VALUE"), &[], "Change a limit or a threshold", arguments::set),
        entry(("source", "FILE"), &[], "Run the commands in a file", |text| path(text).map(Command::Source)),
        entry(("save", "breakpoints FILE"), &[], "Write the breakpoints as commands", arguments::save),
        entry(("help", "[COMMAND]"), &["h", "?"], "List the commands, or explain one", |text| Ok(Command::Help(text.into()))),
        entry(("quit", ""), &["q", "exit"], "Leave the debugger", |text| nothing(text, Command::Quit)),
    ]),
];

pub static TOPICS: &[(&str, Topic, &str)] = &[
    (
        "variables",
        Topic::Variables,
        "What the selected frame sees; a word filters them",
    ),
    (
        "names",
        Topic::Names,
        "The names that the source defined; a word filters them",
    ),
    (
        "definition",
        Topic::Definition,
        "The text that a name stands for, and where it was defined",
    ),
    (
        "breakpoints",
        Topic::Breakpoints,
        "The breakpoints, watchpoints and skipped macros",
    ),
    (
        "match",
        Topic::Match,
        "The constructions whose delimiters are being sought",
    ),
    (
        "loop",
        Topic::Loop,
        "The running loop or recursion, with its last rounds",
    ),
    ("output", Topic::Output, "The expansion so far"),
    ("console", Topic::Console, "The console text so far"),
    ("errors", Topic::Errors, "The errors so far"),
    ("settings", Topic::Settings, "The values that `set` changes"),
];

pub static SETTINGS: &[(&str, Setting, &str)] = &[
    (
        "loop-rounds",
        Setting::LoopRounds,
        "Rounds after which a loop is suspected; 0 for never",
    ),
    (
        "loop-depth",
        Setting::LoopDepth,
        "Nested calls at which a recursion is suspected; 0 for never",
    ),
    (
        "max-depth",
        Setting::MaxDepth,
        "Macro calls in progress at one time",
    ),
    (
        "max-memory",
        Setting::MaxMemory,
        "Memory for definitions, arguments and output",
    ),
    (
        "max-nesting",
        Setting::MaxNesting,
        "Brackets, constructions and operators open at one time",
    ),
    (
        "max-steps",
        Setting::MaxSteps,
        "Steps of the whole run; 0 for no limit",
    ),
];

impl Entry {
    pub fn all() -> impl Iterator<Item = &'static Self> + Clone {
        COMMANDS.iter().flat_map(|(_, entries)| entries.iter())
    }

    /// By its name, a short form, or the start of its name.
    pub fn named(word: &str) -> Result<&'static Self, CommandError> {
        let by_alias = Self::all().find(|entry| entry.aliases.contains(&word));
        by_alias.map_or_else(
            || {
                choose(
                    "command",
                    word,
                    Self::all().map(|entry| (entry.name, entry)),
                )
            },
            Ok,
        )
    }

    pub fn usage(&self) -> String {
        format!("{} {}", self.name, self.arguments)
            .trim_end()
            .into()
    }
}
