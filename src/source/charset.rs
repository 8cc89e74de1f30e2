//! Character encodings and their names.

use std::fmt;
use std::str::FromStr;

use encoding_rs::{Encoding, REPLACEMENT, UTF_8, UTF_16BE, UTF_16LE};
use oem_cp::code_table::DECODING_TABLE_CP_MAP;

/// Common names that the WHATWG Encoding Standard lacks, without `-` and `_`, and its own for each.
const ALIASES: [(&str, &str); 9] = [
    ("932", "shift_jis"),
    ("936", "gbk"),
    ("949", "euc-kr"),
    ("950", "big5"),
    ("65001", "utf-8"),
    ("eucjp", "euc-jp"),
    ("euckr", "euc-kr"),
    ("euccn", "gbk"),
    ("shiftjis", "shift_jis"),
];

/// A character encoding.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Charset {
    /// One that the WHATWG Encoding Standard defines.
    Standard(&'static Encoding),
    /// A DOS code page, such as 437 or 850, by its number.
    Dos(u16),
    /// Seven-bit ASCII. The standard treats that name as Windows-1252.
    Ascii,
    /// Text is bytes, held as [`raw`](super::raw) describes. Nothing is detected, refused, dropped
    /// or converted: not even line endings or a byte-order mark.
    Bytes,
}

impl Charset {
    pub const UTF_8: Self = Self::Standard(UTF_8);

    pub fn is_utf_16(self) -> bool {
        self == Self::Standard(UTF_16LE) || self == Self::Standard(UTF_16BE)
    }

    /// Whether the encoding is older than Unicode, and so holds only some characters.
    pub(super) fn is_legacy(self) -> bool {
        !(self == Self::UTF_8 || self == Self::Bytes || self.is_utf_16())
    }

    pub(super) fn is_single_byte(self) -> bool {
        match self {
            Self::Standard(encoding) => encoding.is_single_byte(),
            Self::Dos(_) | Self::Ascii => true,
            Self::Bytes => false,
        }
    }
}

#[derive(Debug, thiserror::Error)]
#[error(
    "unknown encoding; try utf-8, utf-16le, utf-16be, ascii, shift_jis, euc-jp, gbk, big5, euc-kr, windows-1252, cp437 or cp850"
)]
pub struct UnknownCharset;

impl FromStr for Charset {
    type Err = UnknownCharset;

    fn from_str(label: &str) -> Result<Self, Self::Err> {
        let label = label.trim().to_ascii_lowercase();
        let compact = label.replace(['-', '_'], "");
        if matches!(compact.as_str(), "ascii" | "usascii" | "ansix3.41968") {
            return Ok(Self::Ascii);
        }
        let bare = ["cp", "ibm", "dos", "windows", "ms"]
            .iter()
            .find_map(|prefix| compact.strip_prefix(prefix))
            .unwrap_or(&compact);
        let alias = ALIASES.iter().find(|(alias, _)| *alias == bare);
        let standard = [label.as_str(), &label.replace('_', "-"), &compact]
            .into_iter()
            .chain(alias.map(|(_, name)| *name))
            .find_map(|spelling| Encoding::for_label(spelling.as_bytes()));
        match (standard, bare.parse()) {
            (Some(encoding), _) if encoding != REPLACEMENT => Ok(Self::Standard(encoding)),
            (_, Ok(page)) if DECODING_TABLE_CP_MAP.contains_key(&page) => Ok(Self::Dos(page)),
            _ => Err(UnknownCharset),
        }
    }
}

impl fmt::Display for Charset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Standard(encoding) => f.write_str(encoding.name()),
            Self::Dos(page) => write!(f, "CP{page}"),
            Self::Ascii => f.write_str("ASCII"),
            Self::Bytes => f.write_str("bytes"),
        }
    }
}
