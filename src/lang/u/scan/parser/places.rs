//! The goals at which a name may be a call. Anywhere else it is only a name.

use std::ops::ControlFlow::{Break, Continue};

use super::{Expected, Flow, Level, ParseInput, Parser, Signal};
use crate::lang::u::syntax::definition::MacroContext;
use crate::lang::u::syntax::grammar::{self, Goal, Production};
use crate::lang::u::syntax::token::{Tok, TokenOrigin};

/// Where a call stands, which decides how its expansion is read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// Among elements, members or statements.
    Body(MacroContext),
    Operand {
        is_bound: bool,
    },
    AfterElse,
    /// Directly in the expansion of a call after `else`.
    WithinElse,
}

impl Place {
    /// How a whole text is read that stands here.
    pub fn production(self) -> Production {
        use Goal::{All, Body, Finish, SoleStatement};
        match self {
            Self::Body(MacroContext::Namespace) => {
                &[Body(MacroContext::Namespace, Tok::End), Finish]
            }
            Self::Body(MacroContext::Class) => &[Body(MacroContext::Class, Tok::End), Finish],
            Self::Body(MacroContext::Block) => &[Body(MacroContext::Block, Tok::End), Finish],
            Self::Body(MacroContext::Expr) | Self::Operand { is_bound: false } => {
                &[All(grammar::EXPRESSION), Finish]
            }
            Self::Operand { is_bound: true } => &[All(grammar::BOUND_EXPRESSION), Finish],
            Self::AfterElse | Self::WithinElse => &[SoleStatement, Finish],
        }
    }
}

impl Parser {
    pub(super) fn body_part(&mut self, context: MacroContext, input: &ParseInput<'_>) -> Flow {
        self.cursor.statement = Some((self.cursor.at, context));
        self.stop_at_call(context, Place::Body(context), input)?;
        let rule = match context {
            MacroContext::Namespace => grammar::element,
            MacroContext::Class => grammar::member,
            MacroContext::Block | MacroContext::Expr => grammar::statement,
        };
        self.push(rule(input.tokens[self.cursor.at].kind, self.second(input)));
        Continue(())
    }

    #[inline]
    pub(super) fn operand(&mut self, is_bound: bool, input: &mut ParseInput<'_>) -> Flow {
        self.stop_at_call(MacroContext::Expr, Place::Operand { is_bound }, input)?;
        let token = input.tokens[self.cursor.at];
        if token.origin != TokenOrigin::Written && token.kind == Tok::LParen && self.is_for_output()
        {
            self.added_pair(is_bound, input);
        } else {
            let second = self.second(input);
            if matches!(second, Tok::LParen | Tok::LSquare)
                && token.kind == Tok::Identifier
                && self.is_for_output()
                && let Some(names) = &mut self.uncalled_names
            {
                names.push((token, second));
            }
            self.push(grammar::primary(token.kind, second));
        }
        Continue(())
    }

    pub(super) fn alternative(&mut self, input: &ParseInput<'_>) -> Flow {
        self.stop_at_call(MacroContext::Block, Place::AfterElse, input)?;
        self.push(grammar::alternative(input.tokens[self.cursor.at].kind));
        Continue(())
    }

    pub(super) fn item(&mut self, input: &ParseInput<'_>) -> Flow {
        let token = &input.tokens[self.cursor.at];
        if self.is_for_output() && input.macros.called_by(token, MacroContext::Expr).is_some() {
            self.push(&[Goal::All(grammar::EXPRESSION), Goal::ItemEnd]);
            return Break(Signal::ItemStart);
        }
        self.push(match grammar::nested_initializer(token.kind) {
            [] => grammar::EXPRESSION,
            nested => nested,
        });
        Continue(())
    }

    /// Calls may stand beside the one statement, or give it, as long as there is one in all.
    pub(super) fn sole_statement(&mut self, goal: &'static Goal, input: &ParseInput<'_>) -> Flow {
        let next = input.tokens[self.cursor.at].kind;
        let Some(&Level {
            place,
            has_statement,
            ..
        }) = self.levels.last()
        else {
            return Continue(());
        };
        if next == Tok::End && (has_statement || place == Place::WithinElse) {
            return Continue(());
        }
        self.repeat(goal);
        self.stop_at_call(MacroContext::Block, Place::WithinElse, input)?;
        match (grammar::alternative(next), self.levels.last_mut()) {
            ([Goal::Fail(_)], _) => self.fail(Expected::SoleStatement, input),
            (statement, Some(level)) if !has_statement => {
                level.has_statement = true;
                self.push(statement);
                Continue(())
            }
            _ => self.fail(Expected::SoleStatement, input),
        }
    }

    #[inline]
    fn stop_at_call(&self, context: MacroContext, place: Place, input: &ParseInput<'_>) -> Flow {
        let called = input
            .macros
            .called_by(&input.tokens[self.cursor.at], context);
        called.map_or(Continue(()), |id| Break(Signal::Call(id, place)))
    }
}
