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
/// The length of a raw byte in a text.
const RAW_LEN: usize = RESERVED.len_utf8();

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
    is_plain_part(text.as_bytes())
}

#[inline]
fn is_plain_part(text: &[u8]) -> bool {
    text.is_ascii() || memchr::memchr(RESERVED_LEAD, text).is_none()
}

/// As `<[u8]>::is_ascii`, which goes byte by byte through a short text.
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
    let all = words.fold(u64::from_ne_bytes(last), |all, word| all | word);
    all & u64::from_ne_bytes([0x80; 8]) == 0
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
    decode_into(&mut text, &bytes);
    text
}

/// Appends what [`decode`] would return.
pub fn decode_into(text: &mut String, mut rest: &[u8]) {
    while !rest.is_empty() {
        // On mostly ASCII text, this is faster than `utf8_chunks`, which goes byte by byte.
        let valid = rest.split_off(..Encoding::utf8_valid_up_to(rest));
        let mut valid = simdutf8::basic::from_utf8(valid.unwrap_or_default()).unwrap_or_default();
        while let Some((at, reserved)) = find_reserved(valid) {
            text.push_str(&valid[..at]);
            text.extend(reserved.encode_utf8(&mut [0; 4]).bytes().map(from_byte));
            valid = &valid[at + reserved.len_utf8()..];
        }
        text.push_str(valid);
        text.extend(rest.split_off_first().copied().map(from_byte));
    }
}

/// The bytes that a text stands for. Text without raw bytes is not copied.
#[inline]
pub fn encode(text: &str) -> Cow<'_, [u8]> {
    encode_part(text.as_bytes())
}

/// As [`encode`], for a part of a text that may begin or end inside an ordinary character.
#[inline]
pub fn encode_part(text: &[u8]) -> Cow<'_, [u8]> {
    if is_plain_part(text) {
        return text.into();
    }
    let mut bytes = Vec::with_capacity(text.len());
    let mut rest = text;
    while let Some((at, byte)) = find_raw(rest) {
        bytes.extend_from_slice(&rest[..at]);
        bytes.push(byte);
        rest = &rest[at + RAW_LEN..];
    }
    bytes.extend_from_slice(rest);
    bytes.into()
}

/// The length of the start of `text` that stands for `count` bytes; `None` if it has fewer.
pub fn part_len(text: &[u8], mut count: usize) -> Option<usize> {
    let mut length = 0;
    loop {
        let rest = text.get(length..)?;
        match find_raw(&rest[..rest.len().min(count.saturating_add(RAW_LEN - 1))]) {
            Some((at, _)) => (length, count) = (length + at + RAW_LEN, count - at - 1),
            None => return (count <= rest.len()).then_some(length + count),
        }
    }
}

/// The offset and the value of the first raw byte.
fn find_raw(text: &[u8]) -> Option<(usize, u8)> {
    memchr::memchr_iter(RESERVED_LEAD, text).find_map(|at| {
        let character = str::from_utf8(text.get(at..at + RAW_LEN)?)
            .ok()?
            .chars()
            .next()?;
        Some((at, to_byte(character)?))
    })
}

/// The length of [`encode`]'s result.
pub fn byte_len(text: &str) -> usize {
    let raw_bytes = memchr::memchr_iter(RESERVED_LEAD, text.as_bytes())
        .filter_map(|at| to_byte(text[at..].chars().next()?))
        .count();
    text.len() - raw_bytes * (RAW_LEN - 1)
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
