//! Cuts text into tokens. It never fails: what makes no token is a `Bad` one, for its reader to report.

use super::token::{Birth, Gap, Tok, Token};
use super::unique;
use crate::source::{Text, clip};

#[derive(Debug, Clone)]
pub struct Lexer {
    text: Text,
    home: u32,
    /// An offset of the text's buffer.
    at: usize,
}

impl Lexer {
    pub fn new(text: &Text, home: u32) -> Self {
        Self { text: text.clone(), home, at: text.range().start }
    }

    pub fn text(&self) -> &Text {
        &self.text
    }

    pub fn spelling(&self, token: &Token) -> &str {
        self.text.span_at(token.range()).as_str()
    }

    /// Goes on from just after `token`.
    pub fn resume_after(&mut self, token: &Token) {
        self.at = token.range().end;
    }

    #[inline(always)]
    pub fn peek(&self) -> Token {
        let text = &self.text.buffer().text()[..self.text.range().end];
        let (start, gap) = skip_layout(text, self.at);
        let (kind, length) = scan(&text[start..]);
        let (start, end, opens_line) = (start as u32, (start + length) as u32, gap == Gap::Line);
        Token { kind, gap, birth: Birth::Written, opens_line, home: self.home, start, end, link: 0 }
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
pub fn flaw(text: &str) -> String {
    match text.chars().next() {
        Some('/') => "this comment is never closed".into(),
        Some('_') => format!("the identifier {} starts with an underscore", clip(text, 60)),
        Some(quote @ ('"' | '\'')) => match quoted(text) {
            Quoted { is_closed: false, .. } => format!("the closing {quote} is missing on this line"),
            Quoted { has_bad_escape: true, .. } => "this literal has an unknown escape sequence".into(),
            _ => "a character literal must hold exactly one character".into(),
        },
        other => format!("the character {:?} is not part of any token", other.unwrap_or_default()),
    }
}

/// The text that a well-formed string literal stands for.
pub fn unescape(literal: &str) -> String {
    let mut rest = literal.rfind('"').and_then(|close| literal.get(1..close)).unwrap_or_default();
    let mut text = String::new();
    while let Some((plain, escaped)) = rest.split_once('\\') {
        let (character, length) = escape(escaped).unwrap_or(('\\', 0));
        text.push_str(plain);
        text.push(character);
        rest = &escaped[length..];
    }
    text + rest
}

pub fn is_letter(character: char) -> bool {
    matches!(character, 'a'..='z' | 'A'..='Z' | '\u{C0}'..='\u{24F}' | '\u{400}'..='\u{527}')
        && !matches!(character, '×' | '÷')
}

/// Passes over blanks and comments. A comment that is never closed is left to be a bad token.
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
#[inline(always)]
fn scan(text: &str) -> (Tok, usize) {
    match text.as_bytes() {
        [] => (Tok::End, 0),
        [b'a'..=b'z', ..] => {
            let length = word_end(text, 1);
            (Tok::of_word(&text[..length]), length)
        }
        [b'A'..=b'Z', ..] => (Tok::Identifier, word_end(text, 1)),
        [b'_', ..] => (if text.starts_with(unique::PREFIX) { Tok::Identifier } else { Tok::Bad }, word_end(text, 1)),
        [b'0', b'b' | b'o' | b'x', ..] => (Tok::Number, word_end(text, 2)),
        [b'0'..=b'9', ..] => (Tok::Number, suffix_end(text, decimal_length(text.as_bytes()))),
        [b'"' | b'\'', ..] => literal(text),
        [b'/', b'*', ..] => (Tok::Bad, text.len()),
        [b'?', ..] if text[1..].starts_with(is_letter) => (Tok::Variable, word_end(text, 1)),
        [b'?', b'?', ..] if text[2..].starts_with(is_letter) => (Tok::UniqueVariable, word_end(text, 2)),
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

/// A suffix is kept in one token with its literal, so that nothing can part them.
fn suffix_end(text: &str, at: usize) -> usize {
    if text[at..].starts_with(is_letter) { word_end(text, at) } else { at }
}

fn decimal_length(text: &[u8]) -> usize {
    let digits_end = |at: usize| at + text[at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mut at = digits_end(0);
    // In a range such as `0...9` the dots are not the number's.
    let dots = text[at..].iter().take(4).take_while(|&&byte| byte == b'.').count();
    if !matches!(dots, 0 | 3) {
        at = digits_end(at + 1);
    }
    match text[at..] {
        [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits_end(at + 2),
        _ => at,
    }
}

fn literal(text: &str) -> (Tok, usize) {
    match quoted(text) {
        Quoted { length, is_closed: false, .. } | Quoted { length, has_bad_escape: true, .. } => (Tok::Bad, length),
        Quoted { length, .. } if text.starts_with('"') => (Tok::Str, suffix_end(text, length)),
        Quoted { length, characters: 1, .. } => (Tok::Char, suffix_end(text, length)),
        Quoted { length, .. } => (Tok::Bad, length),
    }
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
    let mut found = Quoted { length: 1, ..Quoted::default() };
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
            Some(_) => return Quoted { length: found.length + 1, is_closed: true, ..found },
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
            let code = text.get(1..5)?.chars().try_fold(0, |code, digit| Some(code * 16 + digit.to_digit(16)?))?;
            return Some((char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER), 5));
        }
        _ => return None,
    };
    Some((character, 1))
}

/// The longest sign with which `text` begins.
#[inline(always)]
fn sign(text: &[u8]) -> Option<Tok> {
    use Tok::*;
    let (first, rest) = text.split_first()?;
    let or_with_equals = |plain, with_equals| if rest.starts_with(b"=") { with_equals } else { plain };
    Some(match (first, rest) {
        (b'(', _) => LParen,
        (b')', _) => RParen,
        (b'[', _) => LSquare,
        (b']', _) => RSquare,
        (b'{', _) => LBrace,
        (b'}', _) => RBrace,
        (b',', _) => Comma,
        (b';', _) => Semicolon,
        (b'@', _) => At,
        (b'~', _) => Tilde,
        (b'.', [b'.', b'.', ..]) => Ellipsis,
        (b'.', _) => Dot,
        (b':', [b':', ..]) => Scope,
        (b':', _) => Colon,
        (b'?', [b'>', ..]) => RMacro,
        (b'?', _) => Question,
        (b'$', [b'<', ..]) => ToPointer,
        (b'$', [b'>', ..]) => FromPointer,
        (b'$', _) => Dollar,
        (b'<', [b'=', b'>', ..]) => Order,
        (b'<', [b'<', b'=', ..]) => ShiftLeftAssign,
        (b'<', [b'<', ..]) => ShiftLeft,
        (b'<', [b'/', ..]) => LAngle,
        (b'<', [b'?', ..]) => LMacro,
        (b'<', _) => or_with_equals(Less, LessEqual),
        (b'>', [b'>', b'=', ..]) => ShiftRightAssign,
        (b'>', [b'>', ..]) => ShiftRight,
        (b'>', _) => or_with_equals(Greater, GreaterEqual),
        (b'+', [b'+', ..]) => Increment,
        (b'+', _) => or_with_equals(Plus, PlusAssign),
        (b'-', [b'-', ..]) => Decrement,
        (b'-', [b'>', ..]) => Arrow,
        (b'-', _) => or_with_equals(Minus, MinusAssign),
        (b'/', [b'>', ..]) => RAngle,
        (b'/', _) => or_with_equals(Slash, SlashAssign),
        (b'&', [b'&', ..]) => AndAnd,
        (b'&', _) => or_with_equals(And, AndAssign),
        (b'|', [b'|', ..]) => OrOr,
        (b'|', _) => or_with_equals(Or, OrAssign),
        (b'*', _) => or_with_equals(Star, StarAssign),
        (b'%', _) => or_with_equals(Percent, PercentAssign),
        (b'^', _) => or_with_equals(Xor, XorAssign),
        (b'!', _) => or_with_equals(Not, NotEqual),
        (b'=', _) => or_with_equals(Assign, Equal),
        _ => return None,
    })
}
