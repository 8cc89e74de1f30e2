//! The conversions `%e`, `%f`, `%g` and `%a`, correctly rounded at any precision.

use super::super::output::{Outcome, Output};
use super::float_parser::{FRACTION_BITS, shift_right_rounding};
use super::specifier::Specifier;

/// Beyond this many decimal places, every digit of a double is zero.
const MAX_PLACES: usize = 1074;

/// A finite number without its sign, in lower case.
struct Digits {
    significand: String,
    /// The zeros that follow the significand. They are counted, since they may be very many.
    zeros: usize,
    exponent: String,
}

pub fn write(value: f64, specifier: &Specifier, out: &mut Output) -> Outcome {
    let set_case = |text: &str| {
        if specifier.conversion.is_ascii_uppercase() {
            text.to_ascii_uppercase()
        } else {
            text.to_owned()
        }
    };
    let mut prefix = specifier.sign(value.is_sign_negative()).to_owned();
    if !value.is_finite() {
        prefix += if value.is_nan() { "nan" } else { "inf" };
        let text = set_case(&prefix);
        return specifier.pad(text.len(), out, |out| out.write(text.as_bytes()));
    }

    let value = value.abs();
    let precision = specifier.precision.unwrap_or(6);
    let mut digits = match specifier.conversion.to_ascii_lowercase() {
        b'f' => fixed(value, precision),
        b'e' => scientific(value, precision).0,
        b'g' => general(value, precision.max(1), specifier.alternate),
        _ => {
            prefix += "0x";
            hexadecimal(value, specifier.precision)
        }
    };
    if specifier.alternate && !digits.significand.contains('.') {
        digits.significand.push('.');
    }

    let length = prefix.len() + digits.significand.len() + digits.zeros + digits.exponent.len();
    let leading_zeros = specifier.zero_padding(length);
    specifier.pad(length + leading_zeros, out, |out| {
        out.write(set_case(&prefix).as_bytes())?;
        out.repeat(b'0', leading_zeros)?;
        out.write(set_case(&digits.significand).as_bytes())?;
        out.repeat(b'0', digits.zeros)?;
        out.write(set_case(&digits.exponent).as_bytes())
    })
}

fn fixed(value: f64, places: usize) -> Digits {
    let computed = places.min(MAX_PLACES);
    Digits {
        significand: format!("{value:.computed$}"),
        zeros: places - computed,
        exponent: String::new(),
    }
}

/// Also returns the exponent, which rounding may have raised.
fn scientific(value: f64, places: usize) -> (Digits, isize) {
    let computed = places.min(MAX_PLACES);
    let text = format!("{value:.computed$e}");
    let (significand, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let exponent: isize = exponent.parse().unwrap_or(0);
    let digits = Digits {
        significand: significand.to_owned(),
        zeros: places - computed,
        exponent: format!("e{exponent:+03}"),
    };
    (digits, exponent)
}

fn general(value: f64, significant: usize, keep_zeros: bool) -> Digits {
    let (mut digits, exponent) = scientific(value, significant - 1);
    if exponent >= -4
        && let Some(places) = (significant - 1).checked_add_signed(-exponent)
    {
        digits = fixed(value, places);
    }
    if !keep_zeros {
        digits.trim_zeros();
    }
    digits
}

/// Without a precision, as many places are written as the exact value needs.
fn hexadecimal(value: f64, precision: Option<usize>) -> Digits {
    const EXACT_PLACES: usize = FRACTION_BITS as usize / 4;

    let bits = value.to_bits();
    let fraction = bits & ((1 << FRACTION_BITS) - 1);
    let (significand, exponent) = match (bits >> FRACTION_BITS) as i32 {
        0 if fraction == 0 => (0, 0),
        0 => (fraction, f64::MIN_EXP - 1),
        biased => (fraction | 1 << FRACTION_BITS, biased + 1 - f64::MAX_EXP),
    };
    let places = precision.unwrap_or(EXACT_PLACES);
    let computed = places.min(EXACT_PLACES);
    let dropped_bits = 4 * (EXACT_PLACES - computed) as u32;
    let (rounded, _) = shift_right_rounding(significand.into(), dropped_bits);
    let mut digits = Digits {
        significand: format!("{rounded:0width$x}", width = computed + 1),
        zeros: places - computed,
        exponent: format!("p{exponent:+}"),
    };
    if computed > 0 {
        digits.significand.insert(1, '.');
    }
    if precision.is_none() {
        digits.trim_zeros();
    }
    digits
}

impl Digits {
    /// Removes the zeros at the end of the fraction, and the point if nothing follows it.
    fn trim_zeros(&mut self) {
        if self.significand.contains('.') {
            let kept = self.significand.trim_end_matches('0').trim_end_matches('.');
            self.significand.truncate(kept.len());
            self.zeros = 0;
        }
    }
}
