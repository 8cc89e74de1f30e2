//! The processor, which holds the parts of a run. It reads a file's imports and definitions
//! ([`header`]), then runs the parser and acts on its signals ([`calls`], [`writing`]).
//!
//! Invariant: before it acts on a signal, all that the parser has passed outside calls has been
//! written.

mod calls;
mod header;
mod writing;

use std::convert::Infallible;
use std::ops::Range;

use super::environment::Macros;
use super::eval::{Call, CallStack, Files, ImportPath, Layout, Serials, State, errors};
use super::inspect::query::{self, Answer, Plan};
use super::inspect::{match_view, variables, views};
use super::lint::Linter;
use super::scan::Scanner;
use super::scan::parser::{BATCH_SIZE, Signal};
use super::syntax::token::Token;
use crate::engine::{
    Argument, Condition, Context, Diagnostic, Event, Footprint, Frame, Halt, Limit, Machine, Name,
    OpenMatch, Query, Resume, Setup, SetupError, StepKind, TextMark, Variable,
};
use crate::source::{Span, Text};

/// Errors after which the run stops: a file with so many is hardly Ü.
const MAX_ERRORS: usize = 1000;
/// A call's variables that are listed before any others. A `rep` may have very many more.
const MAX_USED_VARIABLES: usize = 200;

/// What the machine does next.
#[derive(Debug, Clone)]
enum Task {
    BeginInput,
    /// Read an import or a definition.
    Header,
    Parse,
    /// Write up to where the parser stopped, and then act on its signal.
    Handle(Signal),
    /// Build the expansion of the call that has just been entered.
    Substitute,
    Return,
    /// Continue after a syntax error that has been reported.
    Recover,
    /// Write the answer to a query.
    Answer(Answer),
    Done,
}

#[derive(Clone)]
pub struct Processor {
    task: Task,
    files: Files,
    import_path: ImportPath,
    macros: Macros,
    scanner: Scanner,
    calls: CallStack,
    layout: Layout,
    linter: Option<Box<Linter>>,
    errors: usize,
}

impl Processor {
    pub fn start(setup: &Setup) -> Result<Box<dyn Machine>, SetupError> {
        let refuse = |message: &str| Err(SetupError(message.into()));
        if !setup.defines.is_empty() {
            return refuse("-D cannot be used with Ü: its macros are defined only by ?macro");
        }
        let inputs = setup.inputs.iter().filter_map(|it| it.text().cloned());
        let inputs: Vec<Text> = inputs.collect();
        if inputs
            .iter()
            .any(|it| u32::try_from(it.range().end).is_err())
        {
            return refuse("a Ü source must be smaller than 4 GiB");
        }
        let Some((first, later)) = inputs.split_first() else {
            return refuse("no source is given");
        };
        let calls = CallStack::new(Serials::for_inputs(&inputs));
        Ok(Box::new(Self {
            import_path: ImportPath::parse(&setup.include_folders)?,
            linter: setup.lint.then(Box::default),
            ..Self::new(first, later, Macros::default(), calls)
        }))
    }

    fn new(text: &Text, later: &[Text], mut macros: Macros, calls: CallStack) -> Self {
        Self {
            task: Task::BeginInput,
            files: Files::new(text, later, &mut macros),
            import_path: ImportPath::default(),
            macros,
            scanner: Scanner::default(),
            calls,
            layout: Layout::for_source(text.as_str()),
            linter: None,
            errors: 0,
        }
    }

    fn state(&self) -> State<'_> {
        State::new(&self.macros, &self.scanner, &self.calls)
    }

    fn call_in(&self, frame: usize) -> Option<&Call> {
        self.calls
            .as_slice()
            .get(frame.checked_sub(self.files.depth())?)
    }

    #[inline]
    fn parse(&mut self, cx: &mut Context<'_>) -> Resume {
        if let Some(linter) = &mut self.linter {
            linter.uncalled_names(self.scanner.take_uncalled_names(), &self.macros);
        }
        let signal = self.scanner.run(&self.macros, cx.limits().nesting);
        self.handle(signal, cx)
    }

    fn handle(&mut self, signal: Signal, cx: &mut Context<'_>) -> Resume {
        self.task = Task::Handle(signal);
        self.write_passed(signal, cx)?;
        self.task = Task::Parse;
        match signal {
            Signal::Yield => self.next_batch(cx),
            Signal::Call(id, place) => self.open_call(id, place, cx),
            Signal::Matched => self.report_match(cx),
            Signal::Complete => self.enter(cx),
            Signal::ItemStart => {
                self.layout.begin_item();
                Ok(())
            }
            Signal::ItemEnd => self.end_item(cx),
            Signal::End if self.calls.is_empty() => {
                self.end_input(cx);
                Ok(())
            }
            Signal::End => self.end_expansion(cx),
            Signal::Error => {
                self.task = Task::Recover;
                errors::syntax_error(self.state()).map_or(Ok(()), |error| self.error(error, cx))
            }
            Signal::TooDeep => {
                self.task = Task::Handle(signal);
                Err(Halt::Limit(Limit::Nesting))
            }
        }
    }

    /// Lets the parser continue, with a step on the way, so that a long text can be interrupted.
    fn next_batch(&mut self, cx: &mut Context<'_>) -> Resume {
        if self.calls.is_empty() {
            self.scanner
                .read_source(&mut self.files.current_mut().lexer);
        } else {
            self.scanner.continue_expansion();
        }
        cx.check_growth(self, BATCH_SIZE * size_of::<Token>())?;
        if !self.scanner.parser().calls().is_empty() {
            self.report_long_fragment(cx)
        } else if self.calls.is_empty() {
            self.copy_whole_lines(cx)
        } else {
            Ok(())
        }
    }

    fn end_input(&mut self, cx: &mut Context<'_>) {
        if self.files.next_input(&mut self.macros) {
            self.layout.cut();
            self.task = Task::BeginInput;
            return;
        }
        self.task = Task::Done;
        if let Some(mut linter) = self.linter.take() {
            linter.uncalled_names(self.scanner.take_uncalled_names(), &self.macros);
            linter.finish(cx, &self.macros, self.errors > 0);
        }
    }

    fn answer(&mut self, answer: Answer, cx: &mut Context<'_>) -> Resume {
        self.task = Task::Done;
        let text = answer.map_err(|diagnostic| cx.fail(self, *diagnostic))?;
        cx.write(&text);
        let event = || Event::at(self.files.current().lexer.text().span());
        cx.step(self, StepKind::Text, event, || {
            "the answer is written".into()
        })
    }

    fn error(&mut self, diagnostic: Diagnostic, cx: &mut Context<'_>) -> Resume {
        self.errors += 1;
        if self.errors > MAX_ERRORS {
            let note = format!("giving up after {MAX_ERRORS} errors");
            return Err(cx.fail(self, diagnostic.note(note)));
        }
        cx.error(self, diagnostic)
    }
}

impl Machine for Processor {
    fn advance(&mut self, cx: &mut Context<'_>) -> Resume<Infallible> {
        loop {
            match std::mem::replace(&mut self.task, Task::Parse) {
                Task::BeginInput => self.begin_input(cx),
                Task::Header => self.read_header(cx)?,
                Task::Parse => self.parse(cx)?,
                Task::Handle(signal) => self.handle(signal, cx)?,
                Task::Substitute => self.substitute(cx)?,
                Task::Return => self.leave(cx)?,
                Task::Recover => self.scanner.recover(),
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
        let (source, plan) = query::plan(self.state(), self.call_in(frame), query, text);
        let mut machine = Self::new(&source, &[], self.macros.clone(), self.calls.for_query());
        match plan {
            Plan::Write(answer) => machine.task = Task::Answer(answer),
            Plan::Expand(place) => machine.begin_code(place),
        }
        Box::new(machine)
    }

    fn test_condition(&self, frame: usize, condition: &mut Condition) -> Option<bool> {
        query::test_condition(self.state(), self.call_in(frame), &condition.text)
    }

    fn condition_warning(&self, condition: &str) -> Option<String> {
        if self.files.may_read_more() {
            return None;
        }
        query::condition_warning(condition, &self.macros)
    }

    fn footprint(&self) -> Footprint {
        self.macros.footprint() + Footprint::of_stack(self.scanner.heap_size())
    }

    fn depth(&self) -> usize {
        self.files.depth() + self.calls.len()
    }

    fn calls(&self) -> usize {
        self.calls.len()
    }

    fn frame(&self, frame: usize) -> Frame<'_> {
        match self.call_in(frame) {
            Some(call) => views::call_frame(&self.macros, call),
            None => views::file_frame(&self.files, frame),
        }
    }

    fn arguments(&self, frame: usize) -> Vec<Argument<'_>> {
        let arguments = |call| views::arguments(self.state(), call);
        self.call_in(frame).map(arguments).unwrap_or_default()
    }

    fn variables(&self, frame: usize) -> Box<dyn Iterator<Item = Variable> + '_> {
        let call = self.call_in(frame).into_iter();
        Box::new(call.flat_map(|call| variables::variables(self.state(), call)))
    }

    fn used_variables(&self, frame: usize) -> Vec<Variable> {
        self.variables(frame).take(MAX_USED_VARIABLES).collect()
    }

    fn names(&self, _frame: usize) -> Box<dyn Iterator<Item = Name> + '_> {
        Box::new(self.macros.iter().map(views::name))
    }

    fn matching(&self, max: usize) -> Vec<OpenMatch> {
        let state = self.state();
        let is_too_deep = matches!(self.task, Task::Handle(Signal::TooDeep));
        let bracket = is_too_deep.then(|| match_view::last_bracket(state));
        let calls = (0..state.parser.calls().len()).rev();
        let calls = calls.map(|index| match_view::open_match(state, index));
        bracket
            .flatten()
            .into_iter()
            .chain(calls)
            .take(max)
            .collect()
    }

    fn marks(&self, _frame: usize, window: Span<'_>) -> Vec<(Range<usize>, TextMark)> {
        views::marks(&self.macros, window)
    }
}
