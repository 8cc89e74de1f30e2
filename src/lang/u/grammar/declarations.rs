//! The elements of a namespace, the members of a class, and the declarations that blocks share with them.

use super::Goal::{self, *};
use super::Production;
use super::expressions::{E, IN_PARENS, initializer, optional_initializer};
use super::statements::BLOCK;
use super::types::{BINDING, MUTABILITY, NAME, NON_SYNC, NOTATION, PARAMETERS, SIGNATURE, TYPE};
use crate::lang::u::definition::MacroContext;
use crate::lang::u::token::Tok::{self, *};

const VARIABLE: Goal = All(&[BINDING, Rule(optional_initializer)]);
const VARIABLES: Production = &[
    Any,
    TYPE,
    Unless(Semicolon, &[VARIABLE, Each(Comma, &[VARIABLE])]),
    Is(Semicolon),
];
const FIELD: Production = &[TYPE, All(FIELD_AFTER_TYPE), Is(Semicolon)];
const FIELD_AFTER_TYPE: Production = &[
    NOTATION,
    Maybe(And),
    MUTABILITY,
    NOTATION,
    Word,
    Rule(optional_initializer),
];

const ENUM_MEMBER: Goal = Unless(RBrace, &[Word]);
const ENUM_BODY: Goal = All(&[
    Is(LBrace),
    ENUM_MEMBER,
    Each(Comma, &[ENUM_MEMBER]),
    Is(RBrace),
]);

const TEMPLATE_PARAMETERS: Goal = Unless(
    RAngle,
    &[
        Rule(template_parameter),
        Each(Comma, &[Rule(template_parameter)]),
    ],
);
const SIGNATURE_PARAMETER: Goal = All(&[E, After(Assign, &[E])]);
/// What may follow the name of a class or an alias in a template.
const TEMPLATE_SIGNATURE: Goal = After(
    LAngle,
    &[
        Unless(
            RAngle,
            &[SIGNATURE_PARAMETER, Each(Comma, &[SIGNATURE_PARAMETER])],
        ),
        Is(RAngle),
    ],
);

const CLASS_BODY: Goal = All(&[
    Rule(class_attributes),
    Is(LBrace),
    Body(MacroContext::Class, RBrace),
    Is(RBrace),
]);
const FUNCTION_REST: Goal = All(&[PARAMETERS, SIGNATURE, Rule(function_body)]);

pub fn element(next: Tok, second: Tok) -> Production {
    match (next, declaration(next, second)) {
        (Namespace, _) => &[
            Any,
            Word,
            Is(LBrace),
            Body(MacroContext::Namespace, RBrace),
            Is(RBrace),
        ],
        (_, []) => &[Fail("a declaration")],
        (_, declaration) => declaration,
    }
}

pub fn member(next: Tok, second: Tok) -> Production {
    match (next, declaration(next, second)) {
        (Public | Protected | Private, _) => &[Any, Is(Colon)],
        (Fn, _) if second == LParen => FIELD,
        // Only what follows tells a mixin of members from a mixin that gives a field's type.
        (Mixin, _) => &[TYPE, Unless(Semicolon, FIELD_AFTER_TYPE), Is(Semicolon)],
        (_, []) => FIELD,
        (_, declaration) => declaration,
    }
}

/// What namespaces and classes have in common, or nothing.
pub(super) fn declaration(next: Tok, second: Tok) -> Production {
    match next {
        Var | ThreadLocal => VARIABLES,
        Auto => &[Any, Rule(decomposition), Is(Assign), E, Is(Semicolon)],
        Type => &[Any, Word, Is(Assign), TYPE, Is(Semicolon)],
        StaticAssert => &[
            Any,
            Is(LParen),
            E,
            After(Comma, &[Rule(message)]),
            Is(RParen),
            Is(Semicolon),
        ],
        Mixin => &[Any, IN_PARENS, Is(Semicolon)],
        Enum => &[
            Any,
            Word,
            After(Colon, &[NAME]),
            Maybe(Nodiscard),
            ENUM_BODY,
        ],
        Struct | Class => &[Any, Word, CLASS_BODY],
        Fn | Op => templated(next, second),
        Template => &[
            Any,
            Is(LAngle),
            TEMPLATE_PARAMETERS,
            Is(RAngle),
            Rule(templated),
        ],
        _ => &[],
    }
}

fn message(next: Tok, _: Tok) -> Production {
    if next == Str {
        &[Any]
    } else {
        &[Fail("a string")]
    }
}

/// A name, or names nested in brackets.
fn decomposition(next: Tok, _: Tok) -> Production {
    const BY_PLACE: Goal = Unless(RSquare, &[Rule(decomposition)]);
    const BY_NAME: Goal = Unless(RBrace, &[Rule(decomposition), After(Colon, &[Word])]);
    match next {
        LSquare => &[Any, BY_PLACE, Each(Comma, &[BY_PLACE]), Is(RSquare)],
        LBrace => &[Any, BY_NAME, Each(Comma, &[BY_NAME]), Is(RBrace)],
        _ => &[BINDING],
    }
}

fn template_parameter(next: Tok, _: Tok) -> Production {
    if next == Type {
        &[Any, Maybe(Template), Word]
    } else {
        &[TYPE, Word]
    }
}

fn templated(next: Tok, _: Tok) -> Production {
    match next {
        Fn => &[
            Any,
            Rule(function_attributes),
            Maybe(Scope),
            Word,
            Each(Scope, &[Word]),
            FUNCTION_REST,
        ],
        Op => &[
            Any,
            Rule(function_attributes),
            Maybe(Scope),
            Rule(operator_name),
            FUNCTION_REST,
        ],
        Struct | Class => &[Any, Word, TEMPLATE_SIGNATURE, CLASS_BODY],
        Type => &[
            Any,
            Word,
            TEMPLATE_SIGNATURE,
            Is(Assign),
            TYPE,
            Is(Semicolon),
        ],
        _ => &[Fail("a function, a class or a type alias")],
    }
}

fn class_attributes(next: Tok, _: Tok) -> Production {
    match next {
        Final | Polymorph | Interface | Abstract | Ordered | Nodiscard => {
            &[Any, Rule(class_attributes)]
        }
        Colon => &[
            Any,
            Unless(LBrace, &[NAME, Each(Comma, &[NAME])]),
            Rule(class_attributes),
        ],
        NonSync => &[NON_SYNC, Rule(class_attributes)],
        _ => &[],
    }
}

fn function_attributes(next: Tok, _: Tok) -> Production {
    match next {
        Virtual | Override | Final | Pure | Constexpr | Nomangle | Nodiscard => {
            &[Any, Rule(function_attributes)]
        }
        Generator | Async => &[Any, NON_SYNC, Rule(function_attributes)],
        EnableIf => &[Any, IN_PARENS, Rule(function_attributes)],
        _ => &[],
    }
}

fn operator_name(next: Tok, _: Tok) -> Production {
    match next {
        LParen => &[Any, Is(RParen)],
        LSquare => &[Any, Is(RSquare)],
        Increment | Decrement | Not | Tilde => &[Any],
        _ if next.is_binary() || next.is_assignment() => &[Any],
        _ if next.is_word() => &[Any, Is(Scope), Rule(operator_name)],
        _ => &[Fail("an operator")],
    }
}

fn function_body(next: Tok, second: Tok) -> Production {
    const FIELD_INITIALIZER: Goal = Unless(RParen, &[Word, Rule(initializer)]);
    match (next, second) {
        (Semicolon, _) => &[Any],
        (Assign, Default | Delete) => &[Any, Any, Is(Semicolon)],
        (Assign, _) => &[Any, Fail("`default` or `delete`")],
        (LParen, _) => &[
            Any,
            FIELD_INITIALIZER,
            Each(Comma, &[FIELD_INITIALIZER]),
            Is(RParen),
            All(BLOCK),
        ],
        (LBrace, _) => BLOCK,
        _ => &[Fail("a function body or `;`")],
    }
}
