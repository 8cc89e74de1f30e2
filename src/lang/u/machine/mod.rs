//! The machine: it reads a file's imports and definitions, then lets the parser run and acts on its signals.
//!
//! Invariant: before it acts on a signal, all that the parser has passed outside calls has been written.

mod calls;
mod files;
mod header;
mod look;
mod match_view;
mod messages;
mod variables;
mod views;
mod writing;

use std::convert::Infallible;
use std::ops::Range;
use std::path::PathBuf;

use self::calls::Call;
use self::files::{File, Files};
use super::layout::Layout;
use super::macros::Macros;
use super::parser::{Parser, STRIDE, Scene, Signal};
use super::token::{Tok, Token};
use super::unique::Serials;
use crate::engine::{
    Argument, Condition, Context, Diagnostic, Footprint, Frame, Halt, Limit, Machine, Name,
    OpenMatch, Query, Resume, Setup, SetupError, TextMark, Variable,
};
use crate::source::{Span, Text};

/// Errors after which the run is given up: a file with so many is hardly Ü.
const MAX_ERRORS: usize = 1000;

/// What the machine does next.
#[derive(Debug, Clone)]
enum Task {
    /// Read an import or a definition.
    Header,
    Parse,
    /// Write up to where the parser stopped, and then act.
    Attend(Signal),
    /// Build the expansion of the call that has just been entered.
    Substitute,
    Return,
    /// Go on after an error of syntax that has been reported.
    Recover,
    /// Give the answer to a query.
    Answer(Result<String, Box<Diagnostic>>),
    Done,
}

#[derive(Clone)]
pub struct Expander {
    task: Task,
    /// The input that is being expanded.
    source: File,
    /// How far its text has been written or left out.
    copied: usize,
    files: Files,
    macros: Macros,
    /// A window on the source, and then the expansion of each call in progress.
    tokens: Vec<Token>,
    parser: Parser,
    /// A second parser, for looking ahead.
    scout: Parser,
    calls: Vec<Call>,
    layout: Layout,
    /// Expansions since the last call in the source itself.
    expansions: usize,
    serials: Serials,
    errors: usize,
}

impl Expander {
    pub fn start(setup: &Setup) -> Result<Box<dyn Machine>, SetupError> {
        if !setup.defines.is_empty() {
            return Err(SetupError(
                "-D cannot be used with Ü: its macros are defined only by ?macro".into(),
            ));
        }
        let inputs: Vec<Text> = setup
            .inputs
            .iter()
            .filter_map(|input| input.text().cloned())
            .collect();
        if inputs
            .iter()
            .any(|text| u32::try_from(text.range().end).is_err())
        {
            return Err(SetupError("a Ü source must be smaller than 4 GiB".into()));
        }
        let (first, later) = inputs
            .split_first()
            .ok_or_else(|| SetupError("no source is given".into()))?;
        let mut machine = Self::new(first, Macros::default(), later, &setup.include_folders);
        machine.serials = Serials::for_inputs(&inputs);
        Ok(Box::new(machine))
    }

    fn new(text: &Text, mut macros: Macros, later: &[Text], include_folders: &[PathBuf]) -> Self {
        let mut files = Files::new(later, include_folders);
        Self {
            task: Task::Header,
            source: files.open(
                text,
                text.text_at(text.range().start..text.range().start),
                &mut macros,
            ),
            copied: text.range().start,
            files,
            macros,
            tokens: Vec::new(),
            parser: Parser::default(),
            scout: Parser::default(),
            calls: Vec::new(),
            layout: Layout::for_source(text.as_str()),
            expansions: 0,
            serials: Serials::default(),
            errors: 0,
        }
    }

    /// Runs the parser, and acts on its signal as soon as the output has caught up.
    #[inline]
    fn parse(&mut self, cx: &mut Context<'_>) -> Resume {
        let nesting_limit = cx.limits().nesting;
        let signal = self.parser.run(&mut Scene {
            tokens: &mut self.tokens,
            macros: &self.macros,
            nesting_limit,
        });
        self.attend(signal, cx)
    }

    fn attend(&mut self, signal: Signal, cx: &mut Context<'_>) -> Resume {
        self.task = Task::Attend(signal);
        self.catch_up(signal, cx)?;
        self.task = Task::Parse;
        match signal {
            Signal::Horizon => self.widen_horizon(cx),
            Signal::Call(id, place) => self.open_call(id, place, cx),
            Signal::Matched => self.report_match(cx),
            Signal::Complete => self.enter(cx),
            Signal::ItemStart => {
                self.layout.begin_item();
                Ok(())
            }
            Signal::ItemEnd => self.end_item(cx),
            Signal::End if self.calls.is_empty() => {
                self.next_input();
                Ok(())
            }
            Signal::End => self.end_expansion(cx),
            Signal::Fault => {
                self.task = Task::Recover;
                self.syntax_error()
                    .map_or(Ok(()), |diagnostic| self.error(diagnostic, cx))
            }
            Signal::TooDeep => {
                self.task = Task::Attend(signal);
                Err(Halt::Limit(Limit::Nesting))
            }
        }
    }

    /// Lets the parser go further, with a step on the way, so that a long text never keeps the driver waiting.
    fn widen_horizon(&mut self, cx: &mut Context<'_>) -> Resume {
        if self.calls.is_empty() {
            self.read_tokens();
        } else {
            self.parser.set_horizon(self.parser.at() + STRIDE);
        }
        cx.check_growth(self, STRIDE * size_of::<Token>())?;
        if !self.parser.calls.is_empty() {
            self.report_long_fragment(cx)
        } else if self.calls.is_empty() {
            self.copy_whole_lines(cx)
        } else {
            Ok(())
        }
    }

    /// Moves the start of the window on the source up to the last token taken, unless a call needs it.
    fn drop_spent_tokens(&mut self) {
        if self.parser.passed() > STRIDE / 2
            && self.calls.is_empty()
            && self.parser.calls.is_empty()
        {
            let spent = self.parser.passed() - 1;
            self.tokens.drain(..spent);
            self.parser.shift(spent);
        }
    }

    fn read_tokens(&mut self) {
        self.drop_spent_tokens();
        for _ in 0..STRIDE {
            let token = self.source.lexer.take();
            self.tokens.push(token);
            if token.kind == Tok::End {
                return self.parser.set_horizon(usize::MAX);
            }
        }
        self.parser.set_horizon(self.tokens.len() - 1);
    }

    fn error(&mut self, diagnostic: Diagnostic, cx: &mut Context<'_>) -> Resume {
        self.errors += 1;
        if self.errors > MAX_ERRORS {
            return Err(cx.fail(
                self,
                diagnostic.note(format!("giving up after {MAX_ERRORS} errors")),
            ));
        }
        cx.error(self, diagnostic)
    }

    /// The bytes by which the machine may still grow.
    fn room(&self, cx: &Context<'_>) -> usize {
        cx.limits().memory.saturating_sub(self.footprint().total())
    }
}

impl Machine for Expander {
    fn advance(&mut self, cx: &mut Context<'_>) -> Resume<Infallible> {
        loop {
            match std::mem::replace(&mut self.task, Task::Parse) {
                Task::Header => self.read_header(cx)?,
                Task::Parse => self.parse(cx)?,
                Task::Attend(signal) => self.attend(signal, cx)?,
                Task::Substitute => self.substitute(cx)?,
                Task::Return => self.leave(cx)?,
                Task::Recover => self.parser.recover(&self.tokens),
                Task::Answer(answer) => self.answer(answer, cx)?,
                Task::Done => {
                    self.task = Task::Done;
                    return Err(Halt::Finished);
                }
            }
        }
    }

    fn fork(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn evaluator(&self, frame: usize, query: Query, text: &Text) -> Box<dyn Machine> {
        Box::new(self.machine_for(frame, query, text))
    }

    fn test_condition(&self, frame: usize, condition: &mut Condition) -> Option<bool> {
        self.glance_at(frame, &condition.text)
    }

    fn footprint(&self) -> Footprint {
        self.macros.footprint()
            + Footprint::of_stack(size_of_val(self.tokens.as_slice()) + self.parser.heap_size())
    }

    fn depth(&self) -> usize {
        1 + self.files.imports.len() + self.calls.len()
    }

    fn calls(&self) -> usize {
        self.calls.len()
    }

    fn frame(&self, frame: usize) -> Frame<'_> {
        self.frame_view(frame)
    }

    fn arguments(&self, frame: usize) -> Vec<Argument<'_>> {
        self.call_in(frame)
            .map(|call| self.arguments_of(call))
            .unwrap_or_default()
    }

    fn variables(&self, frame: usize) -> Box<dyn Iterator<Item = Variable> + '_> {
        let all: Vec<Variable> = {
            self.call_in(frame)
                .map(|call| self.variables_of(call))
                .unwrap_or_default()
        };
        Box::new(all.into_iter())
    }

    fn names(&self, _frame: usize) -> Box<dyn Iterator<Item = Name> + '_> {
        let all: Vec<Name> = { self.macro_names() };
        Box::new(all.into_iter())
    }

    fn matching(&self, most: usize) -> Vec<OpenMatch> {
        let calls = (0..self.parser.calls.len())
            .rev()
            .map(|index| self.open_match(index));
        self.bracket_too_many()
            .into_iter()
            .chain(calls)
            .take(most)
            .collect()
    }

    fn marks(&self, _frame: usize, window: Span<'_>) -> Vec<(Range<usize>, TextMark)> {
        self.macro_marks(window)
    }
}
