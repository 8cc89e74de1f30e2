//! The m4 processor as a [`Machine`].
//!
//! | Step | When |
//! |---|---|
//! | `Text` | Plain text, a string or a comment is written to the output or a diversion |
//! | `Begin` | A call starts to collect arguments |
//! | `Match` | A comma ends an argument |
//! | `Call` | A macro's expansion has been pushed back |
//! | `Return` | That expansion, and that of every call that began in it, has been read |
//! | `Builtin`, then `Effect` or `Branch` | Before and after a built-in runs |
//! | `Round` | Wrapped text is read |

mod collector;
mod failure;
mod inputs;
mod processor;
mod recorder;
mod tasks;
mod text;

use std::convert::Infallible;
use std::ops::Range;

pub use processor::Processor;

use self::inputs::Inputs;
use self::processor::Phase;
use self::recorder::Recorder;
use super::eval::{self, Arguments, Effect, Output, State};
use super::frozen;
use super::inspect::{self, Question};
use super::options::{Options, Task};
use super::sources::SourceId;
use crate::engine::{
    Argument, Collected, Condition, Context, Footprint, Frame, Machine, Name, OpenMatch, Query,
    Resume, Setup, TextMark, Variable,
};
use crate::source::{Buffer, Span, Text, raw};

impl Processor {
    pub fn new(options: Options, setup: &Setup) -> Self {
        let tracks = setup.debugging || setup.lint;
        let first = options.tasks.iter().find_map(|task| match task {
            Task::Read(text) => Some(text.clone()),
            _ => None,
        });
        let mut state = State::new(options, tracks);
        let source = first
            .map(|text| state.sources.add_file(text))
            .unwrap_or_default();
        Self {
            recorder: tracks.then(|| Box::new(Recorder::new(source, setup.lint))),
            ..Self::of(state, source)
        }
    }

    fn of(state: State, source: SourceId) -> Self {
        Self {
            state,
            phase: Phase::NextInput,
            inputs: Inputs::new(source),
            result: (Effect::None, 0),
            recorder: None,
            open_quote: None,
            query: None,
        }
    }

    /// The frozen file for `-F`, if the run read all its input.
    pub fn frozen_state(&self) -> Option<Vec<u8>> {
        let State {
            environment,
            delimiters,
            output,
            ..
        } = &self.state;
        self.inputs
            .is_complete()
            .then(|| frozen::write(environment, delimiters, output))
    }

    /// A message in GNU's format, at the place where the run stands.
    pub fn classic_message(&self, text: &str) -> String {
        eval::classic(&self.state.sources, self.state.input.last_place(), text)
    }

    /// What `$1` and so on mean in a frame: the arguments of a built-in that is being called, and
    /// otherwise those of the macro whose text is being read.
    fn parameters(&self, frame: usize) -> Arguments<'_> {
        let is_running = self
            .state
            .calls
            .all()
            .last()
            .is_some_and(|call| call.is_closed);
        match is_running && frame + 1 == self.depth() {
            true => self.state.calls.arguments(),
            false => {
                let enclosing = self.stack().enclosing_macro(frame);
                enclosing.map_or(Arguments::NONE, |(_, arguments)| arguments)
            }
        }
    }
}

impl Machine for Processor {
    fn advance(&mut self, cx: &mut Context<'_>) -> Resume<Infallible> {
        self.run(cx)
    }

    fn fork(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn evaluator(&self, frame: usize, query: Query, text: &Text) -> Box<dyn Machine> {
        let question = Question::new(&self.state, self.parameters(frame), query, text.as_str());
        let (input, answer, query) = match question {
            Question::Answered(answer) => (Vec::new(), answer, Query::Expansion),
            Question::Expand(input) => (input, Vec::new(), query),
        };
        let options = Options {
            tasks: vec![Task::Read(Text::built("expression", raw::decode(input)))],
            traditional: self.state.options.traditional,
            ..Options::default()
        };
        let mut state = State::with(options, self.state.environment.clone(), false);
        state.folders = self.state.folders.clone();
        state.delimiters = self.state.delimiters.clone();
        state.registers.sysval = self.state.registers.sysval;
        state.output = Output::capturing(answer, self.state.output.number());
        Box::new(Self {
            query: Some(query),
            ..Self::of(state, SourceId::default())
        })
    }

    fn test_condition(&self, frame: usize, condition: &mut Condition) -> Option<bool> {
        inspect::compare_in_place(&self.state, self.parameters(frame), condition.text.as_str())
    }

    fn footprint(&self) -> Footprint {
        let frames = self.recorder.as_ref().map(|it| it.frames.footprint());
        self.state.footprint() + frames.unwrap_or_default()
    }

    fn depth(&self) -> usize {
        self.stack().depth()
    }

    #[inline]
    fn calls(&self) -> usize {
        match &self.recorder {
            Some(recorder) => recorder.frames.macros(),
            None => self.state.expansions.macros(),
        }
    }

    fn frame(&self, frame: usize) -> Frame<'_> {
        self.stack().frame(frame)
    }

    fn arguments(&self, frame: usize) -> Vec<Argument<'_>> {
        self.stack().arguments(frame)
    }

    fn variables(&self, frame: usize) -> Box<dyn Iterator<Item = Variable> + '_> {
        Box::new(inspect::variables(self.stack(), frame))
    }

    fn used_variables(&self, frame: usize) -> Vec<Variable> {
        inspect::used_variables(self.stack(), frame)
    }

    fn names(&self, _frame: usize) -> Box<dyn Iterator<Item = Name> + '_> {
        Box::new(inspect::names(&self.state))
    }

    fn matching(&self, max: usize) -> Vec<OpenMatch> {
        let quote = self
            .open_quote
            .iter()
            .map(|at| inspect::open_string(&self.state, at));
        quote
            .chain(inspect::matching(&self.state, max))
            .take(max)
            .collect()
    }

    fn collecting(&self, max: usize) -> Vec<Collected> {
        inspect::collecting(&self.state, max)
    }

    fn pending_input(&self, max: usize) -> Vec<Collected> {
        let has_result = matches!(self.phase, Phase::Report | Phase::Finish);
        let call = self.state.calls.all().last().filter(|_| has_result);
        let result = call.map(|call| (&**call.definition.name(), self.result.1));
        inspect::pending_input(&self.state, result, max)
    }

    fn diversions(&self) -> Vec<Collected> {
        inspect::diversions(&self.state)
    }

    fn marks(&self, _frame: usize, window: Span<'_>) -> Vec<(Range<usize>, TextMark)> {
        inspect::marks(&self.state, window)
    }

    fn is_library(&self, file: &Buffer) -> bool {
        self.state.sources.is_library_file(file)
    }

    fn is_requirement(&self, frame: usize) -> bool {
        matches!(
            self.frame(frame).name,
            "AC_REQUIRE" | "AS_REQUIRE" | "m4_require"
        )
    }

    fn exit_status(&self) -> Option<u8> {
        Some(self.state.messages.status())
    }
}
