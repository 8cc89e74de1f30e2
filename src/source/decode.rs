//! Turns the bytes of a file into UTF-8 with LF line ends, and notes the form that they had.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{DecoderResult, EUC_JP, Encoding, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1252};
use oem_cp::code_table::DECODING_TABLE_CP_MAP;

use super::{Charset, LineEnd, TextFormat};

/// Bytes at the start of a file that decide whether it is text.
pub(super) const PROBE: usize = 8192;
/// Bytes, from the first that is not ASCII, from which an encoding is guessed.
const GUESS_FROM: usize = 256 * 1024;
const CTRL_Z: char = '\x1A';

#[derive(Debug, PartialEq, Eq)]
pub(super) enum DecodeError {
    Binary,
    Malformed { charset: Charset, line: usize },
}

/// Decodes a file. A byte-order mark outranks `stated`, which outranks detection.
///
/// Single-byte code pages cannot be told apart for sure, so where the guess is one of them,
/// `neighbour`, the one that another file of the run has, is taken: then the bytes of both survive.
pub(super) fn decode(
    mut bytes: Vec<u8>,
    stated: Option<Charset>,
    neighbour: Option<Charset>,
) -> Result<(String, TextFormat), DecodeError> {
    let mark = Encoding::for_bom(&bytes);
    if let Some((_, length)) = mark {
        bytes.drain(..length);
    }
    let known = mark
        .map(|(encoding, _)| Charset::Standard(encoding))
        .or(stated)
        .or_else(|| unmarked_utf_16(&bytes));
    if !known.is_some_and(Charset::is_utf_16) && looks_binary(&bytes) {
        return Err(DecodeError::Binary);
    }
    let (mut text, charset) = match known {
        Some(charset) => (decode_as(&bytes, charset)?, Some(charset)),
        None if bytes.is_ascii() => (String::from_utf8(bytes).unwrap_or_default(), None),
        None => match String::from_utf8(bytes) {
            Ok(text) => (text, Some(Charset::UTF_8)),
            Err(error) => {
                let (text, charset) = decode_legacy(error.as_bytes(), neighbour);
                (text, Some(charset))
            }
        },
    };
    drop_closing_ctrl_z(&mut text);
    let (text, line_end) = unify_line_ends(text);
    Ok((
        text,
        TextFormat {
            charset,
            byte_order_mark: mark.is_some(),
            line_end,
        },
    ))
}

/// Bytes that [`decode`] would leave as they are, wherever in a file of such bytes they stand.
pub(super) fn as_plain(bytes: &[u8]) -> Option<&str> {
    let is_special =
        |byte: u8| (byte.cast_signed() <= 0) | (byte == b'\r') | (byte == CTRL_Z as u8);
    let has_special = bytes
        .iter()
        .fold(false, |has_special, &byte| has_special | is_special(byte));
    if has_special {
        None
    } else {
        str::from_utf8(bytes).ok()
    }
}

/// Decodes a line of console input, or a command's output, whatever it holds.
pub fn decode_line(bytes: Vec<u8>, charset: Option<Charset>) -> String {
    unify_line_ends(decode_loosely(bytes, None, charset).0).0
}

/// Takes the first encoding that fits: `known`, UTF-8, `likely`, a guess. Plain ASCII shows none.
pub(super) fn decode_loosely(
    bytes: Vec<u8>,
    known: Option<Charset>,
    likely: Option<Charset>,
) -> (String, Option<Charset>) {
    let attempt =
        |bytes: &[u8], charset: Charset| Some((decode_as(bytes, charset).ok()?, Some(charset)));
    if let Some(decoded) = known.and_then(|charset| attempt(&bytes, charset)) {
        return decoded;
    }
    match String::from_utf8(bytes) {
        Ok(text) if text.is_ascii() => (text, None),
        Ok(text) => (text, Some(Charset::UTF_8)),
        Err(error) => {
            let fitting = likely
                .filter(|charset| !charset.is_utf_16())
                .and_then(|charset| attempt(error.as_bytes(), charset));
            fitting.unwrap_or_else(|| {
                let (text, charset) = decode_legacy(error.as_bytes(), None);
                (text, Some(charset))
            })
        }
    }
}

/// Whether the first bytes of a file rule out text in every encoding.
pub(super) fn is_surely_binary(start: &[u8], stated: Option<Charset>) -> bool {
    let wide = stated.is_some_and(Charset::is_utf_16) || Encoding::for_bom(start).is_some();
    !wide && unmarked_utf_16(start).is_none() && looks_binary(start)
}

/// Text may hold a stray NUL or escape, but not many. DOS pads after a Ctrl-Z, so that is not judged.
fn looks_binary(bytes: &[u8]) -> bool {
    let probe = &bytes[..bytes.len().min(PROBE)];
    let length = probe
        .iter()
        .rposition(|&byte| !matches!(byte, 0 | 0x1A))
        .map_or(0, |last| last + 1);
    let probe = if probe.get(length) == Some(&0x1A) {
        &probe[..length]
    } else {
        probe
    };
    let strange = probe
        .iter()
        .filter(|byte| matches!(byte, 0..=6 | 0x0E..=0x19 | 0x1C..=0x1F))
        .count();
    let broken = std::str::from_utf8(probe).is_err_and(|error| error.error_len().is_some());
    probe.contains(&0) && (broken || (strange > 2 && strange * 10 > probe.len()))
}

/// Without a mark, UTF-16 shows in the NUL that goes with each ASCII character.
fn unmarked_utf_16(bytes: &[u8]) -> Option<Charset> {
    let probe = &bytes[..bytes.len().min(PROBE)];
    if !bytes.len().is_multiple_of(2) || !probe.contains(&0) {
        return None;
    }
    let shows = |unit: fn([u8; 2]) -> u16| {
        let units = || probe.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
        let ascii = units()
            .filter(|unit| matches!(unit, 9..=13 | 0x20..0x7F))
            .count();
        ascii * 6 > probe.len() && !units().any(|unit| unit < 7)
    };
    match (shows(u16::from_le_bytes), shows(u16::from_be_bytes)) {
        (true, _) => Some(Charset::Standard(UTF_16LE)),
        (_, true) => Some(Charset::Standard(UTF_16BE)),
        _ => None,
    }
}

fn decode_as(bytes: &[u8], charset: Charset) -> Result<String, DecodeError> {
    let mut text = String::new();
    let whole = match charset {
        Charset::Standard(encoding) => {
            let mut decoder = encoding.new_decoder_without_bom_handling();
            text.reserve(
                decoder
                    .max_utf8_buffer_length_without_replacement(bytes.len())
                    .unwrap_or_default(),
            );
            let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
            text.shrink_to_fit();
            result == DecoderResult::InputEmpty
        }
        Charset::Dos(page) => {
            let table = DECODING_TABLE_CP_MAP.get(&page);
            text.extend(
                bytes
                    .iter()
                    .map_while(|&byte| table?.decode_char_checked(byte)),
            );
            text.chars().count() == bytes.len()
        }
    };
    if whole {
        Ok(text)
    } else {
        Err(DecodeError::Malformed {
            charset,
            line: text.matches('\n').count() + 1,
        })
    }
}

/// Chooses among the encodings of the time before Unicode. Windows-1252 is the last resort, since it
/// gives every byte a character, and so gives every byte back.
fn decode_legacy(bytes: &[u8], neighbour: Option<Charset>) -> (String, Charset) {
    let start = Encoding::ascii_valid_up_to(bytes).saturating_sub(16);
    let sample = &bytes[start..bytes.len().min(start + GUESS_FROM)];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, start + sample.len() == bytes.len());
    let guess = detector.guess(None, Utf8Detection::Deny);

    let japanese = neighbour == Some(Charset::Standard(SHIFT_JIS)) || has_japanese_words(sample);
    let candidates = [
        (japanese && guess != EUC_JP).then_some(Charset::Standard(SHIFT_JIS)),
        (guess == EUC_JP).then_some(Charset::Standard(EUC_JP)),
        (guess == SHIFT_JIS && !is_box_drawing(sample)).then_some(Charset::Standard(SHIFT_JIS)),
        neighbour.filter(|charset| charset.is_single_byte()),
        guess.is_single_byte().then_some(Charset::Standard(guess)),
    ];
    let decoded = candidates
        .into_iter()
        .flatten()
        .find_map(|charset| Some((decode_as(bytes, charset).ok()?, charset)));
    decoded.unwrap_or_else(|| {
        (
            WINDOWS_1252
                .decode_without_bom_handling(bytes)
                .0
                .into_owned(),
            Charset::Standard(WINDOWS_1252),
        )
    })
}

/// The detector wants sentences, and a source may hold one short comment. Two full-width characters
/// in a row, from the rows of punctuation, kana and common kanji, are rare in any other encoding.
fn has_japanese_words(sample: &[u8]) -> bool {
    let (mut at, mut run, mut in_words, mut alone) = (0, 0, 0, 0);
    while at <= sample.len() {
        if matches!(sample.get(at), Some(0x81..=0x83 | 0x88..=0x9F)) {
            (at, run) = (at + 2, run + 1);
            continue;
        }
        match run {
            1 => alone += 1,
            _ => in_words += run,
        }
        let is_lead = matches!(sample.get(at), Some(0x84..=0x87 | 0xE0..));
        (at, run) = (at + 1 + usize::from(is_lead), 0);
        alone += usize::from(is_lead);
    }
    // Capitals in Russian DOS text have the same lead bytes, but never an ASCII or high trail.
    let has_kana_or_mixed_trail = sample
        .windows(2)
        .any(|pair| matches!(pair, [0x81..=0x83 | 0x88..=0x9F, 0x40..=0x7E | 0xB0..=0xDF]));
    in_words > alone && (has_kana_or_mixed_trail || sample.contains(&0x82))
}

/// The rules and frames of DOS comments are runs of one byte, which Shift-JIS reads as half-width kana.
fn is_box_drawing(sample: &[u8]) -> bool {
    sample
        .windows(4)
        .any(|run| matches!(run[0], 0xC4 | 0xCD | 0xDB) && run.iter().all(|&byte| byte == run[0]))
}

pub(super) fn drop_closing_ctrl_z(text: &mut String) {
    let body = text.trim_end_matches([CTRL_Z, '\0', '\r', '\n']).len();
    if let Some(at) = text[body..].find(CTRL_Z) {
        text.truncate(body + at);
    }
}

pub(super) fn unify_line_ends(text: String) -> (String, LineEnd) {
    let bytes = text.as_bytes();
    if memchr::memchr(b'\r', bytes).is_none() {
        return (text, LineEnd::Lf);
    }
    let mut unified = String::with_capacity(text.len());
    let (mut copied, mut pairs, mut returns) = (0, 0, 0);
    for at in memchr::memchr_iter(b'\r', bytes) {
        unified.push_str(&text[copied..at]);
        copied = at + 1;
        if bytes.get(copied) == Some(&b'\n') {
            pairs += 1;
        } else {
            returns += 1;
            unified.push('\n');
        }
    }
    unified.push_str(&text[copied..]);
    let feeds = memchr::memchr_iter(b'\n', bytes).count() - pairs;
    let counts = [
        (returns, LineEnd::Cr),
        (feeds, LineEnd::Lf),
        (pairs, LineEnd::CrLf),
    ];
    (
        unified,
        counts
            .into_iter()
            .max_by_key(|&(count, _)| count)
            .map_or(LineEnd::Lf, |(_, end)| end),
    )
}
