//! Lengths and offsets in bytes of the output encoding, which is how LEN and SUBSTR count.

use std::ops::Range;

use crate::source::OutputCharset;

/// The distance between two entries of an [`EncodedIndex`], in bytes of UTF-8.
const BLOCK: usize = 128;

/// The characters of `text` that begin within a range of its encoded bytes.
pub fn encoded_range(text: &str, bytes: Range<usize>, charset: OutputCharset) -> Range<usize> {
    offset_of(text, bytes.start, charset)..offset_of(text, bytes.end, charset)
}

/// The offset of the first character that begins at or after an encoded offset.
fn offset_of(text: &str, encoded: usize, charset: OutputCharset) -> usize {
    let ascii_end = encoded.min(text.len());
    if text.as_bytes()[..ascii_end].is_ascii() {
        return ascii_end;
    }
    let mut passed = 0;
    for (at, character) in text.char_indices() {
        if passed >= encoded {
            return at;
        }
        passed += charset.char_len(character);
    }
    text.len()
}

/// Converts the offsets of a long text without reading it from the start each time. It stays
/// valid when text is appended.
#[derive(Debug, Clone)]
pub(super) struct EncodedIndex {
    charset: OutputCharset,
    /// Pairs of an offset and the encoded length of the text before it, in order.
    entries: Vec<(usize, usize)>,
}

impl EncodedIndex {
    pub fn new(charset: OutputCharset) -> Self {
        Self {
            charset,
            entries: vec![(0, 0)],
        }
    }

    pub fn charset(&self) -> OutputCharset {
        self.charset
    }

    /// Indexes whatever part of `text` is new.
    pub fn update(&mut self, text: &str) {
        while let Some(&(start, encoded)) = self.entries.last()
            && start + BLOCK < text.len()
        {
            let end = text.floor_char_boundary(start + BLOCK);
            let length = self.charset.text_len(&text[start..end]);
            self.entries.push((end, encoded + length));
        }
    }

    pub fn to_encoded(&self, text: &str, offset: usize) -> usize {
        let (start, encoded) = self.last_entry(|&(start, _)| start <= offset);
        encoded + self.charset.text_len(&text[start..offset])
    }

    pub fn to_offset(&self, text: &str, encoded: usize) -> usize {
        let (start, before) = self.last_entry(|&(_, before)| before <= encoded);
        start + offset_of(&text[start..], encoded - before, self.charset)
    }

    fn last_entry(&self, is_before: impl Fn(&(usize, usize)) -> bool) -> (usize, usize) {
        self.entries[self.entries.partition_point(is_before) - 1]
    }
}
