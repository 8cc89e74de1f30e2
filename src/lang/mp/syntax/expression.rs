//! Expressions. Both dialects compute in 32 bits; they differ in their operators and constants.

use super::dialect::Dialect;
use super::word::{Word, caseless_key, is_blank, is_symbol};
use crate::engine::Limits;
use crate::lang::common::expression::{self, Grammar, Joint, Operand};

/// The largest magnitude that the result of an expression may have.
const MAX_MAGNITUDE: u32 = 0xFFFF;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Error {
    Illegal,
    DivisionByZero,
    TooDeep,
}

pub fn evaluate(text: &str, dialect: Dialect, nesting_limit: usize) -> Result<i32, Error> {
    match Tokens::new(text, dialect, |_, _| ()).fold_left() {
        Some(value) if nesting_limit > 0 => Ok(value),
        _ => evaluate_observing(text, dialect, nesting_limit, |_, _| ()),
    }
}

/// The value of a text that may not be an expression, for views and warnings.
pub fn value_of(text: &str, dialect: Dialect) -> Option<i32> {
    evaluate(text, dialect, Limits::default().nesting).ok()
}

/// As [`evaluate`], and passes the operands of each relational operator to `on_relation`.
#[inline(never)]
pub fn evaluate_observing(
    text: &str,
    dialect: Dialect,
    nesting_limit: usize,
    on_relation: impl FnMut(i32, i32),
) -> Result<i32, Error> {
    let mut tokens = Tokens::new(text, dialect, on_relation);
    expression::evaluate(&mut tokens, nesting_limit).map(|value| value as i32)
}

/// The truncated value of a result that is too large; `None` if it fits.
#[inline]
pub fn overflowed(value: i32) -> Option<i32> {
    let magnitude = value.unsigned_abs();
    (magnitude > MAX_MAGNITUDE).then(|| value.signum() * (magnitude & MAX_MAGNITUDE) as i32)
}

#[derive(Clone, Copy)]
enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    Unequal,
    And,
    Or,
    Xor,
    High,
    Low,
    /// MP's `~`.
    Invert,
    /// MPL's NOT.
    Complement,
}

use Operator::*;

/// Precedences that the two dialects share.
const UNARY: u8 = 9;
const PRODUCT: u8 = 8;
const SUM: u8 = 7;

type WordOperator = (u64, Operator, u8);

/// MP has only the first two.
const PREFIX_WORDS: [WordOperator; 3] = [
    (caseless_key("HIGH"), High, UNARY),
    (caseless_key("LOW"), Low, UNARY),
    (caseless_key("NOT"), Complement, 3),
];

const MPL_INFIX_WORDS: [WordOperator; 12] = [
    (caseless_key("MOD"), Remainder, PRODUCT),
    (caseless_key("SHL"), ShiftLeft, PRODUCT),
    (caseless_key("SHR"), ShiftRight, PRODUCT),
    (caseless_key("EQ"), Equal, 4),
    (caseless_key("NE"), Unequal, 4),
    (caseless_key("LT"), Less, 4),
    (caseless_key("LE"), LessOrEqual, 4),
    (caseless_key("GT"), Greater, 4),
    (caseless_key("GE"), GreaterOrEqual, 4),
    (caseless_key("AND"), And, 2),
    (caseless_key("OR"), Or, 1),
    (caseless_key("XOR"), Xor, 1),
];

/// The value of each byte as a hexadecimal digit; 16 if it is none.
static DIGITS: [u8; 256] = {
    let mut digits = [16; 256];
    let mut digit = 0;
    while digit < 16 {
        digits[b"0123456789ABCDEF"[digit as usize] as usize] = digit;
        digit += 1;
    }
    digits
};

struct Tokens<'a, F> {
    text: &'a str,
    rest: &'a [u8],
    dialect: Dialect,
    on_relation: F,
}

impl<'a, F: FnMut(i32, i32)> Tokens<'a, F> {
    fn new(text: &'a str, dialect: Dialect, on_relation: F) -> Self {
        Self {
            text,
            rest: text.as_bytes(),
            dialect,
            on_relation,
        }
    }

    /// The value of constants whose operators apply from left to right, as in `5H/2*2==5H`; `None`
    /// for any other text. Most expressions are like that, and this needs no operator stack, which
    /// gains over 10% on a counting loop.
    #[inline]
    fn fold_left(mut self) -> Option<i32> {
        let (mut value, mut operator, mut ceiling) = (0, Add, u8::MAX);
        loop {
            self.skip_blanks();
            self.rest.first().filter(|first| first.is_ascii_digit())?;
            let constant = self.constant().ok()?;
            value = self.infix(operator, value, constant.into()).ok()?;
            match self.joint().ok()? {
                Joint::End => return Some(value as i32),
                Joint::Infix(next, precedence) if precedence <= ceiling => {
                    (operator, ceiling) = (next, precedence);
                }
                Joint::Infix(..) | Joint::Close => return None,
            }
        }
    }

    #[inline]
    fn skip_blanks(&mut self) {
        while let [first, rest @ ..] = self.rest
            && *first <= b' '
            && is_blank(*first)
        {
            self.rest = rest;
        }
    }

    #[inline]
    fn word(&mut self, operators: &[WordOperator]) -> Result<(Operator, u8), Error> {
        let (&(_, operator, precedence), end) =
            word_operator(self.text, self.text.len() - self.rest.len(), operators)
                .ok_or(Error::Illegal)?;
        self.rest = &self.text.as_bytes()[end..];
        Ok((operator, precedence))
    }

    /// The radix is known only at the end, so decimal and hexadecimal are accumulated together.
    #[inline(always)]
    fn constant(&mut self) -> Result<u32, Error> {
        let (mut rest, mut decimal, mut hexadecimal, mut highest) = (self.rest, 0u32, 0u32, 0);
        while let [byte, after @ ..] = rest
            && let digit @ 0..16 = u32::from(DIGITS[usize::from(*byte)])
        {
            (decimal, hexadecimal) = (
                decimal.wrapping_mul(10).wrapping_add(digit),
                hexadecimal << 4 | digit,
            );
            (rest, highest) = (after, digit.max(highest));
        }
        let is_end = |rest: &[u8]| {
            rest.first()
                .is_none_or(|&next| !is_symbol(next) && next != b'$')
        };
        let value;
        (value, self.rest) = match rest {
            [b'H', after @ ..] if is_end(after) => (hexadecimal, after),
            _ if highest < 10 && is_end(rest) => (decimal, rest),
            _ => any_constant(self.rest, self.dialect)?,
        };
        Ok(value)
    }
}

/// The operator whose name is at `at`, and its end.
#[inline(never)]
fn word_operator<'a>(
    text: &str,
    at: usize,
    operators: &'a [WordOperator],
) -> Option<(&'a WordOperator, usize)> {
    let (word, end) = Word::read(text, at)?;
    Some((
        operators
            .iter()
            .find(|(key, ..)| *key == word.caseless_key())?,
        end,
    ))
}

/// The value of the constant that a text begins with, and the rest of the text.
#[inline(never)]
fn any_constant(text: &[u8], dialect: Dialect) -> Result<(u32, &[u8]), Error> {
    let length = text
        .iter()
        .take_while(|&&byte| is_symbol(byte) || (dialect.is_mpl() && byte == b'$'))
        .count();
    let (digits, radix) = match &text[..length] {
        [b'0', b'x' | b'X', digits @ ..] if dialect.is_mpl() && !digits.is_empty() => (digits, 16),
        [digits @ .., b'H' | b'h'] => (digits, 16),
        [digits @ .., b'D' | b'd'] => (digits, 10),
        [digits @ .., b'O' | b'o' | b'Q' | b'q'] => (digits, 8),
        [digits @ .., b'B' | b'b'] => (digits, 2),
        digits => (digits, 10),
    };
    let value = digits
        .iter()
        .filter(|&&byte| byte != b'$')
        .try_fold(0u32, |value, &byte| {
            Some(
                value
                    .wrapping_mul(radix)
                    .wrapping_add(char::from(byte).to_digit(radix)?),
            )
        });
    Ok((value.ok_or(Error::Illegal)?, &text[length..]))
}

/// The value of one or two characters in quotes, where a doubled quote stands for one.
#[inline(never)]
fn characters(text: &[u8]) -> Result<(u32, &[u8]), Error> {
    let (mut rest, mut value) = (&text[1..], 0);
    for count in 0..=2 {
        let (byte, after) = match rest {
            [b'\'', b'\'', after @ ..] => (b'\'', after),
            [b'\'', after @ ..] if count > 0 => return Ok((value, after)),
            [byte, after @ ..] if byte.is_ascii() && *byte != b'\'' => (*byte, after),
            _ => break,
        };
        (rest, value) = (after, value << 8 | u32::from(byte));
    }
    Err(Error::Illegal)
}

impl<F: FnMut(i32, i32)> Grammar for Tokens<'_, F> {
    type Operator = Operator;
    type Error = Error;

    #[inline]
    fn operand(&mut self) -> Result<Operand<Operator>, Error> {
        self.skip_blanks();
        let is_mpl = self.dialect.is_mpl();
        let sign = if is_mpl { SUM } else { UNARY };
        let operand = match self.rest.first() {
            Some(b'0'..=b'9') => return Ok(Operand::Value(self.constant()?.into())),
            Some(b'\'') if is_mpl => {
                let (value, rest) = characters(self.rest)?;
                self.rest = rest;
                return Ok(Operand::Value(value.into()));
            }
            Some(b'(') => Operand::Open,
            Some(b'+') => Operand::Prefix(Add, sign),
            Some(b'-') => Operand::Prefix(Subtract, sign),
            Some(b'!') if !is_mpl => Operand::Prefix(Equal, UNARY),
            Some(b'~') if !is_mpl => Operand::Prefix(Invert, UNARY),
            _ => {
                let (operator, precedence) = self.word(if is_mpl {
                    &PREFIX_WORDS
                } else {
                    &PREFIX_WORDS[..2]
                })?;
                return Ok(Operand::Prefix(operator, precedence));
            }
        };
        self.rest = &self.rest[1..];
        Ok(operand)
    }

    #[inline(always)]
    fn joint(&mut self) -> Result<Joint<Operator>, Error> {
        self.skip_blanks();
        let (joint, length) = match self.rest {
            [] => (Joint::End, 0),
            [b')', ..] => (Joint::Close, 1),
            [b'*', ..] => (Joint::Infix(Multiply, PRODUCT), 1),
            [b'/', ..] => (Joint::Infix(Divide, PRODUCT), 1),
            [b'+', ..] => (Joint::Infix(Add, SUM), 1),
            [b'-', ..] => (Joint::Infix(Subtract, SUM), 1),
            _ if self.dialect.is_mpl() => {
                let (operator, precedence) = self.word(&MPL_INFIX_WORDS)?;
                (Joint::Infix(operator, precedence), 0)
            }
            [b'%', ..] => (Joint::Infix(Remainder, PRODUCT), 1),
            [b'<', b'<', ..] => (Joint::Infix(ShiftLeft, 6), 2),
            [b'>', b'>', ..] => (Joint::Infix(ShiftRight, 6), 2),
            [b'<', b'=', ..] => (Joint::Infix(LessOrEqual, 5), 2),
            [b'>', b'=', ..] => (Joint::Infix(GreaterOrEqual, 5), 2),
            [b'<', ..] => (Joint::Infix(Less, 5), 1),
            [b'>', ..] => (Joint::Infix(Greater, 5), 1),
            [b'=', b'=', ..] => (Joint::Infix(Equal, 4), 2),
            [b'!', b'=', ..] => (Joint::Infix(Unequal, 4), 2),
            [b'&', ..] => (Joint::Infix(And, 3), 1),
            [b'^', ..] => (Joint::Infix(Xor, 2), 1),
            [b'|', ..] => (Joint::Infix(Or, 1), 1),
            _ => return Err(Error::Illegal),
        };
        self.rest = &self.rest[length..];
        Ok(joint)
    }

    /// A prefix operator is an infix one with zero on its left.
    #[inline]
    fn prefix(&mut self, operator: Operator, value: i64) -> Result<i64, Error> {
        self.infix(operator, 0, value)
    }

    #[inline]
    fn infix(&mut self, operator: Operator, left: i64, right: i64) -> Result<i64, Error> {
        let (left, right) = (left as i32, right as i32);
        if matches!(
            operator,
            Less | LessOrEqual | Greater | GreaterOrEqual | Equal | Unequal
        ) {
            (self.on_relation)(left, right);
        }
        let value = match operator {
            Divide | Remainder if right == 0 => return Err(Error::DivisionByZero),
            Add => left.wrapping_add(right),
            Subtract => left.wrapping_sub(right),
            Multiply => left.wrapping_mul(right),
            Divide => left.wrapping_div(right),
            Remainder => left.wrapping_rem(right),
            ShiftLeft => left.unbounded_shl(right.cast_unsigned()),
            ShiftRight => left
                .cast_unsigned()
                .unbounded_shr(right.cast_unsigned())
                .cast_signed(),
            Less => -i32::from(left < right),
            LessOrEqual => -i32::from(left <= right),
            Greater => -i32::from(left > right),
            GreaterOrEqual => -i32::from(left >= right),
            Equal => -i32::from(left == right),
            Unequal => -i32::from(left != right),
            And => left & right,
            Or => left | right,
            Xor => left ^ right,
            High => right >> 8 & 0xFF,
            Low => right & 0xFF,
            Invert => !right & 0xFFFF,
            Complement if right == 0xFFFF => 0,
            Complement => !right,
        };
        Ok(value.into())
    }

    fn unbalanced(&self) -> Error {
        Error::Illegal
    }

    fn too_deep(&self) -> Error {
        Error::TooDeep
    }
}
