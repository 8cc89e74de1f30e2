//! Finds the parts of a call as it is written.
//!
//! A delimiter inside nested parentheses or inside a nested call does not count, so the parser also
//! skips nested calls, by their own patterns.
//!
//! In MPL a call may be written where white space may, as in `%IF (1) %SET(N,4) THEN`. Such a
//! *spacer call* is skipped here, and made when the operands are expanded.

use std::cell::Cell;
use std::ops::Range;

use smallvec::SmallVec;

use super::extent_cache::{OpenExtent, Start, Version};
use super::parentheses::{Groups, Missing, ParseError};
use crate::lang::common::search::{find, find_within, skip};
use crate::lang::mp::syntax::{
    Builtin, Content, Delimiter, Pattern, Segment, Shape, Token, Word, is_blank, is_symbol,
};

/// Spacer calls are skipped recursively. These bound the recursion, and the time spent on a row of
/// calls that all lack their parentheses.
const MAX_SPACER_DEPTH: u8 = 2;
const MAX_SPACERS_IN_A_ROW: usize = 16;

/// The patterns of the user's macros, which decide where their calls end.
pub trait Patterns {
    /// `None` if the name is not that of a macro. A literal call sees no parameters.
    fn pattern(&self, name: Word<'_>, is_literal: bool) -> Option<&Pattern>;

    /// Changes whenever an answer of [`Patterns::pattern`] may.
    fn version(&self) -> Version;
}

/// A call that has been parsed to its end.
#[derive(Debug, Clone, Copy)]
pub struct Parsed {
    pub end: usize,
    /// Whether it may have spacer calls.
    pub has_spacers: bool,
}

pub struct CallParser<'a> {
    groups: Groups<'a>,
    patterns: &'a dyn Patterns,
    spacer_depth: u8,
    has_spacers: Cell<bool>,
}

/// What the search for a delimiter found first.
enum Found {
    Delimiter(Range<usize>),
    Call(usize),
}

type Parse<T> = Result<T, ParseError>;

impl<'a> CallParser<'a> {
    #[inline]
    pub fn new(groups: Groups<'a>, patterns: &'a dyn Patterns) -> Self {
        Self {
            groups,
            patterns,
            spacer_depth: 0,
            has_spacers: Cell::new(false),
        }
    }

    pub fn groups(&self) -> &Groups<'a> {
        &self.groups
    }

    /// Parses the call of a built-in whose name ends at `at`, and appends its parts to `segments`.
    #[inline]
    pub fn builtin(
        &self,
        builtin: &Builtin,
        at: usize,
        segments: &mut Vec<Segment>,
    ) -> Parse<Parsed> {
        if builtin.shape != Shape::List {
            let find_body = |at| Ok(self.find_delimiter(&Token::Character(b'('), at)?.start);
            let end = self.outline(builtin.shape, at, find_body, |it| segments.push(it))?;
            return Ok(self.parsed(end));
        }
        let mut rest = self.group(at)?;
        for _ in 1..builtin.operands.len() {
            let text = &self.groups.text[..rest.end];
            let inside = Self::new(
                Groups {
                    text,
                    ..self.groups
                },
                self.patterns,
            );
            let comma = match inside.find_delimiter(&Token::Character(b','), rest.start) {
                Err(ParseError::Missing(..)) => {
                    Err(ParseError::Missing(Missing::Comma, rest.after))
                }
                found => found,
            }?;
            segments.push(Segment::new(rest.start..comma.start, comma.end));
            rest.start = comma.end;
        }
        segments.push(rest);
        Ok(self.parsed(rest.after))
    }

    /// Parses the call of a user's macro from `at`, and appends a segment for each delimiter.
    #[inline]
    pub fn delimited(
        &self,
        delimiters: &[Delimiter],
        mut at: usize,
        segments: &mut Vec<Segment>,
    ) -> Parse<Parsed> {
        for delimiter in delimiters {
            let start = self.skip_before(delimiter, at)?;
            let segment = if delimiter.ends_argument {
                self.argument(&delimiter.token, start)?
            } else {
                let end = self.delimiter_at(&delimiter.token, start);
                Segment::bare(start..end.ok_or(ParseError::Missing(Missing::Delimiter, at))?)
            };
            segments.push(segment);
            at = segment.after;
        }
        Ok(self.parsed(at))
    }

    /// The text from `start` to the next such delimiter.
    #[inline]
    pub fn argument(&self, token: &Token, start: usize) -> Parse<Segment> {
        let found = self.find_delimiter(token, start)?;
        Ok(Segment::new(start..found.start, found.end))
    }

    /// Marks the segments that have no call in them, and no line end in or just before them. `at`
    /// is the end of the call's name.
    #[inline]
    pub fn mark_plain(&self, mut at: usize, segments: &mut [Segment]) {
        let Some(last) = segments.last() else { return };
        let (text, end) = (self.groups.buffer.text(), last.end);
        let find_from = |at| find_within(text, at..end, [self.groups.lexer.lead_byte(), b'\n']);
        let mut found = find_from(at);
        for segment in segments {
            if segment.content != Content::Scanned {
                continue;
            }
            if found < at {
                found = find_from(at);
            }
            if found >= segment.end {
                segment.content = Content::Plain;
            }
            at = segment.end;
        }
    }

    /// The end of the call at `start`; for a faulty one, as far as it can be parsed.
    pub fn skip_call(&self, start: usize) -> Parse<usize> {
        match self.skip_head(start)? {
            (end, []) => Ok(end),
            _ => self.skip_nest(start),
        }
    }

    /// The first nested call from `at` on that contains the token, and so hid it from the search.
    pub fn call_containing(&self, token: &Token, mut at: usize) -> Option<Range<usize>> {
        while let Ok(Found::Call(start)) = self.find_delimiter_or_call(token, at) {
            at = self.skip_call(start).ok()?;
            if (start..at).any(|inside| token.end_at(self.groups.text, inside).is_some()) {
                return Some(start..at);
            }
        }
        None
    }

    fn parsed(&self, end: usize) -> Parsed {
        Parsed {
            end,
            has_spacers: self.has_spacers.get(),
        }
    }

    fn is_mpl(&self) -> bool {
        self.groups.lexer.dialect.is_mpl()
    }

    /// Parses the groups and keywords of a built-in's call, and returns its end. `find_body` finds
    /// the end of a local list.
    #[inline]
    fn outline(
        &self,
        shape: Shape,
        at: usize,
        find_body: impl Fn(usize) -> Parse<usize>,
        mut add: impl FnMut(Segment),
    ) -> Parse<usize> {
        if shape == Shape::Bare {
            return Ok(at);
        }
        let first = self.group(at)?;
        add(first);
        let mut at = first.after;
        let missing = |what, at| ParseError::Missing(what, at);
        match shape {
            Shape::Bare | Shape::List => return Ok(at),
            Shape::Pair => {}
            Shape::Conditional => {
                let then = self.keyword("THEN", self.skip_space(at)?);
                at = then.ok_or(missing(Missing::Then, at))?;
            }
            Shape::Definition => {
                let start = self.skip_space(at)?;
                at = match self.keyword("LOCAL", start).map(find_body) {
                    Some(Err(ParseError::Missing(_, end))) => Err(missing(Missing::Open, end))?,
                    Some(found) => found?,
                    None => at,
                };
                add(Segment::new(start.min(at)..at, at));
            }
        }
        let second = self.group(at)?;
        add(second);
        at = second.after;
        if shape != Shape::Conditional {
            return Ok(at);
        }
        let mut next = self.skip_space(at)?;
        if let Some(after) = self.keyword("ELSE", next) {
            let third = self.group(after)?;
            add(third);
            at = third.after;
            next = self.skip_space(at)?;
        }
        self.keyword("FI", next).ok_or(missing(Missing::Fi, at))
    }

    #[inline]
    fn group(&self, at: usize) -> Parse<Segment> {
        let open = self.skip_space(at)?;
        if self.groups.text.as_bytes().get(open) != Some(&b'(') {
            return Err(ParseError::Missing(Missing::Open, at));
        }
        let end = self.groups.close(open + 1)?;
        Ok(Segment::new(open + 1..end, end + 1))
    }

    /// The end of the keyword, if it is at `at`. MPL matches it letter by letter: comments may come
    /// between the letters, and anything may follow.
    #[inline]
    fn keyword(&self, keyword: &str, at: usize) -> Option<usize> {
        let Groups { text, lexer, .. } = self.groups;
        if !self.is_mpl() {
            return Word::end_of_keyword(keyword, text, at);
        }
        keyword.bytes().try_fold(at, |mut at, letter| {
            while let Some(end) = lexer.after_comment(text, at) {
                at = end;
            }
            let found = text.as_bytes().get(at)?;
            found.eq_ignore_ascii_case(&letter).then_some(at + 1)
        })
    }

    /// Skips white space, comments and spacer calls.
    #[inline]
    fn skip_space(&self, at: usize) -> Parse<usize> {
        let Groups { text, lexer, .. } = self.groups;
        let at = lexer.skip_layout(text, at);
        if self.is_mpl() && lexer.after_meta(text, at).is_some() {
            return self.skip_spacers(at);
        }
        Ok(at)
    }

    #[cold]
    fn skip_spacers(&self, mut at: usize) -> Parse<usize> {
        if self.spacer_depth == MAX_SPACER_DEPTH {
            return Ok(at);
        }
        let Groups { text, lexer, .. } = self.groups;
        let nested = Self {
            spacer_depth: self.spacer_depth + 1,
            ..Self::new(self.groups, self.patterns)
        };
        self.has_spacers.set(true);
        for _ in 0..MAX_SPACERS_IN_A_ROW {
            if lexer.after_meta(text, at).is_none() {
                break;
            }
            at = lexer.skip_layout(text, nested.skip_call(at)?);
        }
        Ok(at)
    }

    /// Skips the white space that belongs neither to a delimiter nor to the argument before it.
    #[inline(always)]
    fn skip_before(&self, delimiter: &Delimiter, at: usize) -> Parse<usize> {
        let Groups { text, lexer, .. } = self.groups;
        if delimiter.trims_argument {
            Ok(lexer.skip_layout(text, at))
        } else if delimiter.ends_argument || delimiter.token.is_blank() {
            Ok(at)
        } else if !self.is_mpl() {
            Ok(skip(text, at, |byte| matches!(byte, b' ' | b'\t')))
        } else if delimiter.token.first_byte() == Some(lexer.lead_byte()) {
            Ok(lexer.skip_layout(text, at))
        } else {
            self.skip_space(at)
        }
    }

    /// The end of the delimiter, if it is at `at`. In MP, a blank one takes all its white space.
    #[inline]
    fn delimiter_at(&self, token: &Token, at: usize) -> Option<usize> {
        let end = token.end_at(self.groups.text, at)?;
        if matches!(token, Token::Blank) && !self.is_mpl() {
            return Some(skip(self.groups.text, end, is_blank));
        }
        Some(end)
    }

    /// The next such delimiter outside nested parentheses and calls.
    #[inline(always)]
    fn find_delimiter(&self, token: &Token, mut at: usize) -> Parse<Range<usize>> {
        if let Token::Character(b')') = token {
            // No nested call can extend past it.
            return self.groups.close(at).map(|close| close..close + 1);
        }
        loop {
            match self.find_delimiter_or_call(token, at)? {
                Found::Delimiter(delimiter) => return Ok(delimiter),
                Found::Call(start) => at = self.skip_call(start)?,
            }
        }
    }

    #[inline(always)]
    fn find_delimiter_or_call(&self, token: &Token, mut at: usize) -> Parse<Found> {
        let Groups { text, lexer, .. } = self.groups;
        let lead = lexer.lead_byte();
        let may_begin_token = if token.is_blank() {
            is_blank
        } else {
            is_symbol
        };
        loop {
            at = match token.first_byte() {
                Some(first) => find(text, at, [b'(', b')', first, lead]),
                None => skip(text, at, |byte| {
                    !may_begin_token(byte) && !matches!(byte, b'(' | b')') && byte != lead
                }),
            };
            if let Some(end) = self.delimiter_at(token, at) {
                return Ok(Found::Delimiter(at..end));
            }
            at = match text.as_bytes().get(at) {
                None | Some(b')') => return Err(ParseError::Missing(Missing::Delimiter, at)),
                Some(b'(') => self.groups.close(at + 1)? + 1,
                Some(_) if lexer.after_meta(text, at).is_some() => return Ok(Found::Call(at)),
                Some(_) => at + 1,
            };
        }
    }

    /// Skips as much of a call as parentheses decide, and returns the delimiters still to come.
    fn skip_head(&self, mut at: usize) -> Parse<(usize, &'a [Delimiter])> {
        let Groups { text, lexer, .. } = self.groups;
        while let Some(after) = lexer.after_meta(text, at) {
            at = after;
        }
        if let Some(quoted) = lexer.quoted(text, at) {
            return Ok((quoted.end, &[]));
        }
        let next = text.as_bytes().get(at);
        let is_literal = self.is_mpl() && next == Some(&b'*');
        let end = match Word::read(text, at + usize::from(is_literal)) {
            Some((name, end)) => match Builtin::named(name, lexer.dialect) {
                Some(builtin) => {
                    let find_body = |at| self.groups.next_parenthesis(at);
                    self.outline(builtin.shape, end, find_body, |_| ())
                }
                None => match self.patterns.pattern(name, is_literal) {
                    Some(pattern) if pattern.is_parenthesised => {
                        self.skip_list(&pattern.delimiters[0], end)
                    }
                    Some(pattern) => return Ok((end, &pattern.delimiters)),
                    None => Ok(end),
                },
            },
            None if next == Some(&b'(') => self.groups.close(at + 1).map(|close| close + 1),
            None => Ok(at),
        };
        Ok((end.or_else(ParseError::reached)?, &[]))
    }

    /// Skips arguments in parentheses, whatever other delimiters they may lack.
    fn skip_list(&self, opening: &Delimiter, at: usize) -> Parse<usize> {
        match self.delimiter_at(&opening.token, self.skip_before(opening, at)?) {
            Some(start) => self.groups.close(start).map(|close| close + 1),
            None => Ok(at),
        }
    }

    /// Skips a call with delimiters of its own, whose arguments may hold further such calls.
    fn skip_nest(&self, mut at: usize) -> Parse<usize> {
        let mut search = self.groups.search(self.patterns.version());
        // The calls that are open, each with the delimiters that it still needs.
        let mut open: SmallVec<[(OpenExtent, &[Delimiter]); 4]> = SmallVec::new();
        let mut is_at_call = true;
        while open.len() <= self.groups.nesting_limit {
            if std::mem::take(&mut is_at_call) {
                let call = search.open(Start::Call(at));
                let (end, needed) = match search.skip(Start::Call(at), self.groups.text.len()) {
                    Some(end) => (end, &[][..]),
                    None => self.skip_head(at)?,
                };
                at = self.skip_before_first(needed, end)?;
                open.push((call, needed));
            }
            let Some((call, needed)) = open.last_mut() else {
                return Ok(at);
            };
            let [next, later @ ..] = *needed else {
                search.close(*call, at);
                open.pop();
                continue;
            };
            match self.find_next(next, at) {
                Ok(Found::Delimiter(found)) => {
                    (at, *needed) = (self.skip_before_first(later, found.end)?, later);
                }
                Ok(Found::Call(start)) => (at, is_at_call) = (start, true),
                Err(error) => (at, *needed) = (error.reached()?, &[]),
            }
        }
        Err(ParseError::TooDeep)
    }

    fn skip_before_first(&self, needed: &[Delimiter], at: usize) -> Parse<usize> {
        needed
            .first()
            .map_or(Ok(at), |next| self.skip_before(next, at))
    }

    fn find_next(&self, delimiter: &Delimiter, at: usize) -> Parse<Found> {
        if delimiter.ends_argument {
            return self.find_delimiter_or_call(&delimiter.token, at);
        }
        match self.delimiter_at(&delimiter.token, at) {
            Some(end) => Ok(Found::Delimiter(at..end)),
            None => Err(ParseError::Missing(Missing::Delimiter, at)),
        }
    }
}
