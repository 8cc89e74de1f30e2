//! Lossless conversion from and to the encodings that are older than Unicode.
//!
//! Two things would change bytes on a round trip through Unicode. An invalid byte has no
//! character, so it becomes a [raw byte](super::raw). And some valid codes are not what an encoder
//! writes for their character: Shift-JIS has both `ED 40` and `FA 5C` for 纊, and EUC-JP's
//! three-byte codes are never written. Such an *alternate code* becomes one reserved character,
//! from which both the bytes and the real character can be computed.

use std::ops::RangeInclusive;

use encoding_rs::{BIG5, EUC_JP, EncoderResult, Encoding, GB18030, GBK, ISO_2022_JP, SHIFT_JIS};
use foldhash::HashMap;
use oem_cp::code_table::{DECODING_TABLE_CP_MAP, ENCODING_TABLE_CP_MAP};

use super::{Charset, raw};

/// The codes `prefix lead trail` of one encoding.
struct CodeBlock {
    encoding: &'static Encoding,
    prefix: &'static [u8],
    leads: RangeInclusive<u8>,
    trails: RangeInclusive<u8>,
}

/// The blocks that contain alternate codes. They are numbered one after another from
/// [`raw::RESERVED`], and end below the raw bytes.
static BLOCKS: [CodeBlock; 4] = [
    CodeBlock::new(SHIFT_JIS, &[], 0x81..=0xFC, 0x40..=0xFC),
    CodeBlock::new(BIG5, &[], 0x81..=0xFE, 0x40..=0xFE),
    CodeBlock::new(EUC_JP, &[], 0xA1..=0xFE, 0xA1..=0xFE),
    CodeBlock::new(EUC_JP, &[0x8F], 0xA1..=0xFE, 0xA1..=0xFE),
];

impl CodeBlock {
    const fn new(
        encoding: &'static Encoding,
        prefix: &'static [u8],
        leads: RangeInclusive<u8>,
        trails: RangeInclusive<u8>,
    ) -> Self {
        Self {
            encoding,
            prefix,
            leads,
            trails,
        }
    }

    fn len(&self) -> usize {
        self.leads.len() * self.trails.len()
    }

    fn index_of(&self, code: &[u8]) -> Option<usize> {
        let [lead, trail] = code.strip_prefix(self.prefix)? else {
            return None;
        };
        (self.leads.contains(lead) && self.trails.contains(trail)).then(|| {
            usize::from(lead - self.leads.start()) * self.trails.len()
                + usize::from(trail - self.trails.start())
        })
    }

    fn code_at(&self, index: usize) -> Option<Vec<u8>> {
        let lead = self.leads.clone().nth(index / self.trails.len())?;
        let trail = self.trails.clone().nth(index % self.trails.len())?;
        Some([self.prefix, &[lead, trail]].concat())
    }
}

/// The reserved character that holds an alternate code.
fn alternate_character(charset: Charset, code: &[u8]) -> Option<char> {
    let mut first = raw::RESERVED as usize;
    for block in &BLOCKS {
        if charset == Charset::Standard(block.encoding)
            && let Some(index) = block.index_of(code)
        {
            return char::from_u32(u32::try_from(first + index).ok()?);
        }
        first += block.len();
    }
    None
}

/// The encoding and the bytes of the alternate code that a character holds, if it holds one.
pub(super) fn alternate_code(character: char) -> Option<(Charset, Vec<u8>)> {
    let mut index = (character as usize).checked_sub(raw::RESERVED as usize)?;
    for block in &BLOCKS {
        if index < block.len() {
            return Some((Charset::Standard(block.encoding), block.code_at(index)?));
        }
        index -= block.len();
    }
    None
}

/// The real character of an alternate code. Any other character is returned as it is.
pub(super) fn resolve(character: char) -> char {
    alternate_code(character)
        .and_then(|(charset, code)| decode_code(&code, charset)?.chars().next())
        .unwrap_or(character)
}

/// One character of a file, or bytes that should have been one.
pub(super) struct Code<'a> {
    pub bytes: &'a [u8],
    pub is_valid: bool,
}

/// Splits bytes into the codes of an encoding.
pub(super) fn codes(mut rest: &[u8], charset: Charset) -> impl Iterator<Item = Code<'_>> {
    let mut validity = HashMap::default();
    std::iter::from_fn(move || {
        let bytes = rest.split_off(..code_length(rest, charset))?;
        let is_valid = bytes.is_ascii()
            || *validity
                .entry(bytes)
                .or_insert_with(|| decode_code(bytes, charset).is_some());
        Some(Code { bytes, is_valid })
    })
}

/// The length of the first code, judged by the ranges of its bytes. It is never 0.
fn code_length(bytes: &[u8], charset: Charset) -> usize {
    let Charset::Standard(encoding) = charset else {
        return 1;
    };
    match bytes {
        [0..=0x80, ..] => 1,
        _ if encoding.is_single_byte() => 1,
        [0x81..=0x9F | 0xE0..=0xFC, 0x40..=0x7E | 0x80..=0xFC, ..] if encoding == SHIFT_JIS => 2,
        [0x8F, 0xA1..=0xFE, 0xA1..=0xFE, ..] if encoding == EUC_JP => 3,
        [0x8E | 0xA1..=0xFE, 0xA1..=0xFE, ..] if encoding == EUC_JP => 2,
        _ if encoding == SHIFT_JIS || encoding == EUC_JP => 1,
        [0x81..=0xFE, b'0'..=b'9', 0x81..=0xFE, b'0'..=b'9', ..]
            if encoding == GBK || encoding == GB18030 =>
        {
            4
        }
        [0x81..=0xFE, 0x40..=0x7E | 0x80..=0xFE, ..] => 2,
        _ => 1,
    }
}

fn decode_code(code: &[u8], charset: Charset) -> Option<String> {
    match (charset, code) {
        (Charset::Standard(encoding), _) => encoding
            .decode_without_bom_handling_and_without_replacement(code)
            .map(String::from),
        (Charset::Dos(page), &[byte]) => DECODING_TABLE_CP_MAP
            .get(&page)?
            .decode_char_checked(byte)
            .map(String::from),
        _ => None,
    }
}

/// Decodes any bytes, so that [`encode`] gives them back.
pub(super) fn decode(bytes: &[u8], charset: Charset) -> String {
    if charset == Charset::Standard(ISO_2022_JP) {
        // Its escape sequences carry state, so it cannot be decoded a code at a time.
        return ISO_2022_JP.decode_without_bom_handling(bytes).0.into();
    }
    decode_with(bytes, charset, |code| match decode_code(code, charset) {
        Some(text) if encode(&text, charset).is_ok_and(|encoded| encoded == code) => text,
        Some(_) => alternate_character(charset, code).map_or_else(|| as_raw(code), String::from),
        None => as_raw(code),
    })
}

/// Keeps every code that is not ASCII as raw bytes, which are the same in any output encoding.
pub(super) fn decode_as_raw(bytes: &[u8], charset: Charset) -> String {
    decode_with(bytes, charset, as_raw)
}

fn as_raw(code: &[u8]) -> String {
    code.iter().copied().map(raw::from_byte).collect()
}

/// Copies ASCII, and calls `convert` once for each distinct other code.
fn decode_with(mut rest: &[u8], charset: Charset, convert: impl Fn(&[u8]) -> String) -> String {
    let mut text = String::with_capacity(rest.len());
    let mut converted = HashMap::default();
    loop {
        let ascii = rest.split_off(..Encoding::ascii_valid_up_to(rest));
        text.push_str(str::from_utf8(ascii.unwrap_or_default()).unwrap_or_default());
        let Some(code) = rest.split_off(..code_length(rest, charset)) else {
            return text;
        };
        text.push_str(converted.entry(code).or_insert_with(|| convert(code)));
    }
}

/// Fails with the first character that the encoding does not have.
pub(super) fn encode(text: &str, charset: Charset) -> Result<Vec<u8>, char> {
    let mut bytes = Vec::with_capacity(text.len());
    let mut rest = text;
    while let Some((at, reserved)) = raw::find_reserved(rest) {
        encode_unicode(&rest[..at], charset, &mut bytes)?;
        rest = &rest[at + reserved.len_utf8()..];
        match (raw::to_byte(reserved), alternate_code(reserved)) {
            (Some(byte), _) if charset != Charset::Ascii => bytes.push(byte),
            (_, Some((own, code))) if own == charset => bytes.extend(code),
            _ => encode_unicode(&resolve(reserved).to_string(), charset, &mut bytes)?,
        }
    }
    encode_unicode(rest, charset, &mut bytes)?;
    Ok(bytes)
}

fn encode_unicode(text: &str, charset: Charset, bytes: &mut Vec<u8>) -> Result<(), char> {
    let table = match charset {
        Charset::Standard(encoding) => return encode_standard(text, encoding, bytes),
        Charset::Dos(page) => ENCODING_TABLE_CP_MAP.get(&page),
        Charset::Ascii | Charset::Bytes => None,
    };
    for character in text.chars() {
        let byte = match table {
            Some(table) => oem_cp::encode_char_checked(character, table),
            None => u8::try_from(character).ok().filter(u8::is_ascii),
        };
        bytes.push(byte.ok_or(character)?);
    }
    Ok(())
}

fn encode_standard(
    mut text: &str,
    encoding: &'static Encoding,
    bytes: &mut Vec<u8>,
) -> Result<(), char> {
    let mut encoder = encoding.new_encoder();
    let capacity = encoder.max_buffer_length_from_utf8_without_replacement(text.len());
    bytes.reserve(capacity.unwrap_or_default());
    while let (EncoderResult::Unmappable(character), read) =
        encoder.encode_from_utf8_to_vec_without_replacement(text, bytes, true)
    {
        let code = user_defined(character).filter(|_| encoding == SHIFT_JIS);
        bytes.extend(code.ok_or(character)?);
        text = &text[read..];
    }
    Ok(())
}

/// The Shift-JIS code of a user-defined character. The standard only decodes these.
fn user_defined(character: char) -> Option<[u8; 2]> {
    let index = u32::from(character)
        .checked_sub(0xE000)
        .filter(|&index| index < 10 * 188)?;
    let (row, cell) = ((index / 188) as u8, (index % 188) as u8);
    Some([0xF0 + row, cell + if cell < 0x3F { 0x40 } else { 0x41 }])
}
