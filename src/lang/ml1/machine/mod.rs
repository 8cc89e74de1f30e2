//! The evaluator: a stack of texts, and the phase that the construction in the innermost one has reached.
//!
//! Invariant: `phase` and the stacks say all that is left to do. Each is updated before a step is reported,
//! so the machine can be resumed, viewed or cloned after any step.

mod access;
mod calls;
mod constant;
mod debugging_file;
mod glance;
mod input;
mod insert;
mod jump;
mod labels;
mod level;
mod look;
mod operation;
mod output;
mod passing;
mod report;
mod skip;
mod text;
mod variables;
mod view;

use std::convert::Infallible;
use std::ops::Range;
use std::rc::Rc;

use calls::Calls;
use debugging_file::DebuggingFile;
use input::Reader;
use labels::Labels;
use level::{Level, Role};
use operation::Operation;
use passing::Passing;
pub use report::ABORTED;
use variables::Variables;
use view::Replay;

use super::names::{Definition, Globals, Macro, Meaning, Scope};
use super::scan::{Construction, Memo, Nests, Seeker, Spares};
use super::syntax::{Pattern, Structure};
use crate::collections::{Scout, Stack};
use crate::engine::{
    Argument, Collected, Condition, Context, Footprint, Frame, Halt, Machine, Name, OpenMatch,
    Query, Resume, Setup, SetupError, TextMark, Variable,
};
use crate::source::{Span, Text};

/// How messages are given.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    Modern,
    /// Each error also has the original's print-out, wrapped at column 72 and counted against S12.
    Classic,
}

/// What comes next in the innermost text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Phase {
    Scanning,
    /// Reading source lines until the search in progress can be decided.
    Gathering,
    /// Reporting the warning markers that the search found with no macro name, from this one on.
    Straying(usize),
    /// Showing the search for the construction's delimiters, of which this many have been shown.
    Matching(usize),
    /// The search has ended with constructions still open.
    GivenUp,
    /// They have been reported as unmatched.
    Unmatched,
    /// Copying the parts of a skip, from this one on.
    Skipping(usize),
    /// A macro whose body is plain text has been called.
    Replacing,
    /// Its body has been copied, to this offset of the output or the collected text.
    Replaced(usize),
    /// An operation macro or insert is taking its arguments.
    Operating,
    /// It has been reported as aborted.
    Aborted,
    /// It has had its effect, and its arguments are still to be dropped.
    Operated,
    Finished,
}

#[derive(Clone)]
struct Processor {
    phase: Phase,
    /// The innermost text, and under it the others, outermost first.
    level: Level,
    suspended: Stack<Level>,
    /// The operation in the innermost text, and those that are waiting for the value of an argument.
    operation: Operation,
    waiting: Stack<Operation>,
    /// The values of those arguments, one after another. Text goes here while any operation waits.
    collected: String,
    /// The latest slice of a macro's body that was collected.
    slice: Option<Text>,
    labels: Labels,
    /// Bytes that the texts on the stack hold, besides the above.
    held: usize,
    calls: Calls,
    passing: Passing,
    globals: Globals,
    variables: Variables,
    reader: Reader,
    debugging_file: DebuggingFile,
    is_debugged: bool,
    seeker: Seeker,
    spares: Spares,
    memo: Memo,
    nests: Nests,
    scout: Scout,
    replay: Replay,
}

/// A machine at the start of its first input stream.
pub fn start(setup: &Setup, manner: Manner) -> Result<Box<dyn Machine>, SetupError> {
    let reader = Reader::new(&setup.inputs)?;
    let source = Level::new(Role::Source, reader.opening(), Rc::default());
    let mut processor = Processor {
        is_debugged: setup.debugging,
        ..Processor::new(source, Globals::new(), reader, manner)
    };
    for (name, text) in &setup.defines {
        processor.predefine(name, text)?;
    }
    Ok(Box::new(processor))
}

impl Processor {
    fn new(level: Level, globals: Globals, reader: Reader, manner: Manner) -> Self {
        Self {
            phase: Phase::Scanning,
            level,
            suspended: Stack::default(),
            operation: Operation::default(),
            waiting: Stack::default(),
            collected: String::new(),
            slice: None,
            labels: Labels::default(),
            held: 0,
            calls: Calls::default(),
            passing: Passing::default(),
            globals,
            variables: Variables::default(),
            reader,
            debugging_file: DebuggingFile::new(manner),
            is_debugged: false,
            seeker: Seeker::default(),
            spares: Spares::default(),
            memo: Memo::default(),
            nests: Nests::default(),
            scout: Scout::default(),
            replay: Replay::default(),
        }
    }

    fn predefine(&mut self, name: &str, text: &str) -> Result<(), SetupError> {
        if name.is_empty() {
            return Err(SetupError("-D needs a name before its =".into()));
        }
        let body = Text::built(format!("-D {name}"), text);
        let meaning = Meaning::Macro(Macro::new(body, 0, false));
        let structure = Structure::of_name(Pattern::literal(name));
        let definition = Definition::new(meaning, structure, Scope::Global, None);
        self.globals.define(&mut self.level.locals, definition);
        Ok(())
    }

    /// Acts on the construction whose search has just been shown.
    #[inline(always)]
    fn begin(&mut self, construction: &Rc<Construction>, cx: &mut Context<'_>) -> Resume {
        self.phase = Phase::Scanning;
        self.level.at = construction.end();
        match &construction.definition.meaning {
            Meaning::Insert { .. } => self.begin_operation(construction, cx),
            _ if self.level.search.is_some() => Ok(()),
            Meaning::Macro(called) if self.is_constant(called) => {
                self.call_constant(construction, called, cx)
            }
            Meaning::Macro(called) => self.enter(construction, called, cx),
            Meaning::Builtin(_) => self.begin_operation(construction, cx),
            Meaning::Skip(_) => self.skip(0, cx),
            Meaning::Warning | Meaning::Stop => Ok(()),
        }
    }
}

impl Processor {
    fn run_until_halt(&mut self, cx: &mut Context<'_>) -> Resume<Infallible> {
        loop {
            match self.phase {
                Phase::Scanning => {
                    self.scan(cx)?;
                    // Nearly every scan ends so, and is spared a second jump by the phase.
                    if self.phase == Phase::Matching(0) {
                        self.match_construction(0, cx)?;
                    }
                }
                Phase::Gathering => self.gather(cx)?,
                Phase::Straying(next) => self.report_stray(next, cx)?,
                Phase::Matching(shown) => self.resume_matching(shown, cx)?,
                Phase::GivenUp => self.report_unmatched(cx)?,
                Phase::Unmatched => self.pass_unmatched(),
                Phase::Skipping(part) => self.skip(part, cx)?,
                Phase::Replacing | Phase::Replaced(_) => self.resume_constant(cx)?,
                Phase::Operating => self.operate(cx)?,
                Phase::Aborted | Phase::Operated => self.drop_operation(),
                Phase::Finished => return Err(Halt::Finished),
            }
        }
    }

    /// Moves most of the stacks to where checkpoints share them.
    fn freeze(&mut self) {
        self.suspended.freeze();
        self.waiting.freeze();
        self.labels.freeze(self.level.first_label);
    }
}

impl Machine for Processor {
    fn advance(&mut self, cx: &mut Context<'_>) -> Resume<Infallible> {
        let halt = self.run_until_halt(cx);
        if self.is_debugged {
            self.freeze();
        }
        halt
    }

    fn fork(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn evaluator(&self, frame: usize, query: Query, text: &Text) -> Box<dyn Machine> {
        Box::new(self.looker(frame, query, text))
    }

    fn test_condition(&self, frame: usize, condition: &mut Condition) -> Option<bool> {
        self.glance_at(frame, condition)
    }

    fn footprint(&self) -> Footprint {
        let stacks =
            self.suspended.footprint() + self.waiting.footprint() + self.labels.footprint();
        let texts = self.collected.len() + self.reader.heap_size() + self.passing.echo.len();
        // At other times the seeker holds whatever the memo last missed, which differs between checkpoints.
        let search = if self.phase == Phase::Gathering {
            self.seeker.heap_size()
        } else {
            0
        };
        Footprint::of_stack(size_of::<Self>() + texts + search)
            + stacks
            + Footprint {
                shared: self.held,
                ..Footprint::default()
            }
            + self.calls.footprint()
            + self.globals.footprint()
            + self.variables.footprint()
    }

    fn depth(&self) -> usize {
        self.frame_count()
    }

    fn calls(&self) -> usize {
        self.calls.depth() + usize::from(self.is_in_constant())
    }

    fn frame(&self, frame: usize) -> Frame<'_> {
        self.describe_frame(frame)
    }

    fn arguments(&self, frame: usize) -> Vec<Argument<'_>> {
        self.arguments_of(frame)
    }

    fn variables(&self, frame: usize) -> Box<dyn Iterator<Item = Variable> + '_> {
        let all: Vec<Variable> = { self.variables_seen_from(frame) };
        Box::new(all.into_iter())
    }

    fn names(&self, frame: usize) -> Box<dyn Iterator<Item = Name> + '_> {
        let all: Vec<Name> = { self.names_seen_from(frame) };
        Box::new(all.into_iter())
    }

    fn matching(&self, most: usize) -> Vec<OpenMatch> {
        self.open_matches(most)
    }

    fn collecting(&self, most: usize) -> Vec<Collected> {
        self.collected_texts(most)
    }

    fn marks(&self, frame: usize, window: Span<'_>) -> Vec<(Range<usize>, TextMark)> {
        self.names_in(frame, window)
    }
}
