//! Decides which added parentheses are printed.
//!
//! Each `expr` fragment is parsed inside a pair, and the expansion of an expr macro as if it had
//! one. Where such a pair is an operand, it stays only if it holds an operation and an operator
//! applies to it. A pair that is dropped passes the operator on to what it holds, so each can be
//! decided as it opens.

use std::ops::ControlFlow::Continue;

use super::{Expected, Flow, ParseInput, Parser, Signal, past_markers};
use crate::lang::u::syntax::grammar::{self, Goal, Production};
use crate::lang::u::syntax::token::{Tok, Token, TokenOrigin, first_kind};

impl Parser {
    /// Whether an operator follows that applies to what has just been read.
    pub fn is_before_operator(&self, tokens: &[Token]) -> bool {
        is_operator_at(tokens, self.cursor.at)
    }

    /// Whether the expression that begins at token `start` is a binary or prefix operation.
    pub fn finds_operation(
        &mut self,
        start: usize,
        input: &mut ParseInput<'_>,
        max_bytes: usize,
    ) -> bool {
        const OPERAND: Production = &[
            Goal::Operand { is_bound: false },
            Goal::Rule(grammar::postfixes),
        ];
        first_kind(&input.tokens[start..]).is_prefix()
            || self
                .look_ahead(OPERAND, start, input, max_bytes)
                .is_some_and(Tok::is_binary)
    }

    /// Reads `production` from token `start` on without expanding or changing anything, in at most
    /// `max_bytes` bytes. Returns the kind of the token after it, if it fits.
    pub fn look_ahead(
        &mut self,
        production: Production,
        start: usize,
        input: &mut ParseInput<'_>,
        max_bytes: usize,
    ) -> Option<Tok> {
        self.restart(production, past_markers(input.tokens, start), usize::MAX);
        self.is_lookahead = true;
        while self.heap_size() <= max_bytes {
            match self.run(input) {
                Signal::Call(id, place) => self.open_call(id, place, input.tokens, input.macros),
                Signal::End => return Some(input.tokens[self.cursor.at].kind),
                Signal::Error | Signal::TooDeep => return None,
                _ => {}
            }
        }
        None
    }

    /// Reads an operand that begins with an added `(`.
    pub(super) fn added_pair(&mut self, is_bound: bool, input: &mut ParseInput<'_>) {
        use Goal::{All, DroppedParen, Is};
        let open = input.tokens[self.cursor.at];
        let close = self.cursor.at + open.link as usize;
        // A pattern that takes one half of a pair and passes it on can leave it without the other.
        let is_whole = input
            .tokens
            .get(close)
            .is_some_and(|token| token.kind == Tok::RParen && token.origin == open.origin);
        let is_bound = is_bound
            || (is_whole && is_operator_at(input.tokens, past_markers(input.tokens, close + 1)));
        if !is_whole || (is_bound && open.origin == TokenOrigin::AddedToOperation) {
            self.push(&[All(grammar::EXPRESSION), Is(Tok::RParen)]);
        } else {
            input.tokens[self.cursor.at].origin = if self.is_at_statement() {
                TokenOrigin::DroppedAtStatement
            } else {
                TokenOrigin::Dropped
            };
            self.push(&[DroppedParen]);
            self.push(if is_bound {
                grammar::BOUND_EXPRESSION
            } else {
                grammar::EXPRESSION
            });
        }
        self.take(input);
    }

    pub(super) fn dropped_paren(&mut self, input: &mut ParseInput<'_>) -> Flow {
        if input.tokens[self.cursor.at].kind != Tok::RParen {
            return self.fail(Expected::Token(Tok::RParen), input);
        }
        input.tokens[self.cursor.at].origin = TokenOrigin::Dropped;
        self.take(input);
        Continue(())
    }
}

fn is_operator_at(tokens: &[Token], at: usize) -> bool {
    grammar::continues_operand(tokens[at].kind, first_kind(&tokens[at + 1..]))
}
