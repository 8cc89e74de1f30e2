//! Slices of shared buffers. A slice is its own span, so text never loses its place.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::rc::Rc;

use arrayvec::ArrayString;

use super::{Buffer, Origin, Place, TextFormat};

/// An owned slice of a buffer. Cloning it copies no text.
#[derive(Clone)]
pub struct Text {
    buffer: Rc<Buffer>,
    start: usize,
    end: usize,
}

/// A borrowed slice of a buffer.
#[derive(Clone, Copy)]
pub struct Span<'a> {
    pub buffer: &'a Rc<Buffer>,
    pub start: usize,
    pub end: usize,
}

impl Text {
    pub fn new(text: String, origin: Origin) -> Self {
        let end = text.len();
        Self {
            buffer: Rc::new(Buffer::new(text, origin)),
            start: 0,
            end,
        }
    }

    /// Text that has a name but no file.
    pub fn named(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self::new(
            text.into(),
            Origin::Named {
                name: name.into(),
                format: TextFormat::default(),
                first_line: 1,
            },
        )
    }

    /// Text that a macro built. The label, such as `body built by MCDEF`, is its title.
    pub fn built(label: impl Into<Cow<'static, str>>, text: impl Into<String>) -> Self {
        Self::new(
            text.into(),
            Origin::Built {
                label: label.into(),
                id: None,
            },
        )
    }

    #[inline]
    pub fn as_str(&self) -> &str {
        &self.buffer.text()[self.start..self.end]
    }

    #[inline]
    pub fn buffer(&self) -> &Rc<Buffer> {
        &self.buffer
    }

    /// The offsets of this text in its buffer.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.end - self.start
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.start == self.end
    }

    #[inline]
    pub fn span(&self) -> Span<'_> {
        self.span_at(self.range())
    }

    /// Another part of the same buffer. The offsets are the buffer's.
    #[inline]
    pub fn span_at(&self, range: Range<usize>) -> Span<'_> {
        Span {
            buffer: &self.buffer,
            start: range.start,
            end: range.end,
        }
    }

    /// As [`Text::span_at`], but owned.
    #[inline]
    pub fn text_at(&self, range: Range<usize>) -> Self {
        self.span_at(range).to_text()
    }

    /// The bytes that this text adds to a machine's memory use. Files are input, and do not count.
    #[inline]
    pub fn heap_size(&self) -> usize {
        if self.buffer.is_built() {
            size_of::<Buffer>() + self.buffer.text().len()
        } else {
            0
        }
    }
}

impl<'a> Span<'a> {
    #[inline]
    pub fn as_str(self) -> &'a str {
        &self.buffer.text()[self.start..self.end]
    }

    #[inline]
    pub fn to_text(self) -> Text {
        Text {
            buffer: Rc::clone(self.buffer),
            start: self.start,
            end: self.end,
        }
    }

    pub fn place(self) -> Place {
        self.buffer.place(self.start)
    }

    pub fn line(self) -> usize {
        self.buffer.line_of(self.start)
    }

    /// Skips leading white space, unless there is little else. Copied text often starts with the
    /// line ending before the line of interest.
    pub fn past_blanks(self) -> Self {
        let blanks = self
            .as_str()
            .bytes()
            .take(256)
            .position(|byte| !byte.is_ascii_whitespace());
        Self {
            start: self.start + blanks.unwrap_or(0),
            ..self
        }
    }

    /// Whether both spans lie in one buffer.
    pub fn is_beside(self, other: Span<'_>) -> bool {
        Rc::ptr_eq(self.buffer, other.buffer)
    }
}

/// The same characters at the same place.
impl PartialEq for Span<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.is_beside(*other) && (self.start, self.end) == (other.start, other.end)
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} at {}",
            super::quote(self.as_str()),
            self.span().place()
        )
    }
}

/// The value of an argument or a variable: a slice where there is one, and no allocation if short.
#[derive(Debug, Clone)]
pub enum Value {
    Short(ArrayString<24>),
    Shared(Text),
}

impl Value {
    /// Copies text that a macro built.
    #[inline]
    pub fn built(label: &'static str, text: &str) -> Self {
        ArrayString::from(text).map_or_else(|_| Self::Shared(Text::built(label, text)), Self::Short)
    }

    #[inline]
    pub fn as_str(&self) -> &str {
        match self {
            Self::Short(text) => text,
            Self::Shared(text) => text.as_str(),
        }
    }

    /// Where the value was written, if it is a slice of a buffer.
    #[inline]
    pub fn span(&self) -> Option<Span<'_>> {
        match self {
            Self::Short(_) => None,
            Self::Shared(text) => Some(text.span()),
        }
    }

    /// See [`Text::heap_size`].
    #[inline]
    pub fn heap_size(&self) -> usize {
        match self {
            Self::Short(_) => 0,
            Self::Shared(text) => text.heap_size(),
        }
    }
}

impl Default for Value {
    fn default() -> Self {
        Self::Short(ArrayString::new())
    }
}
