//! Holds arbitrary bytes in a `String` without loss.
//!
//! Valid UTF-8 stands for itself. Every other byte becomes a *raw byte*: the private-use character
//! U+10FF00 plus its value. All of Unicode's plane 16 is reserved for this module and `legacy`, so
//! a real character of that plane is stored as four raw bytes.
//!
//! Invariant: `encode(&decode(bytes)) == bytes`.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};

use encoding_rs::Encoding;

/// The first character of the reserved plane.
pub(super) const RESERVED: char = '\u{100000}';
/// In UTF-8, the reserved characters and no others start with this byte.
const RESERVED_LEAD: u8 = 0xF4;
const FIRST_RAW: u32 = 0x10_FF00;

/// The character that holds a raw byte.
pub fn from_byte(byte: u8) -> char {
    char::from_u32(FIRST_RAW + u32::from(byte)).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// The byte that a character holds, if it is a raw byte.
#[inline]
pub fn to_byte(character: char) -> Option<u8> {
    u8::try_from(u32::from(character).checked_sub(FIRST_RAW)?).ok()
}

/// Whether the text's own UTF-8 is the bytes that it stands for.
#[inline]
pub fn is_plain(text: &str) -> bool {
    text.is_ascii() || memchr::memchr(RESERVED_LEAD, text.as_bytes()).is_none()
}

/// The standard library's goes byte by byte through a short text.
#[inline]
pub fn is_ascii(bytes: &[u8]) -> bool {
    let Some(&last) = bytes.last_chunk() else {
        return bytes.iter().fold(0, |all, byte| all | byte).is_ascii();
    };
    let words = bytes
        .as_chunks()
        .0
        .iter()
        .map(|&word| u64::from_ne_bytes(word));
    words.fold(u64::from_ne_bytes(last), |all, word| all | word) & u64::from_ne_bytes([0x80; 8])
        == 0
}

/// As [`decode`], for borrowed bytes.
#[inline]
pub fn to_text(bytes: &[u8]) -> Cow<'_, str> {
    match simdutf8::basic::from_utf8(bytes) {
        Ok(text) if is_plain(text) => Cow::Borrowed(text),
        _ => Cow::Owned(decode(bytes.to_vec())),
    }
}

/// The first reserved character of a text, and its offset.
pub(super) fn find_reserved(text: &str) -> Option<(usize, char)> {
    let at = memchr::memchr(RESERVED_LEAD, text.as_bytes())?;
    Some((at, text[at..].chars().next()?))
}

/// Any bytes as text. Ordinary UTF-8 is not copied.
pub fn decode(bytes: Vec<u8>) -> String {
    let bytes = match String::from_utf8(bytes) {
        Ok(text) if is_plain(&text) => return text,
        Ok(text) => text.into_bytes(),
        Err(error) => error.into_bytes(),
    };
    let mut text = String::with_capacity(bytes.len());
    let mut rest = bytes.as_slice();
    while !rest.is_empty() {
        // On mostly ASCII text, this is faster than `utf8_chunks`, which goes byte by byte.
        let valid = rest.split_off(..Encoding::utf8_valid_up_to(rest));
        let mut valid = str::from_utf8(valid.unwrap_or_default()).unwrap_or_default();
        while let Some((at, reserved)) = find_reserved(valid) {
            text.push_str(&valid[..at]);
            text.extend(reserved.encode_utf8(&mut [0; 4]).bytes().map(from_byte));
            valid = &valid[at + reserved.len_utf8()..];
        }
        text.push_str(valid);
        text.extend(rest.split_off_first().copied().map(from_byte));
    }
    text
}

/// The bytes that a text stands for. Text without raw bytes is not copied.
#[inline]
pub fn encode(text: &str) -> Cow<'_, [u8]> {
    if is_plain(text) {
        return text.as_bytes().into();
    }
    let mut bytes = Vec::with_capacity(text.len());
    let mut rest = text;
    while let Some((at, reserved)) = find_reserved(rest) {
        let (run, after) = rest.split_at(at + reserved.len_utf8());
        match to_byte(reserved) {
            Some(byte) => {
                bytes.extend_from_slice(&run.as_bytes()[..at]);
                bytes.push(byte);
            }
            None => bytes.extend_from_slice(run.as_bytes()),
        }
        rest = after;
    }
    bytes.extend_from_slice(rest.as_bytes());
    bytes.into()
}

/// The length of [`encode`]'s result.
pub fn byte_len(text: &str) -> usize {
    let raw_bytes = memchr::memchr_iter(RESERVED_LEAD, text.as_bytes())
        .filter_map(|at| to_byte(text[at..].chars().next()?))
        .count();
    text.len() - raw_bytes * (RESERVED.len_utf8() - 1)
}

/// Joins raw bytes that together are valid UTF-8, so that equal bytes compare as equal text.
pub fn normalize(text: &str) -> Cow<'_, str> {
    match encode(text) {
        Cow::Borrowed(_) => text.into(),
        Cow::Owned(bytes) => decode(bytes).into(),
    }
}

/// The bytes of a text as a file name or a command's argument.
pub fn to_os(text: &str) -> OsString {
    let bytes = encode(text).into_owned();
    #[cfg(unix)]
    return std::os::unix::ffi::OsStringExt::from_vec(bytes);
    #[cfg(not(unix))]
    return String::from_utf8_lossy(&bytes).into_owned().into();
}

/// A file name or a command-line argument as text.
pub fn from_os(name: &OsStr) -> String {
    decode(name.as_encoded_bytes().into())
}
