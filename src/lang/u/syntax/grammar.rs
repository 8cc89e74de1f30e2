//! Ü's grammar as data: each rule examines the next two tokens and names the goals that follow from
//! them.
//!
//! It says where things end and where a call may stand, and builds no tree, so operators have no
//! precedence here. A closing bracket is always a goal of the production that opened it: recovery
//! from an error depends on that. The rules refer to each other in cycles, so they share one
//! module.

use self::Goal::*;
use super::definition::MacroContext;
use super::token::Tok::{self, *};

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
    /// Tokens that are skipped after an error.
    Skip,
    /// The end of a file or an expansion.
    Finish,
}

// Names, types and function signatures.

const TYPE: Goal = Rule(ty);
const NAME: Goal = Rule(name);
const MUTABILITY: Goal = Rule(mutability);
const TEMPLATE_ARGUMENTS: Goal = After(
    LAngle,
    &[Unless(RAngle, &[E, Each(Comma, &[E])]), Is(RAngle)],
);
const NON_SYNC: Goal = After(NonSync, &[After(LParen, &[E, Is(RParen)])]);
/// Reference notation.
const NOTATION: Goal = After(At, &[IN_PARENS]);
/// A name that is being declared, with what may stand before it.
const BINDING: Goal = All(&[Maybe(And), MUTABILITY, Word]);

const PARAMETERS: Goal = All(&[
    Is(LParen),
    Unless(RParen, &[Rule(first_parameter), Each(Comma, PARAMETER)]),
    Is(RParen),
]);
const SIGNATURE: Goal = All(&[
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

// Expressions and initializers.

pub const EXPRESSION: Production = &[Operand { is_bound: false }, Rule(operators)];
/// An expression whose first operand has an operator outside.
pub const BOUND_EXPRESSION: Production = &[Operand { is_bound: true }, Rule(operators)];

const E: Goal = All(EXPRESSION);
const IN_PARENS: Goal = All(&[Is(LParen), E, Is(RParen)]);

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

fn initializer(next: Tok, second: Tok) -> Production {
    match optional_initializer(next, second) {
        [] => &[Fail("an initializer")],
        production => production,
    }
}

fn optional_initializer(next: Tok, _: Tok) -> Production {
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

// Blocks and statements.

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

// Namespace elements, class members and declarations.

const VARIABLE: Goal = All(&[BINDING, Rule(optional_initializer)]);
const VARIABLES: Production = &[
    Any,
    TYPE,
    Unless(Semicolon, &[VARIABLE, Each(Comma, &[VARIABLE])]),
    Is(Semicolon),
];
const MEMBER_FIELD: Production = &[TYPE, All(FIELD_AFTER_TYPE), Is(Semicolon)];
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
        (Fn, _) if second == LParen => MEMBER_FIELD,
        // Only what follows distinguishes a mixin of members from a mixin that gives a field's
        // type.
        (Mixin, _) => &[TYPE, Unless(Semicolon, FIELD_AFTER_TYPE), Is(Semicolon)],
        (_, []) => MEMBER_FIELD,
        (_, declaration) => declaration,
    }
}

/// What namespaces and classes have in common, or nothing.
fn declaration(next: Tok, second: Tok) -> Production {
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
