//! One conversion of a `format` template, such as `%-8.3s`.

use super::super::output::{Outcome, Output};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Length {
    Char,
    Short,
    #[default]
    Int,
    Long,
}

impl Length {
    pub fn bits(self) -> u32 {
        match self {
            Self::Char => 8,
            Self::Short => 16,
            Self::Int => 32,
            Self::Long => 64,
        }
    }
}

#[derive(Debug, Default)]
pub struct Specifier {
    pub left_align: bool,
    pub alternate: bool,
    plus: bool,
    space: bool,
    zero: bool,
    /// The flag `'`, which does nothing in the C locale.
    thousands: bool,
    width: usize,
    /// Whether a precision was written. A negative one counts here, but has no effect.
    has_precision: bool,
    pub precision: Option<usize>,
    pub length: Length,
    /// The letter, or 0 if the template ended before it.
    pub conversion: u8,
}

impl Specifier {
    /// Reads what follows a `%` from `rest`. `next_value` supplies the number for a `*`.
    pub fn parse(rest: &mut &[u8], mut next_value: impl FnMut() -> i32) -> Self {
        let mut specifier = Self::default();
        loop {
            let flag = match rest.first() {
                Some(b'-') => &mut specifier.left_align,
                Some(b'#') => &mut specifier.alternate,
                Some(b'+') => &mut specifier.plus,
                Some(b' ') => &mut specifier.space,
                Some(b'0') => &mut specifier.zero,
                Some(b'\'') => &mut specifier.thousands,
                _ => break,
            };
            *flag = true;
            rest.split_off_first();
        }

        let width = read_count(rest, &mut next_value);
        specifier.left_align |= width < 0;
        specifier.width = width.unsigned_abs() as usize;
        specifier.has_precision = skip(rest, b".");
        if specifier.has_precision {
            specifier.precision = usize::try_from(read_count(rest, &mut next_value)).ok();
        }
        if skip(rest, b"l") {
            specifier.length = Length::Long;
        } else if skip(rest, b"hh") {
            specifier.length = Length::Char;
        } else if skip(rest, b"h") {
            specifier.length = Length::Short;
        }
        specifier.conversion = rest.split_off_first().copied().unwrap_or(0);
        specifier
    }

    /// Whether the letter is a conversion, and C defines every flag for it.
    pub fn is_valid(&self) -> bool {
        let is_one_of = |letters: &[u8]| letters.contains(&self.conversion);
        let is_short = matches!(self.length, Length::Char | Length::Short);
        is_one_of(b"sdciouxXeEfFgGaA")
            && (!self.thousands || is_one_of(b"diufFgG"))
            && (!(self.plus || self.space) || is_one_of(b"dieEfFgGaA"))
            && (!self.alternate || is_one_of(b"oxXeEfFgGaA"))
            && (!(self.zero || self.length == Length::Long) || !is_one_of(b"cs"))
            && (!self.has_precision || self.conversion != b'c')
            && (!is_short || is_one_of(b"diouxX"))
    }

    pub fn sign(&self, negative: bool) -> &'static str {
        match (negative, self.plus, self.space) {
            (true, ..) => "-",
            (_, true, _) => "+",
            (_, _, true) => " ",
            _ => "",
        }
    }

    /// How many zeros the flag `0` adds to a number of `length` bytes.
    pub fn zero_padding(&self, length: usize) -> usize {
        if self.zero && !self.left_align {
            self.width.saturating_sub(length)
        } else {
            0
        }
    }

    /// Fills the width with spaces around the `length` bytes that `write` writes.
    pub fn pad(
        &self,
        length: usize,
        out: &mut Output,
        write: impl FnOnce(&mut Output) -> Outcome,
    ) -> Outcome {
        let spaces = self.width.saturating_sub(length);
        if self.left_align {
            write(out)?;
            out.repeat(b' ', spaces)
        } else {
            out.repeat(b' ', spaces)?;
            write(out)
        }
    }
}

fn skip(rest: &mut &[u8], prefix: &[u8]) -> bool {
    rest.strip_prefix(prefix).map(|r| *rest = r).is_some()
}

/// Reads a width or a precision. Too many digits wrap around, as in GNU.
fn read_count(rest: &mut &[u8], next_value: impl FnOnce() -> i32) -> i32 {
    if skip(rest, b"*") {
        return next_value();
    }
    let mut count = 0i32;
    while let [digit @ b'0'..=b'9', tail @ ..] = *rest {
        count = count.wrapping_mul(10).wrapping_add(i32::from(digit - b'0'));
        *rest = tail;
    }
    count
}
