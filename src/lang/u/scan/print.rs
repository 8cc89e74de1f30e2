//! Turns tokens back into text.

use std::borrow::Cow;

use crate::lang::u::environment::Macros;
use crate::lang::u::syntax::lexer::is_in_word;
use crate::lang::u::syntax::token::{Gap, Tok, Token, TokenOrigin};
use crate::lang::u::syntax::unique;
use crate::source::Span;

/// Appends a token as it is printed.
#[inline]
pub fn spell(text: &mut String, token: &Token, macros: &Macros) {
    match token.kind {
        Tok::LParen => text.push('('),
        Tok::RParen => text.push(')'),
        Tok::Unique => unique::push_name(text, macros.spelling(token), token.link),
        _ => text.push_str(macros.spelling(token)),
    }
}

/// The end of what has been written, as far as it matters to what comes next.
#[derive(Debug, Clone, Copy, Default)]
pub struct Boundary {
    last: char,
    is_number: bool,
    /// The `text_id` and the end of the last token, if it is printed as it was written.
    place: Option<(u32, u32)>,
}

impl Boundary {
    pub fn after_text(text: &str) -> Self {
        Self {
            last: text.chars().next_back().unwrap_or_default(),
            ..Self::default()
        }
    }

    /// `text` ends with the token.
    #[inline]
    pub fn after(token: &Token, text: &str) -> Self {
        let place = token.is_verbatim().then_some((token.text_id, token.end));
        Self {
            is_number: token.kind == Tok::Number,
            place,
            ..Self::after_text(text)
        }
    }

    /// Whether a line break reads well here.
    #[inline]
    pub fn is_break_point(self) -> bool {
        matches!(self.last, ',' | ';' | '{' | '|' | '+')
    }

    /// Whether a blank must come before `token`. Tokens that were written side by side need none.
    #[inline]
    pub fn fuses_with(self, token: &Token, macros: &Macros) -> bool {
        match token.kind {
            Tok::Unique => self.fuses_with_text(unique::PREFIX),
            kind if matches!(kind, Tok::LParen | Tok::RParen)
                || self.place == Some((token.text_id, token.start)) =>
            {
                false
            }
            _ => self.fuses_with_text(macros.spelling(token)),
        }
    }

    pub fn fuses_with_text(self, text: &str) -> bool {
        let is_sign = |sign| matches!(sign, '!' | '$'..='&' | '*' | '+' | '-'..='/' | ':' | '<'..='?' | '^' | '|');
        match text.chars().next() {
            Some(next) if is_in_word(next) => {
                self.is_number || is_in_word(self.last) || matches!(self.last, '"' | '\'' | '?')
            }
            Some('.') if self.is_number => true,
            Some(next) => is_sign(self.last) && is_sign(next),
            None => false,
        }
    }
}

/// The span of these tokens, if they were written in one piece.
pub fn written_at<'a>(tokens: &[Token], macros: &'a Macros) -> Option<Span<'a>> {
    let (first, last) = (tokens.first()?, tokens.last()?);
    let is_in_order = tokens
        .windows(2)
        .all(|pair| pair[0].text_id == pair[1].text_id && pair[0].end <= pair[1].start);
    let is_one_piece = is_in_order && tokens.iter().all(Token::is_verbatim);
    is_one_piece.then(|| {
        macros.span(&Token {
            end: last.end,
            ..*first
        })
    })
}

/// A fragment for people to read: on one line, as it was written if it fits on one.
pub fn show<'a>(tokens: &[Token], macros: &'a Macros) -> Cow<'a, str> {
    if let Some(span) = written_at(tokens, macros).filter(|span| !span.as_str().contains('\n')) {
        return span.as_str().into();
    }
    let (mut text, mut boundary) = (String::new(), Boundary::default());
    for token in &without_needless_pairs(tokens) {
        if !text.is_empty() && (token.gap != Gap::None || boundary.fuses_with(token, macros)) {
            text.push(' ');
        }
        spell(&mut text, token, macros);
        boundary = Boundary::after(token, &text);
    }
    text.into()
}

/// Leaves out markers, and the added parentheses that hold everything or that hold one token as an
/// operand.
fn without_needless_pairs(tokens: &[Token]) -> Vec<Token> {
    let is_added = |token: &Token, kind| token.kind == kind && token.origin != TokenOrigin::Written;
    let mut tokens = tokens;
    while let [first, rest @ ..] = tokens {
        tokens = match rest {
            _ if first.kind.is_marker() => rest,
            [inside @ .., _]
                if is_added(first, Tok::LParen) && first.link as usize == rest.len() =>
            {
                inside
            }
            _ => break,
        };
    }
    let mut kept: Vec<Token> = Vec::with_capacity(tokens.len());
    for token in tokens.iter().filter(|token| !token.kind.is_marker()) {
        match kept[..] {
            [ref before @ .., open, only]
                if is_added(token, Tok::RParen)
                    && is_added(&open, Tok::LParen)
                    && !before
                        .last()
                        .is_some_and(|last| last.kind.is_word() || last.kind.nesting() < 0) =>
            {
                kept.truncate(before.len());
                kept.push(Token {
                    gap: open.gap,
                    ..only
                });
            }
            _ => kept.push(*token),
        }
    }
    kept
}
