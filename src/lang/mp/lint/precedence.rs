//! Text such as `8+1` that is inserted beside an operator which binds more tightly.

use std::ops::Range;

use super::assembler::{Region, line_after, line_before};
use crate::engine::Diagnostic;
use crate::lang::mp::syntax::{Dialect, Lexer, expression, is_blank, is_symbol, trim};
use crate::source::{Span, Text, clip};

pub const NAME: &str = "precedence";
/// Longer texts are not checked, and no more insertions in one expression.
const MAX_LENGTH: usize = 256;
const MAX_CHECKED: usize = 16;

const PRODUCT_OPERATORS: [&str; 5] = ["*", "/", "MOD", "SHL", "SHR"];

#[derive(Clone)]
pub struct Insertion {
    /// `argument`, `value` or `result`.
    pub kind: &'static str,
    /// The call that inserts the text.
    pub at: Text,
    /// Where the text was typed, or the call that passed it.
    pub origin: Option<Text>,
}

impl Insertion {
    /// The place to correct. Text that a macro built has none, so there it is the origin.
    pub fn place(&self) -> Span<'_> {
        let origin = self.origin.as_ref().filter(|_| self.at.buffer().is_built());
        origin.unwrap_or(&self.at).span()
    }
}

/// The insertions into the expressions that are being collected: for each, the index of the
/// collecting frame and a range of the collected text.
#[derive(Clone, Default)]
pub struct Insertions(Vec<(usize, Range<usize>, Insertion)>);

impl Insertions {
    pub fn push(&mut self, frame: usize, range: Range<usize>, insertion: Insertion) {
        let own = self.0.iter().rev().take_while(|(own, ..)| *own == frame);
        if own.count() < MAX_CHECKED {
            self.0.push((frame, range, insertion));
        }
    }

    /// Removes one insertion of this frame or of one inside it.
    pub fn pop_from(&mut self, frame: usize) -> Option<(Range<usize>, Insertion)> {
        let (_, range, insertion) = self.0.pop_if(|(own, ..)| *own >= frame)?;
        Some((range, insertion))
    }
}

/// Whether a text may be an expression with an infix operator.
pub fn may_be_compound(text: &str) -> bool {
    let after_sign = || trim(text).trim_start_matches(['+', '-']);
    text.len() <= MAX_LENGTH && !after_sign().bytes().all(is_symbol)
}

/// Checks the text that was inserted at `range` of an expression: does the value change if it is
/// put in parentheses?
pub fn in_expression(
    whole: &str,
    range: Range<usize>,
    insertion: &Insertion,
    dialect: Dialect,
) -> Option<Diagnostic> {
    let (before, text, after) = (
        whole.get(..range.start)?,
        whole.get(range.clone())?,
        &whole[range.end..],
    );
    let (previous, next) = (last_token(before), first_token(after));
    let binds_tightly = next == "%" || is_among(next, &PRODUCT_OPERATORS);
    let is_arithmetic = text
        .bytes()
        .all(|own| is_symbol(own) || b"+-*/()".contains(&own));
    if is_arithmetic && !binds_tightly && matches!(previous, "" | "(" | "+") {
        return None;
    }
    let grouped = expression::value_of(&format!("{before}({text}){after}"), dialect)?;
    let actual = expression::value_of(whole, dialect).filter(|&actual| actual != grouped)?;
    expression::value_of(text, dialect)?;
    let operator = if binds_tightly || matches!(previous, "" | "(") {
        next
    } else {
        previous
    };
    let note = format!("{} comes to {actual}, not {grouped}", clip(trim(whole), 60));
    Some(warning(text, operator, insertion).note(note))
}

/// The operator beside `insert` that will tear `text` apart when the assembler evaluates it.
pub fn tearing_operator<'a>(text: &str, insert: Span<'a>, lexer: Lexer) -> Option<&'a str> {
    let source = insert.buffer.text();
    let (before, after) = (
        line_before(source, insert.start),
        line_after(source, insert.end),
    );
    let (previous, next) = (last_token(before), first_token(after));
    let is_operand = |own: char| {
        u8::try_from(own).is_ok_and(is_symbol) || "()".contains(own) || own == lexer.metacharacter()
    };
    let operator = if is_among(next, &PRODUCT_OPERATORS) {
        Some(next).filter(|_| trim(&after.trim_start()[next.len()..]).starts_with(is_operand))?
    } else if is_among(previous, &["HIGH", "LOW"]) {
        previous
    } else {
        let is_infix = || trim(trim(before).trim_end_matches(previous)).ends_with(is_operand);
        Some(previous)
            .filter(|own| (*own == "-" || is_among(own, &PRODUCT_OPERATORS)) && is_infix())?
    };
    // Names, dates and paths are written with `-` and `/` too.
    let signs: &[u8] = if matches!(operator, "-" | "/") {
        b"+"
    } else {
        b"+-"
    };
    let is_code = Region::at(source, insert.start) == Region::Code && !before.starts_with('$');
    (is_code && is_sum(trim(text), signs)).then_some(operator)
}

/// Whether a text is an arithmetic expression with one of `signs` outside parentheses.
fn is_sum(text: &str, signs: &[u8]) -> bool {
    let (mut depth, mut has_sign, mut last) = (0, false, b'(');
    for byte in text.bytes().filter(|&byte| !is_blank(byte)) {
        if !is_symbol(byte) && !b"+-*/()$".contains(&byte) {
            return false;
        }
        has_sign |= depth == 0 && signs.contains(&byte) && !b"+-*/(".contains(&last);
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        last = byte;
    }
    has_sign && !b"+-*/(".contains(&last)
}

pub fn warning(text: &str, operator: &str, insertion: &Insertion) -> Diagnostic {
    let (kind, text, at) = (insertion.kind, clip(trim(text), 40), insertion.place());
    let origin = insertion
        .origin
        .as_ref()
        .filter(|it| !it.buffer().is_built() && it.span() != at);
    let from = origin.map_or_else(String::new, |origin| {
        if origin.span().is_beside(at) {
            format!(", from line {},", origin.span().line())
        } else {
            format!(", from {},", origin.span().place())
        }
    });
    let message = format!("the {kind} `{text}`{from} is torn apart by `{operator}`");
    let warning = Diagnostic::warning(NAME, message, at).help(format!(
        "put it in parentheses: ({})",
        clip(at.as_str(), 40)
    ));
    match origin {
        Some(origin) => warning.related(origin.span(), format!("the {kind} comes from here")),
        None => warning,
    }
}

fn is_among(token: &str, operators: &[&str]) -> bool {
    operators.iter().any(|it| it.eq_ignore_ascii_case(token))
}

/// The word or the operator that a text begins with.
fn first_token(text: &str) -> &str {
    let text = text.trim_start();
    let Some(first) = text.chars().next() else {
        return "";
    };
    let rest = &text[first.len_utf8()..];
    let rest = rest.trim_start_matches(|next| is_same_token(first, next));
    &text[..text.len() - rest.len()]
}

fn last_token(text: &str) -> &str {
    let text = text.trim_end();
    let Some(last) = text.chars().next_back() else {
        return "";
    };
    let rest = &text[..text.len() - last.len_utf8()];
    &text[rest.trim_end_matches(|it| is_same_token(last, it)).len()..]
}

fn is_same_token(one: char, other: char) -> bool {
    let is_relation = |own| "<>=!".contains(own);
    (one.is_ascii_alphanumeric() && other.is_ascii_alphanumeric())
        || (is_relation(one) && is_relation(other))
}
