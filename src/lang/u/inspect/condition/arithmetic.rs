//! Whole numbers with Ü's operators and literals.

use crate::engine::Limits;
use crate::lang::common::expression::{self, Grammar, Joint, Operand};
use crate::lang::u::syntax::token::{Tok, Token};
use crate::source::Text;

/// The value of some tokens of `text`, if they are arithmetic and have one.
pub fn number(tokens: &[Token], text: &Text) -> Option<i64> {
    expression::evaluate(
        &mut Arithmetic {
            tokens: tokens.iter(),
            text,
        },
        Limits::default().nesting,
    )
    .ok()
}

/// The value of a literal for a whole number, whatever its suffix.
fn literal(text: &str) -> Option<i64> {
    let prefixed = [("0b", 2), ("0o", 8), ("0x", 16)]
        .into_iter()
        .find_map(|(prefix, radix)| Some((text.strip_prefix(prefix)?, radix)));
    let (text, radix) = prefixed.unwrap_or((text, 10));
    let (digits, suffix) = text.split_at(
        text.find(|digit: char| !digit.is_digit(radix))
            .unwrap_or(text.len()),
    );
    i64::from_str_radix(digits, radix)
        .ok()
        .filter(|_| !suffix.starts_with(['.', 'e', 'E']))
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
            Tok::Number => literal(self.text.span_at(token.range()).as_str())
                .map(Operand::Value)
                .ok_or(NoNumber),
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
            Some(kind) => Ok(Joint::Infix(kind, kind.precedence().ok_or(NoNumber)?)),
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
            Tok::ShiftLeft => right
                .try_into()
                .ok()
                .and_then(|places| left.checked_shl(places)),
            Tok::ShiftRight => right
                .try_into()
                .ok()
                .and_then(|places| left.checked_shr(places)),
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
