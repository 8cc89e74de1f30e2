//! Finds the next atom at which a name or a delimiter begins.

use std::cell::Cell;
use std::ops::Range;

use super::Cut;
use super::claim::{Awaited, Claim, Reading, explain_choice};
use crate::collections::Scout;
use crate::lang::common::search::is_same;
use crate::lang::ml1::names::{Entry, Globals, Key, Kinds, Locals};
use crate::lang::ml1::syntax::{Delimiter, Letters, Pattern, Structure, Successor};
use crate::source::Span;

/// A text under one name environment.
pub struct Scanner<'a> {
    pub(super) globals: &'a Globals,
    pub(super) locals: &'a Locals,
    /// The buffer from its start, since offsets are the buffer's.
    pub buffer: &'a str,
    /// The buffer up to the end of the text.
    pub(super) text: &'a [u8],
    pub(super) letters: Letters,
    pub(super) free_kinds: Kinds,
    /// The delimiter after the text, if the text is an argument. It can close calls as an exclusive one.
    pub follower: Option<Range<usize>>,
    /// Whether stop markers count: they do in the source text.
    pub has_stops: bool,
    /// Whether a label is being sought, which a stop marker ends too.
    pub seeks_label: bool,
    /// Whether more text may follow, so that its end decides nothing.
    pub is_open_ended: bool,
    /// The offset past the last byte that was looked at.
    pub(super) reach: Cell<usize>,
}

impl<'a> Scanner<'a> {
    /// For the text of `buffer` that ends at `end`.
    #[inline]
    pub fn new(globals: &'a Globals, locals: &'a Locals, buffer: &'a str, end: usize) -> Self {
        Self {
            globals,
            locals,
            buffer,
            text: &buffer.as_bytes()[..end],
            letters: globals.letters(),
            free_kinds: globals.free_kinds(locals),
            follower: None,
            has_stops: false,
            seeks_label: false,
            is_open_ended: false,
            reach: Cell::new(0),
        }
    }

    /// Whether `text` has no name in it, and so is its own value.
    pub fn is_plain(globals: &Globals, locals: &Locals, text: Span<'_>) -> bool {
        Scanner::new(globals, locals, text.buffer.text(), text.end)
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
            if let Some(Claim {
                end,
                reading: Reading::Name(entry),
            }) = self.best_claim(atom.clone(), kinds, None)
            {
                return Some((atom.start..end, entry));
            }
            start = self.pass(atom);
        }
    }

    #[inline(never)]
    pub fn send_scout(&self, scout: &mut Scout, rest: Span<'_>) {
        let sight = |range: Range<usize>| {
            let start = range.start
                + self
                    .globals
                    .sieve()
                    .find(&self.text[range], self.free_kinds, false)?;
            let end = self.letters.atom_end(self.text, start);
            Some((Key::of(self.text.get(start..end)?), end))
        };
        self.globals.fetch(&scout.search(rest, sight));
    }

    /// Where the search goes on after an atom at which nothing begins.
    #[inline(always)]
    pub(super) fn pass(&self, atom: Range<usize>) -> usize {
        match self.text[atom.start] {
            b' ' => atom.end + self.globals.sieve().barren_spaces(&self.text[atom.end..]),
            _ => atom.end,
        }
    }

    /// The start of the first atom from `start` on that the sieve passes. An atom begins at `start`.
    #[inline(always)]
    pub(super) fn next_start(
        &self,
        start: usize,
        kinds: Kinds,
        awaited: Option<Awaited>,
    ) -> Option<usize> {
        let (sieve, mut at) = (self.globals.sieve(), start);
        loop {
            at += sieve.find(&self.text[at..], kinds, awaited.is_some())?;
            let byte = self.text[at];
            let is_awaited = |Awaited { delimiters, first }| delimiters[first].may_begin_with(byte);
            let is_wanted = awaited.is_none_or(is_awaited) || sieve.may_begin(byte, kinds);
            if is_wanted && (at == start || !self.letters.surround(self.text, at)) {
                return Some(at);
            }
            at += 1;
        }
    }

    #[inline(always)]
    pub(super) fn atom_at(&self, start: usize) -> Range<usize> {
        start..self.letters.atom_end(self.text, start)
    }

    #[inline(always)]
    pub(super) fn best_claim(
        &self,
        atom: Range<usize>,
        kinds: Kinds,
        awaited: Option<Awaited>,
    ) -> Option<Claim<'a>> {
        let mut best: Option<Claim<'a>> = None;
        self.for_each_claim(atom, kinds, awaited, |claim| {
            if best.is_none_or(|best| claim.beats(&best)) {
                best = Some(claim);
            }
        });
        best
    }

    /// The place of the usual delimiter, if it is the first thing from `start` on that the sieve passes:
    /// one character with no alternative, which begins no name and so cannot clash.
    #[inline(always)]
    pub(super) fn lone_delimiter(
        &self,
        start: usize,
        kinds: Kinds,
        delimiter: &Delimiter,
    ) -> Option<usize> {
        let (sieve, byte) = (self.globals.sieve(), delimiter.only_byte()?);
        let at = start + sieve.find(&self.text[start..], kinds, true)?;
        let is_lone =
            self.text[at] == byte && !sieve.may_begin(byte, kinds) && !self.letters.begin(&[byte]);
        is_lone.then(|| self.look_to(at + 1)).map(|()| at)
    }

    /// Says which rule chose among the readings of `atom`, if there were several.
    pub(super) fn explain_clash(
        &self,
        atom: Range<usize>,
        kinds: Kinds,
        awaited: Option<Awaited>,
    ) -> Option<String> {
        let mut claims = Vec::new();
        self.for_each_claim(atom, kinds, awaited, |claim| claims.push(claim));
        explain_choice(claims, awaited)
    }

    #[inline(always)]
    fn for_each_claim(
        &self,
        atom: Range<usize>,
        kinds: Kinds,
        awaited: Option<Awaited>,
        mut visit: impl FnMut(Claim<'a>),
    ) {
        if let Some(Awaited { delimiters, first }) = awaited {
            let mut next = Some(first)
                .filter(|&first| delimiters[first].may_begin_with(self.text[atom.start]));
            while let Some(index) = next {
                let delimiter = &delimiters[index];
                next = delimiter.alternative.map(|next| next.get() as usize);
                if delimiter.pattern.as_bytes().first() == self.text.get(atom.start)
                    && let Some(end) = self.fit(&delimiter.pattern, atom.start, 1)
                {
                    let is_exclusive = delimiter.successor == Successor::Exclusive;
                    visit(Claim {
                        end,
                        reading: Reading::Delimiter {
                            index,
                            is_exclusive,
                        },
                    });
                }
            }
        }
        if self.globals.sieve().passes(&self.text[atom.clone()], kinds) {
            self.for_each_name(atom, kinds, visit);
        }
    }

    #[inline(always)]
    fn for_each_name(&self, atom: Range<usize>, kinds: Kinds, mut visit: impl FnMut(Claim<'a>)) {
        let (start, word) = (atom.start, &self.text[atom.clone()]);
        let end = self.globals.for_each_named(
            self.locals,
            self.text,
            atom,
            #[inline(always)]
            |entry| {
                if entry.definition.kind.meets(kinds)
                    && let Some(end) = self.fit_name(entry.pattern(), start, word)
                {
                    visit(Claim {
                        end,
                        reading: Reading::Name(entry),
                    });
                }
            },
        );
        self.look_to(end + usize::from(end == self.text.len() && self.letters.end(self.text)));
    }

    /// Most names are just the `atom` at `start`, and the others go on for a byte or two.
    #[inline(always)]
    fn fit_name(&self, name: &Pattern, start: usize, atom: &[u8]) -> Option<usize> {
        match name.as_bytes().split_at_checked(atom.len()) {
            Some((first, [])) if is_same(first, atom) => {
                self.look_past(start..start + atom.len());
                Some(start + atom.len())
            }
            Some((first, _)) if is_same(first, atom) => self.fit(name, start, atom.len()),
            _ => self.fit(name, start, 0),
        }
    }

    #[inline(always)]
    fn fit(&self, pattern: &Pattern, start: usize, matched: usize) -> Option<usize> {
        let fit = pattern.fit(self.text, start, matched, self.letters);
        self.look_to(fit.reach);
        fit.end
    }

    #[inline]
    pub(super) fn look_to(&self, reach: usize) {
        self.reach.set(self.reach.get().max(reach));
    }

    /// A word is known to have ended only when the character after it has been looked at.
    #[inline(always)]
    fn look_past(&self, atom: Range<usize>) {
        self.look_to(atom.end + usize::from(self.letters.end(&self.text[atom])));
    }

    /// Whether what was just decided could come out otherwise once more text is read.
    #[inline]
    pub(super) fn is_hungry(&self) -> bool {
        self.is_open_ended && self.reach.get() > self.text.len()
    }

    /// How far the text has been looked at.
    pub fn reach(&self) -> usize {
        self.reach.get().min(self.text.len())
    }

    /// The first place in `range` where one of the successors of `delimiter` stands.
    pub fn find_successor(
        &self,
        structure: &Structure,
        delimiter: usize,
        range: Range<usize>,
    ) -> Option<Cut> {
        let awaited = Awaited {
            delimiters: structure.delimiters(),
            first: structure.successors(delimiter).next()?,
        };
        let within = Scanner::new(self.globals, self.locals, self.buffer, range.end);
        let mut start = range.start;
        loop {
            let atom = within.atom_at(within.next_start(start, Kinds::NONE, Some(awaited))?);
            if let Some(Claim {
                end,
                reading: Reading::Delimiter { index, .. },
            }) = within.best_claim(atom.clone(), Kinds::NONE, Some(awaited))
            {
                return Some(Cut::new(atom.start..end, index));
            }
            start = within.pass(atom);
        }
    }
}
