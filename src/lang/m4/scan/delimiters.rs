//! The current quotes and comment marks, and the search for the end of a string.

use std::rc::Rc;

use super::blocks::ByteQuotes;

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
    /// A mark that can only open a string, and whose closing quote is one other byte.
    pub const QUOTE: u8 = 1 << 7;
}

/// An opening and a closing mark. An empty opening mark turns the pair off.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Pair {
    pub open: Rc<[u8]>,
    pub close: Rc<[u8]>,
}

impl Pair {
    pub fn new(open: &[u8], close: &[u8]) -> Self {
        Self {
            open: open.into(),
            close: close.into(),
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
        [&*self.open, text, &self.close].concat()
    }

    /// The offset of the quote that closes a string, in the text after its opening quote.
    /// With `is_complete` false, `None` may only mean that more text is needed.
    pub fn find_closing(&self, text: &[u8], is_complete: bool) -> Option<usize> {
        let Self { open, close } = self;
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
}

#[derive(Clone)]
pub struct Delimiters {
    quotes: Pair,
    comments: Pair,
    classes: [u8; 256],
    byte_quotes: ByteQuotes,
}

impl Default for Delimiters {
    fn default() -> Self {
        let mut delimiters = Self {
            quotes: Pair::default_quotes(),
            comments: Pair::default_comments(),
            byte_quotes: ByteQuotes::default(),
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
        delimiters.classify_marks();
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
        self.unclassify_marks();
        self.quotes = match open {
            Some(open) => Pair::completed(open, close, Pair::default_quotes()),
            None => Pair::default_quotes(),
        };
        self.classify_marks();
    }

    /// As `changecom` with these arguments.
    pub fn set_comments(&mut self, open: Option<&[u8]>, close: Option<&[u8]>) {
        self.unclassify_marks();
        self.comments = match open {
            Some(open) => Pair::completed(open, close, Pair::default_comments()),
            None => Pair::new(b"", b""),
        };
        self.classify_marks();
    }

    /// Valid after a byte of [`class::QUOTE`].
    #[inline]
    pub fn byte_quotes(&self) -> &ByteQuotes {
        &self.byte_quotes
    }

    fn unclassify_marks(&mut self) {
        for &first in [&self.quotes, &self.comments]
            .iter()
            .filter_map(|pair| pair.open.first())
        {
            self.classes[usize::from(first)] &= !(class::MARK | class::QUOTE);
        }
    }

    fn classify_marks(&mut self) {
        for &first in [&self.quotes, &self.comments]
            .iter()
            .filter_map(|pair| pair.open.first())
        {
            self.classes[usize::from(first)] |= class::MARK;
        }
        if let (&[open], &[close]) = (&*self.quotes.open, &*self.quotes.close)
            && open != close
            && ![open, close].contains(&0)
            && self.class(open) & class::WORD_START == 0
            && self.comments.open.first() != Some(&open)
        {
            self.classes[usize::from(open)] |= class::QUOTE;
            self.byte_quotes = ByteQuotes::new(open, close);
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
