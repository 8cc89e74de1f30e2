//! The parts of a directive line, and its syntax errors.

use std::ops::Range;

use memchr::memchr3;

use super::keyword::{Keyword, keyword_range};
use super::token::{Tokens, is_blank, line_end, name_end, skip_blanks, string_end};
use crate::engine::Diagnostic;
use crate::lang::common::clip_name;
use crate::source::{Span, Text, clip, closest_name, quote};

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

/// A directive that has been read and has had no effect yet, or a query of the debugger.
#[derive(Debug, Clone)]
pub struct Directive {
    purpose: Purpose,
    /// Where the `#` stands.
    start: usize,
    /// What follows the keyword, without the comment and the blanks around it.
    operand: Text,
    /// Where a string opens that the line does not close.
    unclosed: Option<usize>,
}

impl Directive {
    /// Reads the directive whose line starts at `line_start`. Also returns the next line's start.
    #[inline]
    pub fn read(file: &Text, line_start: usize) -> (Self, usize) {
        let bytes = &file.buffer().text().as_bytes()[..file.range().end];
        let start = skip_blanks(bytes, line_start);
        let word = keyword_range(bytes, start);
        let purpose =
            Keyword::parse(&bytes[word.clone()]).map_or(Purpose::Unknown, Purpose::Directive);
        let (operand, unclosed, next_line) = operand_after(bytes, word.end);
        let directive = Self {
            purpose,
            start,
            operand: file.text_at(operand),
            unclosed,
        };
        (directive, next_line)
    }

    pub fn query(purpose: Purpose, text: &Text) -> Self {
        let Range { start, end } = text.range();
        let (operand, unclosed, _) = operand_after(&text.buffer().text().as_bytes()[..end], start);
        Self {
            purpose,
            start,
            operand: text.text_at(operand),
            unclosed,
        }
    }

    pub fn purpose(&self) -> Purpose {
        self.purpose
    }

    pub fn keyword(&self) -> Option<Keyword> {
        match self.purpose {
            Purpose::Directive(keyword) => Some(keyword),
            _ => None,
        }
    }

    pub fn operand(&self) -> &Text {
        &self.operand
    }

    pub fn name(&self) -> &'static str {
        match self.purpose {
            Purpose::Directive(keyword) => keyword.name(),
            Purpose::Unknown => "#",
            Purpose::Value | Purpose::Truth => "the expression",
        }
    }

    /// Of a directive in whose operand macros are replaced: whether the operand is a condition.
    pub fn is_condition(&self) -> bool {
        !matches!(
            self.purpose,
            Purpose::Directive(Keyword::Include | Keyword::Cinclude)
        )
    }

    /// What such an operand is called in messages.
    pub fn operand_role(&self) -> &'static str {
        if self.is_condition() {
            "condition"
        } else {
            "file name"
        }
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

    pub fn contains(&self, part: Span<'_>) -> bool {
        let line = self.span();
        part.is_beside(line) && (line.start..line.end).contains(&part.start)
    }

    /// The directive on one short line, for the description of a step.
    pub fn clipped(&self) -> String {
        clip(self.span().as_str(), 56)
    }

    #[inline]
    pub fn check_strings(&self) -> Result<(), Box<Diagnostic>> {
        let operand = &self.operand;
        self.unclosed.map_or(Ok(()), |start| {
            Err(unclosed_string(operand.span_at(start..operand.range().end)))
        })
    }

    /// The name and the body of a `#DEFINE`.
    #[inline]
    pub fn definition(&self) -> Result<(Span<'_>, Span<'_>), Box<Diagnostic>> {
        let name = self.leading_name()?;
        self.check_strings()?;
        Ok((name, self.rest(name.end)))
    }

    /// The name that the operand begins with.
    #[inline]
    fn leading_name(&self) -> Result<Span<'_>, Box<Diagnostic>> {
        let start = self.operand.range().start;
        let end = name_end(self.source().as_bytes(), start);
        if end > start {
            Ok(self.operand.span_at(start..end))
        } else {
            Err(self.no_name())
        }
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
    fn rest(&self, offset: usize) -> Span<'_> {
        let source = self.source();
        self.operand
            .span_at(skip_blanks(source.as_bytes(), offset)..source.len())
    }

    /// Rejects anything after `offset`. `allowed` says what the directive takes.
    #[inline]
    pub fn check_end(&self, offset: usize, allowed: &str) -> Result<(), Box<Diagnostic>> {
        let rest = self.rest(offset);
        if rest.start == rest.end {
            Ok(())
        } else {
            Err(self.surplus(rest, allowed))
        }
    }

    #[cold]
    pub fn unknown(&self) -> Diagnostic {
        let word = keyword_range(self.source().as_bytes(), self.start);
        let message = match &self.source()[word.clone()] {
            "" => "the name of a directive must follow #".into(),
            word => format!("there is no directive #{}", clip_name(word)),
        };
        let typed = &self.source()[word.clone()];
        let is_elif = ["ELSEIF", "ELSIF"].map(|other| other.eq_ignore_ascii_case(typed));
        let meant = if is_elif.contains(&true) {
            Some("ELIF")
        } else {
            closest_name(typed, Keyword::NAMES.map(|name| &name[1..]))
        };
        let help = match meant {
            Some(meant) => format!("did you mean #{meant}?"),
            None => format!("the directives are {}", Keyword::NAMES.join(", ")),
        };
        Diagnostic::new(message, self.operand.span_at(self.start..word.end)).help(help)
    }

    #[cold]
    fn surplus(&self, rest: Span<'_>, allowed: &str) -> Box<Diagnostic> {
        let message = format!(
            "{} takes {allowed}, but {} follows",
            self.name(),
            quote(rest.as_str())
        );
        Diagnostic::new(message, rest)
            .help("a comment begins with !")
            .into()
    }

    #[cold]
    fn no_name(&self) -> Box<Diagnostic> {
        let message = format!("{} needs the name of a macro", self.name());
        Box::new(
            match Tokens::new(self.source(), self.operand.range().start).next() {
                Some(token) => Diagnostic::new(message, self.operand.span_at(token.range()))
                    .note("a name begins with a letter"),
                None => Diagnostic::new(message, self.span()),
            },
        )
    }
}

#[cold]
pub fn unclosed_string(string: Span<'_>) -> Box<Diagnostic> {
    Diagnostic::new("this string is not closed on its line", string)
        .help("a quote inside a string is written \"\"")
        .into()
}

/// The operand that follows `from`, the start of its unclosed string, and the start of the next
/// line.
#[inline]
fn operand_after(bytes: &[u8], from: usize) -> (Range<usize>, Option<usize>, usize) {
    let (mut end, mut unclosed) = (from, None);
    while !matches!(bytes.get(end), None | Some(b'\n' | b'!')) {
        end = match bytes[end] {
            b'"' => string_end(bytes, end).unwrap_or_else(|| {
                unclosed = Some(end);
                line_end(bytes, end)
            }),
            _ => {
                memchr3(b'\n', b'!', b'"', &bytes[end..]).map_or(bytes.len(), |length| end + length)
            }
        };
    }
    let line_end = if bytes.get(end) == Some(&b'!') {
        line_end(bytes, end)
    } else {
        end
    };
    while end > from && is_blank(bytes[end - 1]) {
        end -= 1;
    }
    (
        skip_blanks(&bytes[..end], from)..end,
        unclosed,
        bytes.len().min(line_end + 1),
    )
}
