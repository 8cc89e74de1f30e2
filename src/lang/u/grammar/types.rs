//! Names, types and the signatures of functions.

use super::Goal::{self, *};
use super::Production;
use super::expressions::{E, IN_PARENS};
use crate::lang::u::token::Tok::{self, *};

pub(super) const TYPE: Goal = Rule(ty);
pub(super) const NAME: Goal = Rule(name);
pub(super) const MUTABILITY: Goal = Rule(mutability);
pub(super) const TEMPLATE_ARGUMENTS: Goal = After(
    LAngle,
    &[Unless(RAngle, &[E, Each(Comma, &[E])]), Is(RAngle)],
);
pub(super) const NON_SYNC: Goal = After(NonSync, &[After(LParen, &[E, Is(RParen)])]);
/// Reference notation.
pub(super) const NOTATION: Goal = After(At, &[IN_PARENS]);
/// A name that is being declared, with what may stand before it.
pub(super) const BINDING: Goal = All(&[Maybe(And), MUTABILITY, Word]);

pub(super) const PARAMETERS: Goal = All(&[
    Is(LParen),
    Unless(RParen, &[Rule(first_parameter), Each(Comma, PARAMETER)]),
    Is(RParen),
]);
pub(super) const SIGNATURE: Goal = All(&[
    NOTATION,
    Maybe(Unsafe),
    After(CallConv, &[IN_PARENS]),
    After(Colon, &[RETURN_TYPE]),
]);

const PARAMETER: Production = &[TYPE, BINDING];
const RETURN_TYPE: Goal = All(&[TYPE, NOTATION, After(And, &[MUTABILITY, NOTATION])]);
const NAME_TAIL: Goal = Each(Scope, &[Word, TEMPLATE_ARGUMENTS]);
const INNER_REFERENCES: Goal = After(
    LParen,
    &[MUTABILITY, Each(Comma, &[MUTABILITY]), Is(RParen)],
);

pub fn ty(next: Tok, _: Tok) -> Production {
    match next {
        LParen => &[Any, TYPE, Is(RParen)],
        LSquare => &[Any, TYPE, Is(Comma), E, Is(RSquare)],
        Tup => &[
            Any,
            Is(LSquare),
            Unless(RSquare, &[TYPE, Each(Comma, &[TYPE])]),
            Is(RSquare),
        ],
        Dollar => &[Any, Is(LParen), TYPE, Is(RParen)],
        Fn => &[Any, PARAMETERS, SIGNATURE],
        Mixin => &[Any, IN_PARENS],
        Generator | Async => &[Any, INNER_REFERENCES, NON_SYNC, Is(Colon), RETURN_TYPE],
        _ if next.is_word() || next == Scope => &[NAME],
        _ => &[Fail("a type")],
    }
}

fn name(next: Tok, second: Tok) -> Production {
    match (next, second) {
        (Typeof, _) => &[Any, IN_PARENS, NAME_TAIL],
        (Scope, _) => &[NAME_TAIL],
        (_, LAngle | Scope) => &[Word, TEMPLATE_ARGUMENTS, NAME_TAIL],
        _ => &[Word],
    }
}

fn mutability(next: Tok, _: Tok) -> Production {
    if matches!(next, Mut | Imut | Constexpr) {
        &[Any]
    } else {
        &[]
    }
}

fn first_parameter(next: Tok, _: Tok) -> Production {
    match next {
        Byval | Mut | Imut | Constexpr | This => &[
            Maybe(Byval),
            MUTABILITY,
            Is(This),
            Rule(parameter_after_this),
        ],
        _ => PARAMETER,
    }
}

/// The comma after `this` may be left out.
fn parameter_after_this(next: Tok, _: Tok) -> Production {
    if matches!(next, Comma | RParen) {
        &[]
    } else {
        PARAMETER
    }
}
