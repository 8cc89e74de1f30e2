//! Long values, on which the usual loops must not take time in proportion to the whole text in
//! each round: appending to a symbol, taking a list apart with MATCH, and indexing with SUBSTR.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use super::encoded::EncodedIndex;
use crate::lang::mp::syntax::Lexer;
use crate::source::{OutputCharset, Span, Text};

/// A range of a shared string, which remembers what has been computed about it.
#[derive(Debug, Clone)]
pub struct LongText {
    shared: Rc<Shared>,
    range: Range<usize>,
}

#[derive(Debug, Clone)]
struct Shared {
    storage: Storage,
    contents: Cell<Option<Contents>>,
    index: RefCell<Option<Box<EncodedIndex>>>,
}

#[derive(Debug, Clone)]
enum Storage {
    Slice(Text),
    Built(String),
}

/// Which of the characters that matter to [`Lexer::needs_rescan`] a text may have.
#[derive(Debug, Clone, Copy)]
struct Contents {
    lexer: Lexer,
    has_meta: bool,
    has_dollar: bool,
    has_line_end: bool,
}

impl Contents {
    fn empty(lexer: Lexer) -> Self {
        Self {
            lexer,
            has_meta: false,
            has_dollar: false,
            has_line_end: false,
        }
    }

    fn with(self, text: &str) -> Self {
        Self {
            lexer: self.lexer,
            has_meta: self.has_meta || self.lexer.has_meta(text),
            has_dollar: self.has_dollar || text.contains('$'),
            has_line_end: self.has_line_end || text.contains('\n'),
        }
    }
}

impl Storage {
    fn as_str(&self) -> &str {
        match self {
            Self::Slice(text) => text.as_str(),
            Self::Built(text) => text,
        }
    }
}

impl LongText {
    pub fn slice(text: Text) -> Self {
        Self::new(Storage::Slice(text))
    }

    pub fn built(text: String) -> Self {
        Self::new(Storage::Built(text))
    }

    fn new(storage: Storage) -> Self {
        Self {
            range: 0..storage.as_str().len(),
            shared: Rc::new(Shared {
                storage,
                contents: Cell::new(None),
                index: RefCell::new(None),
            }),
        }
    }

    pub fn as_str(&self) -> &str {
        &self.shared.storage.as_str()[self.range.clone()]
    }

    pub fn span(&self) -> Option<Span<'_>> {
        let Storage::Slice(text) = &self.shared.storage else {
            return None;
        };
        let start = text.range().start;
        Some(text.span_at(start + self.range.start..start + self.range.end))
    }

    pub fn heap_size(&self) -> usize {
        match &self.shared.storage {
            Storage::Slice(text) => text.heap_size(),
            Storage::Built(text) => size_of::<Shared>() + text.len(),
        }
    }

    pub fn part(&self, part: Range<usize>) -> Self {
        Self {
            shared: Rc::clone(&self.shared),
            range: self.range.start + part.start..self.range.start + part.end,
        }
    }

    pub fn needs_rescan(&self, lexer: Lexer) -> bool {
        let known = self.shared.contents.get().filter(|it| it.lexer == lexer);
        let contents =
            known.unwrap_or_else(|| Contents::empty(lexer).with(self.shared.storage.as_str()));
        self.shared.contents.set(Some(contents));
        (contents.has_meta || (contents.has_dollar && contents.has_line_end))
            && lexer.needs_rescan(self.as_str())
    }

    /// Adds text at both ends. It works in place if no other value shares the string, and keeps
    /// spare room at the front as a `String` does at the back.
    pub fn surround(&mut self, prefix: &str, suffix: &str) {
        let is_at_end = self.range.end == self.shared.storage.as_str().len();
        if self.span().is_some() || !is_at_end || prefix.len() > self.range.start {
            let room = if prefix.is_empty() {
                0
            } else {
                prefix.len() + self.range.len() / 2
            };
            *self = Self::built(" ".repeat(room) + self.as_str());
            self.range.start = room;
        }
        let shared = Rc::make_mut(&mut self.shared);
        let Storage::Built(text) = &mut shared.storage else {
            return;
        };
        if !prefix.is_empty() {
            // The bytes that are overwritten may begin inside a character.
            let start = self.range.start - prefix.len();
            let boundary = text.floor_char_boundary(start);
            let padded = " ".repeat(start - boundary) + prefix;
            text.replace_range(boundary..self.range.start, &padded);
            self.range.start = start;
            shared.index.take();
        }
        text.push_str(suffix);
        self.range.end = text.len();
        let contents = shared.contents.get_mut();
        *contents = contents.map(|known| known.with(prefix).with(suffix));
    }

    pub fn encoded_len(&self, charset: OutputCharset) -> usize {
        self.with_index(charset, |index, text| {
            index.to_encoded(text, self.range.end) - index.to_encoded(text, self.range.start)
        })
    }

    pub fn encoded_range(&self, bytes: Range<usize>, charset: OutputCharset) -> Range<usize> {
        self.with_index(charset, |index, text| {
            let base = index.to_encoded(text, self.range.start);
            let offset = |encoded: usize| {
                index.to_offset(text, base + encoded).min(self.range.end) - self.range.start
            };
            offset(bytes.start)..offset(bytes.end)
        })
    }

    fn with_index<T>(
        &self,
        charset: OutputCharset,
        read: impl FnOnce(&EncodedIndex, &str) -> T,
    ) -> T {
        let text = self.shared.storage.as_str();
        let mut index = self.shared.index.borrow_mut();
        index.take_if(|it| it.charset() != charset);
        let index = index.get_or_insert_with(|| Box::new(EncodedIndex::new(charset)));
        index.update(text);
        read(index, text)
    }
}
