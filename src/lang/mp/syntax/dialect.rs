//! The two dialects, and how each formats numbers and compares names.

use arrayvec::ArrayString;

use super::word::{Name, Word};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Mp,
    Mpl,
}

/// A number as it is printed.
pub type Numeral = ArrayString<24>;

impl Dialect {
    #[inline]
    pub fn is_mpl(self) -> bool {
        self == Self::Mpl
    }

    pub fn metacharacter(self) -> char {
        if self.is_mpl() { '%' } else { '@' }
    }

    #[inline]
    pub fn is_true(self, value: i32) -> bool {
        if self.is_mpl() {
            value & 1 != 0
        } else {
            value != 0
        }
    }

    /// What a comparison of strings yields.
    pub fn truth(self, is_true: bool) -> &'static str {
        match (self, is_true) {
            (Self::Mp, true) => "-1",
            (Self::Mp, false) => "00",
            (Self::Mpl, true) => "-01H",
            (Self::Mpl, false) => "00H",
        }
    }

    /// What EVAL, LEN and SET yield.
    #[inline]
    pub fn numeral(self, value: i64) -> Numeral {
        let mut numeral = Numeral::new();
        if value < 0 {
            numeral.push('-');
        }
        let magnitude = value.unsigned_abs();
        push_hexadecimal(
            &mut numeral,
            magnitude,
            if self.is_mpl() {
                byte_or_word(magnitude)
            } else {
                1
            },
            true,
        );
        numeral.push('H');
        numeral
    }

    /// The initial value of a local name.
    pub fn label(self, name: Word<'_>, counter: u16) -> ArrayString<40> {
        let mut label = ArrayString::new();
        label.push_str(&self.canonical(name));
        push_hexadecimal(
            &mut label,
            counter.into(),
            byte_or_word(counter.into()),
            self.is_mpl(),
        );
        label
    }

    /// Equal for two spellings of one name.
    #[inline]
    pub fn key(self, word: Word<'_>) -> u64 {
        if self.is_mpl() {
            word.caseless_key()
        } else {
            word.exact_key()
        }
    }

    /// The spelling under which a name is stored.
    pub fn canonical(self, word: Word<'_>) -> Name {
        let mut name = word.to_name();
        if self.is_mpl() {
            name.make_ascii_uppercase();
        }
        name
    }
}

fn byte_or_word(magnitude: u64) -> u32 {
    if magnitude > 0xFF { 4 } else { 2 }
}

/// With `starts_with_digit`, a first digit that is a letter gets a zero before it.
#[inline]
fn push_hexadecimal<const N: usize>(
    text: &mut ArrayString<N>,
    value: u64,
    min_digits: u32,
    starts_with_digit: bool,
) {
    let digits = (u64::BITS - value.leading_zeros())
        .div_ceil(4)
        .max(min_digits);
    let digit = |place: u32| b"0123456789ABCDEF"[(value >> (4 * place) & 0xF) as usize];
    if starts_with_digit && digit(digits - 1) > b'9' {
        text.push('0');
    }
    for place in (0..digits).rev() {
        text.push(char::from(digit(place) & 0x7F));
    }
}
