//! Habits from C and other languages that mean something else in STDL.

use memchr::memchr_iter;

use crate::engine::Diagnostic;
use crate::lang::common::{SpanExt, clip_name};
use crate::lang::stdl::environment::{Definition, Macros};
use crate::lang::stdl::eval::ReplacedOperand;
use crate::lang::stdl::syntax::condition::{self, COMPARISON, is_reserved};
use crate::lang::stdl::syntax::{
    Directive, Keyword, Token, TokenKind, Tokens, is_blank, is_name, skip_blanks,
};
use crate::source::Span;

pub const CONTINUED_LINE: &str = "continued-line";
pub const HYPHEN_JOINS: &str = "hyphen-joins";
pub const IGNORED_CONDITION: &str = "ignored-condition";
pub const MACRO_PARAMETERS: &str = "macro-parameters";
pub const NAME_IS_ZERO: &str = "name-is-zero";
pub const NOT_EQUAL_COMMENT: &str = "not-equal-comment";
pub const STRAY_PUNCTUATION: &str = "stray-punctuation";

/// Definitions that are followed to see whether a macro stands for a number.
const MAX_LINKS: usize = 8;

/// The mistakes that a `#DEFINE` shows by itself.
pub fn definition(name: Span<'_>, body: Span<'_>) -> Option<Diagnostic> {
    let shown = || clip_name(name.as_str());
    match body.as_str().as_bytes() {
        [.., b'\\'] => {
            let message = format!("the definition of {} ends with this line", shown());
            let warning =
                Diagnostic::warning(CONTINUED_LINE, message, body.at(body.end - 1..body.end));
            Some(warning.help("STDL has no continuation lines; write the definition on one line"))
        }
        [b'(', ..] if body.start == name.end => {
            let message = format!(
                "{} has no parameters; this list is part of its text",
                shown()
            );
            let warning = Diagnostic::warning(MACRO_PARAMETERS, message, parameter_list(body)?);
            Some(warning.help("STDL's macros take no arguments; define a macro for each value"))
        }
        [b'=', _, ..] => {
            let message = format!("this = becomes part of the text of {}", shown());
            let equals = body.at(body.start..body.start + 1);
            let warning = Diagnostic::warning(STRAY_PUNCTUATION, message, equals);
            Some(warning.help("remove it: a definition is written #DEFINE name text"))
        }
        _ => None,
    }
}

/// The `(a, b)` that a body begins with, if the rest of it uses one of those names.
fn parameter_list(body: Span<'_>) -> Option<Span<'_>> {
    let mut tokens = Tokens::of(body);
    tokens.next();
    let first = tokens.next().filter(|it| it.kind == TokenKind::Name)?;
    loop {
        let separator = tokens.next()?;
        match separator.text {
            "," => tokens.next().filter(|it| it.kind == TokenKind::Name)?,
            ")" => {
                let is_used = tokens.any(|it| it.is_word(first.text));
                return is_used.then(|| body.at(body.start..separator.range().end));
            }
            _ => return None,
        };
    }
}

/// A constant that is defined with a `;` after it, and used where the statement goes on.
pub fn trailing_semicolon(
    definition: &Definition,
    call: Span<'_>,
    caller: Span<'_>,
) -> Option<Diagnostic> {
    let body = definition.body.span();
    let mut value = Tokens::new(body.as_str().strip_suffix(';')?, 0);
    let is_constant = matches!(value.next()?.kind, TokenKind::Number | TokenKind::String);
    let after = Tokens::of(caller.at(call.end..caller.end)).next()?;
    let is_on_same_line = !caller.at(call.end..after.start).as_str().contains('\n');
    if !is_constant
        || value.next().is_some()
        || !is_on_same_line
        || after.kind == TokenKind::Comment
    {
        return None;
    }
    let name = clip_name(definition.name.as_str());
    let message = format!("this ; becomes part of the text of {name}");
    let warning = Diagnostic::warning(STRAY_PUNCTUATION, message, body.at(body.end - 1..body.end))
        .related(call, "so it ends this statement too early")
        .help("remove it: a definition ends with its line");
    Some(warning)
}

/// An `#ELSE` with a condition after it.
pub fn ignored_condition(directive: &Directive) -> Option<Diagnostic> {
    let operand = directive.operand().span();
    let mut tokens = Tokens::of(operand);
    let first = Keyword::parse(tokens.clone().next()?.text.as_bytes());
    let is_test = |token: Token<'_>| {
        token.is_word("DEFINED") || condition::precedence(token.text) == Some(COMPARISON)
    };
    if !first.is_some_and(Keyword::opens_conditional) && !tokens.any(is_test) {
        return None;
    }
    let warning = Diagnostic::warning(IGNORED_CONDITION, "#ELSE ignores this condition", operand);
    Some(warning.help("to test it, write #ELIF and the condition"))
}

/// A `!=` that follows a value, at the end of `code` or after the blanks there.
pub fn not_equal_comment(code: Span<'_>) -> Option<Diagnostic> {
    let bytes = code.buffer.text().as_bytes();
    let start = skip_blanks(bytes, code.end);
    let [b'!', b'=', rest @ ..] = &bytes[start..] else {
        return None;
    };
    let is_value = |byte: &u8| byte.is_ascii_alphanumeric() || b"\"()".contains(byte);
    let before = bytes[..start].iter().rfind(|&&byte| !is_blank(byte))?;
    let after = rest.iter().find(|&&byte| !is_blank(byte))?;
    (is_value(before) && (is_value(after) || *after == b'-')).then(|| {
        let message = "this ! starts a comment, so the rest of the line is dropped";
        Diagnostic::warning(NOT_EQUAL_COMMENT, message, code.at(start..start + 2))
            .help("not equal is written <>")
    })
}

/// A `TRUE`, or a comparison of two names, that is left in a condition after replacement.
pub fn name_is_zero(directive: &Directive, replaced: &ReplacedOperand) -> Option<Diagnostic> {
    let is_left = |token: &Token<'_>| token.kind == TokenKind::Name && !is_reserved(token.text);
    let (mut left, mut operator) = (None::<Token<'_>>, None::<Token<'_>>);
    for token in Tokens::new(replaced.as_str(), 0) {
        let compared = left.filter(|left| {
            operator.is_some_and(|it| matches!(it.text, "=" | "<>"))
                && is_left(left)
                && is_left(&token)
        });
        if let Some(left) = compared {
            let (left, right) = (clip_name(left.text), clip_name(token.text));
            let message = format!("{left} and {right} are not macros, so this compares 0 with 0");
            let at = replaced.source_of(token.range());
            let at = at.filter(|&at| directive.contains(at));
            let warning =
                Diagnostic::warning(NAME_IS_ZERO, message, at.unwrap_or(directive.span()));
            return Some(warning.help("conditions compare integers; define each name as a number"));
        }
        if token.is_word("TRUE") {
            let at = replaced.source_of(token.range())?;
            let message = "TRUE is not a macro, so it counts as 0, which is false";
            let warning = Diagnostic::warning(NAME_IS_ZERO, message, at).help("write 1");
            return Some(if directive.contains(at) {
                warning
            } else {
                warning.related(directive.span(), "it is tested here")
            });
        }
        (left, operator) = (operator, Some(token));
    }
    None
}

/// The names such as `size-1` in a text, whose parts are all numbers or macros for numbers.
pub fn joined_hyphens(text: Span<'_>, macros: &Macros) -> impl Iterator<Item = Diagnostic> {
    // Most texts have no macro before a hyphen, and need not be split into tokens.
    let source = text.as_str();
    let follows_macro = |hyphen: usize| {
        let word = source.as_bytes()[..hyphen].iter().rev();
        let length = word
            .take_while(|&&it| it.is_ascii_alphanumeric() || it == b'_')
            .count();
        macros.id(&source[hyphen - length..hyphen]).is_some()
    };
    let is_suspect = memchr_iter(b'-', source.as_bytes()).any(follows_macro);
    let names = is_suspect.then(|| Tokens::of(text).names());
    let is_subtraction = move |name: &Token<'_>| {
        name.text.contains('-')
            && name.text.split('-').all(|part| is_number(part, macros))
            && macros.id(name.text).is_none()
    };
    let found = names.into_iter().flatten().filter(is_subtraction);
    found.map(move |name| {
        let shown = clip_name(name.text);
        let message = format!("{shown} is one name, so no macro in it is replaced");
        Diagnostic::warning(HYPHEN_JOINS, message, text.at(name.range()))
            .help(format!("to subtract, write {}", shown.replace('-', " - ")))
    })
}

/// Whether a word is a number, or a macro whose text begins with one.
fn is_number<'a>(mut word: &'a str, macros: &'a Macros) -> bool {
    for _ in 0..MAX_LINKS {
        if !is_name(word) {
            return !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit());
        }
        let body = macros.find(word).map_or("", |it| it.body.as_str());
        let first = Tokens::new(body, 0).find(|token| !matches!(token.text, "(" | "-"));
        word = first.map_or("", |token| token.text);
    }
    false
}
