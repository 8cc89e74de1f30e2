//! Decides which added parentheses are printed.
//!
//! Each `expr` fragment is parsed inside a pair, and the expansion of an expr macro as if it had one.
//! Where such a pair is an operand, it stays only if it holds an operation and an operator applies to it.
//! A pair that is dropped passes the operator on to what it holds, so each can be decided as it opens.

use std::ops::ControlFlow::Continue;

use super::{Flow, Parser, Scene, Signal, Wanted, past_markers};
use crate::lang::u::grammar::{self, Goal, Production};
use crate::lang::u::token::{Birth, Tok, Token, first_kind};

impl Parser {
    /// Whether an operator follows that applies to what has just been read.
    pub fn is_before_operator(&self, tokens: &[Token]) -> bool {
        is_operator_at(tokens, self.cursor.at)
    }

    /// Whether the expression that begins at token `start` is a binary or prefix operation.
    pub fn finds_operation(&mut self, start: usize, scene: &mut Scene<'_>, room: usize) -> bool {
        const OPERAND: Production = &[
            Goal::Operand { is_bound: false },
            Goal::Rule(grammar::postfixes),
        ];
        first_kind(&scene.tokens[start..]).is_prefix()
            || self
                .scout(OPERAND, start, scene, room)
                .is_some_and(Tok::is_binary)
    }

    /// Reads `production` from token `start` on without expanding or changing anything, in at most `room`
    /// bytes. Returns the kind of the token after it, if it fits.
    pub fn scout(
        &mut self,
        production: Production,
        start: usize,
        scene: &mut Scene<'_>,
        room: usize,
    ) -> Option<Tok> {
        self.restart(production, past_markers(scene.tokens, start), usize::MAX);
        self.is_scouting = true;
        while self.heap_size() <= room {
            match self.run(scene) {
                Signal::Call(id, place) => self.open_call(id, place, scene.tokens, scene.macros),
                Signal::End => return Some(scene.tokens[self.cursor.at].kind),
                Signal::Fault | Signal::TooDeep => return None,
                _ => {}
            }
        }
        None
    }

    /// Reads an operand that begins with an added `(`.
    pub(super) fn added_pair(&mut self, is_bound: bool, scene: &mut Scene<'_>) {
        use Goal::{All, DroppedParen, Is};
        let open = scene.tokens[self.cursor.at];
        let close = self.cursor.at + open.link as usize;
        // A pattern that takes one half of a pair and hands it on can leave it without the other.
        let is_whole = scene
            .tokens
            .get(close)
            .is_some_and(|token| token.kind == Tok::RParen && token.birth == open.birth);
        let is_bound = is_bound
            || (is_whole && is_operator_at(scene.tokens, past_markers(scene.tokens, close + 1)));
        if !is_whole || (is_bound && open.birth == Birth::AddedToOperation) {
            self.push(&[All(grammar::EXPRESSION), Is(Tok::RParen)]);
        } else {
            scene.tokens[self.cursor.at].birth = Birth::Dropped;
            self.push(&[DroppedParen]);
            self.push(if is_bound {
                grammar::BOUND_EXPRESSION
            } else {
                grammar::EXPRESSION
            });
        }
        self.take(scene);
    }

    pub(super) fn dropped_paren(&mut self, scene: &mut Scene<'_>) -> Flow {
        if scene.tokens[self.cursor.at].kind != Tok::RParen {
            return self.fail(Wanted::Token(Tok::RParen), scene);
        }
        scene.tokens[self.cursor.at].birth = Birth::Dropped;
        self.take(scene);
        Continue(())
    }
}

fn is_operator_at(tokens: &[Token], at: usize) -> bool {
    grammar::continues_operand(tokens[at].kind, first_kind(&tokens[at + 1..]))
}
