//! The forms in which a file can be stored.

use std::fmt;
use std::str::FromStr;

use encoding_rs::{Encoding, REPLACEMENT, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};
use oem_cp::code_table::DECODING_TABLE_CP_MAP;

/// A character encoding.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Charset {
    /// One that the WHATWG Encoding Standard defines.
    Standard(&'static Encoding),
    /// A DOS code page, such as 437 or 850, by its number.
    Dos(u16),
}

impl Charset {
    pub const UTF_8: Self = Self::Standard(UTF_8);

    pub fn is_utf_16(self) -> bool {
        self == Self::Standard(UTF_16LE) || self == Self::Standard(UTF_16BE)
    }

    pub(super) fn is_single_byte(self) -> bool {
        match self {
            Self::Standard(encoding) => encoding.is_single_byte(),
            Self::Dos(_) => true,
        }
    }
}

#[derive(Debug, thiserror::Error)]
#[error(
    "unknown encoding; try utf-8, utf-16le, utf-16be, shift_jis, euc-jp, windows-1252, cp437 or cp850"
)]
pub struct UnknownCharset;

impl FromStr for Charset {
    type Err = UnknownCharset;

    fn from_str(label: &str) -> Result<Self, Self::Err> {
        let label = label.trim().to_ascii_lowercase();
        let digits = ["cp", "ibm", "dos"]
            .iter()
            .find_map(|prefix| label.strip_prefix(prefix))
            .unwrap_or(&label);
        let number = digits.trim_start_matches('-').parse::<u16>().ok();
        let spellings = [
            label.clone(),
            label.replace('_', "-"),
            label.replace(['-', '_'], ""),
        ];
        let standard = spellings
            .iter()
            .find_map(|spelling| Encoding::for_label(spelling.as_bytes()));
        match (standard, number) {
            (Some(encoding), _) if encoding != REPLACEMENT => Ok(Self::Standard(encoding)),
            (_, Some(932)) => Ok(Self::Standard(SHIFT_JIS)),
            (_, Some(page)) if DECODING_TABLE_CP_MAP.contains_key(&page) => Ok(Self::Dos(page)),
            _ => Err(UnknownCharset),
        }
    }
}

impl fmt::Display for Charset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Standard(encoding) => f.write_str(encoding.name()),
            Self::Dos(page) => write!(f, "CP{page}"),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum LineEnd {
    #[default]
    Lf,
    CrLf,
    Cr,
}

/// How a file was stored, so that output can be stored the same way.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct TextFormat {
    /// `None` for plain ASCII, which says nothing of the encoding that its author uses.
    pub charset: Option<Charset>,
    pub byte_order_mark: bool,
    /// The commonest line end.
    pub line_end: LineEnd,
}

impl TextFormat {
    /// The same line ends in another encoding, which has a mark only if it needs one.
    pub fn with_charset(self, charset: Charset) -> Self {
        Self {
            charset: Some(charset),
            byte_order_mark: charset.is_utf_16(),
            ..self
        }
    }
}
