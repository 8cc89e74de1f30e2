//! A call, an insert or a skip as it stands in the text, split into delimiters and arguments.

use std::cell::{Cell, OnceCell};
use std::ops::Range;
use std::rc::Rc;

use arrayvec::ArrayVec;

use super::delimiter_search::{DelimiterSearch, SearchEnd};
use super::matcher::Matcher;
use super::token::Token;
use crate::engine::Limits;
use crate::lang::ml1::environment::{Builtin, Definition, Meaning, Version};
use crate::lang::ml1::syntax::expression::{Element, Flag, Parsed, Part, Simple};
use crate::lang::ml1::syntax::{Pattern, trim_spaces};
use crate::source::{Span, Text};

/// An argument of an operation macro or insert whose value needs no evaluation.
#[derive(Debug, Clone)]
pub struct Literal {
    pub range: Range<usize>,
    pub simple: Option<(Flag, Simple)>,
    parsed: OnceCell<Option<Parsed>>,
}

#[derive(Debug)]
pub struct Construction {
    pub definition: Rc<Definition>,
    /// From the warning marker or name to where scanning resumes.
    pub text: Text,
    /// The name, then each delimiter. An exclusive one lies beyond `text`.
    pub tokens: Vec<Token>,
    /// The names and delimiters that its search found, those of nested constructions included.
    pub matches: usize,
    pub end_reason: SearchEnd,
    /// The environment that it was scanned under.
    pub version: Version,
    /// One for each argument of an operation macro or insert.
    literals: ArrayVec<Option<Literal>, { Builtin::MAX_ARGUMENTS }>,
    /// A bit for each argument that is likely to be evaluated again. It only affects caching.
    repeated: Cell<u64>,
}

impl Construction {
    /// The outermost construction that `search` has found in the buffer of `text`. This uses up
    /// the search. The allocation of `previous` is reused if nothing else refers to it.
    #[inline]
    pub fn from_search(
        search: &mut DelimiterSearch,
        matcher: &Matcher<'_>,
        text: Span<'_>,
        limits: &Limits,
        previous: &mut Option<Rc<Self>>,
    ) -> Option<Rc<Self>> {
        let outermost = search.open().first()?;
        let definition = Rc::clone(&outermost.definition);
        let (start, end) = (outermost.start, search.position());
        let text = Span { start, end, ..text }.to_text();
        let (matches, end_reason) = (search.matches(), search.end_reason());
        let version = matcher.names.version(matcher.locals);
        let mut shared = match previous.take_if(|previous| Rc::strong_count(previous) == 1) {
            Some(mut previous) => {
                let reused = Rc::get_mut(&mut previous)?;
                (reused.definition, reused.text) = (definition, text);
                (reused.matches, reused.end_reason, reused.version) =
                    (matches, end_reason, version);
                reused.literals.clear();
                reused.repeated.set(0);
                previous
            }
            None => Rc::new(Self {
                definition,
                text,
                tokens: Vec::new(),
                matches,
                end_reason,
                version,
                literals: ArrayVec::new(),
                repeated: Cell::new(0),
            }),
        };
        let found = Rc::get_mut(&mut shared)?;
        search.move_tokens(&mut found.tokens);
        if found.is_operation() && end_reason == SearchEnd::Closed {
            found.find_literals(search, matcher, limits);
        }
        Some(shared)
    }

    #[inline(never)]
    fn find_literals(&mut self, search: &mut DelimiterSearch, matcher: &Matcher, limits: &Limits) {
        for number in 1..=self.arguments() {
            let literal = self.find_literal(number, search, matcher, limits);
            let simple = |range: &Range<usize>| Simple::parse(&matcher.text[range.clone()]);
            self.literals.push(literal.map(|range| Literal {
                simple: simple(&range),
                parsed: OnceCell::new(),
                range,
            }));
        }
    }

    /// The value of an argument that is plain text, or one pair of literal brackets.
    fn find_literal(
        &self,
        number: usize,
        search: &mut DelimiterSearch,
        outer: &Matcher,
        limits: &Limits,
    ) -> Option<Range<usize>> {
        let argument = self.trimmed(number);
        if self.is_plain(number) == Some(true) {
            return Some(argument);
        }
        let matcher = Matcher::new(outer.names, outer.locals, outer.buffer, argument.end);
        let Some((name, entry)) = matcher.next_free_name(argument.start) else {
            return Some(argument);
        };
        if !entry.definition.is_literal_brackets() || name.start > argument.start {
            return None;
        }
        search.restart(argument.start);
        match (search.run(&matcher, limits, None), search.tokens(0)) {
            (SearchEnd::Closed, [name, closing]) if search.position() == argument.end => {
                Some(name.end..closing.start)
            }
            _ => None,
        }
    }

    #[inline]
    pub fn literal(&self, number: usize) -> Option<&Literal> {
        self.literals.get(number - 1)?.as_ref()
    }

    /// One of its literal arguments as an expression, which is parsed on first use.
    #[inline]
    pub fn parsed<'a>(&self, literal: &'a Literal) -> Option<&'a Parsed> {
        let parse = || Parsed::new(self.slice(literal.range.clone()).as_bytes());
        literal.parsed.get_or_init(parse).as_ref()
    }

    /// Whether the search recognised no name in an argument; `None` if it searched for none.
    #[inline]
    pub fn is_plain(&self, number: usize) -> Option<bool> {
        let is_straight =
            matches!(&self.definition.meaning, Meaning::Macro(called) if called.is_straight);
        (!is_straight).then_some(self.tokens[number].follows_plain_text)
    }

    /// Whether its arguments are evaluated before it acts.
    #[inline]
    pub fn is_operation(&self) -> bool {
        matches!(
            self.definition.meaning,
            Meaning::Builtin(_) | Meaning::Insert { .. }
        )
    }

    /// Whether it was closed by a delimiter that lies beyond `end`.
    pub fn reaches_past(&self, end: usize) -> bool {
        self.tokens.last().is_some_and(|closing| closing.end > end)
    }

    /// Notes that the text it stands in is likely to be evaluated again, and so are its arguments.
    #[inline]
    pub(super) fn mark_repeated(&self) {
        self.repeated.set(u64::MAX);
    }

    /// Notes that an argument or delimiter is being evaluated. Returns whether that is likely to
    /// happen again, as it is from the second time on.
    #[inline]
    pub fn note_evaluation(&self, number: usize) -> bool {
        let bit = 1 << (number % 64);
        self.repeated.replace(self.repeated.get() | bit) & bit != 0
    }

    /// An estimate of the bytes that it holds.
    #[inline]
    pub fn heap_size(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.tokens[..])
    }

    #[inline]
    pub fn title(&self) -> &str {
        self.definition.title(self.tokens[0].delimiter)
    }

    pub fn name(&self) -> &Pattern {
        &self.definition.structure.delimiters()[self.tokens[0].delimiter].pattern
    }

    #[inline]
    pub fn start(&self) -> usize {
        self.text.range().start
    }

    #[inline]
    pub fn end(&self) -> usize {
        self.text.range().end
    }

    /// The construction without a newline that closes it, as the debugger marks it.
    #[inline]
    pub fn span(&self) -> Span<'_> {
        let has_newline =
            self.text.len() > 1 && self.text.buffer().text().as_bytes()[self.end() - 1] == b'\n';
        self.text
            .span_at(self.start()..self.end() - usize::from(has_newline))
    }

    #[inline]
    pub fn arguments(&self) -> usize {
        self.tokens.len() - 1
    }

    /// The argument with this number, from 1 to [`Construction::arguments`].
    #[inline]
    pub fn argument(&self, number: usize) -> Range<usize> {
        let start = self.tokens[number - 1].end;
        start..self.tokens[number].start.min(self.end()).max(start)
    }

    #[inline]
    pub fn trimmed(&self, number: usize) -> Range<usize> {
        trim_spaces(self.text.buffer().text(), self.argument(number))
    }

    /// If this is a skip, the first run of text that it keeps from its part `first` on, and the
    /// part after that run. Even parts are delimiters, and odd ones the text after them.
    pub fn kept_by_skip(&self, first: usize) -> Option<(Span<'_>, usize)> {
        let Meaning::Skip(skip) = self.definition.meaning else {
            return None;
        };
        let parts = 2 * self.tokens.len();
        if skip.keeps_text && skip.keeps_delimiters {
            return (first == 0 && !self.text.is_empty()).then(|| (self.text.span(), parts));
        }
        let is_kept = |part: &usize| {
            if part.is_multiple_of(2) {
                skip.keeps_delimiters
            } else {
                skip.keeps_text
            }
        };
        let run = |part: usize| {
            let token = self.tokens[part / 2];
            let (start, end) = match self.tokens.get(part / 2 + 1) {
                _ if part.is_multiple_of(2) => (token.start, token.end),
                Some(next) => (token.end, next.start),
                None => (token.end, self.end()),
            };
            (self.text.span_at(start..end.min(self.end())), part + 1)
        };
        (first..parts)
            .filter(is_kept)
            .map(run)
            .find(|(run, _)| run.start < run.end)
    }

    /// An argument or delimiter as it is written, if the construction has it.
    #[inline(always)]
    pub fn element(&self, Element { part, number }: Element) -> Option<Span<'_>> {
        let range = match part {
            Part::Delimiter => self.tokens.get(number)?.range(),
            _ if !(1..=self.arguments()).contains(&number) => return None,
            Part::Trimmed => self.trimmed(number),
            Part::Argument => self.argument(number),
        };
        Some(self.text.span_at(range))
    }

    #[inline]
    pub fn slice(&self, range: Range<usize>) -> &str {
        self.text.span_at(range).as_str()
    }
}
