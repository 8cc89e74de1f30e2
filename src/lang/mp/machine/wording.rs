//! Phrases for the descriptions of steps and errors.

use crate::lang::mp::syntax::Token;
use crate::source::{clip, quote};

/// A value as the description of a step shows it: in quotes only if its ends would not be seen otherwise.
pub fn shown(value: &str) -> String {
    let is_unclear = |end: Option<char>| end.is_none_or(char::is_whitespace);
    if is_unclear(value.chars().next()) || is_unclear(value.chars().next_back()) {
        quote(value)
    } else {
        clip(value, 48)
    }
}

/// A delimiter as a sentence names it.
pub fn describe(token: &Token) -> String {
    match token {
        Token::Blank | Token::LastBlank => "a blank".into(),
        _ => quote(&token.to_string()),
    }
}

pub fn count_of_rounds(rounds: u32) -> String {
    format!("{rounds} round{}", if rounds == 1 { "" } else { "s" })
}
