//! Converts the bytes of a file to UTF-8 with LF line endings, and records their format.

use encoding_rs::{DecoderResult, EUC_JP, Encoding, ISO_2022_JP, SHIFT_JIS};

use super::detect::{self, CTRL_Z};
use super::{Charset, LineEnding, TextFormat, legacy, raw};

#[derive(Debug, PartialEq, Eq)]
pub(super) enum DecodeError {
    Binary,
    Malformed { charset: Charset, line: usize },
}

/// What is known about a file's encoding before it is read.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Hints {
    /// The encoding that the user named. Only a byte-order mark overrides it.
    pub stated: Option<Charset>,
    /// The encoding of an earlier file of the run.
    pub earlier: Option<Charset>,
    /// Whether the user chose the output encoding, and so expects text to be converted.
    pub converts: bool,
}

pub(super) fn decode_file(
    mut bytes: Vec<u8>,
    hints: Hints,
) -> Result<(String, TextFormat), DecodeError> {
    if hints.stated == Some(Charset::Bytes) {
        return Ok((raw::decode(bytes), TextFormat::BYTES));
    }
    let marked = take_byte_order_mark(&mut bytes);
    let known = marked.or(hints.stated);
    let (mut text, charset) = match (known, detect::unmarked_utf_16(&bytes)) {
        (Some(charset), _) if charset.is_utf_16() => (decode_utf_16(&bytes, charset)?, known),
        (None, Some(charset)) if let Ok(text) = decode_utf_16(&bytes, charset) => {
            (text, Some(charset))
        }
        _ if detect::is_binary(&bytes) => return Err(DecodeError::Binary),
        (Some(charset), _) => {
            if marked.is_none() {
                validate(detect::before_ctrl_z(&bytes), charset)?;
            }
            (decode_as(bytes, charset), known)
        }
        (None, _) => decode_guessing(bytes, hints),
    };
    remove_padding(&mut text);
    let head = &text[..detect::before_ctrl_z(text.as_bytes()).len()];
    let has_lines = memchr::memchr2(b'\r', b'\n', head.as_bytes()).is_some();
    let format = TextFormat {
        charset,
        byte_order_mark: marked.is_some(),
        line_ending: LineEnding::of(if has_lines { head } else { &text }),
    };
    Ok((LineEnding::normalize(text), format))
}

/// Removes a byte-order mark, and returns the encoding that it stands for.
pub(super) fn take_byte_order_mark(bytes: &mut Vec<u8>) -> Option<Charset> {
    let (encoding, length) = Encoding::for_bom(bytes)?;
    bytes.drain(..length);
    Some(Charset::Standard(encoding))
}

fn decode_guessing(bytes: Vec<u8>, hints: Hints) -> (String, Option<Charset>) {
    let Some(guess) = detect::guess(detect::before_ctrl_z(&bytes), hints.earlier) else {
        return (raw::decode(bytes), None);
    };
    // Two different guesses in one run may well be one encoding, and converting between them
    // would then change bytes. Only Shift-JIS and EUC-JP are distinguished reliably.
    let is_japanese = |charset| {
        [SHIFT_JIS, EUC_JP]
            .map(Charset::Standard)
            .contains(&charset)
    };
    let conflicts = hints.earlier.is_some_and(|earlier| {
        earlier != guess
            && earlier.is_legacy()
            && guess.is_legacy()
            && !(is_japanese(earlier) && is_japanese(guess))
    });
    if conflicts && !hints.converts {
        (legacy::decode_as_raw(&bytes, guess), Some(guess))
    } else {
        (decode_as(bytes, guess), Some(guess))
    }
}

/// The bytes as text, if they need no decoding wherever in a file they are.
pub(super) fn as_plain(bytes: &[u8]) -> Option<&str> {
    // Without branches, the compiler tests many bytes at once.
    let is_special = |byte: u8| (byte.cast_signed() <= 0) | (byte == b'\r') | (byte == CTRL_Z);
    let has_special = bytes
        .iter()
        .fold(false, |has_special, &byte| has_special | is_special(byte));
    if has_special {
        None
    } else {
        str::from_utf8(bytes).ok()
    }
}

/// Decodes console input or a command's output. `likely` is the encoding of the run's files.
pub fn decode_line(bytes: Vec<u8>, likely: Option<Charset>) -> String {
    if likely == Some(Charset::Bytes) {
        return raw::decode(bytes);
    }
    LineEnding::normalize(decode_fragment(bytes, None, likely).0)
}

/// Decodes part of a stream in the first encoding that applies: `known`, UTF-8, `likely`, a guess.
/// The encoding that is returned is `None` for ASCII.
pub(super) fn decode_fragment(
    bytes: Vec<u8>,
    known: Option<Charset>,
    likely: Option<Charset>,
) -> (String, Option<Charset>) {
    let likely = likely.filter(|&charset| {
        !charset.is_utf_16() && str::from_utf8(&bytes).is_err() && validate(&bytes, charset).is_ok()
    });
    let charset = known.or(likely).or_else(|| detect::guess(&bytes, None));
    (decode_as(bytes, charset.unwrap_or(Charset::UTF_8)), charset)
}

/// Keeps invalid bytes as raw bytes, except in UTF-16, where they become U+FFFD.
fn decode_as(bytes: Vec<u8>, charset: Charset) -> String {
    match charset {
        Charset::Standard(encoding) if charset.is_utf_16() => {
            let (text, _) = encoding.decode_without_bom_handling(&bytes);
            raw::decode(text.into_owned().into_bytes())
        }
        _ if charset.is_legacy() => legacy::decode(&bytes, charset),
        _ => raw::decode(bytes),
    }
}

fn decode_utf_16(bytes: &[u8], charset: Charset) -> Result<String, DecodeError> {
    let (text, is_complete) = decode_valid_prefix(bytes, charset);
    // What follows a Ctrl-Z need not be text.
    if is_complete || text.contains(char::from(CTRL_Z)) {
        Ok(raw::decode(text.into_bytes()))
    } else {
        Err(malformed(text.as_bytes(), charset))
    }
}

/// Decodes up to the first invalid byte, and returns whether that was all.
fn decode_valid_prefix(bytes: &[u8], charset: Charset) -> (String, bool) {
    let Charset::Standard(encoding) = charset else {
        return (String::new(), false);
    };
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let capacity = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::with_capacity(capacity.unwrap_or_default());
    let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
    text.shrink_to_fit();
    (text, result == DecoderResult::InputEmpty)
}

fn validate(bytes: &[u8], charset: Charset) -> Result<(), DecodeError> {
    let valid_length = if charset == Charset::Standard(ISO_2022_JP) {
        let (text, is_complete) = decode_valid_prefix(bytes, charset);
        return is_complete
            .then_some(())
            .ok_or_else(|| malformed(text.as_bytes(), charset));
    } else if charset.is_legacy() {
        legacy::codes(bytes, charset)
            .take_while(|code| code.is_valid)
            .map(|code| code.bytes.len())
            .sum()
    } else {
        Encoding::utf8_valid_up_to(bytes)
    };
    if valid_length == bytes.len() {
        Ok(())
    } else {
        Err(malformed(&bytes[..valid_length], charset))
    }
}

fn malformed(valid_prefix: &[u8], charset: Charset) -> DecodeError {
    let line = memchr::memchr_iter(b'\n', valid_prefix).count() + 1;
    DecodeError::Malformed { charset, line }
}

/// Removes what CP/M and DOS put at the end of a file: NULs, and a final Ctrl-Z. A Ctrl-Z with more
/// text after it stays, because only some languages stop there.
pub(super) fn remove_padding(text: &mut String) {
    let ctrl_z = char::from(CTRL_Z);
    let body = text.trim_end_matches([ctrl_z, '\0', '\r', '\n']).len();
    if let Some(at) = text[body..].find(ctrl_z) {
        text.truncate(body + at);
    }
    remove_nuls_before(text, text.len());
    if let Some(at) = memchr::memchr(CTRL_Z, text.as_bytes()) {
        remove_nuls_before(text, at);
    }
}

/// Removes the NULs that only line endings separate from `end`.
fn remove_nuls_before(text: &mut String, end: usize) {
    let start = text[..end].trim_end_matches(['\0', '\r', '\n']).len();
    if text[start..end].contains('\0') {
        let line_endings = text[start..end].replace('\0', "");
        text.replace_range(start..end, &line_endings);
    }
}
