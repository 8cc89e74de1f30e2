//! Evaluates a condition in which `DEFINED` has been decided and the macros replaced.

use std::ops::Range;

use smallvec::SmallVec;

use super::token::{Token, TokenKind, Tokens};
use crate::lang::common::expression::{self, Grammar, Joint, Operand};
use crate::source::clip;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ErrorKind {
    Empty,
    NoValue,
    NoOperator,
    String,
    NotInteger,
    BareDefined,
    LateNot,
    SecondComparison,
    Unbalanced,
    Overflow,
    DivisionByZero,
    TooDeep,
}

/// Why a condition has no value, and the token at which that was found.
#[derive(Debug, Clone)]
pub struct ConditionError {
    pub kind: ErrorKind,
    /// Empty at the end of the condition.
    pub token: Range<usize>,
}

pub fn evaluate(condition: &str, nesting_limit: usize) -> Result<i64, ConditionError> {
    let mut parser = Parser {
        tokens: Tokens::new(condition, 0),
        token: 0..0,
        precedence: 0,
        has_compared: false,
        enclosing: SmallVec::new(),
    };
    if condition.trim_ascii().is_empty() {
        return Err(parser.error(ErrorKind::Empty));
    }
    expression::evaluate(&mut parser, nesting_limit)
}

// Precedences, from loosest to tightest.
const OR: u8 = 1;
const AND: u8 = 2;
pub const NOT: u8 = 3;
pub const COMPARISON: u8 = 4;
pub const SUM: u8 = 5;
pub const PRODUCT: u8 = 6;
pub const SIGN: u8 = 7;

type Apply = fn(i64, i64) -> Option<i64>;

/// The precedence of a binary operator. A higher one binds tighter.
pub fn precedence(operator: &str) -> Option<u8> {
    binary_operator(operator).map(|(precedence, _)| precedence)
}

/// Whether a name is an operator, or `DEFINED`. Any other name that is not replaced counts as 0.
pub fn is_reserved(name: &str) -> bool {
    let words = ["AND", "OR", "NOT", "DEFINED"];
    words.iter().any(|word| word.eq_ignore_ascii_case(name))
}

fn binary_operator(text: &str) -> Option<(u8, Apply)> {
    Some(match text {
        "*" => (PRODUCT, i64::checked_mul),
        "/" => (PRODUCT, i64::checked_div),
        "+" => (SUM, i64::checked_add),
        "-" => (SUM, i64::checked_sub),
        "=" => (COMPARISON, |a, b| Some((a == b).into())),
        "<>" => (COMPARISON, |a, b| Some((a != b).into())),
        "<" => (COMPARISON, |a, b| Some((a < b).into())),
        "<=" => (COMPARISON, |a, b| Some((a <= b).into())),
        ">" => (COMPARISON, |a, b| Some((a > b).into())),
        ">=" => (COMPARISON, |a, b| Some((a >= b).into())),
        _ if text.eq_ignore_ascii_case("AND") => (AND, |a, b| Some((a != 0 && b != 0).into())),
        _ if text.eq_ignore_ascii_case("OR") => (OR, |a, b| Some((a != 0 || b != 0).into())),
        _ => return None,
    })
}

/// What an operator computes, and where it stands. A prefix operator is given 0 as its left
/// operand.
#[derive(Clone, Copy)]
struct Operator {
    apply: Apply,
    start: usize,
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    /// The token that was read last.
    token: Range<usize>,
    /// The precedence of the operator before the next operand; 0 if there is none.
    precedence: u8,
    /// Whether the term being read holds a comparison, and the same for each open bracket.
    has_compared: bool,
    enclosing: SmallVec<[bool; 16]>,
}

impl<'a> Parser<'a> {
    fn next_token(&mut self) -> Result<Option<Token<'a>>, ConditionError> {
        let token = self.tokens.next();
        self.token = token.map_or(0..0, |token| token.range());
        match token {
            Some(Token {
                kind: TokenKind::String,
                ..
            }) => Err(self.error(ErrorKind::String)),
            _ => Ok(token),
        }
    }

    fn error(&self, kind: ErrorKind) -> ConditionError {
        ConditionError {
            kind,
            token: self.token.clone(),
        }
    }

    fn operator(&mut self, precedence: u8, apply: Apply) -> Operator {
        self.precedence = precedence;
        Operator {
            apply,
            start: self.token.start,
        }
    }

    fn integer(&self, number: &str) -> Result<i64, ConditionError> {
        if !number.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(self.error(ErrorKind::NotInteger));
        }
        number.parse().map_err(|_| self.error(ErrorKind::Overflow))
    }
}

impl Grammar for Parser<'_> {
    type Operator = Operator;
    type Error = ConditionError;

    fn operand(&mut self) -> Result<Operand<Operator>, ConditionError> {
        let token = self
            .next_token()?
            .ok_or_else(|| self.error(ErrorKind::NoValue))?;
        Ok(match token.text {
            number if token.kind == TokenKind::Number => Operand::Value(self.integer(number)?),
            "+" => Operand::Prefix(self.operator(SIGN, i64::checked_add), SIGN),
            "-" => Operand::Prefix(self.operator(SIGN, i64::checked_sub), SIGN),
            "(" => {
                self.enclosing.push(std::mem::take(&mut self.has_compared));
                self.precedence = 0;
                Operand::Open
            }
            _ if token.is_word("NOT") && self.precedence > NOT => {
                return Err(self.error(ErrorKind::LateNot));
            }
            _ if token.is_word("NOT") => Operand::Prefix(
                self.operator(NOT, |_, value| Some((value == 0).into())),
                NOT,
            ),
            _ if token.is_word("DEFINED") => return Err(self.error(ErrorKind::BareDefined)),
            _ if token.kind == TokenKind::Name && !is_reserved(token.text) => Operand::Value(0),
            _ => return Err(self.error(ErrorKind::NoValue)),
        })
    }

    fn joint(&mut self) -> Result<Joint<Operator>, ConditionError> {
        let Some(token) = self.next_token()? else {
            return Ok(Joint::End);
        };
        if token.text == ")" {
            self.has_compared = self.enclosing.pop().unwrap_or_default();
            return Ok(Joint::Close);
        }
        let (precedence, apply) =
            binary_operator(token.text).ok_or_else(|| self.error(ErrorKind::NoOperator))?;
        let operator = self.operator(precedence, apply);
        match self.precedence {
            COMPARISON if self.has_compared => return Err(self.error(ErrorKind::SecondComparison)),
            COMPARISON => self.has_compared = true,
            AND | OR => self.has_compared = false,
            _ => {}
        }
        Ok(Joint::Infix(operator, self.precedence))
    }

    fn prefix(&mut self, operator: Operator, value: i64) -> Result<i64, ConditionError> {
        self.infix(operator, 0, value)
    }

    fn infix(&mut self, operator: Operator, left: i64, right: i64) -> Result<i64, ConditionError> {
        (operator.apply)(left, right).ok_or_else(|| {
            // Only a division fails with 0 on its right.
            let kind = if right == 0 {
                ErrorKind::DivisionByZero
            } else {
                ErrorKind::Overflow
            };
            ConditionError {
                kind,
                token: operator.start..operator.start + 1,
            }
        })
    }

    fn unbalanced(&self) -> ConditionError {
        self.error(ErrorKind::Unbalanced)
    }

    fn too_deep(&self) -> ConditionError {
        self.error(ErrorKind::TooDeep)
    }
}

impl ConditionError {
    pub fn message(&self, condition: &str) -> String {
        let token = clip(&condition[self.token.clone()], 40);
        match self.kind {
            ErrorKind::Empty => "the condition is empty".into(),
            ErrorKind::NoValue if token.is_empty() => {
                "the condition ends where a value is expected".into()
            }
            ErrorKind::NoValue => format!("a value is expected in the condition, not {token}"),
            ErrorKind::NoOperator => {
                format!("an operator is expected in the condition, not {token}")
            }
            ErrorKind::String => format!("a condition cannot hold the string {token}"),
            ErrorKind::NotInteger => {
                format!("a condition can hold only decimal integers, not {token}")
            }
            ErrorKind::BareDefined => {
                "DEFINED must be written DEFINED (name), in the directive itself".into()
            }
            ErrorKind::LateNot => {
                "NOT needs brackets around it after a sign, a comparison or arithmetic".into()
            }
            ErrorKind::SecondComparison => {
                "comparisons cannot be chained; join them with AND".into()
            }
            ErrorKind::Unbalanced if token.is_empty() => {
                "a bracket in the condition is not closed".into()
            }
            ErrorKind::Unbalanced => "this bracket in the condition closes nothing".into(),
            ErrorKind::Overflow => "the condition overflows a 64-bit integer".into(),
            ErrorKind::DivisionByZero => "the condition divides by zero".into(),
            ErrorKind::TooDeep => "the condition is nested too deeply".into(),
        }
    }
}
