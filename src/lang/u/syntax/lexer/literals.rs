//! Numbers, strings and characters.

use super::{is_letter, word_end};
use crate::lang::u::syntax::token::Tok;

/// A suffix is kept in one token with its literal, so that nothing can separate them.
fn suffix_end(text: &str, at: usize) -> usize {
    if text[at..].starts_with(is_letter) {
        word_end(text, at)
    } else {
        at
    }
}

/// The end of the decimal number with which `text` begins.
pub fn decimal_end(text: &str) -> usize {
    suffix_end(text, length_before_suffix(text.as_bytes()))
}

fn length_before_suffix(text: &[u8]) -> usize {
    let digits_end = |at: usize| {
        at + text[at..]
            .iter()
            .take_while(|byte| byte.is_ascii_digit())
            .count()
    };
    let mut at = digits_end(0);
    // In a range such as `0...9` the dots are not the number's.
    let dots = text[at..]
        .iter()
        .take(4)
        .take_while(|&&byte| byte == b'.')
        .count();
    if !matches!(dots, 0 | 3) {
        at = digits_end(at + 1);
    }
    match text[at..] {
        [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => {
            digits_end(at + 2)
        }
        _ => at,
    }
}

/// The kind and length of the token whose quote begins `text`.
pub fn string_or_char(text: &str) -> (Tok, usize) {
    match quoted(text) {
        Quoted {
            length,
            is_closed: false,
            ..
        }
        | Quoted {
            length,
            has_bad_escape: true,
            ..
        } => (Tok::Bad, length),
        Quoted { length, .. } if text.starts_with('"') => (Tok::Str, suffix_end(text, length)),
        Quoted {
            length,
            characters: 1,
            ..
        } => (Tok::Char, suffix_end(text, length)),
        Quoted { length, .. } => (Tok::Bad, length),
    }
}

/// What is wrong with a `Bad` token that begins with a quote.
pub fn describe_bad_token(text: &str, quote: char) -> String {
    match quoted(text) {
        Quoted {
            is_closed: false, ..
        } => format!("the closing {quote} is missing on this line"),
        Quoted {
            has_bad_escape: true,
            ..
        } => "this literal has an unknown escape sequence".into(),
        _ => "a character literal must hold exactly one character".into(),
    }
}

/// The text that a well-formed string literal stands for.
pub fn unescape(literal: &str) -> String {
    let mut rest = literal
        .rfind('"')
        .and_then(|close| literal.get(1..close))
        .unwrap_or_default();
    let mut text = String::new();
    while let Some((plain, escaped)) = rest.split_once('\\') {
        let (character, length) = escape(escaped).unwrap_or(('\\', 0));
        text.push_str(plain);
        text.push(character);
        rest = &escaped[length..];
    }
    text + rest
}

#[derive(Default)]
struct Quoted {
    length: usize,
    characters: usize,
    is_closed: bool,
    has_bad_escape: bool,
}

/// Reads from the quote with which `text` begins to the next like it, or to the end of the line.
fn quoted(text: &str) -> Quoted {
    let bytes = text.as_bytes();
    let mut found = Quoted {
        length: 1,
        ..Quoted::default()
    };
    loop {
        let rest = &text[found.length..];
        let plain = memchr::memchr3(bytes[0], b'\\', b'\n', rest.as_bytes()).unwrap_or(rest.len());
        found.characters += rest[..plain].chars().count();
        found.length += plain;
        match bytes.get(found.length) {
            None | Some(b'\n') => return found,
            Some(b'\\') => {
                let escape = escape(&text[found.length + 1..]);
                found.has_bad_escape |= escape.is_none();
                found.characters += 1;
                found.length += 1 + escape.map_or(0, |(_, length)| length);
            }
            Some(_) => {
                return Quoted {
                    length: found.length + 1,
                    is_closed: true,
                    ..found
                };
            }
        }
    }
}

/// The character and the length of the escape sequence whose backslash stands before `text`.
fn escape(text: &str) -> Option<(char, usize)> {
    let character = match text.chars().next()? {
        same @ ('"' | '\'' | '\\' | '/') => same,
        'b' => '\x08',
        'f' => '\x0C',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        '0' => '\0',
        'u' => {
            let code = text
                .get(1..5)?
                .chars()
                .try_fold(0, |code, digit| Some(code * 16 + digit.to_digit(16)?))?;
            return Some((
                char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER),
                5,
            ));
        }
        _ => return None,
    };
    Some((character, 1))
}
