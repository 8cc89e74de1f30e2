//! The format of a text file: its encoding, byte-order mark and line ending.

use std::borrow::Cow;

use super::Charset;

/// How a file was stored, so that output can be stored the same way.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct TextFormat {
    /// `None` for plain ASCII, which does not reveal the encoding that its author uses.
    pub charset: Option<Charset>,
    pub byte_order_mark: bool,
    /// The most common line ending.
    pub line_ending: LineEnding,
}

impl TextFormat {
    /// The format that converts nothing.
    pub const BYTES: Self = Self {
        charset: Some(Charset::Bytes),
        byte_order_mark: false,
        line_ending: LineEnding::Lf,
    };

    /// The same line ending in another encoding, with a byte-order mark only if that needs one.
    pub fn with_charset(self, charset: Charset) -> Self {
        Self {
            charset: Some(charset),
            byte_order_mark: charset.is_utf_16(),
            ..self
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum LineEnding {
    #[default]
    Lf,
    CrLf,
    Cr,
}

impl LineEnding {
    /// The most common line ending in a text. A tie goes to CRLF, and then to LF.
    pub(super) fn of(text: &str) -> Self {
        let bytes = text.as_bytes();
        let returns = memchr::memchr_iter(b'\r', bytes).count();
        if returns == 0 {
            return Self::Lf;
        }
        let feeds = memchr::memchr_iter(b'\n', bytes).count();
        let pairs = memchr::memmem::find_iter(bytes, b"\r\n").count();
        if pairs >= (returns - pairs).max(feeds - pairs) {
            Self::CrLf
        } else if feeds >= returns {
            Self::Lf
        } else {
            Self::Cr
        }
    }

    /// Converts every line ending to LF.
    pub(super) fn normalize(text: String) -> String {
        let bytes = text.as_bytes();
        if memchr::memchr(b'\r', bytes).is_none() {
            return text;
        }
        let mut normalized = String::with_capacity(text.len());
        let mut copied = 0;
        for at in memchr::memchr_iter(b'\r', bytes) {
            normalized.push_str(&text[copied..at]);
            copied = at + 1;
            if bytes.get(copied) != Some(&b'\n') {
                normalized.push('\n');
            }
        }
        normalized.push_str(&text[copied..]);
        normalized
    }

    /// Converts every LF to this line ending.
    pub(super) fn apply(self, text: &str) -> Cow<'_, str> {
        match self {
            Self::Lf => text.into(),
            Self::CrLf => text.replace('\n', "\r\n").into(),
            Self::Cr => text.replace('\n', "\r").into(),
        }
    }
}
