//! The reading position of a run, with the lexical rules in force and the caches.

use std::ops::Range;

use super::cursor::Cursor;
use super::extent_cache::ExtentCache;
use super::parentheses::{Groups, ParseError};
use super::parser::{CallParser, Parsed, Patterns};
use super::scan_cache::{CacheSlot, Key, ScanCache, Target};
use crate::lang::mp::syntax::{Lexer, MAX_NAME, Segment, Word};

/// The start of a call: a metacharacter and a name.
pub struct Head<'a> {
    /// The text that holds the name. It is not the text being scanned if `@@` gave the name.
    pub source: &'a str,
    pub name: Range<usize>,
    /// In the text being scanned.
    pub range: Range<usize>,
    /// MPL's `%*`.
    pub is_literal: bool,
    pub slot: Option<CacheSlot>,
}

impl<'a> Head<'a> {
    pub fn word(&self) -> Word<'a> {
        Word::read(self.source, self.name.start)
            .map(|(name, _)| name)
            .unwrap_or_default()
    }

    /// The significant part of the name, as it is written.
    #[inline]
    pub fn name(&self) -> &'a str {
        &self.source[self.name.start..self.name.end.min(self.name.start + MAX_NAME)]
    }
}

#[derive(Clone)]
pub struct Scanner {
    cursor: Cursor,
    lexer: Lexer,
    last_text_id: u64,
    calls: ScanCache,
    extents: ExtentCache,
}

impl Scanner {
    pub fn new(cursor: Cursor, lexer: Lexer) -> Self {
        Self {
            cursor,
            lexer,
            last_text_id: 0,
            calls: ScanCache::default(),
            extents: ExtentCache::default(),
        }
    }

    /// A scanner for another text, whose text ids do not clash with those given out so far.
    pub fn branch(&self, cursor: Cursor, lexer: Lexer) -> Self {
        Self {
            last_text_id: self.last_text_id,
            ..Self::new(cursor, lexer)
        }
    }

    #[inline]
    pub fn cursor(&self) -> &Cursor {
        &self.cursor
    }

    #[inline]
    pub fn cursor_mut(&mut self) -> &mut Cursor {
        &mut self.cursor
    }

    #[inline]
    pub fn lexer(&self) -> Lexer {
        self.lexer
    }

    /// Returns the rules that were in force.
    #[inline]
    pub fn replace_lexer(&mut self, lexer: Lexer) -> Lexer {
        std::mem::replace(&mut self.lexer, lexer)
    }

    /// See [`Cursor::text_id`].
    pub fn new_text_id(&mut self) -> u64 {
        self.last_text_id += 1;
        self.last_text_id
    }

    /// A parser for the calls of the current text, as far as `limit`.
    #[inline]
    pub fn parser<'a>(
        &'a self,
        patterns: &'a dyn Patterns,
        limit: usize,
        nesting_limit: usize,
    ) -> CallParser<'a> {
        let buffer = self.cursor.buffer();
        let groups = Groups {
            buffer,
            text: &buffer.text()[..limit],
            lexer: self.lexer,
            extents: &self.extents,
            nesting_limit,
        };
        CallParser::new(groups, patterns)
    }

    /// Reads the name of the call at the cursor, whose metacharacter ends at `after`; `None` if no
    /// name follows. `generation` changes whenever a macro is defined or removed.
    #[inline]
    pub fn read_head<'a>(
        &mut self,
        text: &'a str,
        after: usize,
        generation: u64,
        resolve: impl FnOnce(Word<'_>) -> Target,
    ) -> Option<(Target, Head<'a>)> {
        let key = Key {
            text_id: self.cursor.text_id,
            at: self.cursor.at,
            limit: self.cursor.limit,
            metacharacter: self.lexer.metacharacter(),
            generation,
        };
        let (slot, target, end) = match self.calls.find(&key) {
            Some((slot, target, end)) => (Some(slot), target, end),
            None => {
                let (name, end) = Word::read(text, after)?;
                let target = resolve(name);
                let slot = (key.text_id != 0).then(|| self.calls.insert(key, target, end));
                (slot, target, end)
            }
        };
        let head = Head {
            source: text,
            name: after..end,
            range: key.at..end,
            is_literal: false,
            slot,
        };
        Some((target, head))
    }

    /// The segments and the end of a call that was parsed in an earlier pass.
    #[inline]
    pub fn cached_parse(&self, head: &Head<'_>) -> Option<(&[Segment], usize)> {
        self.calls.parse(head.slot?)
    }

    /// Parses the rest of a call with `parse`, which appends its segments, and caches the result.
    #[inline(never)]
    pub fn parse_call(
        &mut self,
        head: &Head<'_>,
        patterns: &dyn Patterns,
        nesting_limit: usize,
        segments: &mut Vec<Segment>,
        parse: impl FnOnce(&CallParser<'_>, &mut Vec<Segment>) -> Result<Parsed, ParseError>,
    ) -> Result<Parsed, ParseError> {
        let first = segments.len();
        let parser = self.parser(patterns, self.cursor.limit, nesting_limit);
        let parsed = parse(&parser, segments)?;
        parser.mark_plain(head.range.end, &mut segments[first..]);
        if let Some(slot) = head.slot.filter(|_| !parsed.has_spacers) {
            self.calls.set_parse(slot, &segments[first..], parsed.end);
        }
        Ok(parsed)
    }
}
