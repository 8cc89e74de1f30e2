//! The debugger's conditions. Ü's macros have none of their own, so these are kept simple: whole
//! numbers with Ü's operators, and `==` and `!=` between any two runs of tokens.

mod arithmetic;

use std::ops::Range;

use self::arithmetic::number;
use crate::engine::Diagnostic;
use crate::lang::common::clip_name;
use crate::lang::u::syntax::lexer::{Lexer, unescape};
use crate::lang::u::syntax::token::{Tok, Token};
use crate::source::Text;

const EQUALITIES: &[Tok] = &[Tok::Equal, Tok::NotEqual];
const ORDERINGS: &[Tok] = &[Tok::Less, Tok::LessEqual, Tok::Greater, Tok::GreaterEqual];

/// The value of a text that is arithmetic or a comparison.
pub fn value(text: &Text) -> Option<i64> {
    let tokens = tokens_of(text);
    number(&tokens, text).or_else(|| {
        let is_comparison = split(&tokens, EQUALITIES).len() > 1;
        truth(text).ok().filter(|_| is_comparison).map(i64::from)
    })
}

/// Tests in parentheses are decided as they close, and stand as `true` or `false` from then on.
pub fn truth(text: &Text) -> Result<bool, Box<Diagnostic>> {
    let all = tokens_of(text);
    let (mut tokens, mut open) = (Vec::<Token>::new(), Vec::new());
    for (at, token) in all.iter().enumerate() {
        let is_separator = |token: Option<&Token>, others: &[Tok]| {
            token.is_none_or(|token| {
                matches!(token.kind, Tok::AndAnd | Tok::OrOr) || others.contains(&token.kind)
            })
        };
        if token.kind == Tok::LParen {
            open.push(
                is_separator(tokens.last(), &[Tok::LParen, Tok::Not]).then_some(tokens.len()),
            );
        } else if token.kind == Tok::RParen
            && let Some(Some(start)) = open.pop()
            && is_separator(all.get(at + 1), &[Tok::RParen])
            && split(
                &tokens[start + 1..],
                &[Tok::Equal, Tok::NotEqual, Tok::AndAnd, Tok::OrOr],
            )
            .len()
                > 1
        {
            let result = if any_holds(&tokens[start + 1..], text)? {
                Tok::True
            } else {
                Tok::False
            };
            tokens.truncate(start);
            tokens.push(token.with_kind(result, 0));
            continue;
        }
        tokens.push(*token);
    }
    any_holds(&tokens, text)
}

/// Comparisons joined by `&&` and `||`.
fn any_holds(tokens: &[Token], text: &Text) -> Result<bool, Box<Diagnostic>> {
    let mut is_any = false;
    for alternative in split(tokens, &[Tok::OrOr]) {
        let alternative = &tokens[alternative];
        let mut are_all = true;
        for test in split(alternative, &[Tok::AndAnd]) {
            are_all &= holds(&alternative[test], text)?;
        }
        is_any |= are_all;
    }
    Ok(is_any)
}

/// One comparison. Anything else holds unless it is empty, so that an `opt` can be asked for.
fn holds(tokens: &[Token], text: &Text) -> Result<bool, Box<Diagnostic>> {
    if let Some(number) = number(tokens, text) {
        return Ok(number != 0);
    }
    if let [left, right] = &split(tokens, EQUALITIES)[..] {
        let is_equal = words(&tokens[left.clone()], text) == words(&tokens[right.clone()], text);
        return Ok(is_equal == (tokens[left.end].kind == Tok::Equal));
    }
    match (tokens, split(tokens, ORDERINGS).len()) {
        ([first, .., last], 2..) => {
            let at = text.span_at(first.range().start..last.range().end);
            Err(Diagnostic::new(
                format!(
                    "only whole numbers can be ordered: {}",
                    clip_name(at.as_str())
                ),
                at,
            )
            .into())
        }
        ([first, rest @ ..], _) if first.kind == Tok::Not => Ok(rest.is_empty()),
        _ => Ok(!tokens.is_empty()),
    }
}

/// A side of a comparison as it is compared: without its blanks, a pair around it, or the quotes of
/// a string.
fn words(tokens: &[Token], text: &Text) -> String {
    let spelling = |token: &Token| text.span_at(token.range()).as_str();
    let tokens = match tokens {
        [open, inside @ .., close]
            if (open.kind, close.kind) == (Tok::LParen, Tok::RParen) && is_balanced(inside) =>
        {
            inside
        }
        _ => tokens,
    };
    match tokens {
        [only] if only.kind == Tok::Str => unescape(spelling(only)).split_whitespace().collect(),
        _ => tokens
            .iter()
            .flat_map(|token| spelling(token).split_whitespace())
            .collect(),
    }
}

fn is_balanced(tokens: &[Token]) -> bool {
    tokens.iter().try_fold(0_usize, |open, token| {
        open.checked_add_signed(token.kind.nesting())
    }) == Some(0)
}

/// The parts between the separators that stand outside all brackets.
fn split(tokens: &[Token], separators: &[Tok]) -> Vec<Range<usize>> {
    let (mut parts, mut start, mut open) = (Vec::new(), 0, 0);
    for (at, token) in tokens.iter().enumerate() {
        open += token.kind.nesting();
        if open == 0 && separators.contains(&token.kind) {
            parts.push(std::mem::replace(&mut start, at + 1)..at);
        }
    }
    parts.push(start..tokens.len());
    parts
}

fn tokens_of(text: &Text) -> Vec<Token> {
    Lexer::new(text, 0).tokens().collect()
}
