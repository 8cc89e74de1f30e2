//! Makes any text safe to show: a terminal never receives its control characters.

use std::borrow::Cow;

use super::encode::to_utf_8;
use super::{legacy, raw};

/// The maximum number of characters of a value in a one-line description.
pub const QUOTED_LENGTH: usize = 60;

/// The visible symbol for a control character or an invalid byte, or else the character itself.
pub fn symbol(character: char) -> char {
    match character {
        '\n' => '↵',
        '\0'..='\x1F' => char::from_u32(0x2400 + u32::from(character)).unwrap_or('�'),
        '\x7F' => '␡',
        // C1 controls, Unicode's line separators, and the marks that reorder a line.
        '\u{80}'..='\u{9F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => '�',
        _ => unicode_character(character),
    }
}

fn unicode_character(character: char) -> char {
    if character < raw::RESERVED {
        character
    } else if raw::to_byte(character).is_some() {
        char::REPLACEMENT_CHARACTER
    } else {
        legacy::resolve(character)
    }
}

/// Ordinary Unicode, for text that leaves the program without passing through an encoder. Invalid
/// bytes become U+FFFD.
pub fn to_unicode(text: &str) -> Cow<'_, str> {
    if raw::is_plain(text) {
        return text.into();
    }
    String::from_utf8_lossy(&to_utf_8(text)).into_owned().into()
}

/// Text with its control characters drawn as symbols, except line endings and tabs.
pub fn visible(text: &str) -> Cow<'_, str> {
    replace(text, |character| {
        if matches!(character, '\n' | '\t') {
            character
        } else {
            symbol(character)
        }
    })
}

/// Text on one line: line endings are drawn as a symbol too, and a tab is a space.
pub fn visible_line(text: &str) -> Cow<'_, str> {
    replace(text, |character| {
        if character == '\t' {
            ' '
        } else {
            symbol(character)
        }
    })
}

fn replace(text: &str, substitute: impl Fn(char) -> char) -> Cow<'_, str> {
    if text
        .chars()
        .all(|character| substitute(character) == character)
    {
        text.into()
    } else {
        text.chars().map(substitute).collect::<String>().into()
    }
}

/// At most `length` characters on one visible line, with the middle left out of a longer text.
/// The cost does not depend on the length of the text.
pub fn clip(text: &str, length: usize) -> String {
    if text.chars().nth(length).is_none() {
        return visible_line(text).into_owned();
    }
    let tail = length.saturating_sub(1) / 3;
    let head = length.saturating_sub(1) - tail;
    let head_end = text.char_indices().nth(head).map_or(0, |(at, _)| at);
    let tail_start = text
        .char_indices()
        .rev()
        .take(tail)
        .last()
        .map_or(text.len(), |(at, _)| at);
    format!(
        "{}…{}",
        visible_line(&text[..head_end]),
        visible_line(&text[tail_start..])
    )
}

/// A clipped value in quotes, for descriptions and messages.
pub fn quote(text: &str) -> String {
    format!("\"{}\"", clip(text, QUOTED_LENGTH))
}
