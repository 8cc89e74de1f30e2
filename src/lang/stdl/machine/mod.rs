//! The processor, which holds the parts of a run and takes it from one step to the next.
//!
//! The steps are in two groups: those of [`text`], and those of [`directives`].

mod directives;
mod text;

use std::convert::Infallible;
use std::ops::Range;

use super::environment::Macros;
use super::eval::{CallStack, Conditionals, FileStack};
use super::inspect::{query, views};
use super::lint::Linter;
use super::scan::{Cursor, Piece};
use super::syntax::{Directive, Purpose};
use crate::engine::{
    Argument, Collected, Condition, Context, Event, Footprint, Frame, Machine, Name, OpenMatch,
    Query, Resume, Setup, SetupError, StepKind, TextMark, Variable,
};
use crate::source::{Span, Text};

#[derive(Clone)]
pub struct Processor {
    macros: Macros,
    stack: CallStack,
    conditionals: Conditionals,
    linter: Option<Box<Linter>>,
}

impl Processor {
    pub fn start(setup: &Setup) -> Result<Self, SetupError> {
        let inputs = setup.inputs.iter().filter_map(|it| it.text().cloned());
        let files = FileStack::new(inputs.collect(), &setup.include_folders, setup.debugging)
            .ok_or_else(|| SetupError("no source is given".into()))?;
        let mut machine = Self::new(Macros::default(), files);
        if let Some(faulty) = machine.macros.predefine(&setup.defines)? {
            machine.stack.files_mut().enter(&faulty, None);
        }
        machine.linter = setup.lint.then(|| Box::new(Linter::new(&machine.macros)));
        Ok(machine)
    }

    fn new(macros: Macros, files: FileStack) -> Self {
        Self {
            macros,
            stack: CallStack::new(files),
            conditionals: Conditionals::default(),
            linter: None,
        }
    }

    fn end_frame(&mut self, cx: &mut Context<'_>) -> Resume {
        if self.stack.calls() > 0 {
            self.end_replacement(cx)
        } else if self.stack.end_operand() {
            Ok(())
        } else {
            self.end_file(cx)
        }
    }

    /// Writes the answer to a query whose macros have been replaced.
    fn answer(&mut self, cx: &mut Context<'_>, query: &Directive) -> Resume {
        let value = query::value(
            query,
            self.stack.replaced(),
            &self.macros,
            cx.limits().nesting,
        );
        let Some(value) = value.map_err(|error| cx.fail(self, *error))? else {
            let cursor = self.stack.cursor_mut();
            *cursor = Cursor::of_file(cursor.text());
            return Ok(());
        };
        cx.write(itoa::Buffer::new().format(value));
        let event = || Event::at(query.span());
        cx.step(self, StepKind::Effect, event, || {
            format!("the value is {value}")
        })
    }
}

impl Machine for Processor {
    fn advance(&mut self, cx: &mut Context<'_>) -> Resume<Infallible> {
        loop {
            if let Some(directive) = self.stack.pop_ready_directive() {
                self.perform(cx, &directive)?;
            }
            match self.stack.next_piece(&self.macros) {
                Piece::Run(run) => self.copy_run(cx, run),
                Piece::Macro(id, end) => self.replace(cx, id, end),
                Piece::Defined(end) => self.decide_defined(cx, end),
                Piece::Comment => self.remove_comments(cx),
                Piece::UnclosedString => self.report_unclosed_string(cx),
                Piece::DirectiveLine => self.begin_directive(cx),
                Piece::End => self.end_frame(cx),
            }?;
        }
    }

    fn fork(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    /// Macros are global, so every frame sees the same. No name counts as being replaced, so that
    /// a macro can be printed from inside its own replacement.
    fn evaluator(&self, _frame: usize, query: Query, text: &Text) -> Box<dyn Machine> {
        let files = self.stack.files();
        let mut machine = Box::new(Self::new(self.macros.clone(), files.for_query(text)));
        let query = match query {
            Query::Value => Directive::query(Purpose::Value, text),
            Query::Truth => Directive::query(Purpose::Truth, text),
            Query::Expansion => return machine,
        };
        machine.stack.cursor_mut().advance_to(text.range().end);
        let is_well_formed = query.check_strings().is_ok();
        machine.stack.push_directive(query, is_well_formed);
        machine
    }

    fn test_condition(&self, _frame: usize, condition: &mut Condition) -> Option<bool> {
        query::test_condition(&condition.text, &self.macros)
    }

    fn condition_warning(&self, condition: &str) -> Option<String> {
        query::condition_warning(condition, &self.macros, self.stack.files())
    }

    fn is_name_character(&self, character: char) -> bool {
        character.is_alphanumeric() || matches!(character, '_' | '-')
    }

    fn footprint(&self) -> Footprint {
        Footprint::of_stack(size_of::<Self>() + self.conditionals.heap_size())
            + self.stack.footprint()
            + self.macros.footprint()
    }

    fn depth(&self) -> usize {
        self.stack.depth()
    }

    fn calls(&self) -> usize {
        self.stack.calls()
    }

    fn frame(&self, frame: usize) -> Frame<'_> {
        views::frame(&self.stack, &self.macros, frame)
    }

    fn arguments(&self, frame: usize) -> Vec<Argument<'_>> {
        views::arguments(&self.stack, frame)
    }

    fn variables(&self, _frame: usize) -> Box<dyn Iterator<Item = Variable> + '_> {
        Box::new(views::variables(&self.macros))
    }

    fn used_variables(&self, frame: usize) -> Vec<Variable> {
        views::used_variables(&self.stack, &self.macros, frame)
    }

    fn names(&self, frame: usize) -> Box<dyn Iterator<Item = Name> + '_> {
        Box::new(views::names(&self.stack, &self.macros, frame))
    }

    fn matching(&self, max: usize) -> Vec<OpenMatch> {
        let innermost_first = self.conditionals.all().iter().rev();
        innermost_first.take(max).map(views::open_match).collect()
    }

    fn collecting(&self, max: usize) -> Vec<Collected> {
        let operand = views::collecting(&self.stack);
        operand.into_iter().take(max).collect()
    }

    fn marks(&self, frame: usize, window: Span<'_>) -> Vec<(Range<usize>, TextMark)> {
        views::marks(&self.stack, &self.macros, frame, window)
    }
}
