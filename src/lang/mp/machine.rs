//! Starts a run, and presents the [`Processor`] to the engine as a [`Machine`].

use std::convert::Infallible;
use std::ops::Range;
use std::rc::Rc;

use super::environment::{Definition, Environment, Globals, Meaning, definable_name};
use super::eval::{self, FileStack, Output, Processor, Settings};
use super::inspect::{condition, evaluator, frames, matching, names};
use super::options::Options;
use super::scan::{Cursor, Scanner};
use super::syntax::{Dialect, Lexer};
use super::text::Value;
use crate::engine::{
    Argument, Collected, Condition, Context, Footprint, Frame, Machine, Name, OpenMatch, Query,
    Resume, Setup, SetupError, TextMark, Variable,
};
use crate::source::{Span, Text, quote};

pub fn start(
    dialect: Dialect,
    setup: &Setup,
    options: Options,
) -> Result<Box<dyn Machine>, SetupError> {
    let mut files = FileStack::new(setup);
    let source = files.begin_source(dialect);
    let source = source.ok_or_else(|| SetupError("no source is given".into()))?;
    let lexer = Lexer::new(dialect, dialect.metacharacter());
    let scanner = Scanner::new(Cursor::over(&source.into()), lexer);
    let env = Environment::new(dialect, predefined(dialect, setup)?);
    let output = Output::new(dialect, options.is_listing, options.drops_blank_lines);
    let settings = Rc::new(Settings {
        options,
        is_debugging: setup.debugging,
    });
    let mut processor = Processor::new(settings, scanner, env, output, files);
    processor.linter = setup.lint.then(Box::default);
    Ok(Box::new(processor))
}

/// The symbols that the command line defines.
fn predefined(dialect: Dialect, setup: &Setup) -> Result<Globals, SetupError> {
    let mut globals = Globals::new(dialect);
    for (name, text) in &setup.defines {
        let word = definable_name(name, dialect)
            .map_err(|fault| SetupError(format!("cannot define {}: {fault}", quote(name))))?;
        let definition = Definition {
            meaning: Meaning::Symbol(Value::built(text)),
            defined_at: None,
        };
        globals.set(globals.id(word), Some(definition));
    }
    Ok(globals)
}

impl Machine for Processor {
    fn advance(&mut self, cx: &mut Context<'_>) -> Resume<Infallible> {
        let halt = eval::run(self, cx);
        if self.settings.is_debugging {
            self.freeze();
        }
        halt
    }

    fn fork(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn evaluator(&self, frame: usize, query: Query, text: &Text) -> Box<dyn Machine> {
        Box::new(evaluator::new(self, frame, query, text))
    }

    fn test_condition(&self, frame: usize, condition: &mut Condition) -> Option<bool> {
        condition::test(self, frame, &condition.text)
    }

    fn condition_warning(&self, text: &str) -> Option<String> {
        condition::warning(self, text)
    }

    fn footprint(&self) -> Footprint {
        self.memory()
    }

    fn depth(&self) -> usize {
        self.stack.depth()
    }

    fn calls(&self) -> usize {
        self.env.calls()
    }

    fn frame(&self, frame: usize) -> Frame<'_> {
        frames::view(self, frame)
    }

    fn frame_part(&self, frame: usize) -> Option<&'static str> {
        frames::part(self, frame)
    }

    fn arguments(&self, frame: usize) -> Vec<Argument<'_>> {
        frames::arguments(self, frame)
    }

    fn variables(&self, frame: usize) -> Box<dyn Iterator<Item = Variable> + '_> {
        Box::new(names::variables(self, frame))
    }

    fn used_variables(&self, frame: usize) -> Vec<Variable> {
        names::used_variables(self, frame)
    }

    fn names(&self, frame: usize) -> Box<dyn Iterator<Item = Name> + '_> {
        Box::new(names::definitions(self, frame))
    }

    fn label_counter(&self) -> Option<u64> {
        Some(self.env.label_counter().into())
    }

    fn call_marker(&self) -> Option<String> {
        let metacharacter = self.scanner.lexer().metacharacter();
        Some(format!("the metacharacter {metacharacter}"))
    }

    fn matching(&self, max: usize) -> Vec<OpenMatch> {
        // A call's delimiters are all found before any call inside it begins.
        matching::open_match(self).into_iter().take(max).collect()
    }

    fn collecting(&self, max: usize) -> Vec<Collected> {
        frames::collections(self).take(max).collect()
    }

    fn marks(&self, frame: usize, window: Span<'_>) -> Vec<(Range<usize>, TextMark)> {
        frames::skipped_branch(self, frame, window)
            .into_iter()
            .collect()
    }
}
