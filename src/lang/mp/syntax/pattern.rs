//! The parameter list of a macro, or the pattern of a MATCH: names with delimiters between them.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use super::dialect::Dialect;
use super::lexer::Lexer;
use super::word::{Name, Word, is_blank, is_symbol};
use crate::lang::common::search::skip;

/// An upper bound on the bytes that one name or delimiter takes once it is parsed and stored.
const ELEMENT_SIZE: usize = 256;

#[derive(Debug, Clone, Default)]
pub struct Pattern {
    pub parameters: Vec<Name>,
    /// In order: one that ends the argument of each parameter, and any that merely must be present.
    pub delimiters: Vec<Delimiter>,
    /// Whether one pair of parentheses encloses it all, as in `(A,B)`.
    pub is_parenthesised: bool,
}

#[derive(Debug, Clone)]
pub struct Delimiter {
    pub token: Token,
    pub ends_argument: bool,
    /// In MPL: white space before the argument is skipped, even if a call yields it.
    pub trims_argument: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Token {
    /// An ASCII character.
    Character(u8),
    Literal(Box<str>),
    /// MPL's identifier delimiter: a whole word, in either case.
    Word(Box<str>),
    Blank,
    /// The blank implied after the last parameter. It also matches the end of the enclosing text.
    LastBlank,
}

/// A part of a call, `start..end`, and the delimiter that ends it, `end..after`.
#[derive(Debug, Clone, Copy)]
pub struct Segment {
    pub start: usize,
    pub end: usize,
    pub after: usize,
    pub content: Content,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Content {
    /// The delimiter has no argument before it.
    Nothing,
    /// It has no calls, and becomes the argument without a step.
    Plain,
    /// It may have calls in it, or be on a later line, where a breakpoint needs a step.
    Scanned,
}

impl Segment {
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

    pub fn is_blank(&self) -> bool {
        matches!(self, Self::Blank | Self::LastBlank)
    }

    /// Whether it has letters or digits, so that a name or a number could be mistaken for it.
    pub fn is_wordlike(&self) -> bool {
        match self {
            Self::Character(byte) => is_symbol(*byte),
            Self::Literal(text) | Self::Word(text) => text.bytes().any(is_symbol),
            Self::Blank | Self::LastBlank => false,
        }
    }

    /// The byte that it begins with, if there is only one.
    #[inline]
    pub fn first_byte(&self) -> Option<u8> {
        match self {
            Self::Character(byte) => Some(*byte),
            Self::Literal(text) => text.bytes().next(),
            Self::Word(_) | Self::Blank | Self::LastBlank => None,
        }
    }

    /// Its end, if it is at `at`. A blank delimiter is matched without being consumed.
    #[inline]
    pub fn end_at(&self, text: &str, at: usize) -> Option<usize> {
        let (before, rest) = text.as_bytes().split_at_checked(at)?;
        match self {
            Self::Character(byte) => (rest.first() == Some(byte)).then_some(at + 1),
            Self::Literal(literal) => rest
                .starts_with(literal.as_bytes())
                .then(|| at + literal.len()),
            Self::Word(_) if before.last().is_some_and(|&byte| is_symbol(byte)) => None,
            Self::Word(word) => Word::end_of_keyword(word, text, at),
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
    /// The name and the pattern in the head of a definition; `None` if it is malformed.
    pub fn of_macro(head: &str, lexer: Lexer) -> Option<(Name, Self)> {
        let (word, mut at) = Word::read(head, skip(head, 0, is_blank))?;
        let mut name = word.to_name();
        // An escaped symbol character is there to join a word on to the name.
        while let Some((joined, end)) = escaped(head, at, lexer)
            && joined.bytes().all(is_symbol)
        {
            name.push_str(&joined[..joined.len().min(name.remaining_capacity())]);
            at = end;
        }
        let mut pattern = Self::parse(&head[at..], lexer)?;
        if lexer.dialect.is_mpl() {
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
                    trims_argument: false,
                },
            );
        }
        let is_empty_list = pattern.parameters.is_empty() && pattern.to_string() == "()";
        let opening = usize::from(!pattern.parameters.is_empty());
        (is_empty_list || pattern.delimiters.len() == pattern.parameters.len() + opening)
            .then_some((name, pattern))
    }

    /// The pattern of a MATCH; `None` if it is malformed. In MP it begins and ends with a name.
    pub fn of_match(text: &str, lexer: Lexer) -> Option<Self> {
        let pattern = Self::parse(text, lexer).filter(|pattern| !pattern.parameters.is_empty())?;
        let is_plain = pattern.delimiters.len() == pattern.parameters.len()
            && pattern
                .delimiters
                .last()
                .is_some_and(|last| last.token == Token::LastBlank);
        (is_plain || lexer.dialect.is_mpl()).then_some(pattern)
    }

    fn parse(text: &str, lexer: Lexer) -> Option<Self> {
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
                None => delimiter(text, at, lexer).map(|(token, end)| (Some(token), end))?,
            };
            if let Some(token) = token {
                pattern.push(token, is_after_parameter, lexer.dialect);
            }
            is_after_parameter = parameter.is_some();
            at = skip(text, end, is_blank);
        }
        if is_after_parameter {
            pattern.push(Token::LastBlank, true, lexer.dialect);
        }
        pattern.is_parenthesised = is_parenthesised(&pattern.delimiters);
        Some(pattern)
    }

    fn push(&mut self, token: Token, ends_argument: bool, dialect: Dialect) {
        let follows_blank = self
            .delimiters
            .last()
            .is_some_and(|last| last.token.is_blank());
        self.delimiters.push(Delimiter {
            trims_argument: dialect.is_mpl() && (token.is_blank() || follows_blank),
            token,
            ends_argument,
        });
    }

    /// An upper bound on the memory that parsing a pattern or a list of names takes. It is far
    /// more than the text, so it is checked against the memory limit first.
    pub fn memory_needed(text: &str, dialect: Dialect) -> usize {
        let is_one_element = |left: &u8, right: &u8| {
            (is_symbol(*left) && is_symbol(*right))
                || (dialect.is_mpl() && !is_symbol(*left) && left == right)
        };
        let elements = text.as_bytes().chunk_by(is_one_element);
        text.len() + ELEMENT_SIZE * elements.filter(|run| !is_blank(run[0])).count()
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

    /// Splits expanded text as MATCH does: one segment for each delimiter, up to the first that is
    /// missing, whose segment takes the rest. Returns the number of delimiters found.
    pub fn split(&self, text: &str, dialect: Dialect, segments: &mut Vec<Segment>) -> usize {
        let mut start = 0;
        for (index, Delimiter { token, .. }) in self.delimiters.iter().enumerate() {
            if *token == Token::Blank && dialect.is_mpl() {
                start = skip(text, start, is_blank);
            }
            let Some((end, after)) = find_outside_parentheses(token, text, start) else {
                segments.push(Segment::new(start..text.len(), text.len()));
                return index;
            };
            let after = if *token == Token::Blank {
                skip(text, after, is_blank)
            } else {
                after
            };
            segments.push(Segment::new(start..end, after));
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
                Token::Literal(text) if token.is_wordlike() => write!(f, " {text} "),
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

/// The delimiter at `at` in a pattern, and its end: in MP one character, in MPL a run or a word.
/// An `@` begins a word only at the start of a delimiter; after punctuation it joins the run.
fn delimiter(text: &str, mut at: usize, lexer: Lexer) -> Option<(Token, usize)> {
    let is_mpl = lexer.dialect.is_mpl();
    if is_mpl
        && text.as_bytes()[at] == b'@'
        && let Some((_, end)) = Word::read(text, at + 1)
    {
        return Some((Token::Word(text[at + 1..end].into()), end));
    }
    let punctuation = |at: usize| {
        let next = text[at..]
            .chars()
            .next()
            .filter(|&next| next != lexer.metacharacter())?;
        let (first, end) = (text.as_bytes()[at], at + next.len_utf8());
        (!is_blank(first) && !is_symbol(first)).then(|| (&text[at..end], end))
    };
    let piece = |at: usize| escaped(text, at, lexer).or_else(|| punctuation(at));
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
fn escaped(text: &str, at: usize, lexer: Lexer) -> Option<(&str, usize)> {
    let quoted = lexer.quoted(
        text,
        lexer
            .after_meta(text, at)
            .filter(|_| lexer.dialect.is_mpl())?,
    )?;
    Some((&text[quoted.clone()], quoted.end))
}
