//! Converts output back to the format of its source.

use std::borrow::Cow;

use encoding_rs::{EUC_JP, GB18030, GBK, SHIFT_JIS, UTF_16LE};

use super::{Charset, TextFormat, legacy, raw};

/// A character of the output that its encoding cannot hold.
#[derive(Debug, thiserror::Error)]
#[error(
    "{charset} cannot hold {}, in line {line} of the output; choose another encoding with --output-encoding",
    describe(*character)
)]
pub struct Unencodable {
    charset: Charset,
    character: char,
    line: usize,
}

fn describe(character: char) -> String {
    match raw::to_byte(character) {
        Some(byte) => format!("the invalid byte {byte:02X}"),
        None => format!("{character:?} (U+{:04X})", u32::from(character)),
    }
}

/// The encoding of a run's output, as a machine needs it to measure text in bytes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct OutputCharset(Option<Charset>);

impl OutputCharset {
    /// `chosen` is the user's choice, which overrides the encodings of the `sources`.
    pub fn new(chosen: Option<Charset>, sources: impl IntoIterator<Item = TextFormat>) -> Self {
        let mut sources = sources.into_iter();
        let mut charset = Self(chosen.or(sources.next().and_then(|main| main.charset)));
        sources.for_each(|source| charset.adopt(source));
        charset
    }

    /// Takes the encoding of an included file, if all files so far were ASCII.
    pub fn adopt(&mut self, included: TextFormat) {
        self.0 = self.0.or(included.charset.filter(|it| !it.is_utf_16()));
    }

    /// The number of bytes that a character has in the output. UTF-16 counts as UTF-8, and a line
    /// ending as one byte.
    #[inline]
    pub fn char_len(self, character: char) -> usize {
        if character.is_ascii() || raw::to_byte(character).is_some() {
            return 1;
        }
        let Some(charset) = self.0.filter(|charset| charset.is_legacy()) else {
            return legacy::resolve(character).len_utf8();
        };
        match character {
            _ if charset.is_single_byte() => 1,
            _ if character >= raw::RESERVED || charset == Charset::Standard(GB18030) => {
                legacy::encode(character.encode_utf8(&mut [0; 4]), charset)
                    .map_or(2, |code| code.len())
            }
            '\u{80}' | '¥' | '‾' | '｡'..='ﾟ' if charset == Charset::Standard(SHIFT_JIS) => 1,
            '¥' | '‾' if charset == Charset::Standard(EUC_JP) => 1,
            '€' if charset == Charset::Standard(GBK) => 1,
            _ => 2,
        }
    }

    /// The sum of [`OutputCharset::char_len`] over a text.
    pub fn text_len(self, text: &str) -> usize {
        if text.is_ascii() || (!self.0.is_some_and(Charset::is_legacy) && raw::is_plain(text)) {
            text.len()
        } else {
            text.chars().map(|it| self.char_len(it)).sum()
        }
    }
}

/// Encodes one stream of output, piece by piece.
#[derive(Debug)]
pub struct Encoder {
    format: TextFormat,
    has_started: bool,
    /// The number of lines written, for error messages.
    lines: usize,
}

impl Encoder {
    pub fn new(format: TextFormat) -> Self {
        Self {
            format,
            has_started: false,
            lines: 0,
        }
    }

    /// Takes the encoding of an included file, if all text so far was ASCII.
    pub fn adopt(&mut self, included: TextFormat) {
        let mut charset = OutputCharset(self.format.charset);
        charset.adopt(included);
        self.format.charset = charset.0;
    }

    /// Takes what is known so far of the format of a main source that is read line by line.
    pub fn follow(&mut self, source: TextFormat) {
        if !self.has_started {
            self.format.line_ending = source.line_ending;
            self.format.byte_order_mark |= source.byte_order_mark && self.format.charset.is_none();
        }
        self.format.charset = self.format.charset.or(source.charset);
    }

    pub fn encode<'a>(&mut self, text: &'a str) -> Result<Cow<'a, [u8]>, Unencodable> {
        let mut converted = self.format.line_ending.apply(text);
        if !self.has_started && !text.is_empty() {
            self.has_started = true;
            if self.format.byte_order_mark {
                converted.to_mut().insert(0, '\u{FEFF}');
            }
        }
        if self.format.charset.is_none() && !text.is_ascii() {
            self.format.charset = Some(Charset::UTF_8);
        }
        let (charset, encoded) = match self.format.charset {
            Some(charset) if charset.is_utf_16() => (charset, encode_utf_16(&converted, charset)),
            Some(charset) if charset.is_legacy() => (charset, legacy::encode(&converted, charset)),
            Some(Charset::Bytes) if !raw::is_plain(&converted) => {
                return Ok(raw::encode(&converted).into_owned().into());
            }
            Some(_) if !raw::is_plain(&converted) => {
                return Ok(to_utf_8(&converted).into_owned().into());
            }
            _ => {
                return Ok(match converted {
                    Cow::Borrowed(text) => text.as_bytes().into(),
                    Cow::Owned(text) => text.into_bytes().into(),
                });
            }
        };
        let written = match encoded {
            Ok(_) => text,
            Err(character) => text
                .split(|it| legacy::resolve(it) == character)
                .next()
                .unwrap_or_default(),
        };
        self.lines += memchr::memchr_iter(b'\n', written.as_bytes()).count();
        encoded.map(Cow::Owned).map_err(|character| Unencodable {
            charset,
            character,
            line: self.lines + 1,
        })
    }
}

/// A text in UTF-8, with its raw bytes as they were read.
pub fn to_utf_8(text: &str) -> Cow<'_, [u8]> {
    if raw::is_plain(text) {
        return text.as_bytes().into();
    }
    let resolved: String = text.chars().map(legacy::resolve).collect();
    raw::encode(&resolved).into_owned().into()
}

/// Fails with the first raw byte that is not part of a character.
fn encode_utf_16(text: &str, charset: Charset) -> Result<Vec<u8>, char> {
    let to_bytes = if charset == Charset::Standard(UTF_16LE) {
        u16::to_le_bytes
    } else {
        u16::to_be_bytes
    };
    let text = if raw::is_plain(text) {
        Cow::Borrowed(text)
    } else {
        String::from_utf8(to_utf_8(text).into_owned())
            .map_err(|error| raw::from_byte(error.as_bytes()[error.utf8_error().valid_up_to()]))?
            .into()
    };
    Ok(text.encode_utf16().flat_map(to_bytes).collect())
}
