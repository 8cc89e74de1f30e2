//! Turns output back into the form of its source.

use std::borrow::Cow;

use encoding_rs::{EncoderResult, Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};
use oem_cp::code_table::ENCODING_TABLE_CP_MAP;

use super::{Charset, LineEnd, TextFormat};

/// A character of the output that its encoding cannot hold.
#[derive(Debug, thiserror::Error)]
#[error("{charset} cannot hold {character:?} (U+{code:04X}), in line {line} of the output; choose another encoding with --output-encoding", code = u32::from(*character))]
pub struct Unencodable {
    charset: Charset,
    character: char,
    line: usize,
}

/// Encodes one stream of output, piece by piece.
#[derive(Debug)]
pub struct Encoder {
    form: TextFormat,
    started: bool,
    lines: usize,
}

impl Encoder {
    pub fn new(form: TextFormat) -> Self {
        Self {
            form,
            started: false,
            lines: 0,
        }
    }

    /// Takes the encoding of an included file, if nothing has settled the encoding yet.
    pub fn adopt(&mut self, included: TextFormat) {
        if self.form.charset.is_none() {
            self.form.charset = included.charset.filter(|charset| !charset.is_utf_16());
        }
    }

    /// Takes the form of a main source that is read as the run goes, as far as nothing has settled it yet.
    pub fn follow(&mut self, source: TextFormat) {
        if !self.started {
            self.form.line_end = source.line_end;
            self.form.byte_order_mark |= source.byte_order_mark && self.form.charset.is_none();
        }
        self.form.charset = self.form.charset.or(source.charset);
    }

    pub fn encode<'a>(&mut self, text: &'a str) -> Result<Cow<'a, [u8]>, Unencodable> {
        let mut ended: Cow<'a, str> = match self.form.line_end {
            LineEnd::Lf => text.into(),
            LineEnd::CrLf => text.replace('\n', "\r\n").into(),
            LineEnd::Cr => text.replace('\n', "\r").into(),
        };
        if !self.started && !text.is_empty() {
            self.started = true;
            if self.form.byte_order_mark {
                ended.to_mut().insert(0, '\u{FEFF}');
            }
        }
        if self.form.charset.is_none() && !text.is_ascii() {
            self.form.charset = Some(Charset::UTF_8);
        }
        let charset = self.form.charset.unwrap_or(Charset::UTF_8);
        let encoded = match charset {
            Charset::Standard(encoding) if encoding == UTF_8 => {
                return Ok(match ended {
                    Cow::Borrowed(text) => text.as_bytes().into(),
                    Cow::Owned(text) => text.into_bytes().into(),
                });
            }
            Charset::Standard(encoding) => encode_standard(&ended, encoding),
            Charset::Dos(page) => encode_dos(&ended, page),
        };
        let before = match encoded {
            Ok(_) => text,
            Err(character) => text.split(character).next().unwrap_or_default(),
        };
        self.lines += memchr::memchr_iter(b'\n', before.as_bytes()).count();
        encoded.map(Cow::Owned).map_err(|character| Unencodable {
            charset,
            character,
            line: self.lines + 1,
        })
    }
}

fn encode_standard(text: &str, encoding: &'static Encoding) -> Result<Vec<u8>, char> {
    if encoding == UTF_16LE || encoding == UTF_16BE {
        let to_bytes = if encoding == UTF_16LE {
            u16::to_le_bytes
        } else {
            u16::to_be_bytes
        };
        return Ok(text.encode_utf16().flat_map(to_bytes).collect());
    }
    let mut encoder = encoding.new_encoder();
    let room = encoder.max_buffer_length_from_utf8_without_replacement(text.len());
    let mut bytes = Vec::with_capacity(room.unwrap_or_default());
    let mut rest = text;
    while let (EncoderResult::Unmappable(character), read) =
        encoder.encode_from_utf8_to_vec_without_replacement(rest, &mut bytes, true)
    {
        bytes.extend(
            user_defined(character)
                .filter(|_| encoding == SHIFT_JIS)
                .ok_or(character)?,
        );
        rest = &rest[read..];
    }
    Ok(bytes)
}

/// Shift-JIS has rows for characters that users draw themselves. The standard decodes them, but does not encode them.
fn user_defined(character: char) -> Option<[u8; 2]> {
    let index = u32::from(character)
        .checked_sub(0xE000)
        .filter(|&index| index < 10 * 188)?;
    let (row, cell) = ((index / 188) as u8, (index % 188) as u8);
    Some([0xF0 + row, cell + if cell < 0x3F { 0x40 } else { 0x41 }])
}

fn encode_dos(text: &str, page: u16) -> Result<Vec<u8>, char> {
    let table = ENCODING_TABLE_CP_MAP.get(&page);
    let encode = |character| {
        table
            .and_then(|table| oem_cp::encode_char_checked(character, table))
            .ok_or(character)
    };
    text.chars().map(encode).collect()
}
