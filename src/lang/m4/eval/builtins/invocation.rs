//! One call of a built-in: its arguments, and the parts of the machine that it may use.

use std::borrow::Cow;
use std::path::PathBuf;
use std::rc::Rc;

use crate::engine::{Action, Context, Halt, Limit, Resume};
use crate::lang::m4::environment::{Builtin, Definition, Environment};
use crate::lang::m4::eval::calls::{Arguments, Calls};
use crate::lang::m4::eval::messages::{Message, Messages, Severity};
use crate::lang::m4::eval::output::Output;
use crate::lang::m4::eval::parts::{Part, Quoted};
use crate::lang::m4::eval::pushback::Pushback;
use crate::lang::m4::eval::state::{Registers, State};
use crate::lang::m4::eval::trace::Tracer;
use crate::lang::m4::functions::{self, Exceeded, Patterns};
use crate::lang::m4::options::Options;
use crate::lang::m4::scan::Delimiters;
use crate::lang::m4::sources::{Location, Place, SourceId};
use crate::source::raw;

/// What is left for the machine to do when a built-in has run.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Effect {
    #[default]
    None,
    /// `ifelse` or `ifdef` chose the argument with this number, which may be missing.
    Chose(u32),
    /// `defn` gave a built-in token.
    Token(Builtin),
    /// `indir` or `builtin` has left the macro to call in [`Registers::callee`].
    Redirect,
    Included(SourceId),
    SkipLine,
    Exit,
    /// The run cannot go on, for the reason in [`Registers::failure`].
    Fail,
}

pub struct Invocation<'a, 'c> {
    pub out: Pushback<'a, 'c>,
    pub arguments: Arguments<'a>,
    pub calls: &'a Calls,
    pub options: &'a Options,
    pub folders: &'a [PathBuf],
    pub delimiters: &'a mut Delimiters,
    pub environment: &'a mut Environment,
    pub output: &'a mut Output,
    pub registers: &'a mut Registers,
    pub tracer: &'a mut Tracer,
    pub messages: &'a mut Messages,
}

impl<'a, 'c> Invocation<'a, 'c> {
    /// The innermost call.
    #[inline]
    pub fn new(state: &'a mut State, cx: &'a mut Context<'c>) -> Self {
        let arguments = state.calls.arguments();
        Self {
            out: Pushback {
                input: &mut state.input,
                arguments,
                tracker: state.tracker.as_deref_mut(),
                sources: &mut state.sources,
                cx,
                action: Action::Builtin,
            },
            arguments,
            calls: &state.calls,
            options: &state.options,
            folders: &state.folders,
            delimiters: &mut state.delimiters,
            environment: &mut state.environment,
            output: &mut state.output,
            registers: &mut state.registers,
            tracer: &mut state.tracer,
            messages: &mut state.messages,
        }
    }

    /// An argument as text, for a message. Number 0 is the name by which the built-in was called.
    pub fn text(&self, number: usize) -> Cow<'a, str> {
        raw::to_text(self.arguments.get(number))
    }

    pub fn place(&self) -> Place {
        self.calls.top().place
    }

    /// Where the call was typed, if origins are tracked.
    pub fn location(&self) -> Option<Location> {
        self.out.tracker.as_ref().map(|tracker| tracker.site.call)
    }

    /// As [`Invocation::location`], if transfers are wanted too.
    pub fn transfer_location(&self) -> Option<Location> {
        self.location().filter(|_| self.out.cx.wants_transfers())
    }

    pub fn redirect(&mut self, callee: Rc<Definition>) -> Effect {
        self.registers.callee = Some(callee);
        Effect::Redirect
    }

    pub fn fail(&mut self, reason: String) -> Effect {
        self.registers.failure = reason;
        Effect::Fail
    }

    pub fn warn(&mut self, text: String) -> Resume {
        self.complain(Severity::Warning, text.into())
    }

    pub fn complain(&mut self, severity: Severity, message: Message) -> Resume {
        let place = (&*self.out.sources, self.place());
        self.messages.add(self.out.cx, place, severity, message)
    }

    #[cold]
    pub fn warn_of_too_few(&mut self) -> Resume {
        let name = self.text(0);
        self.warn_unless_quiet(format!("Warning: too few arguments to builtin `{name}'"))
    }

    #[cold]
    pub fn warn_of_excess(&mut self) -> Resume {
        let name = self.text(0);
        self.warn_unless_quiet(format!(
            "Warning: excess arguments to builtin `{name}' ignored"
        ))
    }

    /// The first argument as the name of a macro, unless it is a built-in token.
    #[inline]
    pub fn macro_name(&mut self) -> Resume<Option<&'a [u8]>> {
        if self.calls.token(1).is_some() {
            let name = self.text(0);
            self.warn(format!("Warning: {name}: invalid macro name ignored"))?;
            return Ok(None);
        }
        Ok(Some(self.arguments.get(1)))
    }

    /// An argument as a decimal number; `None` after a warning.
    #[inline]
    pub fn number(&mut self, number: usize) -> Resume<Option<i32>> {
        let mut messages = Vec::new();
        let (name, text) = (self.arguments.get(0), self.arguments.get(number));
        let value = functions::numeric_argument(name, text, &mut messages);
        self.pass_on(messages)?;
        Ok(value)
    }

    pub fn push_quoted(&mut self, text: &[u8]) {
        self.out
            .push(&Quoted(Part::Computed(text), self.delimiters.quotes()));
    }

    /// Pushes the result of one of the pure [`functions`].
    #[inline]
    pub fn compute(
        &mut self,
        function: impl FnOnce(&mut Patterns, &mut functions::Output) -> functions::Outcome,
    ) -> Resume<Effect> {
        let mut result = functions::Output {
            text: std::mem::take(&mut self.registers.scratch),
            limit: self.out.cx.limits().memory,
            copies: self.out.tracker.as_ref().map(|_| Vec::new()),
            messages: Vec::new(),
        };
        let outcome = function(&mut self.registers.patterns, &mut result);
        self.pass_on(result.messages)?;
        match outcome {
            Ok(()) => {}
            Err(Exceeded::Size { .. }) => return Err(Halt::Limit(Limit::Memory)),
            Err(error) => return Ok(self.fail(error.to_string())),
        }
        let mut end = result.text.len();
        for copy in result.copies.iter().flatten().rev() {
            let from = self.arguments.range(copy.argument).start + copy.from;
            let computed = &result.text[copy.to + copy.len..end];
            self.out.push(&Part::Computed(computed));
            self.out.push(&Part::Argument(from..from + copy.len));
            end = copy.to;
        }
        self.out.push(&Part::Computed(&result.text[..end]));
        result.text.clear();
        self.registers.scratch = result.text;
        Ok(Effect::None)
    }

    fn warn_unless_quiet(&mut self, text: String) -> Resume {
        match self.options.quiet {
            true => Ok(()),
            false => self.warn(text),
        }
    }

    #[inline]
    fn pass_on(&mut self, messages: Vec<functions::Message>) -> Resume {
        if messages.is_empty() {
            return Ok(());
        }
        messages.into_iter().try_for_each(|message| {
            let severity = match message.is_error {
                true => Severity::Error,
                false => Severity::Warning,
            };
            self.complain(severity, raw::to_text(&message.text).into_owned().into())
        })
    }
}
