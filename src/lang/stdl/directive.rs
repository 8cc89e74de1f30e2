//! The lines that begin with `#`: their parts, and the search for the end of a skipped group.

use std::ops::Range;

use memchr::{memchr, memchr3};

use super::scan::Cursor;
use super::token::{Tokens, is_blank, line_end, name_end, skip_blanks, string_end};
use crate::engine::Diagnostic;
use crate::source::{Span, Text, clip, quote};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Keyword {
    Define,
    Undef,
    If,
    Ifdef,
    Ifndef,
    Elif,
    Else,
    Endif,
    Include,
    Cinclude,
}

impl Keyword {
    /// In the order of the variants.
    pub const NAMES: [&str; 10] =
        ["#DEFINE", "#UNDEF", "#IF", "#IFDEF", "#IFNDEF", "#ELIF", "#ELSE", "#ENDIF", "#INCLUDE", "#CINCLUDE"];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    #[inline]
    fn parse(word: &[u8]) -> Option<Self> {
        // No keyword has more than eight letters, so one integer holds it.
        const fn packed(mut word: &[u8]) -> u64 {
            let mut key = 0;
            while let [letter, rest @ ..] = word {
                (key, word) = (key << 8 | (*letter | 0x20) as u64, rest);
            }
            key
        }
        const SPELLINGS: [(u64, Keyword); 11] = [
            (packed(b"DEFINE"), Keyword::Define),
            (packed(b"UNDEF"), Keyword::Undef),
            (packed(b"UNDEFINE"), Keyword::Undef),
            (packed(b"IF"), Keyword::If),
            (packed(b"IFDEF"), Keyword::Ifdef),
            (packed(b"IFNDEF"), Keyword::Ifndef),
            (packed(b"ELIF"), Keyword::Elif),
            (packed(b"ELSE"), Keyword::Else),
            (packed(b"ENDIF"), Keyword::Endif),
            (packed(b"INCLUDE"), Keyword::Include),
            (packed(b"CINCLUDE"), Keyword::Cinclude),
        ];
        let key = (word.len() <= 8).then(|| packed(word))?;
        SPELLINGS.iter().find(|&&(spelling, _)| spelling == key).map(|&(_, keyword)| keyword)
    }
}

/// What an operand is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Directive(Keyword),
    /// A directive that the language does not have.
    Unknown,
    /// The debugger's `print`.
    Value,
    /// The condition of a breakpoint.
    Truth,
}

/// A directive that has been read and has had no effect yet, or a question from the debugger.
#[derive(Debug, Clone)]
pub struct Directive {
    pub purpose: Purpose,
    /// Where the `#` stands.
    start: usize,
    /// What follows the keyword, without the comment and the blanks around it.
    pub operand: Text,
    /// Where a string opens that the line does not close.
    unclosed: Option<usize>,
}

impl Directive {
    /// Reads the directive line at the cursor, and moves the cursor to the next line.
    #[inline(always)]
    pub fn read(file: &mut Cursor) -> Self {
        let bytes = file.source().as_bytes();
        let start = skip_blanks(bytes, file.position);
        let word = keyword_range(bytes, start);
        let purpose = Keyword::parse(&bytes[word.clone()]).map_or(Purpose::Unknown, Purpose::Directive);
        let (operand, unclosed, next_line) = operand_after(bytes, word.end);
        file.position = next_line;
        Self { purpose, start, operand: file.text.text_at(operand), unclosed }
    }

    pub fn question(purpose: Purpose, text: &Text) -> Self {
        let Range { start, end } = text.range();
        let (operand, unclosed, _) = operand_after(&text.buffer().text().as_bytes()[..end], start);
        Self { purpose, start, operand: text.text_at(operand), unclosed }
    }

    pub fn name(&self) -> &'static str {
        match self.purpose {
            Purpose::Directive(keyword) => keyword.name(),
            Purpose::Unknown => "#",
            Purpose::Value | Purpose::Truth => "the expression",
        }
    }

    pub fn is_condition(&self) -> bool {
        !matches!(self.purpose, Purpose::Directive(Keyword::Include | Keyword::Cinclude))
    }

    /// The buffer up to the end of the operand.
    #[inline]
    fn source(&self) -> &str {
        &self.operand.buffer().text()[..self.operand.range().end]
    }

    /// From the `#` to the end of the operand.
    #[inline]
    pub fn span(&self) -> Span<'_> {
        self.operand.span_at(self.start..self.operand.range().end)
    }

    /// The directive on one short line, for the wording of a step.
    pub fn shown(&self) -> String {
        clip(self.span().as_str(), 56)
    }

    #[inline]
    pub fn check_strings(&self) -> Result<(), Box<Diagnostic>> {
        let operand = &self.operand;
        self.unclosed.map_or(Ok(()), |start| Err(unclosed_string(operand.span_at(start..operand.range().end))))
    }

    /// The name that the operand begins with.
    #[inline]
    pub fn leading_name(&self) -> Result<Span<'_>, Box<Diagnostic>> {
        let start = self.operand.range().start;
        let end = name_end(self.source().as_bytes(), start);
        if end > start { Ok(self.operand.span_at(start..end)) } else { Err(self.no_name()) }
    }

    /// The name that is the whole operand.
    #[inline]
    pub fn sole_name(&self) -> Result<Span<'_>, Box<Diagnostic>> {
        let name = self.leading_name()?;
        self.check_end(name.end, "one name")?;
        Ok(name)
    }

    /// The operand from `offset` on, without leading blanks.
    #[inline]
    pub fn rest(&self, offset: usize) -> Span<'_> {
        let source = self.source();
        self.operand.span_at(skip_blanks(source.as_bytes(), offset)..source.len())
    }

    /// Refuses anything after `offset`. `allowed` says what the directive takes.
    #[inline]
    pub fn check_end(&self, offset: usize, allowed: &str) -> Result<(), Box<Diagnostic>> {
        let rest = self.rest(offset);
        if rest.start == rest.end { Ok(()) } else { Err(self.surplus(rest, allowed)) }
    }

    #[cold]
    pub fn unknown(&self) -> Diagnostic {
        let word = keyword_range(self.source().as_bytes(), self.start);
        let message = match &self.source()[word.clone()] {
            "" => "the name of a directive must follow #".into(),
            word => format!("there is no directive #{}", clip(word, 60)),
        };
        Diagnostic::new(message, self.operand.span_at(self.start..word.end))
            .help(format!("the directives are {}", Keyword::NAMES.join(", ")))
    }

    #[cold]
    fn surplus(&self, rest: Span<'_>, allowed: &str) -> Box<Diagnostic> {
        let message = format!("{} takes {allowed}, but {} follows", self.name(), quote(rest.as_str()));
        Diagnostic::new(message, rest).help("a comment begins with !").into()
    }

    #[cold]
    fn no_name(&self) -> Box<Diagnostic> {
        let message = format!("{} needs the name of a macro", self.name());
        Box::new(match Tokens::new(self.source(), self.operand.range().start).next() {
            Some(token) => {
                Diagnostic::new(message, self.operand.span_at(token.range())).note("a name begins with a letter")
            }
            None => Diagnostic::new(message, self.span()),
        })
    }
}

#[cold]
pub fn unclosed_string(string: Span<'_>) -> Box<Diagnostic> {
    Diagnostic::new("this string is not closed on its line", string)
        .help("a quote inside a string is written \"\"")
        .into()
}

#[inline]
pub fn is_directive_line(bytes: &[u8], line_start: usize) -> bool {
    bytes.get(skip_blanks(bytes, line_start)) == Some(&b'#')
}

/// The keyword of a line, if it is a known directive.
pub fn keyword_of(line: &str) -> Option<Keyword> {
    let bytes = line.as_bytes();
    is_directive_line(bytes, 0).then(|| Keyword::parse(&bytes[keyword_range(bytes, skip_blanks(bytes, 0))]))?
}

/// The word after the `#` at `hash`.
#[inline]
pub fn keyword_range(bytes: &[u8], hash: usize) -> Range<usize> {
    let start = skip_blanks(bytes, hash + 1);
    start..name_end(bytes, start)
}

/// The operand that follows `from`, the start of its unclosed string, and the start of the next line.
#[inline]
fn operand_after(bytes: &[u8], from: usize) -> (Range<usize>, Option<usize>, usize) {
    let (mut end, mut unclosed) = (from, None);
    while !matches!(bytes.get(end), None | Some(b'\n' | b'!')) {
        end = match bytes[end] {
            b'"' => string_end(bytes, end).unwrap_or_else(|| {
                unclosed = Some(end);
                line_end(bytes, end)
            }),
            _ => memchr3(b'\n', b'!', b'"', &bytes[end..]).map_or(bytes.len(), |length| end + length),
        };
    }
    let line_end = if bytes.get(end) == Some(&b'!') { line_end(bytes, end) } else { end };
    while end > from && is_blank(bytes[end - 1]) {
        end -= 1;
    }
    (skip_blanks(&bytes[..end], from)..end, unclosed, bytes.len().min(line_end + 1))
}

/// The start of the `#ELIF`, `#ELSE` or `#ENDIF` line that ends the group at `from`, or the end of the text.
pub fn group_end(bytes: &[u8], from: usize) -> usize {
    let mut nested = 0usize;
    let mut at = from;
    while let Some(length) = memchr(b'#', &bytes[at..]) {
        let hash = at + length;
        at = hash + 1;
        let indent = bytes[from..hash].iter().rev().take_while(|&&byte| is_blank(byte)).count();
        let line_start = hash - indent;
        if line_start > from && bytes[line_start - 1] != b'\n' {
            continue;
        }
        match Keyword::parse(&bytes[keyword_range(bytes, hash)]) {
            Some(Keyword::If | Keyword::Ifdef | Keyword::Ifndef) => nested += 1,
            Some(Keyword::Elif | Keyword::Else | Keyword::Endif) if nested == 0 => return line_start,
            Some(Keyword::Endif) => nested -= 1,
            _ => {}
        }
    }
    bytes.len()
}
