//! Operators and punctuation.

use crate::lang::u::syntax::token::Tok;

/// The longest sign with which `text` begins.
#[inline]
pub fn sign(text: &[u8]) -> Option<Tok> {
    use Tok::*;
    let (first, rest) = text.split_first()?;
    let or_with_equals = |plain, with_equals| {
        if rest.starts_with(b"=") {
            with_equals
        } else {
            plain
        }
    };
    Some(match (first, rest) {
        (b'(', _) => LParen,
        (b')', _) => RParen,
        (b'[', _) => LSquare,
        (b']', _) => RSquare,
        (b'{', _) => LBrace,
        (b'}', _) => RBrace,
        (b',', _) => Comma,
        (b';', _) => Semicolon,
        (b'@', _) => At,
        (b'~', _) => Tilde,
        (b'.', [b'.', b'.', ..]) => Ellipsis,
        (b'.', _) => Dot,
        (b':', [b':', ..]) => Scope,
        (b':', _) => Colon,
        (b'?', [b'>', ..]) => RMacro,
        (b'?', _) => Question,
        (b'$', [b'<', ..]) => ToPointer,
        (b'$', [b'>', ..]) => FromPointer,
        (b'$', _) => Dollar,
        (b'<', [b'=', b'>', ..]) => Order,
        (b'<', [b'<', b'=', ..]) => ShiftLeftAssign,
        (b'<', [b'<', ..]) => ShiftLeft,
        (b'<', [b'/', ..]) => LAngle,
        (b'<', [b'?', ..]) => LMacro,
        (b'<', _) => or_with_equals(Less, LessEqual),
        (b'>', [b'>', b'=', ..]) => ShiftRightAssign,
        (b'>', [b'>', ..]) => ShiftRight,
        (b'>', _) => or_with_equals(Greater, GreaterEqual),
        (b'+', [b'+', ..]) => Increment,
        (b'+', _) => or_with_equals(Plus, PlusAssign),
        (b'-', [b'-', ..]) => Decrement,
        (b'-', [b'>', ..]) => Arrow,
        (b'-', _) => or_with_equals(Minus, MinusAssign),
        (b'/', [b'>', ..]) => RAngle,
        (b'/', _) => or_with_equals(Slash, SlashAssign),
        (b'&', [b'&', ..]) => AndAnd,
        (b'&', _) => or_with_equals(And, AndAssign),
        (b'|', [b'|', ..]) => OrOr,
        (b'|', _) => or_with_equals(Or, OrAssign),
        (b'*', _) => or_with_equals(Star, StarAssign),
        (b'%', _) => or_with_equals(Percent, PercentAssign),
        (b'^', _) => or_with_equals(Xor, XorAssign),
        (b'!', _) => or_with_equals(Not, NotEqual),
        (b'=', _) => or_with_equals(Assign, Equal),
        _ => return None,
    })
}
