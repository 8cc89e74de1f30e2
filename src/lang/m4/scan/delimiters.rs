//! The current quotes and comment marks, and the search for the end of a string.

use smallvec::SmallVec;
use wide::u8x16;

/// Inline, because m4sugar changes the quotes thousands of times in a run.
type Mark = SmallVec<[u8; 16]>;

/// What a byte may begin, as bits.
pub mod class {
    pub const WORD_START: u8 = 1;
    pub const WORD: u8 = 1 << 1;
    /// The first byte of the opening quote or of the comment mark.
    pub const MARK: u8 = 1 << 2;
    /// A parenthesis or a comma.
    pub const PUNCTUATION: u8 = 1 << 3;
    pub const NUL: u8 = 1 << 4;
    pub const NEWLINE: u8 = 1 << 5;
    pub const BLANK: u8 = 1 << 6;
}

/// An opening and a closing mark. An empty opening mark turns the pair off.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Pair {
    pub open: Mark,
    pub close: Mark,
}

impl Pair {
    pub fn new(open: &[u8], close: &[u8]) -> Self {
        Self {
            open: Mark::from_slice(open),
            close: Mark::from_slice(close),
        }
    }

    pub fn default_quotes() -> Self {
        Self::new(b"`", b"'")
    }

    pub fn default_comments() -> Self {
        Self::new(b"#", b"\n")
    }

    /// A closing mark that is missing, or empty while the pair is on, is `default`'s.
    fn completed(open: &[u8], close: Option<&[u8]>, default: Self) -> Self {
        let close = close.filter(|close| !close.is_empty() || open.is_empty());
        Self::new(open, close.unwrap_or(&default.close))
    }

    pub fn surround(&self, text: &[u8]) -> Vec<u8> {
        [&self.open, text, &self.close].concat()
    }

    /// The offset of the quote that closes a string, in the text after its opening quote.
    /// With `is_complete` false, `None` may only mean that more text is needed.
    #[inline]
    pub fn find_closing(&self, text: &[u8], is_complete: bool) -> Option<usize> {
        match (self.open.as_slice(), self.close.as_slice()) {
            (&[open], &[close]) => find_closing_byte(text, open, close),
            (open, close) => find_closing_mark(text, open, close, is_complete),
        }
    }
}

#[derive(Clone)]
pub struct Delimiters {
    quotes: Pair,
    comments: Pair,
    classes: [u8; 256],
}

impl Default for Delimiters {
    fn default() -> Self {
        let mut delimiters = Self {
            quotes: Pair::default_quotes(),
            comments: Pair::default_comments(),
            classes: std::array::from_fn(|byte| match byte as u8 {
                b'a'..=b'z' | b'A'..=b'Z' | b'_' => class::WORD_START | class::WORD,
                b'0'..=b'9' => class::WORD,
                b'(' | b',' | b')' => class::PUNCTUATION,
                b'\n' => class::NEWLINE | class::BLANK,
                b' ' | b'\t'..=b'\r' => class::BLANK,
                0 => class::NUL,
                _ => 0,
            }),
        };
        delimiters.classify_marks(true);
        delimiters
    }
}

impl Delimiters {
    #[inline]
    pub fn quotes(&self) -> &Pair {
        &self.quotes
    }

    #[inline]
    pub fn comments(&self) -> &Pair {
        &self.comments
    }

    #[inline]
    pub fn class(&self, byte: u8) -> u8 {
        self.classes[usize::from(byte)]
    }

    /// As `changequote` with these arguments.
    pub fn set_quotes(&mut self, open: Option<&[u8]>, close: Option<&[u8]>) {
        self.classify_marks(false);
        self.quotes = match open {
            Some(open) => Pair::completed(open, close, Pair::default_quotes()),
            None => Pair::default_quotes(),
        };
        self.classify_marks(true);
    }

    /// As `changecom` with these arguments.
    pub fn set_comments(&mut self, open: Option<&[u8]>, close: Option<&[u8]>) {
        self.classify_marks(false);
        self.comments = match open {
            Some(open) => Pair::completed(open, close, Pair::default_comments()),
            None => Pair::new(b"", b""),
        };
        self.classify_marks(true);
    }

    fn classify_marks(&mut self, is_mark: bool) {
        for mark in [&self.quotes.open, &self.comments.open] {
            if let Some(&first) = mark.first() {
                let class = &mut self.classes[usize::from(first)];
                *class = (*class & !class::MARK) | if is_mark { class::MARK } else { 0 };
            }
        }
    }
}

/// Whether `text` begins with `mark`; `None` if that depends on text that is still to come.
#[inline]
pub fn begins_with(text: &[u8], mark: &[u8], is_complete: bool) -> Option<bool> {
    match (text.first(), mark) {
        (_, []) => Some(false),
        (Some(first), [only]) => Some(first == only),
        _ if !is_complete && text.len() < mark.len() && mark.starts_with(text) => None,
        _ => Some(text.starts_with(mark)),
    }
}

/// Real programs spend most of their time here, rereading nested strings. Quotes are too dense for
/// `memchr`, so each block is compared once and the resulting bits are counted.
#[inline]
fn find_closing_byte(text: &[u8], open: u8, close: u8) -> Option<usize> {
    let (blocks, tail) = text.as_chunks::<16>();
    let mut depth = 1_usize;
    let mut closes_string = |is_close: bool| {
        depth = depth + 1 - 2 * usize::from(is_close);
        depth == 0
    };
    for (number, &block) in blocks.iter().enumerate() {
        let bits_of = |byte| {
            u8x16::from_array(block)
                .simd_eq(u8x16::splat(byte))
                .to_bitmask()
        };
        let closes = bits_of(close);
        let mut quotes = bits_of(open) | closes;
        while quotes != 0 {
            let bit = quotes.trailing_zeros();
            if closes_string(closes >> bit & 1 == 1) {
                return Some(16 * number + bit as usize);
            }
            quotes &= quotes - 1;
        }
    }
    tail.iter()
        .position(|&byte| (byte == open || byte == close) && closes_string(byte == close))
        .map(|at| 16 * blocks.len() + at)
}

fn find_closing_mark(text: &[u8], open: &[u8], close: &[u8], is_complete: bool) -> Option<usize> {
    let (mut at, mut depth) = (0, 1_usize);
    loop {
        at += memchr::memchr2(*open.first()?, *close.first()?, &text[at..])?;
        if begins_with(&text[at..], close, is_complete)? {
            depth -= 1;
            if depth == 0 {
                return Some(at);
            }
            at += close.len();
        } else if begins_with(&text[at..], open, is_complete)? {
            depth += 1;
            at += open.len();
        } else {
            at += 1;
        }
    }
}
