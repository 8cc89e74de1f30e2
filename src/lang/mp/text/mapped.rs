//! Rewritten text with a source map.
//!
//! The machine scans the rewritten text, but breakpoints, errors and steps refer to the file.

use std::ops::Range;
use std::rc::Rc;

use crate::source::{Buffer, Span, Text};

/// A text to scan, and where it was written.
#[derive(Debug, Clone)]
pub struct MappedText {
    pub text: Text,
    /// Covers the whole buffer of `text`, if that was rewritten from a file.
    pub map: Option<Rc<SourceMap>>,
}

/// Maps the offsets of a rewritten text to those of its file.
#[derive(Debug)]
pub struct SourceMap {
    file: Rc<Buffer>,
    /// In order, without gaps, and at least one.
    mappings: Vec<Mapping>,
}

#[derive(Debug, Clone)]
struct Mapping {
    rewritten: Range<usize>,
    original: Range<usize>,
    /// Whether this is an argument, and the original its parameter. If not, the bytes correspond.
    is_argument: bool,
}

impl From<Text> for MappedText {
    fn from(text: Text) -> Self {
        Self { text, map: None }
    }
}

impl MappedText {
    /// The memory that a piece of rewritten text may take besides its characters.
    pub const PIECE_OVERHEAD: usize = size_of::<Mapping>();

    /// Gives a source map to `rewritten`, which was made from parts of this text. Each part is a
    /// range of this text, with the length of the argument that replaced it, if one did.
    pub fn derive(
        &self,
        rewritten: Text,
        parts: impl Iterator<Item = (Range<usize>, Option<usize>)>,
    ) -> Self {
        let file = self
            .map
            .as_ref()
            .map_or(self.text.buffer(), |map| &map.file);
        if file.is_built() || rewritten.is_empty() {
            return rewritten.into();
        }
        let mut map = SourceMap {
            file: Rc::clone(file),
            mappings: Vec::new(),
        };
        let offset = self.text.range().start;
        for (part, argument) in parts {
            let part = offset + part.start..offset + part.end;
            match (&self.map, argument) {
                (None, _) => map.push(argument.unwrap_or(part.len()), part, argument.is_some()),
                (Some(earlier), Some(length)) => map.push(length, earlier.original(part), true),
                (Some(earlier), None) => {
                    for (piece, is_argument) in earlier.split(part) {
                        map.push(piece.len(), earlier.original(piece), is_argument);
                    }
                }
            }
        }
        Self {
            text: rewritten,
            map: Some(Rc::new(map)),
        }
    }

    /// Where a range of the buffer was written.
    pub fn place(&self, range: Range<usize>) -> Span<'_> {
        match &self.map {
            None => self.text.span_at(range),
            Some(map) => map.place(range),
        }
    }

    /// Where the whole text was written.
    pub fn whole_place(&self) -> Span<'_> {
        self.place(self.text.range())
    }

    /// See [`Text::heap_size`].
    #[inline]
    pub fn heap_size(&self) -> usize {
        let map = self.map.as_ref();
        self.text.heap_size() + map.map_or(0, |map| size_of_val(&map.mappings[..]))
    }
}

impl SourceMap {
    /// Where a range of the rewritten text is in the file.
    #[cold]
    pub fn place(&self, range: Range<usize>) -> Span<'_> {
        let Range { start, end } = self.original(range);
        Span {
            buffer: &self.file,
            start,
            end,
        }
    }

    /// The end of the text from `offset` on that is contiguous in the file.
    #[cold]
    pub fn contiguous_end(&self, offset: usize) -> usize {
        self.mapping_at(offset).rewritten.end
    }

    /// Where a span of the rewritten text is in the file, if it is there unchanged.
    #[cold]
    pub fn unchanged(&self, span: Span<'_>) -> Option<Span<'_>> {
        let place = self.place(span.start..span.end);
        (place.as_str() == span.as_str()).then_some(place)
    }

    /// Divides a range where its mappings meet, and says which pieces are arguments.
    pub fn split(&self, mut range: Range<usize>) -> impl Iterator<Item = (Range<usize>, bool)> {
        std::iter::from_fn(move || {
            let mapping = (!range.is_empty()).then(|| self.mapping_at(range.start))?;
            let piece = range.start..mapping.rewritten.end.min(range.end);
            range.start = piece.end;
            Some((piece, mapping.is_argument))
        })
    }

    fn push(&mut self, length: usize, original: Range<usize>, is_argument: bool) {
        let start = self.mappings.last().map_or(0, |last| last.rewritten.end);
        match self.mappings.last_mut() {
            _ if length == 0 => {}
            Some(last)
                if !last.is_argument && !is_argument && last.original.end == original.start =>
            {
                (last.rewritten.end, last.original.end) = (start + length, original.end);
            }
            _ => self.mappings.push(Mapping {
                rewritten: start..start + length,
                original,
                is_argument,
            }),
        }
    }

    fn original(&self, range: Range<usize>) -> Range<usize> {
        let translate = |mapping: &Mapping, offset: usize, if_argument: usize| {
            if mapping.is_argument {
                if_argument
            } else {
                mapping.original.start + offset - mapping.rewritten.start
            }
        };
        let first = self.mapping_at(range.start);
        let start = translate(first, range.start, first.original.start);
        if range.is_empty() {
            return start..start;
        }
        let last = if range.end <= first.rewritten.end {
            first
        } else {
            self.mapping_at(range.end - 1)
        };
        start..translate(last, range.end, last.original.end)
    }

    /// The end of the text belongs to the last mapping.
    fn mapping_at(&self, offset: usize) -> &Mapping {
        let is_at_or_before = |mapping: &Mapping| mapping.rewritten.start <= offset;
        &self.mappings[self.mappings.partition_point(is_at_or_before) - 1]
    }
}
