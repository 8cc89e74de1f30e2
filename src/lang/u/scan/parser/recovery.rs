//! Syntax errors, and recovery from them. The tokens that are skipped are written unchanged.

use std::ops::ControlFlow::{Break, Continue};

use super::{Flow, ParseInput, Parser, Signal};
use crate::lang::u::syntax::grammar::Goal;
use crate::lang::u::syntax::token::{Tok, Token};

#[derive(Debug, Clone, Copy)]
pub struct SyntaxError {
    /// The token that does not fit.
    pub at: usize,
    pub expected: Expected,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Expected {
    Token(Tok),
    Phrase(&'static str),
    /// Whatever the pattern of the innermost open call allows.
    Pattern,
    /// One block or `if`, as the expansion of a call after `else`.
    SoleStatement,
}

/// The state of a search for the end of a broken statement in the source. Places are offsets of its
/// text.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Recovery {
    open_braces: usize,
    error: u32,
    /// Where the last search ended.
    resumed: Option<u32>,
}

impl Parser {
    pub(super) fn fail(&mut self, expected: Expected, input: &ParseInput<'_>) -> Flow {
        self.error = Some(SyntaxError {
            at: self.cursor.at,
            expected,
        });
        let token = &input.tokens[self.cursor.at];
        let is_stray_sign =
            !token.kind.is_word() && !matches!(token.kind, Tok::Bad | Tok::Variable);
        // Such a token just where the parser resumed is most likely a remnant of the same error.
        if is_stray_sign
            && self.recovery.resumed == Some(token.start)
            && self.levels.is_empty()
            && self.calls.is_empty()
        {
            self.recover(input.tokens);
            return Continue(());
        }
        Break(Signal::Error)
    }

    /// Abandons the innermost expansion, or else the statement, member or element of the source.
    pub fn recover(&mut self, tokens: &[Token]) {
        self.recovery.error = self.error.take().map_or(0, |error| tokens[error.at].start);
        if let Some(outermost) = self.calls.first().copied() {
            let yield_at = self.cursor.yield_at;
            self.restore(outermost.at_name);
            self.cursor.yield_at = yield_at;
            self.captures.release(outermost.root);
            self.calls.clear();
            self.matched.clear();
        }
        if let Some(level) = self.levels.last_mut() {
            level.has_statement = true;
            self.goals.truncate(level.after_call.goals);
            self.goals.push(&[Goal::Finish]);
            self.cursor.at = tokens.len() - 1;
        } else {
            self.unwind_to_body();
            self.goals.push(&[Goal::Skip]);
        }
    }

    /// Drops the goals inside the innermost body, and counts the brackets that they would have
    /// closed.
    fn unwind_to_body(&mut self) {
        let (mut brackets, mut braces) = (0_isize, 0_isize);
        while let Some(dropped) = self
            .goals
            .pop_if(|goals| !matches!(goals, [Goal::Body(..)]))
        {
            for goal in dropped {
                if let Goal::Is(kind) = goal {
                    brackets += kind.nesting();
                    braces -= if matches!(kind, Tok::LBrace | Tok::RBrace) {
                        kind.nesting()
                    } else {
                        0
                    };
                }
            }
        }
        self.cursor.open = self.cursor.open.saturating_add_signed(brackets);
        self.recovery.open_braces = braces.try_into().unwrap_or(0);
    }

    pub(super) fn skip(&mut self, goal: &'static Goal, input: &ParseInput<'_>) {
        let token = input.tokens[self.cursor.at];
        let is_body_closer =
            matches!(self.goals.last(), Some([Goal::Body(_, closer)]) if *closer == token.kind);
        if token.kind == Tok::End || (is_body_closer && self.recovery.open_braces == 0) {
            self.recovery.resumed = Some(token.start);
            return;
        }
        match token.kind {
            Tok::LBrace | Tok::LMacro => self.recovery.open_braces += 1,
            Tok::RBrace | Tok::RMacro => {
                self.recovery.open_braces = self.recovery.open_braces.saturating_sub(1)
            }
            _ => {}
        }
        self.pass(input.tokens);
        let next = &input.tokens[self.cursor.at];
        if self.recovery.open_braces == 0
            && token.end > self.recovery.error
            && ends_statement(&token, next)
        {
            self.recovery.resumed = Some(next.start);
        } else {
            self.repeat(goal);
        }
    }
}

fn ends_statement(token: &Token, next: &Token) -> bool {
    match token.kind {
        Tok::Semicolon => true,
        Tok::RBrace | Tok::RMacro => !matches!(
            next.kind,
            Tok::Else | Tok::Label | Tok::Semicolon | Tok::Comma | Tok::RParen | Tok::Arrow
        ),
        // A call or an import needs no semicolon.
        Tok::RParen | Tok::Str | Tok::Bad => next.opens_line && next.kind.is_word(),
        _ => false,
    }
}
