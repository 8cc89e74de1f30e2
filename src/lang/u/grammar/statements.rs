//! Blocks and statements.

use super::Goal::{self, *};
use super::Production;
use super::declarations::declaration;
use super::expressions::{E, IN_PARENS};
use super::types::{BINDING, TYPE};
use crate::lang::u::definition::MacroContext;
use crate::lang::u::token::Tok::{self, *};

pub const BLOCK: Production = &[Is(LBrace), Body(MacroContext::Block, RBrace), Is(RBrace)];

const LABEL: Goal = After(Label, &[Word]);
const ELSE: Goal = After(Else, &[Alternative]);
const BIND: Goal = All(&[Is(LParen), BINDING, Is(Colon), E, Is(RParen)]);
const CASE: Goal = Unless(RBrace, &[Rule(case_values), Is(Arrow), All(BLOCK)]);
const SIMPLE: Goal = Rule(simple);
/// The test and the step of a `for` with three parts.
const TEST_AND_STEP: Goal = All(&[
    Unless(Semicolon, &[E]),
    Is(Semicolon),
    Unless(RParen, &[SIMPLE, Each(Comma, &[SIMPLE])]),
]);

pub fn statement(next: Tok, second: Tok) -> Production {
    match next {
        Var | Auto | Type | StaticAssert => declaration(next, second),
        If | StaticIf | IfCoroAdvance => alternative(next),
        LBrace => &[All(BLOCK), LABEL],
        Safe | Unsafe if second == LBrace => &[Any, All(BLOCK), LABEL],
        With => &[Any, BIND, All(BLOCK)],
        Alloca => &[Any, TYPE, Word, Is(LSquare), E, Is(RSquare), Is(Semicolon)],
        Halt => &[Any, After(If, &[IN_PARENS]), Is(Semicolon)],
        Return | Yield => &[Any, Unless(Semicolon, &[E]), Is(Semicolon)],
        Break | Continue => &[Any, LABEL, Is(Semicolon)],
        While => &[Any, IN_PARENS, LABEL, All(BLOCK)],
        Loop => &[Any, LABEL, All(BLOCK)],
        For => &[Any, Rule(for_head), LABEL, All(BLOCK)],
        Switch => &[
            Any,
            IN_PARENS,
            Is(LBrace),
            CASE,
            Each(Comma, &[CASE]),
            Is(RBrace),
        ],
        Semicolon | Else | RBrace => &[Fail("a statement")],
        _ => &[SIMPLE, Is(Semicolon)],
    }
}

/// What may follow `else`, a call aside.
pub fn alternative(next: Tok) -> Production {
    match next {
        LBrace => BLOCK,
        If | StaticIf => &[Any, IN_PARENS, All(BLOCK), ELSE],
        IfCoroAdvance => &[Any, BIND, All(BLOCK), ELSE],
        _ => &[Fail("a block or an if")],
    }
}

fn simple(next: Tok, _: Tok) -> Production {
    if matches!(next, Increment | Decrement) {
        &[Any, E]
    } else {
        &[E, Rule(assignment)]
    }
}

fn assignment(next: Tok, _: Tok) -> Production {
    if next.is_assignment() { &[Any, E] } else { &[] }
}

fn for_head(_: Tok, second: Tok) -> Production {
    match second {
        Var | Auto => &[Is(LParen), Rule(declaration), TEST_AND_STEP, Is(RParen)],
        Semicolon => &[Is(LParen), Any, TEST_AND_STEP, Is(RParen)],
        _ => &[BIND],
    }
}

fn case_values(next: Tok, _: Tok) -> Production {
    const RANGE: Goal = All(&[Unless(Ellipsis, &[E]), After(Ellipsis, &[Rule(range_end)])]);
    if next == Default {
        &[Any]
    } else {
        &[Unless(Arrow, &[RANGE, Each(Comma, &[RANGE])])]
    }
}

fn range_end(next: Tok, _: Tok) -> Production {
    if matches!(next, Comma | Arrow) {
        &[]
    } else {
        &[E]
    }
}
