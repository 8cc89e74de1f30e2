//! Decimal arguments, read as C's `strtol` reads them.

use super::output::Message;

/// C's `isspace`, which unlike [`u8::is_ascii_whitespace`] includes the vertical tab.
pub(super) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// Skips white space and a sign. Returns whether the sign was `-`, and the rest.
pub(super) fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    let spaces = text.iter().take_while(|&&byte| is_space(byte)).count();
    match &text[spaces..] {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        rest => (false, rest),
    }
}

/// The number with which a text begins.
pub(super) struct Parsed<T> {
    pub value: T,
    /// Whether the text holds a number and nothing after it.
    pub is_complete: bool,
    pub is_out_of_range: bool,
}

/// A value that is out of range becomes the nearest one.
pub(super) fn parse_integer(text: &[u8]) -> Parsed<i64> {
    let (negative, digits) = split_sign(text);
    let count = digits.iter().take_while(|b| b.is_ascii_digit()).count();
    let magnitude = digits[..count].iter().fold(0u64, |value, digit| {
        value
            .saturating_mul(10)
            .saturating_add(u64::from(digit - b'0'))
    });
    let (exact, nearest) = if negative {
        (0i64.checked_sub_unsigned(magnitude), i64::MIN)
    } else {
        (i64::try_from(magnitude).ok(), i64::MAX)
    };
    Parsed {
        value: exact.unwrap_or(nearest),
        is_complete: count > 0 && count == digits.len(),
        is_out_of_range: exact.is_none(),
    }
}

/// The value of a numeric argument of the built-in `name`, or `None` if it is no number.
pub fn numeric_argument(name: &[u8], text: &[u8], messages: &mut Vec<Message>) -> Option<i32> {
    // The usual case: only digits, and too few to overflow.
    if (1..10).contains(&text.len()) && text.iter().all(u8::is_ascii_digit) {
        return Some(
            text.iter()
                .fold(0, |n, digit| n * 10 + i32::from(digit - b'0')),
        );
    }
    let mut warn = |problem: &[u8]| {
        messages.push(Message::warning(&[problem, b" builtin `", name, b"'"]));
    };
    let Some(&first) = text.first() else {
        warn(b"empty string treated as 0 in");
        return Some(0);
    };
    let number = parse_integer(text);
    if !number.is_complete {
        warn(b"non-numeric argument to");
        return None;
    }
    if is_space(first) {
        warn(b"leading whitespace ignored in");
    } else if number.is_out_of_range {
        warn(b"numeric overflow detected in");
    }
    // GNU keeps the low 32 bits without a message.
    Some(number.value as i32)
}
