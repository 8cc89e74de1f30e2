//! The comparison in a conditional MCGO.

use super::atom::{Letters, trim_spaces};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    AtLeast,
    Greater,
    SameNumber,
    InClass,
    SameText,
}

impl Relation {
    /// The relation whose delimiter has this index in the structure of MCGO.
    #[inline]
    pub fn of(delimiter: usize) -> Self {
        match delimiter {
            3 => Self::AtLeast,
            4 => Self::Greater,
            5 => Self::SameNumber,
            6 => Self::InClass,
            _ => Self::SameText,
        }
    }

    #[inline]
    pub fn compares_texts(self) -> bool {
        matches!(self, Self::SameText | Self::InClass)
    }

    #[inline]
    pub fn holds_for_numbers(self, left: i64, right: i64) -> bool {
        match self {
            Self::AtLeast => left >= right,
            Self::Greater => left > right,
            _ => left == right,
        }
    }

    /// `None` if `right` should name a class, and does not.
    #[inline]
    pub fn holds_for_texts(self, left: &str, right: &str, letters: Letters) -> Option<bool> {
        if self == Self::InClass {
            is_in_class(left, right, letters)
        } else {
            Some(left == right)
        }
    }
}

fn is_in_class(text: &str, class: &str, letters: Letters) -> Option<bool> {
    let is_all =
        |text: &str, test: &dyn Fn(char) -> bool| !text.is_empty() && text.chars().all(test);
    match &class[trim_spaces(class, 0..class.len())] {
        "I" => Some(is_all(text, &|each| letters.contains(each))),
        "L" => Some(is_all(text, &|each| {
            letters.contains(each) && !each.is_ascii_digit()
        })),
        "N" => Some(is_all(text.trim_start_matches(['+', '-']), &|each| {
            each.is_ascii_digit()
        })),
        _ => None,
    }
}
