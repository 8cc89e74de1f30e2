//! Finds a replacement that an operator beside it splits: with `#DEFINE sum a + b`, `sum * 2`
//! doubles `b` alone.

use crate::engine::Diagnostic;
use crate::lang::common::{SpanExt, clip_name};
use crate::lang::stdl::environment::Definition;
use crate::lang::stdl::eval::CallStack;
use crate::lang::stdl::syntax::condition::{COMPARISON, NOT, PRODUCT, SIGN, SUM, precedence};
use crate::lang::stdl::syntax::{TokenKind, Tokens, is_blank, name_end, skip_blanks};
use crate::source::Span;

pub const PRECEDENCE: &str = "precedence";

/// Frames that are searched for the text beside a name that begins or ends a definition.
const MAX_FRAMES: usize = 8;

/// Checks the replacement that is the innermost frame of `stack`.
pub fn check(definition: &Definition, stack: &CallStack) -> Option<Diagnostic> {
    let callers = || {
        let frames = (0..stack.calls()).rev().take(MAX_FRAMES);
        frames.map(|index| stack.call(index))
    };
    let level = |operator: Span<'_>| {
        let text = operator.as_str();
        let level = precedence(text).or(text.eq_ignore_ascii_case("NOT").then_some(NOT))?;
        // Outside a condition, `=` may be an assignment.
        (level != COMPARISON || stack.is_in_condition()).then_some(level)
    };
    let before = callers().find_map(|(call, caller)| token_before(call.start, caller));
    let after = callers().find_map(|(call, caller)| token_after(call.end, caller));
    let (before, after) = (
        before.and_then(|it| Some((it, level(it)?))),
        after.and_then(|it| Some((it, precedence(it.as_str()).and(level(it))?))),
    );
    before.or(after)?;

    let body = definition.body.span();
    let (inner, loosest) = loosest_operator(body)?;
    let splits_from_left = |&(operator, level): &(Span<'_>, u8)| {
        level > loosest || matches!((operator.as_str(), loosest), ("-", SUM) | ("/", PRODUCT))
    };
    let (outer, _) = before
        .filter(splits_from_left)
        .or(after.filter(|&(_, level)| level > loosest))?;
    let (name, text) = (definition.name.as_str(), clip_name(body.as_str()));
    let message = format!(
        "the text of {} is torn apart by the {} beside it",
        clip_name(name),
        outer.as_str()
    );
    let warning = Diagnostic::warning(PRECEDENCE, message, body)
        .related(outer, format!("this applies before the {inner} in {text}"))
        .help(format!("put the text in parentheses: ({text})"));
    Some(warning)
}

/// The word or the character before `offset` in `text`, unless only blanks are there.
fn token_before(offset: usize, text: Span<'_>) -> Option<Span<'_>> {
    let before = text.at(text.start..offset).as_str();
    let before = before.trim_end_matches(|c: char| u8::try_from(c).is_ok_and(is_blank));
    let is_in_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let last = before.chars().next_back()?;
    let start = if is_in_word(last) {
        before
            .trim_end_matches(|it| is_in_word(it) || it == '-')
            .len()
    } else {
        before.len() - last.len_utf8()
    };
    Some(text.at(text.start + start..text.start + before.len()))
}

/// The word or the character after `offset` in `text`, unless only blanks are there.
fn token_after(offset: usize, text: Span<'_>) -> Option<Span<'_>> {
    let source = &text.buffer.text()[..text.end];
    let start = skip_blanks(source.as_bytes(), offset);
    let first = source[start..].chars().next()?;
    let end = name_end(source.as_bytes(), start).max(start + first.len_utf8());
    Some(text.at(start..end))
}

/// The loosest operator outside parentheses and its precedence, if `body` is a whole expression.
fn loosest_operator(body: Span<'_>) -> Option<(&str, u8)> {
    let (mut loosest, mut open, mut wants_value) = (("", SIGN), 0_usize, true);
    for token in Tokens::of(body) {
        let mut level = SIGN;
        match token.text {
            "(" => (open, wants_value) = (open + 1, true),
            ")" => (open, wants_value) = (open.checked_sub(1)?, false),
            _ if open > 0 => {}
            "+" | "-" if wants_value => {}
            _ if wants_value && token.is_word("NOT") => level = NOT,
            _ if wants_value && token.kind != TokenKind::Symbol => wants_value = false,
            _ if wants_value => return None,
            "." => wants_value = true,
            text => (level, wants_value) = (precedence(text)?, true),
        }
        if level < loosest.1 {
            loosest = (token.text, level);
        }
    }
    (open == 0 && !wants_value && loosest.1 < SIGN).then_some(loosest)
}
