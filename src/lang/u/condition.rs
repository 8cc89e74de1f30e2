//! The debugger's conditions. Ü's macros have none of their own, so these are kept simple: whole numbers
//! with Ü's operators, and `==` and `!=` between any two runs of tokens.

use std::ops::Range;

use super::lexer::{Lexer, unescape};
use super::token::{Tok, Token};
use crate::engine::expression::{self, Grammar, Joint, Operand};
use crate::engine::{Diagnostic, Limits};
use crate::source::{Text, clip};

const EQUALITIES: &[Tok] = &[Tok::Equal, Tok::NotEqual];
const ORDERINGS: &[Tok] = &[Tok::Less, Tok::LessEqual, Tok::Greater, Tok::GreaterEqual];
/// The operators by rising precedence.
const PRECEDENCE: [&[Tok]; 10] = [
    &[Tok::OrOr],
    &[Tok::AndAnd],
    &[Tok::Or],
    &[Tok::Xor],
    &[Tok::And],
    EQUALITIES,
    ORDERINGS,
    &[Tok::ShiftLeft, Tok::ShiftRight],
    &[Tok::Plus, Tok::Minus],
    &[Tok::Star, Tok::Slash, Tok::Percent],
];

/// The value of a text that is arithmetic or a comparison.
pub fn value(text: &Text) -> Option<i64> {
    let tokens = tokens_of(text);
    number(&tokens, text).or_else(|| {
        let is_comparison = split(&tokens, EQUALITIES).len() > 1;
        truth(text).ok().filter(|_| is_comparison).map(i64::from)
    })
}

/// Tests in parentheses are decided as they close, and stand as `true` or `false` from then on.
pub fn truth(text: &Text) -> Result<bool, Box<Diagnostic>> {
    let all = tokens_of(text);
    let (mut tokens, mut open) = (Vec::<Token>::new(), Vec::new());
    for (at, token) in all.iter().enumerate() {
        let is_joint = |token: Option<&Token>, others: &[Tok]| {
            token.is_none_or(|token| matches!(token.kind, Tok::AndAnd | Tok::OrOr) || others.contains(&token.kind))
        };
        if token.kind == Tok::LParen {
            open.push(is_joint(tokens.last(), &[Tok::LParen, Tok::Not]).then_some(tokens.len()));
        } else if token.kind == Tok::RParen
            && let Some(Some(start)) = open.pop()
            && is_joint(all.get(at + 1), &[Tok::RParen])
            && split(&tokens[start + 1..], &[Tok::Equal, Tok::NotEqual, Tok::AndAnd, Tok::OrOr]).len() > 1
        {
            let verdict = if any_holds(&tokens[start + 1..], text)? { Tok::True } else { Tok::False };
            tokens.truncate(start);
            tokens.push(token.recast(verdict, 0));
            continue;
        }
        tokens.push(*token);
    }
    any_holds(&tokens, text)
}

/// Comparisons joined by `&&` and `||`.
fn any_holds(tokens: &[Token], text: &Text) -> Result<bool, Box<Diagnostic>> {
    let mut is_any = false;
    for alternative in split(tokens, &[Tok::OrOr]) {
        let alternative = &tokens[alternative];
        let mut are_all = true;
        for test in split(alternative, &[Tok::AndAnd]) {
            are_all &= holds(&alternative[test], text)?;
        }
        is_any |= are_all;
    }
    Ok(is_any)
}

/// One comparison. Anything else holds unless it is empty, so that an `opt` can be asked for.
fn holds(tokens: &[Token], text: &Text) -> Result<bool, Box<Diagnostic>> {
    if let Some(number) = number(tokens, text) {
        return Ok(number != 0);
    }
    if let [left, right] = &split(tokens, EQUALITIES)[..] {
        let is_equal = words(&tokens[left.clone()], text) == words(&tokens[right.clone()], text);
        return Ok(is_equal == (tokens[left.end].kind == Tok::Equal));
    }
    match (tokens, split(tokens, ORDERINGS).len()) {
        ([first, .., last], 2..) => {
            let at = text.span_at(first.range().start..last.range().end);
            Err(Diagnostic::new(format!("only whole numbers can be ordered: {}", clip(at.as_str(), 60)), at).into())
        }
        ([first, rest @ ..], _) if first.kind == Tok::Not => Ok(rest.is_empty()),
        _ => Ok(!tokens.is_empty()),
    }
}

/// A side of a comparison as it is compared: without its blanks, a pair round it, or the quotes of a string.
fn words(tokens: &[Token], text: &Text) -> String {
    let spelling = |token: &Token| text.span_at(token.range()).as_str();
    let tokens = match tokens {
        [open, inside @ .., close] if (open.kind, close.kind) == (Tok::LParen, Tok::RParen) && is_balanced(inside) => {
            inside
        }
        _ => tokens,
    };
    match tokens {
        [only] if only.kind == Tok::Str => unescape(spelling(only)).split_whitespace().collect(),
        _ => tokens.iter().flat_map(|token| spelling(token).split_whitespace()).collect(),
    }
}

fn is_balanced(tokens: &[Token]) -> bool {
    tokens.iter().try_fold(0_usize, |open, token| open.checked_add_signed(token.kind.nesting())) == Some(0)
}

/// The parts between the separators that stand outside all brackets.
fn split(tokens: &[Token], separators: &[Tok]) -> Vec<Range<usize>> {
    let (mut parts, mut start, mut open) = (Vec::new(), 0, 0);
    for (at, token) in tokens.iter().enumerate() {
        open += token.kind.nesting();
        if open == 0 && separators.contains(&token.kind) {
            parts.push(std::mem::replace(&mut start, at + 1)..at);
        }
    }
    parts.push(start..tokens.len());
    parts
}

fn tokens_of(text: &Text) -> Vec<Token> {
    Lexer::new(text, 0).tokens().collect()
}

fn number(tokens: &[Token], text: &Text) -> Option<i64> {
    expression::evaluate(&mut Arithmetic { tokens: tokens.iter(), text }, Limits::default().nesting).ok()
}

/// The value of a literal for a whole number, whatever its suffix.
fn literal(text: &str) -> Option<i64> {
    let prefixed = [("0b", 2), ("0o", 8), ("0x", 16)]
        .into_iter()
        .find_map(|(prefix, radix)| Some((text.strip_prefix(prefix)?, radix)));
    let (text, radix) = prefixed.unwrap_or((text, 10));
    let (digits, suffix) = text.split_at(text.find(|digit: char| !digit.is_digit(radix)).unwrap_or(text.len()));
    i64::from_str_radix(digits, radix).ok().filter(|_| !suffix.starts_with(['.', 'e', 'E']))
}

struct Arithmetic<'a> {
    tokens: std::slice::Iter<'a, Token>,
    text: &'a Text,
}

/// The text is not arithmetic, or has no value.
struct NoNumber;

impl Grammar for Arithmetic<'_> {
    type Operator = Tok;
    type Error = NoNumber;

    fn operand(&mut self) -> Result<Operand<Tok>, NoNumber> {
        let token = self.tokens.next().ok_or(NoNumber)?;
        match token.kind {
            Tok::Number => literal(self.text.span_at(token.range()).as_str()).map(Operand::Value).ok_or(NoNumber),
            Tok::True | Tok::False => Ok(Operand::Value((token.kind == Tok::True).into())),
            Tok::LParen => Ok(Operand::Open),
            kind if kind.is_prefix() => Ok(Operand::Prefix(kind, u8::MAX)),
            _ => Err(NoNumber),
        }
    }

    fn joint(&mut self) -> Result<Joint<Tok>, NoNumber> {
        match self.tokens.next().map(|token| token.kind) {
            None => Ok(Joint::End),
            Some(Tok::RParen) => Ok(Joint::Close),
            Some(kind) => {
                let level = PRECEDENCE.iter().zip(1..).find(|(operators, _)| operators.contains(&kind));
                level.map(|(_, precedence)| Joint::Infix(kind, precedence)).ok_or(NoNumber)
            }
        }
    }

    fn prefix(&mut self, operator: Tok, value: i64) -> Result<i64, NoNumber> {
        match operator {
            Tok::Minus => value.checked_neg().ok_or(NoNumber),
            Tok::Not => Ok((value == 0).into()),
            _ => Ok(!value),
        }
    }

    fn infix(&mut self, operator: Tok, left: i64, right: i64) -> Result<i64, NoNumber> {
        let value = match operator {
            Tok::Plus => left.checked_add(right),
            Tok::Minus => left.checked_sub(right),
            Tok::Star => left.checked_mul(right),
            Tok::Slash => left.checked_div(right),
            Tok::Percent => left.checked_rem(right),
            Tok::ShiftLeft => right.try_into().ok().and_then(|places| left.checked_shl(places)),
            Tok::ShiftRight => right.try_into().ok().and_then(|places| left.checked_shr(places)),
            Tok::And => Some(left & right),
            Tok::Or => Some(left | right),
            Tok::Xor => Some(left ^ right),
            Tok::AndAnd => Some((left != 0 && right != 0).into()),
            Tok::OrOr => Some((left != 0 || right != 0).into()),
            Tok::Equal => Some((left == right).into()),
            Tok::NotEqual => Some((left != right).into()),
            Tok::Less => Some((left < right).into()),
            Tok::LessEqual => Some((left <= right).into()),
            Tok::Greater => Some((left > right).into()),
            Tok::GreaterEqual => Some((left >= right).into()),
            _ => None,
        };
        value.ok_or(NoNumber)
    }

    fn unbalanced(&self) -> NoNumber {
        NoNumber
    }

    fn too_deep(&self) -> NoNumber {
        NoNumber
    }
}
