//! Makes any text safe to show: no character of it reaches a terminal as a command.

use std::borrow::Cow;

/// Characters of a value that a one-line description shows.
pub const QUOTED_LENGTH: usize = 60;

/// The visible stand-in for a control character, or the character itself.
pub fn symbol(character: char) -> char {
    match character {
        '\n' => '↵',
        '\0'..='\x1F' => char::from_u32(0x2400 + u32::from(character)).unwrap_or('�'),
        '\x7F' => '␡',
        // C1 controls, Unicode's line separators, and the marks that reorder a line.
        '\u{80}'..='\u{9F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => '�',
        _ => character,
    }
}

/// Text with its control characters drawn as symbols, but for line ends and tabs.
pub fn visible(text: &str) -> Cow<'_, str> {
    replace(text, |character| {
        if matches!(character, '\n' | '\t') {
            character
        } else {
            symbol(character)
        }
    })
}

/// Text on one line: line ends are drawn as a symbol too, and a tab is a space.
pub fn visible_line(text: &str) -> Cow<'_, str> {
    replace(text, |character| {
        if character == '\t' {
            ' '
        } else {
            symbol(character)
        }
    })
}

fn replace(text: &str, stand_in: impl Fn(char) -> char) -> Cow<'_, str> {
    if text
        .chars()
        .all(|character| stand_in(character) == character)
    {
        text.into()
    } else {
        text.chars().map(stand_in).collect::<String>().into()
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
