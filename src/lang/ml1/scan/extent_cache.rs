//! Caches where the large constructions that are nested in a search end.
//!
//! An argument is searched again when it is inserted, so calls nested n deep would be scanned n
//! times. With this cache a later search within the same text jumps over them. It only saves time.

use crate::lang::ml1::environment::Version;
use crate::source::{Span, Text};

/// A construction with fewer names and delimiters is not worth caching.
const MIN_MATCHES: usize = 64;
const MAX_EXTENTS: usize = 1 << 20;

#[derive(Debug, Clone, Copy)]
pub(super) struct Extent {
    /// Where its name stands, and the serial of its definition.
    pub name: usize,
    pub serial: u64,
    /// Where the scan resumes after it, and where its closing delimiter ends.
    pub end: usize,
    pub closing_end: usize,
    /// The matches after that of its name.
    pub matches: usize,
}

#[derive(Debug, Default)]
pub struct ExtentCache {
    /// The text and the environment of the search that found `known`.
    origin: Option<(Text, Version)>,
    /// In the order of their names.
    known: Vec<Extent>,
    /// Those that the search in progress has found.
    fresh: Vec<Extent>,
    /// Whether `known` holds for the search in progress.
    applies: bool,
}

/// A checkpoint starts with an empty cache.
impl Clone for ExtentCache {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl ExtentCache {
    /// To be called before a search through `text`.
    #[inline]
    pub fn begin(&mut self, text: Span<'_>, version: Version) {
        self.fresh.clear();
        self.applies = self.origin.as_ref().is_some_and(|(origin, own)| {
            *own == version
                && origin.span().is_beside(text)
                && text.start >= origin.range().start
                && text.end <= origin.range().end
        });
    }

    /// To be called after a search that found `construction`, and no stray warning marker in it.
    #[inline]
    pub fn end(&mut self, construction: Span<'_>, version: Version) {
        if !self.fresh.is_empty() && !self.applies {
            std::mem::swap(&mut self.known, &mut self.fresh);
            self.known.sort_unstable_by_key(|extent| extent.name);
            self.origin = Some((construction.to_text(), version));
        }
    }

    #[inline]
    pub(super) fn insert(&mut self, extent: Extent) {
        if extent.matches >= MIN_MATCHES && self.fresh.len() < MAX_EXTENTS {
            self.fresh.push(extent);
        }
    }

    #[inline]
    pub(super) fn find(&self, name: usize, serial: u64) -> Option<Extent> {
        let index = self.applies.then(|| {
            self.known
                .binary_search_by_key(&name, |extent| extent.name)
                .ok()
        })??;
        Some(self.known[index]).filter(|extent| extent.serial == serial)
    }
}
