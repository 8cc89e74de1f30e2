//! A resumable parser. It keeps the grammar's goals on a stack of its own, and returns a [`Signal`]
//! wherever the machine has work to do.
//!
//! Inside a call it only searches for the ends of fragments: calls there are matched, not expanded.

mod matcher;
mod parentheses;
mod places;
mod recovery;

use std::ops::ControlFlow::{self, Break, Continue};
use std::slice;

pub use matcher::{Matched, OpenCall};
pub use places::Place;
pub use recovery::{Expected, SyntaxError};

use super::captures::Captures;
use crate::lang::u::environment::{MacroId, Macros};
use crate::lang::u::syntax::definition::MacroContext;
use crate::lang::u::syntax::grammar::{Goal, Production};
use crate::lang::u::syntax::token::{Tok, Token, first_kind};

/// The maximum number of tokens between two signals.
pub const BATCH_SIZE: usize = 1024;

/// Why the parser stopped.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Signal {
    /// It has reached its yield point.
    Yield,
    /// The next token calls this macro; [`Parser::open_call`] must follow.
    Call(MacroId, Place),
    /// An element of the innermost open call has matched.
    Matched,
    /// A call outside all others has matched; [`Parser::close_call`] must follow.
    Complete,
    /// An item of a `[ ]` initializer begins with a call.
    ItemStart,
    ItemEnd,
    /// The file or the expansion has been read.
    End,
    /// The tokens do not fit; [`Parser::recover`] must follow.
    Error,
    TooDeep,
}

/// What the parser reads.
pub struct ParseInput<'a> {
    pub tokens: &'a mut [Token],
    pub macros: &'a Macros,
    pub nesting_limit: usize,
}

/// A place in the parse to come back to.
#[derive(Debug, Clone, Copy, Default)]
struct SavedPosition {
    cursor: Cursor,
    goals: usize,
}

#[derive(Debug, Clone, Copy, Default)]
struct Cursor {
    /// The next token, which is never a marker.
    at: usize,
    /// Just past the token that was taken last.
    passed: usize,
    yield_at: usize,
    /// Brackets and calls that are open.
    open: usize,
    /// The first token of the latest statement, member or element, and which of those it is.
    statement: Option<(usize, MacroContext)>,
}

/// An expansion that is being read.
#[derive(Debug, Clone, Copy)]
struct Level {
    place: Place,
    after_call: SavedPosition,
    /// After `else`: whether the one statement has been seen.
    has_statement: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Parser {
    /// What is left of each production that has been begun.
    goals: Vec<Production>,
    cursor: Cursor,
    levels: Vec<Level>,
    /// The calls that are being matched, from the outermost.
    calls: Vec<OpenCall>,
    /// The elements that those calls have matched.
    matched: Vec<Matched>,
    captures: Captures,
    /// The error that was signalled, until the parser recovers from it.
    error: Option<SyntaxError>,
    recovery: recovery::Recovery,
    is_lookahead: bool,
    /// For the linter: the names in operands that a bracket follows and that called no macro.
    uncalled_names: Option<Vec<(Token, Tok)>>,
}

type Flow = ControlFlow<Signal>;

impl Parser {
    /// Resets the parser, to read `production` from token `at` on.
    pub fn restart(&mut self, production: Production, at: usize, yield_at: usize) {
        self.goals.clear();
        self.levels.clear();
        self.calls.clear();
        self.matched.clear();
        self.captures.release(0);
        self.recovery = recovery::Recovery::default();
        self.cursor = Cursor {
            at,
            passed: at,
            yield_at,
            open: 0,
            statement: None,
        };
        self.goals.push(production);
    }

    pub fn run(&mut self, input: &mut ParseInput<'_>) -> Signal {
        loop {
            if self.cursor.at >= self.cursor.yield_at {
                return Signal::Yield;
            }
            if self.cursor.open > input.nesting_limit {
                return Signal::TooDeep;
            }
            let Some((goal, rest)) = self.goals.pop().and_then(<[Goal]>::split_first) else {
                return Signal::End;
            };
            self.push(rest);
            if let Break(signal) = self.apply(goal, input) {
                return signal;
            }
        }
    }

    /// The next token.
    pub fn at(&self) -> usize {
        self.cursor.at
    }

    /// Just past the token that was taken last.
    pub fn passed(&self) -> usize {
        self.cursor.passed
    }

    /// The calls that are being matched, from the outermost.
    pub fn calls(&self) -> &[OpenCall] {
        &self.calls
    }

    /// Whether it is outside all calls and expansions.
    pub fn is_at_top_level(&self) -> bool {
        self.calls.is_empty() && self.levels.is_empty()
    }

    /// What one of [`Parser::calls`] has matched so far.
    pub fn matched(&self, call: usize) -> &[Matched] {
        let inner = self.calls.get(call + 1);
        let end = inner.map_or(self.matched.len(), |inner| inner.first_matched);
        &self.matched[self.calls[call].first_matched..end]
    }

    pub fn captures(&self) -> &Captures {
        &self.captures
    }

    pub(super) fn captures_mut(&mut self) -> &mut Captures {
        &mut self.captures
    }

    pub fn error(&self) -> Option<SyntaxError> {
        self.error
    }

    /// The first token of the latest statement, member or element, and which of those it is.
    pub fn statement(&self) -> Option<(usize, MacroContext)> {
        self.cursor.statement
    }

    /// Takes the operands that look like calls but named no macro, each with the bracket after it.
    /// They are recorded only from the first call of this on.
    pub fn take_uncalled_names(&mut self) -> Vec<(Token, Tok)> {
        self.uncalled_names.replace(Vec::new()).unwrap_or_default()
    }

    /// Lets the parser continue up to this token. It reads one token ahead.
    pub fn set_yield_point(&mut self, yield_at: usize) {
        self.cursor.yield_at = yield_at;
    }

    /// Notes that this many tokens have been taken off the front of the list.
    pub fn shift(&mut self, tokens: usize) {
        self.cursor.at -= tokens;
        self.cursor.passed -= tokens;
        self.cursor.yield_at -= tokens;
        let shifted = |(at, context): (usize, _)| Some((at.checked_sub(tokens)?, context));
        self.cursor.statement = self.cursor.statement.and_then(shifted);
    }

    /// Enters the expansion that begins at token `start`.
    pub fn enter(&mut self, place: Place, start: usize, tokens: &[Token]) {
        let has_statement = place == Place::WithinElse
            && self.levels.last().is_some_and(|outer| outer.has_statement);
        self.levels.push(Level {
            place,
            after_call: self.position(),
            has_statement,
        });
        self.cursor = Cursor {
            at: past_markers(tokens, start),
            passed: start,
            yield_at: start + BATCH_SIZE,
            open: 0,
            statement: None,
        };
        self.goals.push(place.production());
    }

    /// Returns to just after the call whose expansion has been read.
    pub fn leave(&mut self) {
        let Some(level) = self.levels.pop() else {
            return;
        };
        self.restore(level.after_call);
        if let (Place::WithinElse, Some(outer)) = (level.place, self.levels.last_mut()) {
            outer.has_statement = level.has_statement;
        }
    }

    pub fn heap_size(&self) -> usize {
        let lists = size_of_val(self.calls.as_slice()) + size_of_val(self.matched.as_slice());
        size_of_val(self.goals.as_slice()) + lists + self.captures.heap_size()
    }

    #[inline]
    fn apply(&mut self, goal: &'static Goal, input: &mut ParseInput<'_>) -> Flow {
        let next = input.tokens[self.cursor.at].kind;
        match *goal {
            Goal::Any => self.take(input),
            Goal::Is(kind) | Goal::Maybe(kind) if next == kind => self.take(input),
            Goal::Is(kind) => {
                self.repeat(goal);
                return self.fail(Expected::Token(kind), input);
            }
            Goal::Word if next.is_word() => self.take(input),
            Goal::Word => return self.fail(Expected::Phrase("an identifier"), input),
            Goal::After(kind, production) if next == kind => {
                self.take(input);
                self.push(production);
            }
            Goal::Each(kind, production) if next == kind => {
                self.take(input);
                self.repeat(goal);
                self.push(production);
            }
            Goal::Unless(kind, production) if next != kind => self.push(production),
            Goal::Maybe(_) | Goal::After(..) | Goal::Each(..) | Goal::Unless(..) => {}
            Goal::All(production) => self.push(production),
            Goal::Rule(rule) => self.push(rule(next, self.second(input))),
            Goal::Fail(expected) => return self.fail(Expected::Phrase(expected), input),
            Goal::Body(_, closer) if next == closer || next == Tok::End => {}
            Goal::Body(context, _) => {
                self.repeat(goal);
                return self.body_part(context, input);
            }
            Goal::Operand { is_bound } => return self.operand(is_bound, input),
            Goal::Alternative => return self.alternative(input),
            Goal::Item => return self.item(input),
            Goal::ItemEnd => return Break(Signal::ItemEnd),
            Goal::DroppedParen => return self.dropped_paren(input),
            Goal::SoleStatement => return self.sole_statement(goal, input),
            Goal::Pattern => return self.pattern(input),
            Goal::FirstOperandEnd => self.note_operation(input),
            Goal::Skip => self.skip(goal, input),
            Goal::Finish => return Break(Signal::End),
        }
        Continue(())
    }

    /// Whether the tokens that are read now will be written, and are not just being matched.
    #[inline]
    fn is_for_output(&self) -> bool {
        self.calls.is_empty() && !self.is_lookahead
    }

    fn is_at_statement(&self) -> bool {
        self.cursor.statement == Some((self.cursor.at, MacroContext::Block))
    }

    #[inline]
    fn push(&mut self, production: Production) {
        if !production.is_empty() {
            self.goals.push(production);
        }
    }

    #[inline]
    fn repeat(&mut self, goal: &'static Goal) {
        self.goals.push(slice::from_ref(goal));
    }

    #[inline]
    fn second(&self, input: &ParseInput<'_>) -> Tok {
        first_kind(&input.tokens[self.cursor.at + 1..])
    }

    /// Takes a token for the grammar, whose brackets come in pairs.
    #[inline]
    fn take(&mut self, input: &ParseInput<'_>) {
        self.cursor.open = self
            .cursor
            .open
            .saturating_add_signed(input.tokens[self.cursor.at].kind.nesting());
        self.pass(input.tokens);
    }

    #[inline]
    fn pass(&mut self, tokens: &[Token]) {
        self.cursor.passed = self.cursor.at + 1;
        self.cursor.at = past_markers(tokens, self.cursor.passed);
    }

    fn position(&self) -> SavedPosition {
        SavedPosition {
            cursor: self.cursor,
            goals: self.goals.len(),
        }
    }

    fn restore(&mut self, position: SavedPosition) {
        self.cursor = position.cursor;
        self.goals.truncate(position.goals);
    }
}

#[inline]
fn past_markers(tokens: &[Token], from: usize) -> usize {
    from + tokens[from..]
        .iter()
        .take_while(|token| token.kind.is_marker())
        .count()
}
