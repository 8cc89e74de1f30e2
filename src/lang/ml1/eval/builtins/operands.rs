//! The arguments of an operation, which are evaluated on demand and kept until it ends.

use crate::engine::{Context, Halt};
use crate::lang::ml1::eval::access::{self, Use};
use crate::lang::ml1::eval::operations::OperationError;
use crate::lang::ml1::eval::state::State;
use crate::lang::ml1::scan::Construction;
use crate::lang::ml1::syntax::expression::{self, Flag, Simple, Variable};
use crate::source::Span;

const NO_EXPRESSION: &str =
    "a macro expression is numbers and P, S or T variables, joined by + - * / & or |";
/// Growth by this many bytes can wait for the next periodic check of the memory limit.
const SMALL_GROWTH: usize = 1024;

/// Why an operation did not reach its end.
#[derive(Debug, Clone, Copy)]
pub enum Interruption {
    /// It needs the value of this argument.
    Argument(usize),
    /// It needs to know that the memory limit allows this many more bytes.
    Memory(usize),
    Error(OperationError),
    Halt(Halt),
}

pub type OperationResult<T = ()> = Result<T, Interruption>;

impl From<OperationError> for Interruption {
    fn from(error: OperationError) -> Self {
        Self::Error(error)
    }
}

impl From<Halt> for Interruption {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
    }
}

/// The current operation as a built-in sees it. Arguments are numbered from 1.
pub struct Operands<'a, 'c> {
    pub call: &'a Construction,
    pub state: &'a mut State,
    pub cx: &'a mut Context<'c>,
}

impl<'a> Operands<'a, '_> {
    /// Makes sure that an argument has its value.
    #[inline]
    pub fn require(&mut self, number: usize) -> OperationResult {
        if !self.state.operations.current().has_argument(number) {
            // An earlier argument may have defined a name that occurs in this one.
            if self.call.literal(number).is_none()
                || self.call.version.global != self.state.version().global
            {
                return Err(Interruption::Argument(number));
            }
            self.state.operations.current_mut().use_literal(number);
        }
        Ok(())
    }

    /// Makes sure that the memory limit allows so many more bytes.
    pub fn reserve(&self, bytes: usize) -> OperationResult {
        if bytes <= self.state.operations.current().reserved.max(SMALL_GROWTH) {
            Ok(())
        } else {
            Err(Interruption::Memory(bytes))
        }
    }

    /// The value of an argument that has been required.
    #[inline]
    pub fn text(&self, number: usize) -> &str {
        self.state.operations.argument(self.call, number)
    }

    /// The same as a slice of the call, if it needed no evaluation.
    pub fn slice(&self, number: usize) -> Option<Span<'a>> {
        let literal = self.state.operations.current().literal(self.call, number)?;
        Some(self.call.text.span_at(literal.range.clone()))
    }

    /// A required argument that the scan has parsed: a flag, and a number or a variable.
    #[inline]
    pub fn simple(&self, number: usize) -> Option<(Flag, Simple)> {
        self.state
            .operations
            .current()
            .literal(self.call, number)?
            .simple
    }

    /// The flag that a required argument begins with.
    pub fn flag(&self, number: usize) -> Flag {
        expression::split_flag(self.text(number).as_bytes()).0
    }

    /// The result of a required argument, which must begin with `flag`. `help` says what it
    /// should be.
    #[inline(never)]
    pub fn evaluate(
        &mut self,
        number: usize,
        flag: Flag,
        help: &'static str,
    ) -> OperationResult<i64> {
        let text = self.state.operations.argument(self.call, number);
        let (found, rest) = expression::split_flag(text.as_bytes());
        if found != flag {
            return Err(OperationError::illegal(number, help).into());
        }
        let mut has_read = false;
        let result = expression::evaluate(rest, &mut |variable| {
            read(self.state, variable, number, &mut has_read, self.cx)
        });
        self.finish(result, has_read, number, help)
    }

    /// The variable that a required argument names. `help` says what it should be.
    #[inline]
    pub fn variable(&mut self, number: usize, help: &'static str) -> OperationResult<Variable> {
        let mut has_read = false;
        let text = self.state.operations.argument(self.call, number).as_bytes();
        let result = expression::variable(text, &mut |variable| {
            read(self.state, variable, number, &mut has_read, self.cx)
        });
        self.finish(result, has_read, number, help)
    }

    #[inline]
    fn finish<T>(
        &mut self,
        result: Result<T, expression::Error>,
        has_read: bool,
        number: usize,
        help: &'static str,
    ) -> OperationResult<T> {
        if has_read {
            self.state.passing.note_effect();
        }
        result.map_err(|error| OperationError::in_expression(error, number, help).into())
    }

    /// The result of an argument that is a macro expression. It is computed only once.
    #[inline(always)]
    pub fn number(&mut self, number: usize) -> OperationResult<i64> {
        if let Some(result) = self.state.operations.current().result(number) {
            return Ok(result);
        }
        self.require(number)?;
        let result = match self.evaluate_parsed(number) {
            Some(result) => result,
            None => self.evaluate(number, Flag::None, NO_EXPRESSION)?,
        };
        self.state
            .operations
            .current_mut()
            .set_result(number, result);
        Ok(result)
    }

    /// A fast path for a literal expression in a text that is evaluated repeatedly. It leaves
    /// errors and the reporting of reads to [`Operands::evaluate`].
    #[inline(never)]
    fn evaluate_parsed(&self, number: usize) -> Option<i64> {
        let state = &*self.state;
        let literal = state.operations.current().literal(self.call, number)?;
        match literal.simple {
            _ if self.cx.wants_reads() => None,
            Some((Flag::None, Simple::Number(value))) => Some(value),
            Some((Flag::None, Simple::Variable(variable))) => state.integer(variable),
            None if state.stack.top().is_repeated => self
                .call
                .parsed(literal)?
                .evaluate(&mut |variable| state.integer(variable)),
            _ => None,
        }
    }
}

#[inline]
fn read(
    state: &State,
    variable: Variable,
    argument: usize,
    has_read: &mut bool,
    cx: &mut Context<'_>,
) -> Option<i64> {
    let value = state.integer(variable)?;
    *has_read = true;
    if cx.wants_reads() {
        access::variable_read(state, variable, &value, Use::Argument(argument), cx);
    }
    Some(value)
}
