//! Floating-point arguments, read as C's `strtod` reads them.

use super::super::number::{Parsed, parse_integer, split_sign};

/// A number without its sign.
struct Magnitude {
    value: f64,
    /// In bytes.
    length: usize,
    is_out_of_range: bool,
}

pub fn parse_float(text: &[u8]) -> Parsed<f64> {
    let (negative, text) = split_sign(text);
    match named(text)
        .or_else(|| hexadecimal(text))
        .or_else(|| decimal(text))
    {
        Some(number) => Parsed {
            value: if negative {
                -number.value
            } else {
                number.value
            },
            is_complete: number.length == text.len(),
            is_out_of_range: number.is_out_of_range,
        },
        None => Parsed {
            value: 0.0,
            is_complete: false,
            is_out_of_range: false,
        },
    }
}

fn strip_prefix_ignoring_case<'a>(text: &'a [u8], prefix: &[u8]) -> Option<&'a [u8]> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest)
}

/// `inf`, `infinity`, `nan` or `nan(WORD)`.
fn named(text: &[u8]) -> Option<Magnitude> {
    let (value, rest) = if let Some(rest) = strip_prefix_ignoring_case(text, b"inf") {
        let longer = strip_prefix_ignoring_case(rest, b"inity");
        (f64::INFINITY, longer.unwrap_or(rest))
    } else {
        let rest = strip_prefix_ignoring_case(text, b"nan")?;
        let longer = rest.strip_prefix(b"(").and_then(|inside| {
            let is_word = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
            inside[inside.iter().take_while(is_word).count()..].strip_prefix(b")")
        });
        (f64::NAN, longer.unwrap_or(rest))
    };
    Some(Magnitude {
        value,
        length: text.len() - rest.len(),
        is_out_of_range: false,
    })
}

/// The parts of a number in positional notation.
struct Notation<'a> {
    whole: &'a [u8],
    fraction: &'a [u8],
    exponent: i64,
    length: usize,
}

impl<'a> Notation<'a> {
    fn parse(text: &'a [u8], radix: u32, exponent_letter: &[u8]) -> Option<Self> {
        let split_digits = |text: &'a [u8], radix| {
            let is_digit = |byte: &&u8| char::from(**byte).is_digit(radix);
            text.split_at(text.iter().take_while(is_digit).count())
        };
        let (whole, rest) = split_digits(text, radix);
        let (fraction, mut rest) = match rest {
            [b'.', rest @ ..] => split_digits(rest, radix),
            _ => (&[][..], rest),
        };
        if whole.is_empty() && fraction.is_empty() {
            return None;
        }
        let mut exponent = 0;
        if let Some(signed) = strip_prefix_ignoring_case(rest, exponent_letter) {
            let sign = usize::from(matches!(signed, [b'+' | b'-', ..]));
            let (digits, after) = split_digits(&signed[sign..], 10);
            if !digits.is_empty() {
                exponent = parse_integer(signed).value;
                rest = after;
            }
        }
        Some(Self {
            whole,
            fraction,
            exponent,
            length: text.len() - rest.len(),
        })
    }

    fn digits(&self) -> impl Iterator<Item = u32> {
        let bytes = self.whole.iter().chain(self.fraction);
        bytes.filter_map(|&byte| char::from(byte).to_digit(16))
    }
}

fn decimal(text: &[u8]) -> Option<Magnitude> {
    let notation = Notation::parse(text, 10, b"e")?;
    let value: f64 = str::from_utf8(&text[..notation.length])
        .ok()?
        .parse()
        .ok()?;
    Some(Magnitude {
        value,
        length: notation.length,
        is_out_of_range: !value.is_normal() && notation.digits().any(|digit| digit != 0),
    })
}

fn hexadecimal(text: &[u8]) -> Option<Magnitude> {
    let notation = Notation::parse(strip_prefix_ignoring_case(text, b"0x")?, 16, b"p")?;
    let mut significand = 0u64;
    let mut exponent = i128::from(notation.exponent) - 4 * notation.fraction.len() as i128;
    for digit in notation.digits() {
        if significand >> 60 == 0 {
            significand = significand << 4 | u64::from(digit);
        } else {
            // Far beyond the precision of a double, a digit can only break a tie.
            significand |= u64::from(digit != 0);
            exponent += 4;
        }
    }
    let (value, is_exact) = scale(significand, exponent);
    Some(Magnitude {
        value,
        length: 2 + notation.length,
        is_out_of_range: !value.is_normal() && !is_exact,
    })
}

/// The double nearest to `significand * 2^exponent`, and whether it is exact.
fn scale(significand: u64, exponent: i128) -> (f64, bool) {
    /// The exponent of the smallest positive double.
    const MIN_EXPONENT: i128 = -1074;

    let Some(top_bit) = significand.checked_ilog2() else {
        return (0.0, true);
    };
    let top_exponent = exponent + i128::from(top_bit);
    if top_exponent >= i128::from(f64::MAX_EXP) {
        return (f64::INFINITY, false);
    }
    let unit_exponent = (top_exponent - i128::from(FRACTION_BITS)).max(MIN_EXPONENT);
    let wide = u128::from(significand) << 64;
    let dropped_bits = unit_exponent - exponent + 64;
    if dropped_bits > 128 {
        return (0.0, false);
    }
    // Halving first keeps the shift below the width of the type.
    let (units, is_exact) = shift_right_rounding(wide >> 1, dropped_bits as u32 - 1);
    // The leading bit of a normal number carries into the exponent field.
    let bits = (((unit_exponent - MIN_EXPONENT) as u64) << FRACTION_BITS) + units as u64;
    let value = f64::from_bits(bits);
    (value, is_exact && value.is_finite())
}

pub const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;

/// Drops the low `bits` bits, rounding a tie to even. Also returns whether they were all zero.
pub fn shift_right_rounding(value: u128, bits: u32) -> (u128, bool) {
    let kept = value >> bits;
    let dropped = value - (kept << bits);
    let half = (1 << bits) >> 1;
    let round_up = dropped != 0 && (dropped > half || (dropped == half && kept & 1 == 1));
    (kept + u128::from(round_up), dropped == 0)
}
