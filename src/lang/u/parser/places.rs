//! The goals at which a name may be a call. Anywhere else it is only a name.

use std::ops::ControlFlow::{Break, Continue};

use super::{Flow, Level, Parser, Scene, Signal, Wanted};
use crate::lang::u::definition::MacroContext;
use crate::lang::u::grammar::{self, Goal, Production};
use crate::lang::u::token::{Birth, Tok};

/// Where a call stands, which tells how its expansion is read.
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
    pub(super) fn body_part(&mut self, context: MacroContext, scene: &Scene<'_>) -> Flow {
        self.stop_at_call(context, Place::Body(context), scene)?;
        let rule = match context {
            MacroContext::Namespace => grammar::element,
            MacroContext::Class => grammar::member,
            MacroContext::Block | MacroContext::Expr => grammar::statement,
        };
        self.push(rule(scene.tokens[self.cursor.at].kind, self.second(scene)));
        Continue(())
    }

    #[inline]
    pub(super) fn operand(&mut self, is_bound: bool, scene: &mut Scene<'_>) -> Flow {
        self.stop_at_call(MacroContext::Expr, Place::Operand { is_bound }, scene)?;
        let token = scene.tokens[self.cursor.at];
        if token.birth != Birth::Written && token.kind == Tok::LParen && self.is_for_output() {
            self.added_pair(is_bound, scene);
        } else {
            self.push(grammar::primary(token.kind, self.second(scene)));
        }
        Continue(())
    }

    pub(super) fn alternative(&mut self, scene: &Scene<'_>) -> Flow {
        self.stop_at_call(MacroContext::Block, Place::AfterElse, scene)?;
        self.push(grammar::alternative(scene.tokens[self.cursor.at].kind));
        Continue(())
    }

    pub(super) fn item(&mut self, scene: &Scene<'_>) -> Flow {
        let token = &scene.tokens[self.cursor.at];
        if self.is_for_output() && scene.macros.called_by(token, MacroContext::Expr).is_some() {
            self.push(&[Goal::All(grammar::EXPRESSION), Goal::ItemEnd]);
            return Break(Signal::ItemStart);
        }
        self.push(match grammar::nested_initializer(token.kind) {
            [] => grammar::EXPRESSION,
            nested => nested,
        });
        Continue(())
    }

    /// Calls may stand beside the one statement, or give it, as long as one comes of it all.
    pub(super) fn sole_statement(&mut self, goal: &'static Goal, scene: &Scene<'_>) -> Flow {
        let next = scene.tokens[self.cursor.at].kind;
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
        self.again(goal);
        self.stop_at_call(MacroContext::Block, Place::WithinElse, scene)?;
        match (grammar::alternative(next), self.levels.last_mut()) {
            ([Goal::Fail(_)], _) => self.fail(Wanted::SoleStatement, scene),
            (statement, Some(level)) if !has_statement => {
                level.has_statement = true;
                self.push(statement);
                Continue(())
            }
            _ => self.fail(Wanted::SoleStatement, scene),
        }
    }

    #[inline]
    fn stop_at_call(&self, context: MacroContext, place: Place, scene: &Scene<'_>) -> Flow {
        let called = scene
            .macros
            .called_by(&scene.tokens[self.cursor.at], context);
        called.map_or(Continue(()), |id| Break(Signal::Call(id, place)))
    }
}
