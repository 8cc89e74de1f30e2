//! The parameter list of a macro, or the pattern of a MATCH: names with delimiters between them.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use super::lexis::{BLANK, PARENTHESIS, SYMBOL, is_blank, is_symbol};
use super::{Lexis, Name, Word};
use crate::lang::common::search::skip;
use crate::lang::mp::dialect::Dialect;

#[derive(Debug, Clone, Default)]
pub struct Pattern {
    pub parameters: Vec<Name>,
    /// One that ends an argument for each parameter, in order, and others that only have to be there.
    pub delimiters: Vec<Delimiter>,
    /// Whether one pair of parentheses encloses it all, as in `(A,B)`.
    pub is_parenthesised: bool,
}

#[derive(Debug, Clone)]
pub struct Delimiter {
    pub token: Token,
    pub ends_argument: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Token {
    /// An ASCII character.
    Character(u8),
    Literal(Box<str>),
    /// MPL's identifier delimiter: a whole word, in either case.
    Word(Box<str>),
    Blank,
    /// The blank that is implied after the last parameter. The end of the enclosing text will do for it.
    LastBlank,
}

/// A part of a call, `start..end`, and the delimiter that ends it, `end..after`.
#[derive(Debug, Clone, Copy)]
pub struct Cut {
    pub start: usize,
    pub end: usize,
    pub after: usize,
    pub content: Content,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Content {
    /// The delimiter has no argument before it.
    Nothing,
    /// It is taken as it stands, without a step.
    Plain,
    /// It may have calls in it, or lie on a further line, where a breakpoint needs a step.
    Scanned,
}

impl Cut {
    #[inline]
    pub fn new(part: Range<usize>, after: usize) -> Self {
        Self {
            start: part.start,
            end: part.end,
            after,
            content: Content::Scanned,
        }
    }

    /// A delimiter alone.
    #[inline]
    pub fn bare(delimiter: Range<usize>) -> Self {
        Self {
            content: Content::Nothing,
            ..Self::new(delimiter.start..delimiter.start, delimiter.end)
        }
    }

    #[inline]
    pub fn part(self) -> Range<usize> {
        self.start..self.end
    }

    #[inline]
    pub fn delimiter(self) -> Range<usize> {
        self.end..self.after
    }
}

impl Token {
    fn literal(text: &str) -> Self {
        if let &[byte] = text.as_bytes() {
            Self::Character(byte)
        } else {
            Self::Literal(text.into())
        }
    }

    /// The classes of bytes at which a search for it must stop to look, and one byte besides.
    #[inline(always)]
    pub(super) fn beginnings(&self) -> (u8, u8) {
        match self {
            Self::Character(byte) => (PARENTHESIS, *byte),
            Self::Literal(text) => (PARENTHESIS, text.bytes().next().unwrap_or_default()),
            Self::Word(_) => (PARENTHESIS | SYMBOL, b'('),
            Self::Blank | Self::LastBlank => (PARENTHESIS | BLANK, b'('),
        }
    }

    /// Its end, if it stands at `at`. A blank is only looked at, not taken.
    #[inline(always)]
    pub(super) fn end_at(&self, text: &str, at: usize) -> Option<usize> {
        let (before, rest) = text.as_bytes().split_at_checked(at)?;
        match self {
            Self::Character(byte) => (rest.first() == Some(byte)).then_some(at + 1),
            Self::Literal(literal) => rest
                .starts_with(literal.as_bytes())
                .then(|| at + literal.len()),
            Self::Word(_) if before.last().is_some_and(|&byte| is_symbol(byte)) => None,
            Self::Word(word) => word_end(word, text, at),
            Self::Blank => rest
                .first()
                .is_some_and(|&byte| is_blank(byte))
                .then_some(at),
            Self::LastBlank => rest
                .first()
                .is_none_or(|&byte| is_blank(byte) || byte == b')')
                .then_some(at),
        }
    }
}

/// The end of `word`, in either case, if it stands at `at` and no symbol character follows.
#[inline(always)]
pub(super) fn word_end(word: &str, text: &str, at: usize) -> Option<usize> {
    let (found, rest) = text.as_bytes().get(at..)?.split_at_checked(word.len())?;
    let is_whole = rest.first().is_none_or(|&next| !is_symbol(next));
    (is_whole && found.eq_ignore_ascii_case(word.as_bytes())).then_some(at + word.len())
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Character(byte) => write!(f, "{}", char::from(*byte)),
            Self::Literal(text) | Self::Word(text) => f.write_str(text),
            Self::Blank | Self::LastBlank => f.write_str(" "),
        }
    }
}

impl Pattern {
    /// The name and the pattern in the head of a definition; `None` if it is ill-formed.
    pub fn of_macro(head: &str, lexis: Lexis) -> Option<(Name, Self)> {
        let (word, mut at) = Word::read(head, skip(head, 0, is_blank))?;
        let mut name = word.to_name();
        // An escaped symbol character is there to join a word on to the name.
        while let Some((joined, end)) = escaped(head, at, lexis)
            && joined.bytes().all(is_symbol)
        {
            name.push_str(&joined[..joined.len().min(name.remaining_capacity())]);
            at = end;
        }
        let mut pattern = Self::parse(&head[at..], lexis)?;
        if lexis.dialect.is_mpl() {
            return Some((name, pattern));
        }
        if pattern
            .delimiters
            .first()
            .is_some_and(|first| first.ends_argument)
        {
            pattern.delimiters.insert(
                0,
                Delimiter {
                    token: Token::Blank,
                    ends_argument: false,
                },
            );
        }
        let is_empty_list = pattern.parameters.is_empty() && pattern.to_string() == "()";
        let opening = usize::from(!pattern.parameters.is_empty());
        (is_empty_list || pattern.delimiters.len() == pattern.parameters.len() + opening)
            .then_some((name, pattern))
    }

    /// The pattern of a MATCH; `None` if it is ill-formed. In MP it begins and ends with a symbol.
    pub fn of_match(text: &str, lexis: Lexis) -> Option<Self> {
        let pattern = Self::parse(text, lexis).filter(|pattern| !pattern.parameters.is_empty())?;
        let is_plain = pattern.delimiters.len() == pattern.parameters.len()
            && pattern
                .delimiters
                .last()
                .is_some_and(|last| last.token == Token::LastBlank);
        (is_plain || lexis.dialect.is_mpl()).then_some(pattern)
    }

    fn parse(text: &str, lexis: Lexis) -> Option<Self> {
        let mut pattern = Self::default();
        let mut is_after_parameter = false;
        let mut at = skip(text, 0, is_blank);
        while at < text.len() {
            let parameter = Word::read(text, at);
            let (token, end) = match parameter {
                Some((word, end)) => {
                    pattern.parameters.push(word.to_name());
                    (is_after_parameter.then_some(Token::Blank), end)
                }
                None => delimiter(text, at, lexis).map(|(token, end)| (Some(token), end))?,
            };
            pattern.delimiters.extend(token.map(|token| Delimiter {
                token,
                ends_argument: is_after_parameter,
            }));
            is_after_parameter = parameter.is_some();
            at = skip(text, end, is_blank);
        }
        if is_after_parameter {
            pattern.delimiters.push(Delimiter {
                token: Token::LastBlank,
                ends_argument: true,
            });
        }
        pattern.is_parenthesised = is_parenthesised(&pattern.delimiters);
        Some(pattern)
    }

    /// Each delimiter, with the parameter whose argument it ends.
    pub fn elements(&self) -> impl Iterator<Item = (Option<&str>, &Token)> {
        let mut parameters = self.parameters.iter().map(Name::as_str);
        self.delimiters.iter().map(move |delimiter| {
            (
                if delimiter.ends_argument {
                    parameters.next()
                } else {
                    None
                },
                &delimiter.token,
            )
        })
    }

    /// Cuts expanded text as MATCH does, with one cut for each delimiter up to the first that is not found.
    /// The part before that one is all the rest. Returns how many were found.
    pub fn split(&self, text: &str, dialect: Dialect, cuts: &mut Vec<Cut>) -> usize {
        let mut start = 0;
        for (index, Delimiter { token, .. }) in self.delimiters.iter().enumerate() {
            if *token == Token::Blank && dialect.is_mpl() {
                start = skip(text, start, is_blank);
            }
            let Some((end, after)) = find_outside_parentheses(token, text, start) else {
                cuts.push(Cut::new(start..text.len(), text.len()));
                return index;
            };
            let after = if *token == Token::Blank {
                skip(text, after, is_blank)
            } else {
                after
            };
            cuts.push(Cut::new(start..end, after));
            start = after;
        }
        self.delimiters.len()
    }
}

/// As it would be written after the macro's name.
impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self
            .delimiters
            .first()
            .is_some_and(|first| first.ends_argument)
        {
            f.write_str(" ")?;
        }
        self.elements().try_for_each(|(parameter, token)| {
            f.write_str(parameter.unwrap_or_default())?;
            match token {
                Token::LastBlank => Ok(()),
                Token::Word(word) => write!(f, " @{word} "),
                Token::Literal(text) if text.bytes().any(is_symbol) => write!(f, " {text} "),
                _ => write!(f, "{token}"),
            }
        })
    }
}

fn is_parenthesised(delimiters: &[Delimiter]) -> bool {
    let [first, between @ .., last] = delimiters else {
        return false;
    };
    let has_parenthesis = |delimiter: &Delimiter| match &delimiter.token {
        Token::Character(byte) => matches!(byte, b'(' | b')'),
        Token::Literal(text) => text.contains(['(', ')']),
        Token::Word(_) | Token::Blank | Token::LastBlank => false,
    };
    (&first.token, first.ends_argument, &last.token)
        == (&Token::Character(b'('), false, &Token::Character(b')'))
        && !between.iter().any(has_parenthesis)
}

fn find_outside_parentheses(token: &Token, text: &str, start: usize) -> Option<(usize, usize)> {
    if *token == Token::LastBlank {
        return None;
    }
    let mut depth = 0usize;
    for (at, &byte) in text.as_bytes().iter().enumerate().skip(start) {
        if depth == 0
            && let Some(end) = token.end_at(text, at)
        {
            return Some((at, end));
        }
        depth = (depth + usize::from(byte == b'(')).saturating_sub(usize::from(byte == b')'));
    }
    None
}

/// The delimiter that a pattern has at `at`, and its end: in MP one character, in MPL a run or a word.
fn delimiter(text: &str, mut at: usize, lexis: Lexis) -> Option<(Token, usize)> {
    let is_mpl = lexis.dialect.is_mpl();
    let identifier =
        |at: usize| Word::read(text, at + 1).filter(|_| is_mpl && text.as_bytes()[at] == b'@');
    if let Some((_, end)) = identifier(at) {
        return Some((Token::Word(text[at + 1..end].into()), end));
    }
    let punctuation = |at: usize| {
        let next = text[at..]
            .chars()
            .next()
            .filter(|&next| next != lexis.metacharacter())?;
        let (first, end) = (text.as_bytes()[at], at + next.len_utf8());
        (!is_blank(first) && !is_symbol(first) && identifier(at).is_none())
            .then(|| (&text[at..end], end))
    };
    let piece = |at: usize| escaped(text, at, lexis).or_else(|| punctuation(at));
    let mut literal = Cow::Borrowed("");
    while (is_mpl || literal.is_empty())
        && let Some((characters, end)) = piece(at)
    {
        literal += characters;
        at = end;
    }
    (!literal.is_empty()).then(|| (Token::literal(&literal), at))
}

/// What an escape in an MPL pattern stands for, and its end.
fn escaped(text: &str, at: usize, lexis: Lexis) -> Option<(&str, usize)> {
    let quoted = lexis.quoted(
        text,
        lexis
            .after_meta(text, at)
            .filter(|_| lexis.dialect.is_mpl())?,
    )?;
    Some((&text[quoted.clone()], quoted.end))
}
