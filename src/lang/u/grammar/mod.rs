//! Ü's grammar as data: each rule looks at the next two tokens and names the goals that follow from them.
//!
//! It tells where things end and where a call may stand, and builds no tree, so operators have no
//! precedence here. A closing bracket is always a goal of the production that opened it: recovery from
//! an error counts on that.

mod declarations;
mod expressions;
mod statements;
mod types;

pub use declarations::{element, member};
pub use expressions::{
    BOUND_EXPRESSION, EXPRESSION, continues_operand, nested_initializer, operators, postfixes,
    primary,
};
pub use statements::{BLOCK, alternative, statement};
pub use types::ty;

use super::definition::MacroContext;
use super::token::Tok;

pub type Production = &'static [Goal];

/// Something that the parser has yet to find or do.
#[derive(Debug)]
pub enum Goal {
    /// The next token, which the rule has already seen.
    Any,
    Is(Tok),
    /// An identifier.
    Word,
    Maybe(Tok),
    /// If this token is next: it, and then the production.
    After(Tok, Production),
    /// As `After`, for as long as the token comes again.
    Each(Tok, Production),
    /// The production, unless this token is next.
    Unless(Tok, Production),
    All(Production),
    Rule(fn(Tok, Tok) -> Production),
    /// An error: this was expected.
    Fail(&'static str),

    /// Elements, members or statements up to this token, which is left. Each may be a call.
    Body(MacroContext, Tok),
    /// An operand without its postfix operators. It may be a call, or a pair of added parentheses.
    /// It is bound if an operator outside is known to apply to it.
    Operand {
        is_bound: bool,
    },
    /// What follows `else`. It may be a call.
    Alternative,
    /// An item of a `[ ]` initializer.
    Item,

    /// The end of an item that began with a call.
    ItemEnd,
    /// The `)` of an added pair that is not printed.
    DroppedParen,
    /// The expansion of a call after `else`, which must come to one statement.
    SoleStatement,
    /// The rest of the pattern of the innermost open call.
    Pattern,
    /// The first operand of an `expr` fragment has ended.
    FirstOperandEnd,
    /// Tokens that are passed over after an error.
    Skip,
    /// The end of a file or an expansion.
    Finish,
}
