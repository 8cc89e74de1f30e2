//! The machine: one pass over a text, and a stack of the calls that have interrupted other passes.
//!
//! While the pass has text left, `scan` takes its next piece. When it has none, the innermost frame's
//! stage says what happens next. A step is always the last thing that either of them does, so a machine
//! that was paused goes on from [`Machine::advance`] just as one that was not.

mod access;
mod body;
mod call;
mod console;
mod control;
mod copy;
mod define;
mod errors;
mod files;
mod frame;
mod functions;
mod glance;
mod indirect;
mod insert;
mod listing;
mod look;
mod operands;
mod pass;
mod readings;
mod scan;
mod split;
mod verbatim;
mod views;
mod wording;

use std::convert::Infallible;
use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

use files::OpenFile;
use frame::{Frame, Stage, Task};
use pass::{Pass, Sink};
use readings::Readings;
use split::LastMatch;

use super::builtin::{Action, Builtin};
use super::definition::{Definition, Meaning, symbol};
use super::dialect::Dialect;
use super::environment::Environment;
use super::globals::Globals;
use super::lines::{Lines, Notice};
use super::options::Options;
use super::syntax::{Cut, Extents, Lexis};
use crate::collections::{Scout, Stack};
use crate::engine::{
    self, Argument, Collected, Colour, Condition, Context, Footprint, Input, Machine, Name,
    OpenMatch, Query, Resume, Setup, SetupError, TextMark, Variable,
};
use crate::source::{Span, Text, Value, quote};

/// What stays the same throughout a run.
struct Settings {
    sources: Vec<Text>,
    include_folders: Vec<PathBuf>,
    options: Options,
    is_debugging: bool,
}

#[derive(Clone)]
pub struct Processor {
    settings: Rc<Settings>,
    lexis: Lexis,
    names: Environment,
    pass: Pass,
    /// Never empty: the first is the source.
    frames: Stack<Frame>,
    /// The parts of the frames' calls, each frame's above those of the one before.
    cuts: Stack<Cut>,
    /// The operands that are being expanded, likewise.
    collected: String,
    /// The last operand of the standard macro that is about to act. Most are used once and never kept.
    last_operand: String,
    /// The bytes of built text that only the frames keep: their operands, and what they pass over.
    held: usize,
    /// Those of them that were ever frozen with their frames.
    held_churn: usize,
    last_match: Option<LastMatch>,
    files: Vec<OpenFile>,
    sources_begun: usize,
    /// Whether `$NOMACRO` has made all text plain.
    is_switched_off: bool,
    lines: Lines,
    colour: Option<Colour>,
    /// Lines read from the console, and commands run.
    requests: u64,
    editions: u64,
    readings: Readings,
    extents: Extents,
    scout: Scout,
}

impl Processor {
    pub fn new(dialect: Dialect, setup: &Setup, options: Options) -> Result<Self, SetupError> {
        let sources: Vec<Text> = setup
            .inputs
            .iter()
            .filter_map(Input::text)
            .cloned()
            .collect();
        let first = sources
            .first()
            .cloned()
            .ok_or_else(|| SetupError("no source is given".into()))?;
        let mut globals = Globals::new(dialect);
        for (name, text) in &setup.defines {
            let refusal = |fault| SetupError(format!("cannot define {}: {fault}", quote(name)));
            let meaning = Meaning::Symbol(Value::built("text given on the command line", text));
            globals.set(
                globals.id(symbol(name, dialect).map_err(refusal)?),
                Some(Definition {
                    meaning,
                    made_at: None,
                }),
            );
        }
        let lines = Lines::new(dialect, options.is_listing, options.drops_blank_lines);
        let include_folders = setup.include_folders.clone();
        let settings = Rc::new(Settings {
            sources,
            include_folders,
            options,
            is_debugging: setup.debugging,
        });
        let lexis = Lexis::new(dialect, dialect.metacharacter());
        let mut machine = Self {
            lines,
            ..Self::over(&first, settings, lexis, Environment::new(dialect, globals))
        };
        machine.begin_source(&first);
        Ok(machine)
    }

    /// A machine that will expand `text` and then end.
    fn over(text: &Text, settings: Rc<Settings>, lexis: Lexis, names: Environment) -> Self {
        let pass = Pass::over(text, Sink::Output, 0);
        let mut frames = Stack::default();
        frames.push_with(|| Frame::source(&pass, lexis, &names));
        Self {
            frames,
            files: vec![OpenFile::new(text, 0)],
            lines: Lines::new(lexis.dialect, false, false),
            settings,
            lexis,
            names,
            pass,
            cuts: Stack::default(),
            collected: String::new(),
            last_operand: String::new(),
            held: 0,
            held_churn: 0,
            last_match: None,
            sources_begun: 0,
            is_switched_off: false,
            colour: None,
            requests: 0,
            editions: 0,
            readings: Readings::default(),
            extents: Extents::default(),
            scout: Scout::default(),
        }
    }

    #[inline]
    fn dialect(&self) -> Dialect {
        self.lexis.dialect
    }

    /// Goes on with the innermost frame, whose pass is used up.
    #[inline(always)]
    fn proceed(&mut self, cx: &mut Context<'_>) -> Resume {
        match self.top().stage {
            Stage::Matching => self.match_delimiters(cx),
            Stage::Operands => self.expand_operands(cx),
            Stage::Acting | Stage::Asking => self.act(cx),
            Stage::Splitting => self.split(cx),
            Stage::Body => self.leave_macro(cx),
            Stage::Round => self.end_round(cx),
            Stage::File => self.end_file(cx),
            Stage::Unmatched | Stage::Done => {
                self.pop();
                Ok(())
            }
        }
    }

    /// Does what the innermost frame is for, now that its operands are expanded.
    #[inline(always)]
    fn act(&mut self, cx: &mut Context<'_>) -> Resume {
        match self.top().task {
            Task::Builtin(builtin) => self.run_builtin(cx, builtin),
            Task::Macro(ref definition) => self.enter_macro(cx, Rc::clone(definition)),
            Task::Indirect { .. } => self.call_by_name(cx),
            Task::Query {
                query,
                is_bare_name,
            } => self.answer(cx, query, is_bare_name),
            Task::File | Task::Rescan => {
                self.top_mut().stage = Stage::Done;
                Ok(())
            }
        }
    }

    #[inline(always)]
    fn run_builtin(&mut self, cx: &mut Context<'_>, builtin: &'static Builtin) -> Resume {
        match builtin.action {
            Action::DefineMacro => self.define_macro(cx),
            Action::DefineSymbol => self.define_symbol(cx),
            Action::Set => self.set(cx),
            Action::Match => self.begin_split(cx),
            Action::Purge => self.purge(cx),
            Action::PurgeAll => self.purge_all(cx),
            Action::Metachar => self.set_metacharacter(cx),
            Action::Compare(order, is_wanted) => self.compare(cx, order, is_wanted),
            Action::Eval => self.eval(cx),
            Action::Len => self.len(cx),
            Action::Substr => self.substr(cx),
            Action::If => self.choose_by_value(cx),
            Action::IfDefined(is_wanted) => self.choose_by_name(cx, is_wanted),
            Action::While => self.test_loop(cx),
            Action::Repeat => self.begin_repeat(cx),
            Action::Exit => self.exit(cx),
            Action::In => self.read_console(cx),
            Action::Out => self.print(cx),
            Action::Colour => self.set_colour(cx),
            Action::System => self.run_command(cx),
            Action::Include | Action::Macrolib => self.include(cx, builtin),
            Action::Exist => self.exist(cx),
            Action::Listing(is_on) => self.set_listing(cx, is_on),
            Action::Source => self.source_name(cx),
            Action::Date(moment) => self.tell_time(cx, moment, "%y-%m-%d"),
            Action::Time(moment) => self.tell_time(cx, moment, "%H:%M"),
        }
    }

    #[cold]
    fn attend_to_notice(&mut self, cx: &mut Context<'_>) -> Resume {
        match self.lines.notices.pop_front() {
            Some(Notice::LongLine(place)) => self.report_long_line(cx, place),
            Some(Notice::Include(line, name)) => self.obey_control_line(cx, line, &name),
            None => Ok(()),
        }
    }
}

impl Processor {
    fn run_until_halt(&mut self, cx: &mut Context<'_>) -> Resume<Infallible> {
        loop {
            if !self.lines.notices.is_empty() {
                self.attend_to_notice(cx)?;
            } else if self.pass.at < self.pass.end {
                self.scan(cx)?;
            } else {
                self.proceed(cx)?;
            }
        }
    }

    /// Moves most of the stacks to where checkpoints share them.
    fn freeze(&mut self) {
        self.freeze_frames();
    }
}

impl Machine for Processor {
    fn advance(&mut self, cx: &mut Context<'_>) -> Resume<Infallible> {
        let halt = self.run_until_halt(cx);
        if self.settings.is_debugging {
            self.freeze();
        }
        halt
    }

    fn fork(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn evaluator(&self, frame: usize, query: Query, text: &Text) -> Box<dyn Machine> {
        Box::new(self.looking(frame, query, text))
    }

    fn test_condition(&self, frame: usize, condition: &mut Condition) -> Option<bool> {
        self.glance_at(frame, &condition.text)
    }

    fn footprint(&self) -> Footprint {
        let shared = self.held_below_floor();
        let stack = self.collected.len() + self.last_operand.len() + self.held - shared;
        let texts = Footprint {
            stack,
            shared,
            churn: self.held_churn,
        };
        self.names.footprint() + self.frames.footprint() + self.cuts.footprint() + texts
    }

    fn depth(&self) -> usize {
        self.frames.len()
    }

    fn calls(&self) -> usize {
        self.names.calls()
    }

    fn frame(&self, frame: usize) -> engine::Frame<'_> {
        self.frame_view(frame)
    }

    fn arguments(&self, frame: usize) -> Vec<Argument<'_>> {
        self.argument_views(frame)
    }

    fn variables(&self, frame: usize) -> Box<dyn Iterator<Item = Variable> + '_> {
        let all: Vec<Variable> = { self.variable_views(frame) };
        Box::new(all.into_iter())
    }

    fn names(&self, frame: usize) -> Box<dyn Iterator<Item = Name> + '_> {
        let all: Vec<Name> = { self.name_views(frame) };
        Box::new(all.into_iter())
    }

    fn label_counter(&self) -> Option<u64> {
        Some(self.names.label_counter.into())
    }

    fn matching(&self, most: usize) -> Vec<OpenMatch> {
        // A call's delimiters are all found before any call inside it begins.
        self.open_match().into_iter().take(most).collect()
    }

    fn collecting(&self, most: usize) -> Vec<Collected> {
        self.collections().take(most).collect()
    }

    fn marks(&self, frame: usize, window: Span<'_>) -> Vec<(Range<usize>, TextMark)> {
        self.skipped_branch(frame, window).into_iter().collect()
    }
}
