//! The parser together with the tokens that it reads.

use std::ops::Range;

use super::captures::Captures;
use super::parser::{BATCH_SIZE, OpenCall, ParseInput, Parser, Place, Signal};
use crate::lang::u::environment::{MacroId, Macros};
use crate::lang::u::syntax::lexer::Lexer;
use crate::lang::u::syntax::token::{Tok, Token};

#[derive(Debug, Clone, Default)]
pub struct Scanner {
    /// A window on the source, and then the expansion of each call in progress, closed by `End`.
    tokens: Vec<Token>,
    parser: Parser,
    /// A second parser, kept so that looking ahead allocates nothing.
    lookahead: Parser,
}

impl Scanner {
    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    pub fn parser(&self) -> &Parser {
        &self.parser
    }

    /// Begins to read the code that `lexer` is at.
    pub fn start(&mut self, place: Place, lexer: &mut Lexer) {
        self.tokens.clear();
        self.parser.restart(place.production(), 0, 0);
        self.read_source(lexer);
    }

    #[inline]
    pub fn run(&mut self, macros: &Macros, nesting_limit: usize) -> Signal {
        self.parser.run(&mut ParseInput {
            tokens: &mut self.tokens,
            macros,
            nesting_limit,
        })
    }

    /// Adds the next batch of tokens to the window on the source.
    pub fn read_source(&mut self, lexer: &mut Lexer) {
        self.shrink_window();
        for _ in 0..BATCH_SIZE {
            let token = lexer.take();
            self.tokens.push(token);
            if token.kind == Tok::End {
                return self.parser.set_yield_point(usize::MAX);
            }
        }
        self.parser.set_yield_point(self.tokens.len() - 1);
    }

    /// Lets the parser read the next batch of an expansion.
    pub fn continue_expansion(&mut self) {
        self.parser.set_yield_point(self.parser.at() + BATCH_SIZE);
    }

    /// The offset at which the last token that the parser took ends.
    pub fn end_of_passed(&self) -> usize {
        let last = self.tokens[..self.parser.passed()].last();
        last.map_or(0, |token| token.range().end)
    }

    /// Begins to match the call at the parser, and returns its name.
    pub fn open_call(&mut self, id: MacroId, place: Place, macros: &Macros) -> Token {
        self.shrink_window();
        let name = self.tokens[self.parser.at()];
        self.parser.open_call(id, place, &self.tokens, macros);
        name
    }

    /// Ends the match of a call, and returns it with its tokens. Its place now says whether any
    /// operator applies to it.
    pub fn close_call(&mut self) -> Option<(OpenCall, Range<usize>)> {
        let mut call = self.parser.close_call()?;
        if let Place::Operand { is_bound } = &mut call.place {
            *is_bound = *is_bound || self.parser.is_before_operator(&self.tokens);
        }
        Some((call, call.name()..self.parser.passed()))
    }

    /// The captures, and the list to which an expansion is appended.
    pub fn for_substitution(&mut self) -> (&Captures, &mut Vec<Token>) {
        (self.parser.captures(), &mut self.tokens)
    }

    /// Whether the expansion that begins at token `start` is a binary or prefix operation.
    pub fn is_operation(
        &mut self,
        start: usize,
        macros: &Macros,
        nesting_limit: usize,
        max_bytes: usize,
    ) -> bool {
        let mut input = ParseInput {
            tokens: &mut self.tokens,
            macros,
            nesting_limit,
        };
        self.lookahead.finds_operation(start, &mut input, max_bytes)
    }

    pub fn enter_expansion(&mut self, place: Place, start: usize) {
        self.parser.enter(place, start, &self.tokens);
    }

    /// Returns to just after the call, with the tokens of its expansion that were not read.
    pub fn leave_expansion(&mut self) -> Range<usize> {
        let unread = self.parser.at()..self.tokens.len() - 1;
        self.parser.leave();
        unread
    }

    /// Drops the tokens from `start` on.
    pub fn truncate(&mut self, start: usize) {
        self.tokens.truncate(start);
    }

    /// Drops the captures of the call whose item is `root`.
    pub fn release_captures(&mut self, root: usize) {
        self.parser.captures_mut().release(root);
    }

    /// Notes that the block of an item is being written.
    pub fn select_item(&mut self, item: usize) {
        self.parser.captures_mut().select(item);
    }

    pub fn recover(&mut self) {
        self.parser.recover(&self.tokens);
    }

    /// See [`Parser::take_uncalled_names`].
    pub fn take_uncalled_names(&mut self) -> Vec<(Token, Tok)> {
        self.parser.take_uncalled_names()
    }

    pub fn heap_size(&self) -> usize {
        size_of_val(self.tokens.as_slice()) + self.parser.heap_size()
    }

    /// Drops the source's tokens before the last one taken, unless a call needs them.
    fn shrink_window(&mut self) {
        if self.parser.passed() > BATCH_SIZE / 2 && self.parser.is_at_top_level() {
            let count = self.parser.passed() - 1;
            self.tokens.drain(..count);
            self.parser.shift(count);
        }
    }
}
