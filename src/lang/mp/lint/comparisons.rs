//! Tests that are false for a reason which the source does not show.

use crate::engine::Diagnostic;
use crate::lang::mp::syntax::{Dialect, Word, expression, trim};
use crate::source::{Span, clip, quote};

pub const EVEN_CONDITION: &str = "even-condition";
pub const BLANK: &str = "blank-in-comparison";
pub const NUMBER_AS_TEXT: &str = "number-compared-as-text";

/// MPL tests only the lowest bit of a condition. `text` is the expanded condition.
pub fn even_condition(text: &str, value: i32, place: Span<'_>) -> Option<Diagnostic> {
    // NOT and SHR are used by those who know this, and NOT 1 is how false is often written.
    let is_deliberate = |word: Word<'_>| {
        ["NOT", "SHR"]
            .iter()
            .any(|it| it.eq_ignore_ascii_case(word.as_str()))
    };
    if value & 1 != 0 || matches!(value, 0 | -2 | 0xFFFE) || Word::all_in(text).any(is_deliberate) {
        return None;
    }
    let message =
        format!("this condition is false: its value is {value}, and MPL tests only the lowest bit");
    let written = clip(trim(place.as_str()), 60);
    let help = format!("to test for a value other than zero, write ({written}) NE 0");
    Some(Diagnostic::warning(EVEN_CONDITION, message, place).help(help))
}

/// An expanded operand of EQS or NES.
pub struct Operand<'a> {
    pub text: &'a str,
    /// Where it was typed, if that is known; otherwise the operand.
    pub place: Span<'a>,
    /// Whether it is written with no call in it.
    pub is_constant: bool,
}

/// Checks two texts that EQS or NES finds unequal.
pub fn unequal(operands: [Operand<'_>; 2], call: Span<'_>, dialect: Dialect) -> Option<Diagnostic> {
    let [first, second] = &operands;
    if first.is_constant && second.is_constant {
        return None;
    }
    let texts = format!("{} and {}", quote(first.text), quote(second.text));
    if trim(first.text) == trim(second.text) {
        let padded = operands.iter().max_by_key(|it| it.text.len())?;
        let message = format!("{texts} are unequal only because of white space");
        let mut warning = Diagnostic::warning(BLANK, message, padded.place);
        if !padded.place.is_beside(call) || !(call.start..call.end).contains(&padded.place.start) {
            warning = warning.related(call, "they are compared here");
        }
        return Some(warning.help("blanks beside a comma or a parenthesis belong to the argument"));
    }
    let value = expression::value_of(first.text, dialect)?;
    let numeral = dialect.numeral(value.into());
    let is_computed = |it: &Operand<'_>| !it.is_constant && it.text == numeral.as_str();
    let is_same = expression::value_of(second.text, dialect) == Some(value);
    (is_same && operands.iter().any(is_computed)).then(|| {
        let relation = if dialect.is_mpl() {
            "EQ or NE"
        } else {
            "== or !="
        };
        let message = format!("{texts} are the same number, but are compared as text");
        Diagnostic::warning(NUMBER_AS_TEXT, message, call)
            .help(format!("compare numbers with {relation}"))
    })
}

/// A quick test that passes every pair for which [`unequal`] may warn.
pub fn may_be_meant_equal(first: &str, second: &str) -> bool {
    const MAX_LENGTH: usize = 256;
    let is_number = |text: &str| text.starts_with(|c: char| c.is_ascii_digit() || c == '-');
    let (left, right) = (trim(first), trim(second));
    first != second
        && first.len().max(second.len()) <= MAX_LENGTH
        && !left.is_empty()
        && (left == right
            || (is_number(left)
                && is_number(right)
                && (left.ends_with('H') || right.ends_with('H'))))
}
