//! Remembers where the large constructions nested in a search end.
//!
//! Each argument is searched again when it is inserted, so a nest of depth n would be scanned n times over.
//! With this, a later search within the same text steps over them. Like the memo, it only saves time.

use crate::lang::ml1::names::Stamp;
use crate::source::{Span, Text};

/// A construction with fewer names and delimiters is not worth remembering.
const MIN_MATCHES: usize = 64;
const MAX_REMEMBERED: usize = 1 << 20;

#[derive(Debug, Clone, Copy)]
pub(super) struct Nested {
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
pub struct Nests {
    /// The text and the environment of the search that found `known`.
    origin: Option<(Text, Stamp)>,
    /// In the order of their names.
    known: Vec<Nested>,
    /// Those that the search in progress has found.
    fresh: Vec<Nested>,
    /// Whether `known` holds for the search in progress.
    applies: bool,
}

/// A checkpoint starts with nothing remembered.
impl Clone for Nests {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Nests {
    /// To be called before a search through `text`.
    #[inline]
    pub fn begin(&mut self, text: Span<'_>, stamp: Stamp) {
        self.fresh.clear();
        self.applies = self.origin.as_ref().is_some_and(|(origin, own)| {
            *own == stamp
                && origin.span().is_beside(text)
                && text.start >= origin.range().start
                && text.end <= origin.range().end
        });
    }

    /// To be called after a search that found `construction`, and no stray warning marker in it.
    #[inline]
    pub fn end(&mut self, construction: Span<'_>, stamp: Stamp) {
        if !self.fresh.is_empty() && !self.applies {
            std::mem::swap(&mut self.known, &mut self.fresh);
            self.known.sort_unstable_by_key(|nested| nested.name);
            self.origin = Some((construction.to_text(), stamp));
        }
    }

    #[inline]
    pub(super) fn note(&mut self, nested: Nested) {
        if nested.matches >= MIN_MATCHES && self.fresh.len() < MAX_REMEMBERED {
            self.fresh.push(nested);
        }
    }

    #[inline]
    pub(super) fn find(&self, name: usize, serial: u64) -> Option<Nested> {
        let index = self.applies.then(|| {
            self.known
                .binary_search_by_key(&name, |nested| nested.name)
                .ok()
        })??;
        Some(self.known[index]).filter(|nested| nested.serial == serial)
    }
}
