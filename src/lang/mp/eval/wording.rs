//! Phrases for the descriptions of steps and errors.

use crate::lang::mp::syntax::Token;
use crate::source::{clip, quote};

/// A value as the description of a step shows it: quoted only if its ends would be invisible.
pub fn shown(value: &str) -> String {
    let is_invisible = |end: Option<char>| end.is_none_or(char::is_whitespace);
    if is_invisible(value.chars().next()) || is_invisible(value.chars().next_back()) {
        quote(value)
    } else {
        clip(value, 48)
    }
}

/// A delimiter as a sentence names it.
pub fn delimiter_name(token: &Token) -> String {
    if token.is_blank() {
        "a blank".into()
    } else {
        quote(&token.to_string())
    }
}

pub fn count_of_rounds(rounds: u32) -> String {
    format!("{rounds} round{}", if rounds == 1 { "" } else { "s" })
}
