//! A condition or a file name as it stands after replacement, with the place that each part came from.

use std::ops::Range;

use crate::source::{Span, Text};

#[derive(Debug, Clone, Default)]
pub struct Collected {
    text: String,
    /// Where each part starts in `text`, and its source.
    parts: Vec<(usize, Text)>,
}

impl Collected {
    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.parts.clear();
    }

    pub fn push(&mut self, text: &str, source: Span<'_>) {
        self.parts.push((self.text.len(), source.to_text()));
        self.text.push_str(text);
    }

    /// As [`Collected::push`], but with a blank before the text where two tokens might otherwise join.
    pub fn push_tokens(&mut self, text: &str, source: Span<'_>) {
        let can_join = |byte: Option<&u8>| !matches!(byte, None | Some(b' ' | b'(' | b')'));
        if can_join(self.text.as_bytes().last()) && can_join(text.as_bytes().first()) {
            self.text.push(' ');
        }
        self.push(text, source);
    }

    /// Where the token at `range` was written.
    pub fn source_of(&self, range: Range<usize>) -> Option<Span<'_>> {
        let index = self
            .parts
            .partition_point(|&(start, _)| start <= range.start)
            .checked_sub(1)?;
        let (part_start, source) = &self.parts[index];
        let start = source.range().start + (range.start - part_start);
        let exact = start..start + range.len();
        // The digit that stands for DEFINED (name) is no copy of its source.
        let is_copy = source.buffer().text().get(exact.clone()) == self.text.get(range);
        Some(if is_copy {
            source.span_at(exact)
        } else {
            source.span()
        })
    }

    pub fn bytes_held(&self) -> usize {
        self.text.len() + size_of_val(self.parts.as_slice())
    }
}
