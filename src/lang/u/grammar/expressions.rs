//! Expressions and initializers.

use super::Goal::{self, *};
use super::Production;
use super::statements::BLOCK;
use super::types::{NAME, NON_SYNC, PARAMETERS, SIGNATURE, TEMPLATE_ARGUMENTS, TYPE};
use crate::lang::u::token::Tok::{self, *};

pub const EXPRESSION: Production = &[Operand { is_bound: false }, Rule(operators)];
/// An expression whose first operand has an operator outside.
pub const BOUND_EXPRESSION: Production = &[Operand { is_bound: true }, Rule(operators)];

pub(super) const E: Goal = All(EXPRESSION);
pub(super) const IN_PARENS: Goal = All(&[Is(LParen), E, Is(RParen)]);

const ARGUMENTS: Production = &[
    Is(LParen),
    Unless(RParen, &[E, Each(Comma, &[E])]),
    Is(RParen),
];
const FIELD: Goal = Unless(RBrace, &[Is(Dot), Word, Rule(initializer)]);
const FIELDS: Production = &[Is(LBrace), FIELD, Each(Comma, &[FIELD]), Is(RBrace)];
const CAPTURE: Goal = All(&[Maybe(And), Word, After(Assign, &[E])]);

pub fn primary(next: Tok, second: Tok) -> Production {
    match next {
        Identifier if !matches!(second, LAngle | Scope) => &[Any],
        Number | Str | Char | True | False => &[Any],
        Minus | Not | Tilde => &[Any, Operand { is_bound: true }],
        LParen => &[Any, E, After(Question, &[E, Is(Colon), E]), Is(RParen)],
        LSquare | Dollar | Tup | Fn | Generator | Async => &[TYPE],
        ToPointer | FromPointer | Take | Safe | Unsafe | CastMut | CastImut | Mixin => {
            &[Any, IN_PARENS]
        }
        Move => &[Any, Is(LParen), Word, Is(RParen)],
        SameType => &[Any, Is(LAngle), TYPE, Is(Comma), TYPE, Is(RAngle)],
        Typeinfo | NonSync => &[Any, Is(LAngle), TYPE, Is(RAngle)],
        CastRef | CastRefUnsafe => &[Any, Is(LAngle), TYPE, Is(RAngle), IN_PARENS],
        Import if matches!(second, Fn | Var) => {
            &[Any, Any, Is(LAngle), TYPE, Is(RAngle), IN_PARENS]
        }
        Import => &[Fail("an expression")],
        Embed => &[Any, After(LAngle, &[TYPE, Is(RAngle)]), IN_PARENS],
        Lambda => &[
            Any,
            Rule(lambda_attributes),
            PARAMETERS,
            SIGNATURE,
            All(BLOCK),
        ],
        _ if next.is_word() || next == Scope => &[NAME],
        _ => &[Fail("an expression")],
    }
}

/// All between `lambda` and its parameters, in any order.
fn lambda_attributes(next: Tok, _: Tok) -> Production {
    match next {
        Nodiscard | Byval | Mut | Imut | Constexpr => &[Any, Rule(lambda_attributes)],
        Generator | Async => &[Any, NON_SYNC, Rule(lambda_attributes)],
        LSquare => &[Any, Rule(captures), Is(RSquare), Rule(lambda_attributes)],
        _ => &[],
    }
}

fn captures(next: Tok, second: Tok) -> Production {
    match (next, second) {
        (RSquare, _) => &[],
        (Assign | And, RSquare) => &[Any],
        _ => &[CAPTURE, Each(Comma, &[CAPTURE])],
    }
}

/// One postfix operator, or nothing.
fn postfix(next: Tok, second: Tok) -> Production {
    match (next, second) {
        (LSquare, _) => &[Any, E, Is(RSquare)],
        (LParen, _) => ARGUMENTS,
        (Dot, _) => &[Any, Word, TEMPLATE_ARGUMENTS],
        // Any other brace opens a block, as in a call such as `REPEAT 3 { Go(); }`.
        (LBrace, Dot | RBrace) => FIELDS,
        _ => &[],
    }
}

pub fn postfixes(next: Tok, second: Tok) -> Production {
    if postfix(next, second).is_empty() {
        &[]
    } else {
        &[Rule(postfix), Rule(postfixes)]
    }
}

/// All that follows the first operand of an expression.
pub fn operators(next: Tok, second: Tok) -> Production {
    match next {
        _ if next.is_binary() => &[Any, Operand { is_bound: true }, Rule(operators)],
        _ if postfix(next, second).is_empty() => &[],
        _ => &[Rule(postfix), Rule(operators)],
    }
}

/// Whether these tokens begin an operator that applies to the operand before them.
pub fn continues_operand(next: Tok, second: Tok) -> bool {
    !operators(next, second).is_empty()
}

pub(super) fn initializer(next: Tok, second: Tok) -> Production {
    match optional_initializer(next, second) {
        [] => &[Fail("an initializer")],
        production => production,
    }
}

pub(super) fn optional_initializer(next: Tok, _: Tok) -> Production {
    if next == Assign {
        &[Any, E]
    } else {
        nested_initializer(next)
    }
}

/// An initializer in brackets, or nothing.
pub fn nested_initializer(next: Tok) -> Production {
    match next {
        LParen => ARGUMENTS,
        LSquare => &[Any, Rule(items), Maybe(Ellipsis), Is(RSquare)],
        LBrace => FIELDS,
        _ => &[],
    }
}

fn items(next: Tok, _: Tok) -> Production {
    if matches!(next, RSquare | Ellipsis) {
        &[]
    } else {
        &[Item, After(Comma, &[Rule(items)])]
    }
}
