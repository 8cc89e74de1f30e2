//! Works through the grammar's goals with a stack of its own, and stops wherever the machine has work to do.
//!
//! All tokens lie in one list: a window on the source, then each expansion in progress, closed by `End`.
//! Inside a call the parser only seeks the ends of fragments: calls there are matched, not expanded.

mod matcher;
mod parentheses;
mod places;
mod recovery;

use std::ops::ControlFlow::{self, Break, Continue};
use std::slice;

pub use matcher::{Matched, OpenCall};
pub use places::Place;
pub use recovery::{Fault, Wanted};

use super::captures::Captures;
use super::grammar::{Goal, Production};
use super::macros::{MacroId, Macros};
use super::token::{Tok, Token, first_kind};

/// Tokens that are read before the machine gets its turn, whatever they are.
pub const STRIDE: usize = 1024;

/// Why the parser stopped.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Signal {
    /// It has come as far as it was allowed to.
    Horizon,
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
    Fault,
    TooDeep,
}

/// What the parser reads.
pub struct Scene<'a> {
    pub tokens: &'a mut [Token],
    pub macros: &'a Macros,
    pub nesting_limit: usize,
}

/// A place in the parse to come back to.
#[derive(Debug, Clone, Copy, Default)]
struct Bookmark {
    cursor: Cursor,
    goals: usize,
}

#[derive(Debug, Clone, Copy, Default)]
struct Cursor {
    /// The next token, which is never a marker.
    at: usize,
    /// Just past the token that was taken last.
    passed: usize,
    horizon: usize,
    /// Brackets and calls that are open.
    open: usize,
}

/// An expansion that is being read.
#[derive(Debug, Clone, Copy)]
struct Level {
    place: Place,
    after_call: Bookmark,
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
    pub calls: Vec<OpenCall>,
    /// The elements that those calls have matched.
    pub matched: Vec<Matched>,
    pub captures: Captures,
    /// The error that was signalled, until the parser recovers from it.
    pub fault: Option<Fault>,
    skipping: recovery::Skipping,
    is_scouting: bool,
}

type Flow = ControlFlow<Signal>;

impl Parser {
    /// Forgets all, and makes ready to read `production` from token `at` on.
    pub fn restart(&mut self, production: Production, at: usize, horizon: usize) {
        self.goals.clear();
        self.levels.clear();
        self.calls.clear();
        self.matched.clear();
        self.captures.release(0);
        self.skipping = recovery::Skipping::default();
        self.cursor = Cursor {
            at,
            passed: at,
            horizon,
            open: 0,
        };
        self.goals.push(production);
    }

    pub fn run(&mut self, scene: &mut Scene<'_>) -> Signal {
        loop {
            if self.cursor.at >= self.cursor.horizon {
                return Signal::Horizon;
            }
            if self.cursor.open > scene.nesting_limit {
                return Signal::TooDeep;
            }
            let Some((goal, rest)) = self.goals.pop().and_then(<[Goal]>::split_first) else {
                return Signal::End;
            };
            self.push(rest);
            if let Break(signal) = self.pursue(goal, scene) {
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

    /// Lets the parser go on up to this token. It looks one token further.
    pub fn set_horizon(&mut self, horizon: usize) {
        self.cursor.horizon = horizon;
    }

    /// Notes that this many tokens have been taken off the front of the list.
    pub fn shift(&mut self, tokens: usize) {
        self.cursor.at -= tokens;
        self.cursor.passed -= tokens;
        self.cursor.horizon -= tokens;
    }

    /// Goes into the expansion that begins at token `start`.
    pub fn enter(&mut self, place: Place, start: usize, tokens: &[Token]) {
        let has_statement = place == Place::WithinElse
            && self.levels.last().is_some_and(|outer| outer.has_statement);
        self.levels.push(Level {
            place,
            after_call: self.bookmark(),
            has_statement,
        });
        self.cursor = Cursor {
            at: past_markers(tokens, start),
            passed: start,
            horizon: start + STRIDE,
            open: 0,
        };
        self.goals.push(place.production());
    }

    /// Goes back to just after the call whose expansion has been read.
    pub fn leave(&mut self) {
        let Some(level) = self.levels.pop() else {
            return;
        };
        self.go_back(level.after_call);
        if let (Place::WithinElse, Some(outer)) = (level.place, self.levels.last_mut()) {
            outer.has_statement = level.has_statement;
        }
    }

    pub fn heap_size(&self) -> usize {
        let lists = size_of_val(self.calls.as_slice()) + size_of_val(self.matched.as_slice());
        size_of_val(self.goals.as_slice()) + lists + self.captures.heap_size()
    }

    #[inline]
    fn pursue(&mut self, goal: &'static Goal, scene: &mut Scene<'_>) -> Flow {
        let next = scene.tokens[self.cursor.at].kind;
        match *goal {
            Goal::Any => self.take(scene),
            Goal::Is(kind) | Goal::Maybe(kind) if next == kind => self.take(scene),
            Goal::Is(kind) => {
                self.again(goal);
                return self.fail(Wanted::Token(kind), scene);
            }
            Goal::Word if next.is_word() => self.take(scene),
            Goal::Word => return self.fail(Wanted::Phrase("an identifier"), scene),
            Goal::After(kind, production) if next == kind => {
                self.take(scene);
                self.push(production);
            }
            Goal::Each(kind, production) if next == kind => {
                self.take(scene);
                self.again(goal);
                self.push(production);
            }
            Goal::Unless(kind, production) if next != kind => self.push(production),
            Goal::Maybe(_) | Goal::After(..) | Goal::Each(..) | Goal::Unless(..) => {}
            Goal::All(production) => self.push(production),
            Goal::Rule(rule) => self.push(rule(next, self.second(scene))),
            Goal::Fail(wanted) => return self.fail(Wanted::Phrase(wanted), scene),
            Goal::Body(_, closer) if next == closer || next == Tok::End => {}
            Goal::Body(context, _) => {
                self.again(goal);
                return self.body_part(context, scene);
            }
            Goal::Operand { is_bound } => return self.operand(is_bound, scene),
            Goal::Alternative => return self.alternative(scene),
            Goal::Item => return self.item(scene),
            Goal::ItemEnd => return Break(Signal::ItemEnd),
            Goal::DroppedParen => return self.dropped_paren(scene),
            Goal::SoleStatement => return self.sole_statement(goal, scene),
            Goal::Pattern => return self.pattern(scene),
            Goal::FirstOperandEnd => self.note_operation(scene),
            Goal::Skip => self.skip(goal, scene),
            Goal::Finish => return Break(Signal::End),
        }
        Continue(())
    }

    /// Whether the tokens that are read now will be written, and are not just being measured.
    #[inline]
    fn is_for_output(&self) -> bool {
        self.calls.is_empty() && !self.is_scouting
    }

    #[inline]
    fn push(&mut self, production: Production) {
        if !production.is_empty() {
            self.goals.push(production);
        }
    }

    #[inline]
    fn again(&mut self, goal: &'static Goal) {
        self.goals.push(slice::from_ref(goal));
    }

    #[inline]
    fn second(&self, scene: &Scene<'_>) -> Tok {
        first_kind(&scene.tokens[self.cursor.at + 1..])
    }

    /// Takes a token for the grammar, whose brackets come in pairs.
    #[inline]
    fn take(&mut self, scene: &Scene<'_>) {
        self.cursor.open = self
            .cursor
            .open
            .saturating_add_signed(scene.tokens[self.cursor.at].kind.nesting());
        self.pass(scene.tokens);
    }

    #[inline]
    fn pass(&mut self, tokens: &[Token]) {
        self.cursor.passed = self.cursor.at + 1;
        self.cursor.at = past_markers(tokens, self.cursor.passed);
    }

    fn bookmark(&self) -> Bookmark {
        Bookmark {
            cursor: self.cursor,
            goals: self.goals.len(),
        }
    }

    fn go_back(&mut self, bookmark: Bookmark) {
        self.cursor = bookmark.cursor;
        self.goals.truncate(bookmark.goals);
    }
}

#[inline]
fn past_markers(tokens: &[Token], from: usize) -> usize {
    from + tokens[from..]
        .iter()
        .take_while(|token| token.kind.is_marker())
        .count()
}
