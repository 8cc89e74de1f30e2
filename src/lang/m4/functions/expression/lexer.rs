//! The tokens of an `eval` expression.

use super::super::number::is_space;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Binary {
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equal,
    /// `=`, which compares like `==` but draws a warning.
    SingleEqual,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Token {
    Number(i32),
    /// `+` and `-` are also the signs.
    Binary(Binary),
    Not,
    Complement,
    Open,
    Close,
    /// One of C's operators that change a variable, such as `++` or `|=`.
    Assignment,
    Unknown,
    End,
}

pub struct Lexer<'a> {
    rest: &'a [u8],
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { rest: text }
    }

    /// Most tokens are decimal numbers or the end. Handling those inline saves a third of the time
    /// of a short `eval`.
    #[inline(always)]
    pub fn next_token(&mut self) -> Token {
        loop {
            match self.rest {
                [] => return Token::End,
                [b'1'..=b'9', ..] => return Token::Number(self.digits(10)),
                [byte, rest @ ..] if is_space(*byte) => self.rest = rest,
                &[first, ..] => return self.any_token(first),
            }
        }
    }

    fn any_token(&mut self, first: u8) -> Token {
        let binary = Token::Binary;
        let is_next = |at: usize, byte: u8| self.rest.get(at) == Some(&byte);
        let (is_doubled, has_equals) = (is_next(1, first), is_next(1, b'='));
        let (token, length) = match first {
            b'0' if self
                .rest
                .get(1)
                .is_none_or(|next| !next.is_ascii_alphanumeric()) =>
            {
                (Token::Number(0), 1)
            }
            b'0' => return self.number().map_or(Token::Unknown, Token::Number),
            b'(' => (Token::Open, 1),
            b')' => (Token::Close, 1),
            b'~' => (Token::Complement, 1),
            b'<' | b'>' if is_doubled && is_next(2, b'=') => (Token::Assignment, 3),
            b'+' | b'-' if is_doubled => (Token::Assignment, 2),
            b'+' | b'-' | b'*' | b'/' | b'%' | b'^' | b'&' | b'|' if has_equals => {
                (Token::Assignment, 2)
            }
            b'|' if is_doubled => (binary(Binary::Or), 2),
            b'&' if is_doubled => (binary(Binary::And), 2),
            b'=' if is_doubled => (binary(Binary::Equal), 2),
            b'<' if is_doubled => (binary(Binary::ShiftLeft), 2),
            b'>' if is_doubled => (binary(Binary::ShiftRight), 2),
            b'*' if is_doubled => (binary(Binary::Power), 2),
            b'!' if has_equals => (binary(Binary::NotEqual), 2),
            b'<' if has_equals => (binary(Binary::LessOrEqual), 2),
            b'>' if has_equals => (binary(Binary::GreaterOrEqual), 2),
            b'|' => (binary(Binary::BitOr), 1),
            b'^' => (binary(Binary::BitXor), 1),
            b'&' => (binary(Binary::BitAnd), 1),
            b'=' => (binary(Binary::SingleEqual), 1),
            b'<' => (binary(Binary::Less), 1),
            b'>' => (binary(Binary::Greater), 1),
            b'+' => (binary(Binary::Add), 1),
            b'-' => (binary(Binary::Subtract), 1),
            b'*' => (binary(Binary::Multiply), 1),
            b'/' => (binary(Binary::Divide), 1),
            b'%' => (binary(Binary::Remainder), 1),
            b'!' => (Token::Not, 1),
            _ => (Token::Unknown, 1),
        };
        self.rest = &self.rest[length..];
        token
    }

    /// A number ends before the first byte that is no digit of its radix, and may have none.
    #[cold]
    fn number(&mut self) -> Option<i32> {
        let radix = self.radix()?;
        if radix == 1 {
            self.take_while(|byte| byte == b'0');
            return Some(self.take_while(|byte| byte == b'1').len() as i32);
        }
        Some(self.digits(radix))
    }

    #[inline(always)]
    fn digits(&mut self, radix: u32) -> i32 {
        let mut value = 0u32;
        while let [byte, rest @ ..] = self.rest
            && let Some(digit) = char::from(*byte).to_digit(radix)
        {
            value = value.wrapping_mul(radix).wrapping_add(digit);
            self.rest = rest;
        }
        value.cast_signed()
    }

    /// Reads the prefix of a number: `0x`, `0b`, `0rRADIX:`, `0` or none.
    fn radix(&mut self) -> Option<u32> {
        let (radix, rest) = match self.rest {
            [b'0', b'x' | b'X', rest @ ..] => (16, rest),
            [b'0', b'b' | b'B', rest @ ..] => (2, rest),
            [b'0', b'r' | b'R', rest @ ..] => {
                self.rest = rest;
                let digits = self.take_while(|byte| byte.is_ascii_digit());
                let radix = str::from_utf8(digits).ok()?.parse().ok()?;
                (radix, self.rest.strip_prefix(b":")?)
            }
            [b'0', rest @ ..] => (8, rest),
            rest => (10, rest),
        };
        self.rest = rest;
        (1..=36).contains(&radix).then_some(radix)
    }

    fn take_while(&mut self, accept: impl Fn(u8) -> bool) -> &'a [u8] {
        let length = self.rest.iter().take_while(|&&byte| accept(byte)).count();
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }
}
