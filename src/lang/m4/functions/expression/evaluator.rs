//! Evaluates an expression in one pass, with an explicit stack of pending operators.
//!
//! Of several errors, the one that GNU reports is the first met when reading from the left with
//! one token of lookahead, so the order of the checks here matters.

use smallvec::SmallVec;

use super::lexer::{Binary, Lexer, Token};

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("divide by zero in eval")]
    DivideByZero,
    #[error("modulo by zero in eval")]
    ModuloByZero,
    #[error("negative exponent in eval")]
    NegativeExponent,
    #[error("bad expression in eval")]
    Syntax,
    #[error("bad expression in eval (missing right parenthesis)")]
    MissingParenthesis,
    #[error("bad expression in eval (bad input)")]
    UnknownToken,
    #[error("bad expression in eval (excess input)")]
    ExcessInput,
    #[error("invalid operator in eval")]
    InvalidOperator,
}

/// What waits for the operand that is being read.
#[derive(Clone, Copy)]
enum Pending {
    Parenthesis,
    Negate,
    Not,
    Complement,
    /// With its left operand.
    Binary(Binary, i32),
}

struct Evaluator<'a, F> {
    lexer: Lexer<'a>,
    stack: SmallVec<[Pending; 16]>,
    on_comparison: F,
}

/// `on_comparison` is given each comparison that is made, with its operands.
pub fn evaluate(text: &[u8], on_comparison: impl FnMut(Binary, i32, i32)) -> Result<i32, Error> {
    let mut evaluator = Evaluator {
        lexer: Lexer::new(text),
        stack: SmallVec::new(),
        on_comparison,
    };
    let first = evaluator.lexer.next_token();
    let mut value = evaluator.operand(first)?;
    loop {
        let token = evaluator.next_token()?;
        let following = match token {
            Token::Binary(operator) => Some(operator),
            _ => None,
        };
        let (reduced, following) = evaluator.reduce(value, following)?;
        value = reduced;
        if let Some(operator) = following {
            evaluator.stack.push(Pending::Binary(operator, value));
            let token = evaluator.next_token()?;
            value = evaluator.operand(token)?;
            continue;
        }
        // Only a parenthesis can be left on top of the stack.
        match (evaluator.stack.pop(), token) {
            (Some(_), Token::Close) => {}
            (Some(_), _) => return Err(Error::MissingParenthesis),
            (None, Token::End) => return Ok(value),
            (None, Token::Assignment) => return Err(Error::InvalidOperator),
            (None, _) => return Err(Error::ExcessInput),
        }
    }
}

impl<F: FnMut(Binary, i32, i32)> Evaluator<'_, F> {
    #[inline(always)]
    fn next_token(&mut self) -> Result<Token, Error> {
        match self.lexer.next_token() {
            Token::Unknown => Err(Error::UnknownToken),
            token => Ok(token),
        }
    }

    /// Pushes the prefix operators and parentheses from `token` on, and returns the next number.
    #[inline(always)]
    fn operand(&mut self, mut token: Token) -> Result<i32, Error> {
        loop {
            match token {
                Token::Number(value) => return Ok(value),
                Token::Binary(Binary::Add) => {}
                Token::Binary(Binary::Subtract) => self.stack.push(Pending::Negate),
                Token::Not => self.stack.push(Pending::Not),
                Token::Complement => self.stack.push(Pending::Complement),
                Token::Open => self.stack.push(Pending::Parenthesis),
                Token::Assignment => return Err(Error::InvalidOperator),
                _ => return Err(Error::Syntax),
            }
            token = self.next_token()?;
        }
    }

    /// Applies the pending operators that bind tighter than `following`. Returns the value, and
    /// `following` if it may continue the expression.
    fn reduce(
        &mut self,
        mut value: i32,
        mut following: Option<Binary>,
    ) -> Result<(i32, Option<Binary>), Error> {
        while let Some(&pending) = self.stack.last() {
            let result = match pending {
                Pending::Parenthesis => break,
                Pending::Binary(operator, _)
                    if following.is_some_and(|next| next.binds_before(operator)) =>
                {
                    break;
                }
                Pending::Negate => Ok(value.wrapping_neg()),
                Pending::Not => Ok(i32::from(value == 0)),
                Pending::Complement => Ok(!value),
                Pending::Binary(operator, left) => {
                    if operator.is_comparison() {
                        (self.on_comparison)(operator, left, value);
                    }
                    operator.apply(left, value)
                }
            };
            self.stack.pop();
            value = match result {
                Ok(value) => value,
                Err(error) => {
                    // GNU abandons the operand at the error, so the rest of it is excess input.
                    let (operator, value) = self.unwind_to_short_circuit().ok_or(error)?;
                    following = following.filter(|next| !next.binds_before(operator));
                    value
                }
            };
        }
        Ok((value, following))
    }

    /// Pops through the innermost `||` or `&&` whose left operand decides its value, and which
    /// therefore forgives an arithmetic error on its right. Returns it and its value.
    fn unwind_to_short_circuit(&mut self) -> Option<(Binary, i32)> {
        loop {
            match self.stack.pop()? {
                Pending::Binary(Binary::Or, left) if left != 0 => return Some((Binary::Or, 1)),
                Pending::Binary(Binary::And, 0) => return Some((Binary::And, 0)),
                _ => {}
            }
        }
    }
}

impl Binary {
    fn precedence(self) -> u8 {
        match self {
            Self::Or => 1,
            Self::And => 2,
            Self::BitOr => 3,
            Self::BitXor => 4,
            Self::BitAnd => 5,
            Self::Equal | Self::SingleEqual | Self::NotEqual => 6,
            Self::Less | Self::LessOrEqual | Self::Greater | Self::GreaterOrEqual => 7,
            Self::ShiftLeft | Self::ShiftRight => 8,
            Self::Add | Self::Subtract => 9,
            Self::Multiply | Self::Divide | Self::Remainder => 10,
            Self::Power => 11,
        }
    }

    /// Whether this operator takes the operand between it and `previous`.
    fn binds_before(self, previous: Self) -> bool {
        self == Self::Power || self.precedence() > previous.precedence()
    }

    fn is_comparison(self) -> bool {
        (Self::Equal.precedence()..=Self::Less.precedence()).contains(&self.precedence())
    }

    fn apply(self, left: i32, right: i32) -> Result<i32, Error> {
        Ok(match self {
            Self::Or => i32::from(left != 0 || right != 0),
            Self::And => i32::from(left != 0 && right != 0),
            Self::BitOr => left | right,
            Self::BitXor => left ^ right,
            Self::BitAnd => left & right,
            Self::Equal | Self::SingleEqual => i32::from(left == right),
            Self::NotEqual => i32::from(left != right),
            Self::Less => i32::from(left < right),
            Self::LessOrEqual => i32::from(left <= right),
            Self::Greater => i32::from(left > right),
            Self::GreaterOrEqual => i32::from(left >= right),
            Self::ShiftLeft => left.wrapping_shl(right.cast_unsigned()),
            Self::ShiftRight => left.wrapping_shr(right.cast_unsigned()),
            Self::Add => left.wrapping_add(right),
            Self::Subtract => left.wrapping_sub(right),
            Self::Multiply => left.wrapping_mul(right),
            Self::Divide if right == 0 => return Err(Error::DivideByZero),
            Self::Divide => left.wrapping_div(right),
            Self::Remainder if right == 0 => return Err(Error::ModuloByZero),
            Self::Remainder => left.wrapping_rem(right),
            Self::Power if right < 0 => return Err(Error::NegativeExponent),
            Self::Power if left == 0 && right == 0 => return Err(Error::DivideByZero),
            Self::Power => left.wrapping_pow(right.cast_unsigned()),
        })
    }
}
