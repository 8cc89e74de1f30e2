//! The value of a condition in which `DEFINED` has been decided and the macros replaced.

use std::ops::Range;

use smallvec::SmallVec;

use super::collected::Collected;
use super::directive::Directive;
use super::token::{Token, TokenKind, Tokens};
use super::wording::shown;
use crate::engine::Diagnostic;
use crate::lang::common::expression::{self, Grammar, Joint, Operand};
use crate::source::clip;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FaultKind {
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
pub struct Fault {
    pub kind: FaultKind,
    /// Empty at the end of the condition.
    token: Range<usize>,
}

pub fn evaluate(condition: &str, nesting_limit: usize) -> Result<i64, Fault> {
    let mut parser = Parser {
        tokens: Tokens::new(condition, 0),
        token: 0..0,
        precedence: 0,
        has_compared: false,
        enclosing: SmallVec::new(),
    };
    if condition.trim_ascii().is_empty() {
        return Err(parser.fault(FaultKind::Empty));
    }
    expression::evaluate(&mut parser, nesting_limit)
}

// Precedences, from loosest to tightest.
const OR: u8 = 1;
const AND: u8 = 2;
const NOT: u8 = 3;
const COMPARISON: u8 = 4;
const SUM: u8 = 5;
const PRODUCT: u8 = 6;
const SIGN: u8 = 7;

/// What an operator computes, and where it stands. A prefix operator is given 0 as its left operand.
#[derive(Clone, Copy)]
struct Operator {
    apply: fn(i64, i64) -> Option<i64>,
    start: usize,
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    /// The token that was read last.
    token: Range<usize>,
    /// That of the operator before the next operand; 0 if there is none.
    precedence: u8,
    /// Whether the term being read holds a comparison, and the same for each open bracket.
    has_compared: bool,
    enclosing: SmallVec<[bool; 16]>,
}

impl<'a> Parser<'a> {
    fn next_token(&mut self) -> Result<Option<Token<'a>>, Fault> {
        let token = self.tokens.next();
        self.token = token.map_or(0..0, |token| token.range());
        match token {
            Some(Token {
                kind: TokenKind::String,
                ..
            }) => Err(self.fault(FaultKind::String)),
            _ => Ok(token),
        }
    }

    fn fault(&self, kind: FaultKind) -> Fault {
        Fault {
            kind,
            token: self.token.clone(),
        }
    }

    fn operator(&mut self, precedence: u8, apply: fn(i64, i64) -> Option<i64>) -> Operator {
        self.precedence = precedence;
        Operator {
            apply,
            start: self.token.start,
        }
    }

    fn integer(&self, number: &str) -> Result<i64, Fault> {
        if !number.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(self.fault(FaultKind::NotInteger));
        }
        number.parse().map_err(|_| self.fault(FaultKind::Overflow))
    }
}

impl Grammar for Parser<'_> {
    type Operator = Operator;
    type Error = Fault;

    fn operand(&mut self) -> Result<Operand<Operator>, Fault> {
        let token = self
            .next_token()?
            .ok_or_else(|| self.fault(FaultKind::NoValue))?;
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
                return Err(self.fault(FaultKind::LateNot));
            }
            _ if token.is_word("NOT") => Operand::Prefix(
                self.operator(NOT, |_, value| Some((value == 0).into())),
                NOT,
            ),
            _ if token.is_word("DEFINED") => return Err(self.fault(FaultKind::BareDefined)),
            _ if token.kind == TokenKind::Name && !token.is_word("AND") && !token.is_word("OR") => {
                Operand::Value(0)
            }
            _ => return Err(self.fault(FaultKind::NoValue)),
        })
    }

    fn joint(&mut self) -> Result<Joint<Operator>, Fault> {
        let Some(token) = self.next_token()? else {
            return Ok(Joint::End);
        };
        let operator = match token.text {
            ")" => {
                self.has_compared = self.enclosing.pop().unwrap_or_default();
                return Ok(Joint::Close);
            }
            "*" => self.operator(PRODUCT, i64::checked_mul),
            "/" => self.operator(PRODUCT, i64::checked_div),
            "+" => self.operator(SUM, i64::checked_add),
            "-" => self.operator(SUM, i64::checked_sub),
            "=" => self.operator(COMPARISON, |a, b| Some((a == b).into())),
            "<>" => self.operator(COMPARISON, |a, b| Some((a != b).into())),
            "<" => self.operator(COMPARISON, |a, b| Some((a < b).into())),
            "<=" => self.operator(COMPARISON, |a, b| Some((a <= b).into())),
            ">" => self.operator(COMPARISON, |a, b| Some((a > b).into())),
            ">=" => self.operator(COMPARISON, |a, b| Some((a >= b).into())),
            _ if token.is_word("AND") => self.operator(AND, |a, b| Some((a != 0 && b != 0).into())),
            _ if token.is_word("OR") => self.operator(OR, |a, b| Some((a != 0 || b != 0).into())),
            _ => return Err(self.fault(FaultKind::NoOperator)),
        };
        match self.precedence {
            COMPARISON if self.has_compared => return Err(self.fault(FaultKind::SecondComparison)),
            COMPARISON => self.has_compared = true,
            AND | OR => self.has_compared = false,
            _ => {}
        }
        Ok(Joint::Infix(operator, self.precedence))
    }

    fn prefix(&mut self, operator: Operator, value: i64) -> Result<i64, Fault> {
        self.infix(operator, 0, value)
    }

    fn infix(&mut self, operator: Operator, left: i64, right: i64) -> Result<i64, Fault> {
        (operator.apply)(left, right).ok_or_else(|| {
            // Only a division fails with 0 on its right.
            let kind = if right == 0 {
                FaultKind::DivisionByZero
            } else {
                FaultKind::Overflow
            };
            Fault {
                kind,
                token: operator.start..operator.start + 1,
            }
        })
    }

    fn unbalanced(&self) -> Fault {
        self.fault(FaultKind::Unbalanced)
    }

    fn too_deep(&self) -> Fault {
        self.fault(FaultKind::TooDeep)
    }
}

impl Fault {
    /// The error, at the token if the directive itself holds it, and otherwise also in the definition that does.
    #[cold]
    pub fn explain(&self, directive: &Directive, condition: &Collected) -> Box<Diagnostic> {
        let (text, line) = (condition.as_str(), directive.span());
        let message = self.message(&text[self.token.clone()]);
        let mut error = match condition
            .source_of(self.token.clone())
            .filter(|_| !self.token.is_empty())
        {
            Some(token)
                if token.is_beside(line) && (line.start..line.end).contains(&token.start) =>
            {
                Diagnostic::new(message, token)
            }
            Some(token) => {
                Diagnostic::new(message, line).related(token, "it comes from this definition")
            }
            None => Diagnostic::new(message, line),
        };
        if text != directive.operand.as_str() {
            error = error.note(format!("replacement gives {}", shown(text.trim_ascii())));
        }
        error.into()
    }

    fn message(&self, token: &str) -> String {
        let token = clip(token, 40);
        match self.kind {
            FaultKind::Empty => "the condition is empty".into(),
            FaultKind::NoValue if token.is_empty() => {
                "the condition ends where a value is expected".into()
            }
            FaultKind::NoValue => format!("a value is expected in the condition, not {token}"),
            FaultKind::NoOperator => {
                format!("an operator is expected in the condition, not {token}")
            }
            FaultKind::String => format!("a condition cannot hold the string {token}"),
            FaultKind::NotInteger => {
                format!("a condition can hold only decimal integers, not {token}")
            }
            FaultKind::BareDefined => {
                "DEFINED must be written DEFINED (name), in the directive itself".into()
            }
            FaultKind::LateNot => {
                "NOT needs brackets around it after a sign, a comparison or arithmetic".into()
            }
            FaultKind::SecondComparison => {
                "comparisons cannot be chained; join them with AND".into()
            }
            FaultKind::Unbalanced if token.is_empty() => {
                "a bracket in the condition is not closed".into()
            }
            FaultKind::Unbalanced => "this bracket in the condition closes nothing".into(),
            FaultKind::Overflow => "the condition overflows a 64-bit integer".into(),
            FaultKind::DivisionByZero => "the condition divides by zero".into(),
            FaultKind::TooDeep => "the condition is nested too deeply".into(),
        }
    }
}
