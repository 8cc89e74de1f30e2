//! The value of an argument, an operand or a symbol.

use std::ops::Range;

use arrayvec::ArrayString;

use super::encoded::encoded_range;
use super::long::LongText;
use crate::lang::mp::syntax::{Lexer, Numeral};
use crate::source::{OutputCharset, Span, Text};

/// A slice of at least this many bytes is worth the allocation of a [`LongText`].
const MIN_LONG_SLICE: usize = 512;

/// Cloning a value copies at most a few words.
#[derive(Debug, Clone)]
pub enum Value {
    Short(ArrayString<{ Value::MAX_SHORT }>),
    /// A number that SET made, or a local label. Whatever it is made from, it holds no call.
    Generated(Numeral),
    /// A slice of a buffer, which keeps its place in the source.
    Slice(Text),
    Long(LongText),
}

impl Value {
    pub const MAX_SHORT: usize = 24;

    /// A copy of text that has no place in a source.
    #[inline]
    pub fn built(text: &str) -> Self {
        ArrayString::from(text)
            .map_or_else(|_| Self::Long(LongText::built(text.into())), Self::Short)
    }

    pub fn generated(text: &str) -> Self {
        ArrayString::from(text).map_or_else(|_| Self::built(text), Self::Generated)
    }

    #[inline]
    pub fn slice(span: Span<'_>) -> Self {
        if span.end - span.start < MIN_LONG_SLICE {
            Self::Slice(span.to_text())
        } else {
            Self::long_slice(span)
        }
    }

    #[cold]
    fn long_slice(span: Span<'_>) -> Self {
        Self::Long(LongText::slice(span.to_text()))
    }

    #[inline(always)]
    pub fn as_str(&self) -> &str {
        match self {
            Self::Short(text) | Self::Generated(text) => text,
            Self::Slice(text) => text.as_str(),
            Self::Long(text) => text.as_str(),
        }
    }

    pub fn is_generated(&self) -> bool {
        matches!(self, Self::Generated(_))
    }

    /// Where the value was written, if it is a slice of a buffer.
    pub fn span(&self) -> Option<Span<'_>> {
        match self {
            Self::Short(_) | Self::Generated(_) => None,
            Self::Slice(text) => Some(text.span()),
            Self::Long(text) => text.span(),
        }
    }

    /// The value as a text to show. One that is no slice is copied to a buffer with this label.
    pub fn to_text(&self, label: &'static str) -> Text {
        self.span()
            .map_or_else(|| Text::built(label, self.as_str()), Span::to_text)
    }

    /// See [`Text::heap_size`].
    #[inline]
    pub fn heap_size(&self) -> usize {
        match self {
            Self::Short(_) | Self::Generated(_) => 0,
            Self::Slice(text) => text.heap_size(),
            Self::Long(text) => text.heap_size(),
        }
    }

    /// See [`Lexer::needs_rescan`].
    #[inline]
    pub fn needs_rescan(&self, lexer: Lexer) -> bool {
        lexer.dialect.is_mpl() && !self.is_generated() && self.search_for_calls(lexer)
    }

    #[inline(never)]
    fn search_for_calls(&self, lexer: Lexer) -> bool {
        match self {
            Self::Long(text) => text.needs_rescan(lexer),
            _ => lexer.needs_rescan(self.as_str()),
        }
    }

    /// A part of the value. It shares the text, unless that would keep much more memory alive.
    pub fn part(&self, part: Range<usize>) -> Self {
        let is_shared = self.heap_size() <= 4 * part.len();
        match (self, self.span()) {
            (Self::Long(text), _) if is_shared && part.len() >= MIN_LONG_SLICE => {
                Self::Long(text.part(part))
            }
            (_, Some(span)) if is_shared => Self::slice(Span {
                start: span.start + part.start,
                end: span.start + part.end,
                ..span
            }),
            _ => Self::built(&self.as_str()[part]),
        }
    }

    /// Whether [`Value::surrounded`] may avoid copying it.
    pub fn is_long(&self) -> bool {
        matches!(self, Self::Long(text) if text.as_str().len() >= MIN_LONG_SLICE)
    }

    /// The value with text added at both ends; in place if it is long and has no other owner.
    pub fn surrounded(self, prefix: &str, suffix: &str) -> Self {
        let Self::Long(mut text) = self else {
            return Self::built(&[prefix, self.as_str(), suffix].concat());
        };
        text.surround(prefix, suffix);
        Self::Long(text)
    }

    /// What LEN yields.
    pub fn encoded_len(&self, charset: OutputCharset) -> usize {
        match self {
            Self::Long(text) if self.is_long() => text.encoded_len(charset),
            _ => charset.text_len(self.as_str()),
        }
    }

    /// The part that SUBSTR yields. `start` counts from 1.
    pub fn substring(&self, start: i32, length: i32, charset: OutputCharset) -> Range<usize> {
        let bytes = Self::substring_bytes(start, length);
        match self {
            Self::Long(text) if self.is_long() => text.encoded_range(bytes, charset),
            _ => encoded_range(self.as_str(), bytes, charset),
        }
    }

    /// The encoded bytes that SUBSTR's operands select; none if either is out of range.
    pub fn substring_bytes(start: i32, length: i32) -> Range<usize> {
        match (usize::try_from(start - 1), usize::try_from(length)) {
            (Ok(skipped), Ok(length)) => skipped..skipped + length,
            _ => 0..0,
        }
    }
}

impl Default for Value {
    fn default() -> Self {
        Self::Short(ArrayString::new())
    }
}
