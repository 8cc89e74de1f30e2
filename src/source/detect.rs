//! Guesses whether bytes are text, and in which encoding.
//!
//! A wrong guess loses no bytes, but it does matter in one way. In Shift-JIS, GBK and Big5 the
//! second byte of a character can be `@` or `\`, so the guess decides whether that byte is syntax.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1252,
};

use super::Charset;
use super::legacy::{self, Code};

pub(super) const CTRL_Z: u8 = 0x1A;
/// The number of bytes at the start of a file that decide whether it is text.
pub(super) const PROBE_LENGTH: usize = 8192;
/// The number of bytes, from the first that is not ASCII, that decide the encoding.
const SAMPLE_LENGTH: usize = 256 * 1024;
/// A damaged file keeps its encoding if it has this many valid characters for each invalid one.
const MIN_VALID_PER_INVALID: usize = 4;
/// It has a Ctrl-Z before its first NUL, so that DOS's `type` shows it as a short text.
const PNG_SIGNATURE: &[u8] = b"\x89PNG\r\n\x1A\n";

/// The part of a file that decides its format. After a Ctrl-Z, DOS leaves arbitrary bytes.
pub(super) fn before_ctrl_z(bytes: &[u8]) -> &[u8] {
    &bytes[..memchr::memchr(CTRL_Z, bytes).unwrap_or(bytes.len())]
}

/// Removes the NULs that fill a file's last record, and any line endings among them.
fn without_padding(bytes: &[u8]) -> &[u8] {
    let last = bytes
        .iter()
        .rposition(|byte| !matches!(byte, 0 | b'\r' | b'\n'));
    &bytes[..last.map_or(0, |last| last + 1)]
}

fn probe(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(PROBE_LENGTH)]
}

/// Whether a file that is not UTF-16 is binary. Text may contain a stray NUL or control character.
pub(super) fn is_binary(bytes: &[u8]) -> bool {
    let controls = |bytes: &[u8]| {
        let is_unusual = |byte: &&u8| matches!(byte, 0..=6 | 0x0E..=0x19 | 0x1C..=0x1F);
        bytes.iter().filter(is_unusual).count()
    };
    let head = before_ctrl_z(bytes);
    let text = probe(without_padding(head));
    if text.is_empty() {
        return head.len() > 2 && head.iter().all(|&byte| byte == 0);
    }
    let is_utf_8 = !str::from_utf8(text).is_err_and(|error| error.error_len().is_some());
    let count = controls(text);
    let is_dense = count > 2 && count * 10 > text.len();
    // Binary data can have a Ctrl-Z before its first NUL by chance.
    let is_cut_short = count > 0 && has_late_nul(probe(bytes));
    bytes.starts_with(PNG_SIGNATURE)
        || (text.contains(&0) && is_dense)
        || (!is_utf_8 && (text.contains(&0) || is_cut_short))
}

/// Whether there is a NUL after the first Ctrl-Z that is not padding.
fn has_late_nul(bytes: &[u8]) -> bool {
    let tail = &bytes[before_ctrl_z(bytes).len()..];
    let last = tail
        .iter()
        .rposition(|byte| !matches!(*byte, 0 | CTRL_Z | b'\r' | b'\n'));
    tail[..last.unwrap_or(0)].contains(&0)
}

/// Recognises UTF-16 with no byte-order mark, by the NUL that accompanies each ASCII character.
pub(super) fn unmarked_utf_16(bytes: &[u8]) -> Option<Charset> {
    let has_inner_nul = without_padding(before_ctrl_z(probe(bytes))).contains(&0);
    let has_narrow_newline = matches!(bytes, [.., 1..=0xFF, b'\n']);
    if !bytes.len().is_multiple_of(2) || !has_inner_nul || has_narrow_newline {
        return None;
    }
    let fits = |unit: fn([u8; 2]) -> u16| {
        let mut units: Vec<u16> = probe(bytes)
            .chunks_exact(2)
            .map(|pair| unit([pair[0], pair[1]]))
            .take_while(|&unit| unit != u16::from(CTRL_Z))
            .collect();
        while units.pop_if(|unit| *unit == 0).is_some() {}
        let is_ascii = |unit: &&u16| matches!(unit, 9..=13 | 0x20..0x7F);
        units.iter().filter(is_ascii).count() * 3 > units.len()
            && units.iter().all(|&unit| unit >= 7)
    };
    if fits(u16::from_le_bytes) {
        Some(Charset::Standard(UTF_16LE))
    } else {
        fits(u16::from_be_bytes).then_some(Charset::Standard(UTF_16BE))
    }
}

/// The encoding of text that is not UTF-16, or `None` for ASCII. Where the text leaves doubt,
/// `preferred` wins: it is the encoding of another file of the same run.
pub(super) fn guess(bytes: &[u8], preferred: Option<Charset>) -> Option<Charset> {
    if bytes.is_ascii() {
        return None;
    }
    if str::from_utf8(bytes).is_ok() {
        return Some(Charset::UTF_8);
    }
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    if valid >= MIN_VALID_PER_INVALID * invalid {
        return Some(Charset::UTF_8);
    }
    let sample = sample(bytes);
    let statistical = statistical_guess(sample);
    let charset = multi_byte(sample, statistical, preferred)
        .or((valid >= invalid).then_some(Charset::UTF_8))
        .or(preferred.filter(|charset| charset.is_single_byte()))
        .or(Some(Charset::Standard(statistical)).filter(|charset| charset.is_single_byte()));
    Some(charset.unwrap_or(Charset::Standard(WINDOWS_1252)))
}

fn sample(bytes: &[u8]) -> &[u8] {
    let rest = &bytes[Encoding::ascii_valid_up_to(bytes).saturating_sub(16)..];
    let Some(start) = rest.get(..SAMPLE_LENGTH) else {
        return rest;
    };
    // Half a character at the end would count as damage.
    memchr::memrchr(b'\n', start)
        .map(|end| &start[..end])
        .filter(|lines| !lines.is_ascii())
        .unwrap_or(start)
}

fn statistical_guess(sample: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, true);
    detector.guess(None, Utf8Detection::Deny)
}

/// The East Asian encoding that fits the sample, if one does.
fn multi_byte(
    sample: &[u8],
    statistical: &'static Encoding,
    preferred: Option<Charset>,
) -> Option<Charset> {
    let readings = [SHIFT_JIS, EUC_JP, BIG5, GBK, EUC_KR].map(|it| Reading::new(sample, it));
    let [shift_jis, _, big5, gbk, _] = &readings;
    let is_drawing = is_box_drawing(sample);
    let detected = readings.iter().find(|reading| {
        reading.encoding == statistical
            && reading.invalid == 0
            && reading.is_plausible()
            && (statistical == EUC_JP
                || (!is_drawing && (statistical == SHIFT_JIS || reading.has_words())))
    });
    let same_as_before = readings.iter().find(|reading| {
        preferred == Some(Charset::Standard(reading.encoding)) && reading.invalid == 0
    });
    // The statistical detector needs sentences, and a source may have only one short comment.
    let short_japanese = shift_jis.is_plausible() && shift_jis.has_japanese_words();
    let short_chinese = || big5.is_plausible() && !is_drawing && big5.has_common_big5_words();
    // It also rules an encoding out at the first invalid byte.
    let damaged = || {
        readings.iter().find(|reading| {
            reading.invalid > 0
                && reading.is_plausible()
                && reading.has_words()
                && !is_drawing
                && statistical_guess(&reading.valid_bytes()) == reading.encoding
        })
    };
    // An `@` between two other bytes that are not ASCII is hardly ever a character of its own.
    let by_trail_byte = || {
        let has_inner_at = sample
            .windows(3)
            .any(|it| matches!(it, [0x81..=0xFE, b'@', 0x81..=0xFE]));
        [shift_jis, big5, gbk]
            .into_iter()
            .filter(|it| has_inner_at && it.invalid == 0 && it.has_words())
            .find(|it| it.encoding != BIG5 || !it.has_code(|code| code[0] > 0xC6))
    };
    let reading = detected
        .filter(|reading| reading.encoding == EUC_JP)
        .or(same_as_before)
        .or(short_japanese.then_some(shift_jis))
        .or(detected)
        .or_else(damaged)
        .or_else(|| short_chinese().then_some(big5))
        .or_else(by_trail_byte)?;
    Some(Charset::Standard(reading.encoding))
}

/// A sample, split into the codes of one multi-byte encoding.
struct Reading<'a> {
    encoding: &'static Encoding,
    codes: Vec<Code<'a>>,
    /// The number of valid codes that are not ASCII.
    valid: usize,
    invalid: usize,
    /// The number of codes that could be an accented letter between two lower-case ones.
    accents: usize,
}

impl<'a> Reading<'a> {
    fn new(sample: &'a [u8], encoding: &'static Encoding) -> Self {
        let mut codes: Vec<_> = legacy::codes(sample, Charset::Standard(encoding)).collect();
        let is_inner_accent = |pair: &&[Code<'_>]| {
            matches!(
                (pair[0].bytes, pair[1].bytes),
                ([b'a'..=b'z'], [_, b'a'..=b'z'])
            )
        };
        let accents = codes.windows(2).filter(is_inner_accent).count();
        // A run of ASCII only separates words, so one code is enough.
        codes.dedup_by(|next, previous| next.bytes.is_ascii() && previous.bytes.is_ascii());
        let invalid = codes.iter().filter(|code| !code.is_valid).count();
        let valid = codes.iter().filter(|code| !code.bytes.is_ascii()).count() - invalid;
        Self {
            encoding,
            codes,
            valid,
            invalid,
            accents,
        }
    }

    fn is_plausible(&self) -> bool {
        self.valid >= MIN_VALID_PER_INVALID * self.invalid && self.valid > 3 * self.accents
    }

    fn valid_bytes(&self) -> Vec<u8> {
        let valid = self.codes.iter().filter(|code| code.is_valid);
        valid.flat_map(|code| code.bytes).copied().collect()
    }

    /// The number of accepted codes that are next to another. Accented Latin letters stand alone.
    fn count_in_words(&self, accept: impl Fn(&[u8]) -> bool) -> usize {
        self.codes
            .split(|code| !code.is_valid || !accept(code.bytes))
            .map(<[_]>::len)
            .filter(|&length| length > 1)
            .sum()
    }

    fn has_words(&self) -> bool {
        self.count_in_words(|code| code.len() > 1) * 2 > self.valid
    }

    fn has_code(&self, accept: impl Fn(&[u8]) -> bool) -> bool {
        self.codes.iter().any(|code| accept(code.bytes))
    }

    /// Whether, in Shift-JIS, most characters are punctuation, kana and common kanji in words.
    fn has_japanese_words(&self) -> bool {
        let is_common = |code: &[u8]| matches!(code, [0x81..=0x83 | 0x88..=0x9F, _]);
        let full_width = self.codes.iter().filter(|code| code.bytes.len() > 1);
        // Russian capitals in DOS have the same lead bytes, but are followed by other letters.
        let is_not_russian = self.has_code(|code| {
            is_common(code) && matches!(code, [0x82, _] | [_, 0x40..=0x7E | 0xB0..=0xDF])
        });
        let half_width_words = self.has_code(|code| matches!(code, [0x81, 0x40..=0x7E]))
            && self.count_in_words(|code| is_common(code) || matches!(code, [0xA1..=0xDF])) * 4
                > self.valid * 3;
        half_width_words
            || (is_not_russian && self.count_in_words(is_common) * 2 > full_width.count())
    }

    /// Whether all characters are Big5's frequent ones, and some cannot be two letters of a
    /// single-byte code page.
    fn has_common_big5_words(&self) -> bool {
        let in_words = self.count_in_words(|code| matches!(code, [0xA1..=0xC6, _]));
        in_words >= 4
            && in_words == self.valid
            && self.has_code(|code| matches!(code, [_, 0x40..=0x7E]))
    }
}

/// The lines and frames in DOS comments are runs of one byte, which also pair up as valid codes.
fn is_box_drawing(sample: &[u8]) -> bool {
    sample
        .windows(4)
        .any(|run| matches!(run[0], 0xC4 | 0xCD | 0xDB) && run.iter().all(|&byte| byte == run[0]))
}
