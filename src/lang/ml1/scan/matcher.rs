//! Finds the next atom at which a name or a delimiter begins.

use std::cell::Cell;
use std::ops::Range;

use super::candidate::{Candidate, CandidateKind, Expected, explain_choice};
use super::token::Token;

use crate::lang::ml1::environment::{Entry, Kinds, LocalNames, Names};
use crate::lang::ml1::syntax::{BranchIndex, Delimiter, Letters, Pattern, Structure, Successor};
use crate::source::Span;

/// A text, and the names that are in force for it.
pub struct Matcher<'a> {
    pub(super) names: &'a Names,
    pub(super) locals: &'a LocalNames,
    /// The buffer from its start, since offsets are the buffer's.
    pub buffer: &'a str,
    /// The buffer up to the end of the text.
    pub(super) text: &'a [u8],
    pub(super) letters: Letters,
    pub(super) free_kinds: Kinds,
    /// If the text is an argument, the delimiter after it, which can serve as an exclusive one.
    pub next_delimiter: Option<Range<usize>>,
    /// Whether stop markers count: they do in the source text.
    pub has_stops: bool,
    /// Whether a search for a label is in progress, which a stop marker ends too.
    pub searches_label: bool,
    /// Whether more text may follow, so that its end decides nothing.
    pub is_open_ended: bool,
    /// The offset past the last byte that was examined.
    pub(super) reach: Cell<usize>,
}

impl<'a> Matcher<'a> {
    /// For the text of `buffer` that ends at `end`.
    #[inline]
    pub fn new(names: &'a Names, locals: &'a LocalNames, buffer: &'a str, end: usize) -> Self {
        Self {
            names,
            locals,
            buffer,
            text: &buffer.as_bytes()[..end],
            letters: names.letters(),
            free_kinds: names.free_kinds(locals),
            next_delimiter: None,
            has_stops: false,
            searches_label: false,
            is_open_ended: false,
            reach: Cell::new(0),
        }
    }

    /// Whether `text` has no name in it, and so is its own value.
    pub fn is_plain(names: &Names, locals: &LocalNames, text: Span<'_>) -> bool {
        Matcher::new(names, locals, text.buffer.text(), text.end)
            .next_free_name(text.start)
            .is_none()
    }

    /// The first name from `start` on that is recognised outside skips and straight-scan calls.
    pub fn next_free_name(&self, start: usize) -> Option<(Range<usize>, &'a Entry)> {
        self.next_name(start, self.free_kinds)
    }

    /// The first name of these kinds from `start` on, with its place.
    #[inline]
    pub fn next_name(&self, mut start: usize, kinds: Kinds) -> Option<(Range<usize>, &'a Entry)> {
        loop {
            let atom = self.atom_at(self.next_start(start, kinds, None)?);
            if let Some(Candidate {
                end,
                kind: CandidateKind::Name(entry),
            }) = self.best_candidate(atom.clone(), kinds, None)
            {
                return Some((atom.start..end, entry));
            }
            start = self.pass(atom);
        }
    }

    /// Where the search goes on after an atom at which nothing begins.
    #[inline]
    pub(super) fn pass(&self, atom: Range<usize>) -> usize {
        match self.text[atom.start] {
            b' ' => {
                atom.end
                    + self
                        .names
                        .prefilter()
                        .skippable_spaces(&self.text[atom.end..])
            }
            _ => atom.end,
        }
    }

    /// The start of the first atom from `start` on that the prefilter passes. An atom begins at
    /// `start`.
    #[inline(always)]
    pub(super) fn next_start(
        &self,
        start: usize,
        kinds: Kinds,
        expected: Option<Expected>,
    ) -> Option<usize> {
        let (prefilter, mut at) = (self.names.prefilter(), start);
        loop {
            at += prefilter.find(&self.text[at..], kinds, expected.is_some())?;
            let byte = self.text[at];
            let is_expected =
                |Expected { structure, first }| structure.delimiters()[first].may_begin_with(byte);
            let is_wanted = expected.is_none_or(is_expected) || prefilter.may_begin(byte, kinds);
            if is_wanted && (at == start || !self.letters.is_inside_word(self.text, at)) {
                return Some(at);
            }
            at += 1;
        }
    }

    #[inline]
    pub(super) fn atom_at(&self, start: usize) -> Range<usize> {
        start..self.letters.atom_end(self.text, start)
    }

    #[inline(always)]
    pub(super) fn best_candidate(
        &self,
        atom: Range<usize>,
        kinds: Kinds,
        expected: Option<Expected>,
    ) -> Option<Candidate<'a>> {
        let mut best: Option<Candidate<'a>> = None;
        self.for_each_candidate(atom, kinds, expected, |candidate| {
            if best.is_none_or(|best| candidate.beats(&best)) {
                best = Some(candidate);
            }
        });
        best
    }

    /// A fast path for the commonest kind of delimiter: one character that has no alternative and
    /// begins no name. Returns its offset if it is the next thing that the prefilter passes.
    #[inline]
    pub(super) fn find_simple_delimiter(
        &self,
        start: usize,
        kinds: Kinds,
        delimiter: &Delimiter,
    ) -> Option<usize> {
        let (prefilter, byte) = (self.names.prefilter(), delimiter.only_byte()?);
        let at = start + prefilter.find(&self.text[start..], kinds, true)?;
        let is_simple = self.text[at] == byte
            && !prefilter.may_begin(byte, kinds)
            && !self.letters.starts_word(&[byte]);
        is_simple.then(|| self.examine_to(at + 1)).map(|()| at)
    }

    /// Says which rule chose among the candidates at `atom`, if there were several.
    pub(super) fn explain_clash(
        &self,
        atom: Range<usize>,
        kinds: Kinds,
        expected: Option<Expected>,
    ) -> Option<String> {
        let mut candidates = Vec::new();
        self.for_each_candidate(atom, kinds, expected, |candidate| {
            candidates.push(candidate)
        });
        explain_choice(candidates, expected)
    }

    #[inline(always)]
    fn for_each_candidate(
        &self,
        atom: Range<usize>,
        kinds: Kinds,
        expected: Option<Expected>,
        mut visit: impl FnMut(Candidate<'a>),
    ) {
        if let Some(Expected { structure, first }) = expected
            && structure.delimiters()[first].may_begin_with(self.text[atom.start])
        {
            match structure.branch_index() {
                Some(index) => self
                    .match_indexed(structure, index, first, atom.start)
                    .into_iter()
                    .for_each(&mut visit),
                None => {
                    for index in structure.alternatives(first) {
                        if let Some(candidate) = self.match_delimiter(structure, index, atom.start)
                        {
                            visit(candidate);
                        }
                    }
                }
            }
        }
        if self
            .names
            .prefilter()
            .passes(&self.text[atom.clone()], kinds)
        {
            self.for_each_name(atom, kinds, visit);
        }
    }

    #[inline]
    fn match_delimiter(
        &self,
        structure: &Structure,
        index: usize,
        start: usize,
    ) -> Option<Candidate<'a>> {
        let Delimiter {
            pattern, successor, ..
        } = &structure.delimiters()[index];
        if pattern.as_bytes().first() != self.text.get(start) {
            return None;
        }
        let kind = CandidateKind::Delimiter {
            index,
            is_exclusive: *successor == Successor::Exclusive,
        };
        Some(Candidate {
            end: self.match_at(pattern, start, 1)?,
            kind,
        })
    }

    /// The matches among `first` and its alternatives, in a structure with long option lists.
    #[cold]
    fn match_indexed(
        &self,
        structure: &Structure,
        index: &BranchIndex,
        first: usize,
        start: usize,
    ) -> Vec<Candidate<'a>> {
        let mut candidates = Vec::new();
        let reach = index.for_each_candidate(first, self.text, start, |delimiter| {
            candidates.extend(self.match_delimiter(structure, delimiter, start));
        });
        self.examine_to(reach);
        candidates
    }

    #[inline(always)]
    fn for_each_name(
        &self,
        atom: Range<usize>,
        kinds: Kinds,
        mut visit: impl FnMut(Candidate<'a>),
    ) {
        let (start, word) = (atom.start, &self.text[atom.clone()]);
        let end = self
            .names
            .for_each_named(self.locals, self.text, atom, |entry| {
                if entry.definition.kind.intersects(kinds)
                    && let Some(end) = self.match_name(entry.pattern(), start, word)
                {
                    visit(Candidate {
                        end,
                        kind: CandidateKind::Name(entry),
                    });
                }
            });
        self.examine_to(
            end + usize::from(end == self.text.len() && self.letters.ends_word(self.text)),
        );
    }

    /// Matches a name at `start`, where `atom` stands. Most names are that atom alone.
    #[inline]
    fn match_name(&self, name: &Pattern, start: usize, atom: &[u8]) -> Option<usize> {
        // Names are short, so this loop beats a call of `memcmp`.
        let matched = name
            .as_bytes()
            .iter()
            .zip(atom)
            .take_while(|(own, its)| own == its)
            .count();
        if matched == atom.len() && matched == name.as_bytes().len() {
            self.examine_past(start..start + matched);
            return Some(start + matched);
        }
        self.match_at(name, start, matched)
    }

    #[inline]
    fn match_at(&self, pattern: &Pattern, start: usize, matched: usize) -> Option<usize> {
        let match_at = pattern.match_at(self.text, start, matched, self.letters);
        self.examine_to(match_at.reach);
        match_at.end
    }

    #[inline]
    pub(super) fn examine_to(&self, reach: usize) {
        self.reach.set(self.reach.get().max(reach));
    }

    /// A word is known to have ended only when the character after it has been examined.
    #[inline]
    fn examine_past(&self, atom: Range<usize>) {
        self.examine_to(atom.end + usize::from(self.letters.ends_word(&self.text[atom])));
    }

    /// Whether what was just decided could come out otherwise once more text is read.
    #[inline]
    pub(super) fn needs_input(&self) -> bool {
        self.is_open_ended && self.reach.get() > self.text.len()
    }

    /// How far the text has been examined.
    pub fn reach(&self) -> usize {
        self.reach.get().min(self.text.len())
    }

    /// The first place in `range` where one of the successors of `delimiter` stands.
    pub fn find_successor(
        &self,
        structure: &Structure,
        delimiter: usize,
        range: Range<usize>,
    ) -> Option<Token> {
        let expected = Expected {
            structure,
            first: structure.successors(delimiter).next()?,
        };
        let within = Matcher::new(self.names, self.locals, self.buffer, range.end);
        let mut start = range.start;
        loop {
            let atom = within.atom_at(within.next_start(start, Kinds::NONE, Some(expected))?);
            if let Some(Candidate {
                end,
                kind: CandidateKind::Delimiter { index, .. },
            }) = within.best_candidate(atom.clone(), Kinds::NONE, Some(expected))
            {
                return Some(Token::new(atom.start..end, index));
            }
            start = within.pass(atom);
        }
    }
}
