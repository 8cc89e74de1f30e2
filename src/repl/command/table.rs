//! Each command, declared once. The parser, `help`, completion, the screen's hints and the manual
//! all read this.

use super::arguments::{
    self, Parsed, location, name, nothing, number, optional, path, position, required, split_word,
    update,
};
use super::choice::{Choice, choose};
use super::syntax::{Command, Update};
use crate::debugger::Direction::{self, Backward, Forward};
use crate::debugger::{HitAction, Move, StepMode};
use crate::engine::Query;

#[derive(Debug)]
pub struct Entry {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub arguments: &'static str,
    pub about: &'static str,
    /// See [`Choice::tier`].
    tier: u8,
    parse: fn(&str) -> Parsed,
}

/// `syntax` is the name and then the arguments.
const fn entry(
    syntax: (&'static str, &'static str),
    aliases: &'static [&'static str],
    about: &'static str,
    parse: fn(&str) -> Parsed,
) -> Entry {
    Entry {
        name: syntax.0,
        aliases,
        arguments: syntax.1,
        about,
        tier: 0,
        parse,
    }
}

fn step(mode: StepMode, direction: Direction, count: &str) -> Parsed {
    Ok(Command::Move(Move::Step(
        mode,
        direction,
        optional(count)?.unwrap_or(1),
    )))
}

/// The commands under their headings.
#[rustfmt::skip]
pub static COMMANDS: &[(&str, &[Entry])] = &[
    ("Explain", &[
        entry(("origin", "[console|stream N] LINE[:COLUMN]"), &[], "Show where that output was typed, and what carried it",
            |text| position(text).map(Command::Origin)).tier(1),
        entry(("why", "[console|stream N] LINE[:COLUMN]"), &["w"], "Go to the step that wrote that output",
            |text| Ok(Command::Move(Move::Why(position(text)?)))),
        entry(("outputs", "FILE:LINE"), &[], "List the output that a source line produces",
            arguments::outputs).tier(1),
        entry(("history", "NAME"), &[], "List each definition, assignment and removal of a name",
            |text| name(text).map(Command::History)).tier(1),
        entry(("diff", ""), &[], "Show what the last reload changed in the output",
            |text| nothing(text, Command::Diff)).tier(1),
    ]),
    ("Forward", &[
        entry(("step", "[N]"), &["s"], "Make a step, going into calls",
            |text| step(StepMode::Into, Forward, text)),
        entry(("next", "[N]"), &["n"], "Make a step, passing over calls",
            |text| step(StepMode::Over, Forward, text)),
        entry(("finish", "[N]"), &["fin"], "Run until the selected macro returns",
            |text| step(StepMode::Out, Forward, text)),
        entry(("continue", "[N]"), &["c"], "Run to the next stop",
            |text| step(StepMode::Continue, Forward, text)),
        entry(("until", "FILE:LINE"), &["u", "advance"], "Run to a line",
            |text| location(text).map(Command::Until)),
        entry(("stepi", "[N]"), &["si"], "Make a step, or match one delimiter",
            |text| step(StepMode::Instruction, Forward, text)),
    ]),
    ("Backward", &[
        entry(("reverse-step", "[N]"), &["rs", "back"], "Go back a step, into calls",
            |text| step(StepMode::Into, Backward, text)),
        entry(("reverse-next", "[N]"), &["rn"], "Go back a step, over calls",
            |text| step(StepMode::Over, Backward, text)),
        entry(("reverse-finish", "[N]"), &["rf"], "Go back to before the selected call",
            |text| step(StepMode::Out, Backward, text)),
        entry(("reverse-continue", "[N]"), &["rc"], "Go back to the previous stop",
            |text| step(StepMode::Continue, Backward, text)),
        entry(("reverse-stepi", "[N]"), &["rsi"], "Go back a step, or one delimiter",
            |text| step(StepMode::Instruction, Backward, text)),
        entry(("goto", "STEP"), &[], "Go to a step, or to `start` or `end`",
            |text| Ok(Command::Move(match text {
                "start" => Move::Restart,
                "end" => Move::Goto(u64::MAX),
                _ => Move::Goto(number(text)?),
            }))),
        entry(("restart", ""), &["start"], "Go back to the start",
            |text| nothing(text, Command::Move(Move::Restart))),
        entry(("undo", ""), &[], "Return to where the run was before the last move",
            |text| nothing(text, Command::Move(Move::Undo))).tier(1),
    ]),
    ("Stop", &[
        entry(("break", "NAME|FILE:LINE [if EXPRESSION]"), &["b"], "Stop at a call or at a line",
            |text| arguments::breakpoint(text, HitAction::Stop)),
        entry(("tbreak", "NAME|FILE:LINE [if EXPRESSION]"), &[], "Stop there once",
            |text| arguments::breakpoint(text, HitAction::StopOnce)).tier(1),
        entry(("log", "NAME|FILE:LINE TEXT"), &[], "Print the expanded text there, and go on",
            arguments::log).tier(1),
        entry(("watch", "NAME [if EXPRESSION]"), &[], "Stop when a value is created or changed",
            arguments::watch),
        entry(("catch", "error|warning [off]"), &[], "Stop at each error (on at the start) or warning",
            arguments::catch),
        entry(("delete", "[N...]"), &["d"], "Remove breakpoints, or all of them",
            |text| update(Update::Delete, text)),
        entry(("disable", "[N...]"), &["dis"], "Turn breakpoints off",
            |text| update(Update::Disable, text)),
        entry(("enable", "[N...]"), &[], "Turn breakpoints on",
            |text| update(Update::Enable, text)),
        entry(("skip", "NAME"), &[], "Hide a macro from stepping",
            |text| name(text).map(Command::Skip)),
        entry(("unskip", "NAME"), &[], "Step into a macro again",
            |text| name(text).map(Command::Unskip)),
    ]),
    ("Inspect", &[
        entry(("backtrace", "[N]"), &["bt", "where"], "Show the stack",
            |text| optional(text).map(Command::Backtrace)),
        entry(("frame", "[N]"), &["f"], "Select a frame; 0 is the innermost",
            |text| optional(text).map(Command::Frame)),
        entry(("up", "[N]"), &[], "Select the caller's frame",
            |text| Ok(Command::Up(optional(text)?.unwrap_or(1)))),
        entry(("down", "[N]"), &[], "Select the callee's frame",
            |text| Ok(Command::Up(-optional(text)?.unwrap_or(1)))),
        entry(("info", "TOPIC"), &["i"], "Show variables, names, warnings, coverage and more",
            arguments::info),
        entry(("print", "EXPRESSION"), &["p"], "Show the value of an expression",
            |text| Ok(Command::Evaluate(Query::Value, required("an expression", text)?))),
        entry(("expand", "TEXT"), &["e"], "Show what a text would expand to",
            |text| Ok(Command::Evaluate(Query::Expansion, required("a text", text)?))),
        entry(("display", "[EXPRESSION]"), &[], "Show the value of an expression at each stop",
            |text| Ok(Command::Display((!text.is_empty()).then(|| text.into())))).tier(1),
        entry(("undisplay", "[N...]"), &[], "Stop showing expressions, or all of them",
            arguments::undisplay).tier(2),
        entry(("profile", "[total|own|calls|output|name]"), &[], "Count each macro's calls, steps and output",
            arguments::profile),
        entry(("state", ""), &[], "Show the stop as one line of JSON",
            |text| nothing(text, Command::State)),
    ]),
    ("Other", &[
        entry(("reload", ""), &[], "Read the files again, and go to the start",
            |text| nothing(text, Command::Reload { rerun: false })),
        entry(("rerun", ""), &[], "Reload, and run to the first stop",
            |text| nothing(text, Command::Reload { rerun: true })),
        entry(("set", "SETTING VALUE"), &[], "Change a limit or a threshold",
            arguments::set),
        entry(("source", "FILE"), &[], "Run the commands in a file",
            |text| path(text).map(Command::Source)),
        entry(("save", "breakpoints|output FILE"), &[], "Write the breakpoints as commands, or the whole output",
            arguments::save),
        entry(("help", "[COMMAND]"), &["h", "?"], "List the commands, or explain one",
            |text| Ok(Command::Help(text.into()))),
        entry(("quit", ""), &["q", "exit"], "Leave the debugger",
            |text| nothing(text, Command::Quit)),
    ]),
];

impl Entry {
    pub fn all() -> impl Iterator<Item = &'static Self> + Clone {
        COMMANDS.iter().flat_map(|(_, entries)| entries.iter())
    }

    /// By its name, an alias, or a prefix of its name.
    pub fn named(word: &str) -> Parsed<&'static Self> {
        let choices =
            Self::all().map(|entry| Choice::new(entry.name, entry, entry.about).tier(entry.tier));
        let by_alias = Self::all().find(|entry| entry.aliases.contains(&word));
        by_alias.map_or_else(|| choose("command", word, choices), Ok)
    }

    pub fn usage(&self) -> String {
        format!("{} {}", self.name, self.arguments)
            .trim_end()
            .into()
    }

    const fn tier(self, tier: u8) -> Self {
        Self { tier, ..self }
    }
}

impl Command {
    /// `None` for a blank line or a comment.
    pub fn parse(line: &str) -> Parsed<Option<Self>> {
        let (word, rest) = split_word(line);
        if word.is_empty() || word.starts_with('#') {
            return Ok(None);
        }
        let entry = Entry::named(word)?;
        (entry.parse)(rest)
            .map(Some)
            .map_err(|error| error.with_usage(entry.usage()))
    }
}
