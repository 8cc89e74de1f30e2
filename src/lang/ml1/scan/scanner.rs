//! The part of the machine that splits a text into pieces, and owns the searches and their caches.

use std::cell::RefCell;
use std::rc::Rc;

use super::construction::Construction;
use super::delimiter_search::{DelimiterSearch, SearchEnd};
use super::extent_cache::ExtentCache;
use super::matcher::Matcher;
use super::prefetch::Prefetcher;
use super::scan_cache::{Piece, ScanCache};
use crate::engine::Limits;
use crate::lang::ml1::environment::Version;
use crate::source::Span;

#[derive(Default)]
pub struct Scanner {
    search: DelimiterSearch,
    /// Whether `search` is still needed: it waits for more input, or has errors to report.
    is_suspended: bool,
    pieces: ScanCache,
    extents: ExtentCache,
    prefetcher: Prefetcher,
    /// A second run of the latest search, which the debugger's views advance match by match.
    replay: RefCell<Option<DelimiterSearch>>,
}

/// A checkpoint needs only a suspended search. Everything else can be computed again.
impl Clone for Scanner {
    fn clone(&self) -> Self {
        Self {
            search: self.suspended().cloned().unwrap_or_default(),
            is_suspended: self.is_suspended,
            ..Self::default()
        }
    }
}

impl Scanner {
    /// The first piece of `rest`, if it is in the cache.
    #[inline]
    pub fn cached(&self, rest: Span<'_>, version: Version) -> Option<Piece> {
        self.pieces.get(rest, version).cloned()
    }

    /// Scans the first piece of `rest`, and returns it with the offset up to which the text was
    /// read. There is no piece if the search needs more input or met an error; see
    /// [`Scanner::latest`]. `previous` is as in [`Construction::from_search`].
    #[inline]
    pub fn scan(
        &mut self,
        matcher: &Matcher<'_>,
        rest: Span<'_>,
        limits: &Limits,
        previous: &mut Option<Rc<Construction>>,
    ) -> (Option<Piece>, usize) {
        let version = matcher.names.version(matcher.locals);
        self.prefetcher.run(matcher, rest);
        self.search.restart(rest.start);
        self.extents.begin(rest, version);
        let end_reason = self.search.run(matcher, limits, Some(&mut self.extents));
        let read = matcher.reach().max(self.search.position());
        if !matches!(end_reason, SearchEnd::Closed | SearchEnd::Exhausted)
            || !self.search.stray_markers().is_empty()
        {
            return (None, read);
        }
        let piece = self.take_piece(matcher, rest, limits, previous);
        if let Some(found) = &piece.construction {
            self.extents.end(found.text.span(), version);
        }
        (Some(piece), read)
    }

    /// The piece that the latest search found at the start of `rest`.
    #[inline]
    pub fn take_piece(
        &mut self,
        matcher: &Matcher<'_>,
        rest: Span<'_>,
        limits: &Limits,
        previous: &mut Option<Rc<Construction>>,
    ) -> Piece {
        self.is_suspended = false;
        let text_end = self.search.text_end();
        let found = Construction::from_search(&mut self.search, matcher, rest, limits, previous);
        Piece::new(rest, text_end, found)
    }

    /// Caches the first piece of a text that is likely to be evaluated again, unless the piece
    /// depends on anything besides that text and the names.
    pub fn cache(&mut self, rest: Span<'_>, version: Version, piece: &Piece) {
        if let Some(found) = &piece.construction {
            found.mark_repeated();
            if found.end_reason != SearchEnd::Closed || found.reaches_past(rest.end) {
                return;
            }
        }
        self.pieces.insert(rest, version, piece.clone());
    }

    /// The latest search. After a step it is only valid if it was suspended.
    pub fn latest(&self) -> &DelimiterSearch {
        &self.search
    }

    /// Keeps the latest search until its piece is taken or it is abandoned.
    pub fn suspend(&mut self) {
        self.is_suspended = true;
    }

    pub fn abandon(&mut self) {
        (self.search, self.is_suspended) = Default::default();
    }

    fn suspended(&self) -> Option<&DelimiterSearch> {
        self.is_suspended.then_some(&self.search)
    }

    /// Starts a search that [`Scanner::resume`] continues as more input arrives.
    pub fn begin_incremental(&mut self, start: usize) {
        self.search.restart(start);
        self.suspend();
    }

    pub fn resume(&mut self, matcher: &Matcher<'_>, limits: &Limits) -> &DelimiterSearch {
        self.search.run(matcher, limits, None);
        &self.search
    }

    pub fn reset_replay(&mut self) {
        *self.replay.get_mut() = None;
    }

    /// Runs the search from `start` again until it has made so many `matches`, and inspects it.
    pub fn replay<T>(
        &self,
        matcher: &Matcher<'_>,
        start: usize,
        matches: usize,
        inspect: impl FnOnce(&DelimiterSearch) -> T,
    ) -> T {
        let mut replay = self.replay.borrow_mut();
        let search = replay.get_or_insert_with(|| DelimiterSearch::starting_at(start));
        while search.matches() < matches && search.step(matcher).is_none() {}
        inspect(search)
    }

    /// The bytes that a checkpoint copies.
    pub fn heap_size(&self) -> usize {
        self.suspended().map_or(0, DelimiterSearch::heap_size)
    }
}
