//! A metacharacter before a digit is an escape, and vanishes with that digit.

use super::assembler::{Region, line_before};
use crate::engine::Diagnostic;
use crate::lang::common::SpanExt;
use crate::lang::mp::syntax::{Lexer, is_blank, is_symbol};
use crate::source::{Span, quote};

pub const NAME: &str = "escape-in-comment";

/// Checks the escape that is written at `escape`, with its characters.
pub fn check(escape: Span<'_>, lexer: Lexer) -> Option<Diagnostic> {
    let (text, meta) = (escape.buffer.text(), lexer.metacharacter());
    let digit = lexer.after_meta(text, escape.start)?;
    text.as_bytes()
        .get(digit)
        .filter(|it| it.is_ascii_digit())?;
    let escaped = text.get(digit + 1..escape.end)?;
    // A deliberate escape protects punctuation, or ends the name of a call.
    let first = *text.as_bytes().get(digit + 1)?;
    let region = Region::at(text, escape.start);
    let within_region = match region {
        Region::String(quote) => escaped.split(char::from(quote)).next()?,
        Region::Code | Region::Comment => escaped,
    };
    if within_region.contains([meta, '(', ')', ','])
        || lexer.ends_in_name(line_before(text, escape.start))
    {
        return None;
    }
    let looks_plain = match region {
        Region::Comment => is_symbol(first) || is_blank(first) || first == b'.',
        Region::String(_) => is_symbol(first) || first == b'.',
        Region::Code => first.is_ascii_digit(),
    };
    let head = escape.at(escape.start..digit + 1);
    looks_plain.then(|| {
        let message = format!(
            "`{}` is an escape, in what looks like plain text",
            head.as_str()
        );
        Diagnostic::warning(NAME, message, head)
            .note(format!(
                "{} comes out as {}",
                quote(escape.as_str()),
                quote(escaped)
            ))
            .help(format!(
                "to have a plain {meta} in the text, write {meta}1{meta}"
            ))
    })
}
