//! The search for one construction and all its delimiters.
//!
//! Constructions nest, so the search keeps a stack of those that are open, and only the innermost
//! one may take a delimiter. At each atom it tries the delimiters that this one expects and the
//! names that count inside it, and the best candidate wins. A name opens a construction, and a
//! closing delimiter closes one. With `MCDEF SUM N1 OPT , N1 OR ; ALL AS …` and the text
//! `SUM a, SUM b; c;`:
//!
//! | Found | Taken as | Open afterwards |
//! |---|---|---|
//! | `SUM` | a name | the outer SUM, which expects `,` or `;` |
//! | `,` | a delimiter of the outer SUM | the same |
//! | `SUM` | a name | the outer SUM and the inner one |
//! | `;` | the closing delimiter of the inner SUM | the outer SUM |
//! | `;` | the closing delimiter of the outer SUM | none: the search is over |
//!
//! The result is the outer call, with the arguments `a` and `SUM b; c`. The inner call is dropped,
//! and is found again if that argument is evaluated.

use std::ops::Range;
use std::rc::Rc;

use super::candidate::{Candidate, CandidateKind, Expected};
use super::extent_cache::{Extent, ExtentCache};
use super::matcher::Matcher;
use super::token::Token;
use crate::engine::{Limit, Limits};
use crate::lang::ml1::environment::{Definition, Entry, Kinds, Meaning};
use crate::lang::ml1::syntax::Successor;

/// More tokens than this are moved into their construction, not copied.
const MAX_COPIED: usize = 1024;
/// Bytes that a token takes, with room for the growth of its list.
const TOKEN_COST: usize = 3 * size_of::<Token>();

/// Why a search is over. Unless it is `Closed`, constructions may be left open.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum SearchEnd {
    Closed,
    /// The text ended, or plain text ends just before an error.
    #[default]
    Exhausted,
    /// A stop marker was met.
    Stopped,
    /// More of the source is needed. The search can go on when it is there.
    NeedsInput,
    Limit(Limit),
}

/// A construction whose name has been found.
#[derive(Debug, Clone)]
pub struct OpenConstruction {
    pub definition: Rc<Definition>,
    /// Where it begins: at its warning marker, if it has one.
    pub start: usize,
    first_token: usize,
    /// The count of matches up to its name.
    matches: usize,
    /// What follows its latest delimiter.
    next: Successor,
}

impl OpenConstruction {
    #[inline]
    fn is_closed(&self) -> bool {
        !matches!(self.next, Successor::Delimiter(_))
    }
}

/// A warning marker with no macro name after it.
#[derive(Debug, Clone)]
pub struct StrayMarker {
    pub marker: Range<usize>,
    pub atom: Range<usize>,
}

#[derive(Debug, Clone, Default)]
pub struct DelimiterSearch {
    start: usize,
    position: usize,
    /// The outermost first. A construction stays until the step after its closing delimiter.
    open: Vec<OpenConstruction>,
    /// The names and delimiters of the open constructions.
    tokens: Vec<Token>,
    stray_markers: Vec<StrayMarker>,
    /// Names and delimiters found so far.
    matches: usize,
    end_reason: SearchEnd,
    /// Whether nothing but plain text has been passed since the latest name or delimiter.
    is_plain: bool,
}

/// The delimiters and the kinds of name that count inside a construction, or outside all.
#[inline]
fn expectations<'a>(
    matcher: &Matcher<'_>,
    open: Option<&'a OpenConstruction>,
) -> (Option<Expected<'a>>, Kinds) {
    let has_stops = matcher.has_stops && (open.is_some() || matcher.searches_label);
    let stops = if has_stops { Kinds::STOP } else { Kinds::NONE };
    let Some(OpenConstruction {
        definition,
        next: Successor::Delimiter(first),
        ..
    }) = open
    else {
        return (None, matcher.free_kinds | stops);
    };
    let expected = Expected {
        structure: &definition.structure,
        first: *first as usize,
    };
    (
        Some(expected),
        (matcher.free_kinds & definition.inner_kinds) | stops,
    )
}

impl DelimiterSearch {
    pub fn starting_at(start: usize) -> Self {
        Self {
            start,
            position: start,
            ..Self::default()
        }
    }

    #[inline]
    pub fn position(&self) -> usize {
        self.position
    }

    /// The open constructions, outermost first.
    #[inline]
    pub fn open(&self) -> &[OpenConstruction] {
        &self.open
    }

    #[inline]
    pub fn stray_markers(&self) -> &[StrayMarker] {
        &self.stray_markers
    }

    #[inline]
    pub fn matches(&self) -> usize {
        self.matches
    }

    #[inline]
    pub fn end_reason(&self) -> SearchEnd {
        self.end_reason
    }

    #[inline]
    pub fn restart(&mut self, start: usize) {
        self.open.clear();
        self.tokens.clear();
        self.stray_markers.clear();
        (self.start, self.position, self.matches) = (start, start, 0);
    }

    /// Starts inside a construction whose first delimiters are taken as read.
    pub fn restart_within(
        &mut self,
        definition: &Rc<Definition>,
        start: usize,
        delimiters: &[usize],
    ) {
        self.restart(start);
        let next = definition.structure.delimiters()[delimiters[delimiters.len() - 1]].successor;
        self.open.push(OpenConstruction {
            definition: Rc::clone(definition),
            start,
            first_token: 0,
            matches: 0,
            next,
        });
        self.tokens.extend(
            delimiters
                .iter()
                .map(|&delimiter| Token::new(start..start, delimiter)),
        );
    }

    /// Closes the outermost construction by an empty delimiter.
    pub fn close_at(&mut self, end: usize) {
        self.tokens.truncate(self.tokens(0).len());
        self.open.truncate(1);
        self.tokens.push(Token::new(end..end, 0));
        (self.position, self.end_reason) = (end, SearchEnd::Closed);
    }

    /// Where the plain text before the construction ends.
    #[inline]
    pub fn text_end(&self) -> usize {
        self.open
            .first()
            .map_or(self.position, |outermost| outermost.start)
    }

    /// The name and the delimiters found for the construction at `depth` among the open ones.
    #[inline]
    pub fn tokens(&self, depth: usize) -> &[Token] {
        let end = self
            .open
            .get(depth + 1)
            .map_or(self.tokens.len(), |inner| inner.first_token);
        &self.tokens[self.open[depth].first_token..end]
    }

    /// Puts the tokens of the outermost construction in `tokens`. The search must be restarted.
    #[inline]
    pub(super) fn move_tokens(&mut self, tokens: &mut Vec<Token>) {
        tokens.clear();
        match self.tokens(0) {
            &[name] => tokens.push(name),
            own if own.len() <= MAX_COPIED => tokens.extend_from_slice(own),
            own => {
                self.tokens.truncate(own.len());
                *tokens = std::mem::take(&mut self.tokens);
                tokens.shrink_to_fit();
            }
        }
    }

    /// The innermost construction and its tokens, of which the last is the latest match.
    pub fn innermost(&self) -> Option<(&OpenConstruction, &[Token])> {
        let open = self.open.last()?;
        Some((open, &self.tokens[open.first_token..]))
    }

    fn latest(&self) -> Option<(&OpenConstruction, Token)> {
        self.open.last().zip(self.tokens.last().copied())
    }

    pub fn heap_size(&self) -> usize {
        size_of_val(&self.tokens[..])
            + size_of_val(&self.open[..])
            + size_of_val(&self.stray_markers[..])
    }

    /// Searches to the end of the first construction.
    #[inline(never)]
    pub fn run(
        &mut self,
        matcher: &Matcher<'_>,
        limits: &Limits,
        mut extents: Option<&mut ExtentCache>,
    ) -> SearchEnd {
        self.end_reason = loop {
            self.pop_closed();
            let end_reason = if self.take_simple_delimiters(matcher) {
                None
            } else {
                self.find(matcher)
            };
            match end_reason {
                Some(end_reason) => break end_reason,
                None if matches!(&self.open[..], [only] if only.is_closed()) => {
                    break SearchEnd::Closed;
                }
                None if self.open.len() > limits.nesting => break SearchEnd::Limit(Limit::Nesting),
                None if (self.tokens.len() + self.stray_markers.len()) * TOKEN_COST
                    > limits.memory =>
                {
                    break SearchEnd::Limit(Limit::Memory);
                }
                None if self.open.len() > 1
                    && let Some(extents) = &mut extents =>
                {
                    self.use_extents(extents, matcher)
                }
                None => {}
            }
        };
        self.end_reason
    }

    /// Takes a run of one-character delimiters by the fast path. Returns whether there were any.
    #[inline]
    fn take_simple_delimiters(&mut self, matcher: &Matcher<'_>) -> bool {
        let (Some(Expected { structure, first }), kinds) = expectations(matcher, self.open.last())
        else {
            return false;
        };
        let (mut next, before) = (Successor::Delimiter(first as u32), self.tokens.len());
        while let Successor::Delimiter(index) = next
            && let delimiter = &structure.delimiters()[index as usize]
            && let Some(start) = matcher.find_simple_delimiter(self.position, kinds, delimiter)
        {
            let follows_plain_text = std::mem::replace(&mut self.is_plain, true);
            self.tokens.push(Token {
                follows_plain_text,
                ..Token::new(start..start + 1, index as usize)
            });
            next = delimiter.successor;
            self.position = start + usize::from(next != Successor::Exclusive);
        }
        let taken = self.tokens.len() - before;
        if let Some(open) = self.open.last_mut() {
            (open.next, self.matches) = (next, self.matches + taken);
        }
        taken > 0
    }

    /// Caches the extent of a nested construction that has just been closed, or jumps over a known
    /// one that has just been opened.
    fn use_extents(&mut self, extents: &mut ExtentCache, matcher: &Matcher<'_>) {
        let (Some(open), Some(latest)) = (self.open.last_mut(), self.tokens.last()) else {
            return;
        };
        let (name, serial) = (self.tokens[open.first_token].start, open.definition.serial);
        if open.is_closed() {
            extents.insert(Extent {
                name,
                serial,
                end: self.position,
                closing_end: latest.end,
                matches: self.matches - open.matches,
            });
        } else if open.matches == self.matches
            && let Some(known) = extents
                .find(name, serial)
                .filter(|known| known.closing_end <= matcher.text.len())
        {
            (self.position, open.next) = (known.end, Successor::Closing);
            self.matches += known.matches;
        }
    }

    /// Finds one more name, delimiter or stray warning marker, unless the search is over.
    pub fn step(&mut self, matcher: &Matcher<'_>) -> Option<SearchEnd> {
        self.pop_closed();
        self.find(matcher)
    }

    /// Drops a nested construction whose closing delimiter was found last.
    #[inline]
    fn pop_closed(&mut self) {
        if self.open.len() > 1
            && let Some(closed) = self.open.pop_if(|open| open.is_closed())
        {
            self.tokens.truncate(closed.first_token);
            self.is_plain = false;
        }
    }

    #[inline(always)]
    fn find(&mut self, matcher: &Matcher<'_>) -> Option<SearchEnd> {
        if self.open.last().is_some_and(OpenConstruction::is_closed) {
            return Some(SearchEnd::Closed);
        }
        let (expected, kinds) = expectations(matcher, self.open.last());
        let mut at = self.position;
        let (atom, candidate) = loop {
            let Some(start) = matcher.next_start(at, kinds, expected) else {
                return self.finish_at_end(matcher, at);
            };
            let atom = matcher.atom_at(start);
            if atom.end == matcher.text.len() && matcher.letters.ends_word(matcher.text) {
                matcher.examine_to(atom.end + 1);
            }
            match matcher.best_candidate(atom.clone(), kinds, expected) {
                _ if matcher.needs_input() => {
                    return self.end_at(atom.start, SearchEnd::NeedsInput);
                }
                Some(candidate) => break (atom, candidate),
                None => at = matcher.pass(atom),
            }
        };
        match candidate.kind {
            CandidateKind::Name(entry) if matches!(entry.definition.meaning, Meaning::Warning) => {
                self.follow_warning(matcher, atom, candidate.end)
            }
            _ => self.take(atom.start, candidate),
        }
    }

    /// Says which rule decided the latest match, if there were several candidates.
    pub fn explain_clash(&self, matcher: &Matcher<'_>) -> Option<String> {
        let (open, token) = self.latest()?;
        let atom = (token.start < matcher.text.len())
            .then(|| matcher.letters.atom_end(matcher.text, token.start))?;
        let depth = self.open.len() - 1;
        let before = match self.tokens(depth) {
            [.., previous, _] => Some(OpenConstruction {
                next: previous.successor(&open.definition),
                ..open.clone()
            }),
            _ if open.start < token.start => {
                return matcher.explain_clash(token.start..atom, Kinds::MACRO, None);
            }
            _ => self.open[..depth].last().cloned(),
        };
        let (expected, kinds) = expectations(matcher, before.as_ref());
        matcher.explain_clash(token.start..atom, kinds, expected)
    }

    #[inline]
    fn take(&mut self, start: usize, candidate: Candidate<'_>) -> Option<SearchEnd> {
        match candidate.kind {
            CandidateKind::Name(entry) if matches!(entry.definition.meaning, Meaning::Stop) => {
                return self.end_at(start, SearchEnd::Stopped);
            }
            CandidateKind::Name(entry) => self.push_name(entry, start, start..candidate.end),
            CandidateKind::Delimiter {
                index,
                is_exclusive,
            } => {
                let follows_plain_text = std::mem::replace(&mut self.is_plain, true);
                self.push_delimiter(Token {
                    follows_plain_text,
                    ..Token::new(start..candidate.end, index)
                });
                self.position = if is_exclusive { start } else { candidate.end };
            }
        }
        None
    }

    /// Takes a name, in a construction that begins at `start`.
    #[inline]
    fn push_name(&mut self, entry: &Entry, start: usize, name: Range<usize>) {
        let token = Token::new(name.clone(), entry.name());
        // An exclusive name is scanned again after its call. A nested one must not be, or the
        // search would never end.
        let next = token.successor(&entry.definition);
        let is_rescanned = self.open.is_empty() && next == Successor::Exclusive;
        self.position = if is_rescanned { name.start } else { name.end };
        self.open.push(OpenConstruction {
            definition: Rc::clone(&entry.definition),
            start,
            first_token: self.tokens.len(),
            matches: self.matches + 1,
            next,
        });
        self.tokens.push(token);
        self.matches += 1;
        self.is_plain = true;
    }

    #[inline]
    fn push_delimiter(&mut self, token: Token) {
        if let Some(open) = self.open.last_mut() {
            open.next = token.successor(&open.definition);
        }
        self.tokens.push(token);
        self.matches += 1;
    }

    fn end_at(&mut self, at: usize, end_reason: SearchEnd) -> Option<SearchEnd> {
        self.position = at;
        Some(end_reason)
    }

    /// Takes the macro name after a warning marker, or else reads `atom` as if it began no marker.
    #[inline(never)]
    fn follow_warning(
        &mut self,
        matcher: &Matcher<'_>,
        atom: Range<usize>,
        marker_end: usize,
    ) -> Option<SearchEnd> {
        let (text, letters) = (matcher.text, matcher.letters);
        let start = marker_end
            + text[marker_end..]
                .iter()
                .take_while(|&&byte| byte == b' ')
                .count();
        let next = start..if start < text.len() {
            letters.atom_end(text, start)
        } else {
            start
        };
        matcher.examine_to(
            next.end + usize::from(next.is_empty() || letters.ends_word(&text[..next.end])),
        );
        let called = (!next.is_empty())
            .then(|| matcher.best_candidate(next.clone(), Kinds::MACRO, None))
            .flatten();
        if let Some(Candidate {
            end,
            kind: CandidateKind::Name(entry),
        }) = called.filter(|_| !matcher.needs_input())
        {
            self.push_name(entry, atom.start, start..end);
            return None;
        }
        let (expected, kinds) = expectations(matcher, self.open.last());
        let otherwise =
            matcher.best_candidate(atom.clone(), kinds.without(Kinds::WARNING), expected);
        if matcher.needs_input() {
            return self.end_at(atom.start, SearchEnd::NeedsInput);
        }
        if !matcher.names.are_warnings_optional() {
            if self.open.is_empty() && atom.start > self.start {
                return self.end_at(atom.start, SearchEnd::Exhausted);
            }
            self.is_plain = false;
            self.stray_markers.push(StrayMarker {
                marker: atom.start..marker_end,
                atom: next,
            });
        }
        match otherwise {
            Some(candidate) => self.take(atom.start, candidate),
            None if self.open.is_empty() && !self.stray_markers.is_empty() => {
                self.end_at(atom.end, SearchEnd::Exhausted)
            }
            None => {
                self.position = atom.end;
                None
            }
        }
    }

    /// Ends the search when nothing matches between `from` and the end of the text.
    #[inline(never)]
    fn finish_at_end(&mut self, matcher: &Matcher<'_>, from: usize) -> Option<SearchEnd> {
        let (end, letters) = (matcher.text.len(), matcher.letters);
        if matcher.is_open_ended {
            // A word at the very end may go on in the text that follows.
            let word = from
                + matcher.buffer[from..end]
                    .trim_end_matches(|last| letters.contains(last))
                    .len();
            if word < end || !self.open.is_empty() {
                return self.end_at(word, SearchEnd::NeedsInput);
            }
        }
        let Some(token) = self.match_next_delimiter(matcher) else {
            return self.end_at(end, SearchEnd::Exhausted);
        };
        self.push_delimiter(token);
        self.position = end;
        None
    }

    /// The delimiter after an argument can close a call in that argument, as an exclusive
    /// delimiter.
    fn match_next_delimiter(&self, matcher: &Matcher<'_>) -> Option<Token> {
        let ((open, token), next_delimiter) = self.latest().zip(matcher.next_delimiter.clone())?;
        let (structure, text) = (
            &open.definition.structure,
            &matcher.buffer.as_bytes()[..next_delimiter.end],
        );
        let matching = structure
            .successors(token.delimiter)
            .filter_map(|delimiter| {
                let candidate = &structure.delimiters()[delimiter];
                let end = candidate
                    .pattern
                    .match_at(text, next_delimiter.start, 0, matcher.letters)
                    .end?;
                (candidate.successor == Successor::Exclusive)
                    .then_some(Token::new(next_delimiter.start..end, delimiter))
            });
        matching.max_by_key(|token| token.end)
    }
}
