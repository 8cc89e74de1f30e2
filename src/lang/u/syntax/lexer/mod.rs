//! Splits text into tokens. It never fails: invalid text gives a `Bad` token for the parser to
//! report.

mod literals;
mod signs;

pub use self::literals::unescape;
use self::signs::sign;
use crate::lang::common::clip_name;
use crate::lang::u::syntax::token::{Gap, Tok, Token, TokenOrigin};
use crate::lang::u::syntax::unique;
use crate::source::Text;

#[derive(Debug, Clone)]
pub struct Lexer {
    text: Text,
    text_id: u32,
    /// An offset of the text's buffer.
    at: usize,
}

impl Lexer {
    pub fn new(text: &Text, text_id: u32) -> Self {
        Self {
            text: text.clone(),
            text_id,
            at: text.range().start,
        }
    }

    pub fn text(&self) -> &Text {
        &self.text
    }

    pub fn spelling(&self, token: &Token) -> &str {
        self.text.span_at(token.range()).as_str()
    }

    /// Continues from just after `token`.
    pub fn resume_after(&mut self, token: &Token) {
        self.at = token.range().end;
    }

    #[inline]
    pub fn peek(&self) -> Token {
        let text = &self.text.buffer().text()[..self.text.range().end];
        let (start, gap) = skip_layout(text, self.at);
        let (kind, length) = scan(&text[start..]);
        let (start, end, opens_line) = (start as u32, (start + length) as u32, gap == Gap::Line);
        Token {
            kind,
            gap,
            origin: TokenOrigin::Written,
            opens_line,
            text_id: self.text_id,
            start,
            end,
            link: 0,
        }
    }

    /// The next token; from the end of the text on, always `End`.
    #[inline]
    pub fn take(&mut self) -> Token {
        let token = self.peek();
        self.resume_after(&token);
        token
    }

    /// The tokens up to the end, which is left out.
    pub fn tokens(mut self) -> impl Iterator<Item = Token> {
        std::iter::repeat_with(move || self.take()).take_while(|token| token.kind != Tok::End)
    }
}

/// What is wrong with the text of a `Bad` token.
pub fn describe_bad_token(text: &str) -> String {
    match text.chars().next() {
        Some('/') => "this comment is never closed".into(),
        Some('_') => format!(
            "the identifier {} starts with an underscore",
            clip_name(text)
        ),
        Some(quote @ ('"' | '\'')) => literals::describe_bad_token(text, quote),
        other => format!(
            "the character {:?} is not part of any token",
            other.unwrap_or_default()
        ),
    }
}

fn is_letter(character: char) -> bool {
    matches!(character, 'a'..='z' | 'A'..='Z' | '\u{C0}'..='\u{24F}' | '\u{400}'..='\u{527}')
        && !matches!(character, '×' | '÷')
}

/// Whether a character can continue an identifier, or be any part of a variable's name.
pub fn is_in_word(character: char) -> bool {
    is_letter(character) || character.is_ascii_digit() || character == '_'
}

/// Skips blanks and comments. A comment that is never closed is left to be a bad token.
#[inline]
fn skip_layout(text: &str, mut at: usize) -> (usize, Gap) {
    let mut gap = Gap::None;
    loop {
        let rest = &text.as_bytes()[at..];
        at += match rest {
            [b'\n', ..] => {
                gap = Gap::Line;
                1
            }
            [..=b' ' | 0x7F, ..] => 1,
            [0xC2, 0x80..=0x9F, ..] => 2,
            [b'/', b'/', ..] => memchr::memchr(b'\n', rest).unwrap_or(rest.len()),
            [b'/', b'*', ..] if let Some(length) = comment_length(rest) => length,
            _ => return (at, gap),
        };
        gap = gap.max(Gap::Space);
    }
}

fn comment_length(text: &[u8]) -> Option<usize> {
    let (mut at, mut open) = (2, 1_usize);
    while open > 0 {
        at += memchr::memchr2(b'/', b'*', &text[at..])?;
        (at, open) = match text[at..] {
            [b'/', b'*', ..] => (at + 2, open + 1),
            [b'*', b'/', ..] => (at + 2, open - 1),
            _ => (at + 1, open),
        };
    }
    Some(at)
}

/// The kind and length of the token with which `text` begins.
#[inline]
fn scan(text: &str) -> (Tok, usize) {
    match text.as_bytes() {
        [] => (Tok::End, 0),
        [b'a'..=b'z', ..] => {
            let length = word_end(text, 1);
            (Tok::of_word(&text[..length]), length)
        }
        [b'A'..=b'Z', ..] => (Tok::Identifier, word_end(text, 1)),
        [b'_', ..] => (
            if text.starts_with(unique::PREFIX) {
                Tok::Identifier
            } else {
                Tok::Bad
            },
            word_end(text, 1),
        ),
        [b'0', b'b' | b'o' | b'x', ..] => (Tok::Number, word_end(text, 2)),
        [b'0'..=b'9', ..] => (Tok::Number, literals::decimal_end(text)),
        [b'"' | b'\'', ..] => literals::string_or_char(text),
        [b'/', b'*', ..] => (Tok::Bad, text.len()),
        [b'?', ..] if text[1..].starts_with(is_in_word) => (Tok::Variable, word_end(text, 1)),
        [b'?', b'?', ..] if text[2..].starts_with(is_in_word) => {
            (Tok::UniqueVariable, word_end(text, 2))
        }
        bytes if let Some(sign) = sign(bytes) => (sign, sign.spelling().len()),
        _ if text.starts_with(is_letter) => (Tok::Identifier, word_end(text, 0)),
        _ => (Tok::Bad, text.ceil_char_boundary(1)),
    }
}

#[inline]
fn word_end(text: &str, mut at: usize) -> usize {
    loop {
        at += match text.as_bytes().get(at) {
            Some(b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_') => 1,
            // Every letter beyond ASCII takes two bytes.
            Some(0x80..) if text[at..].starts_with(is_letter) => 2,
            _ => return at,
        };
    }
}
