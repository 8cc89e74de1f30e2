//! What `print`, `expand` and the conditions of breakpoints mean in m4.
//!
//! The text may use `$1`, `$#` and so on. It is expanded in the current quotes, and an expansion
//! that `eval` accepts stands for its value. In a condition, `==` and `!=` also compare texts.

use crate::engine::Query;
use crate::lang::m4::environment::{Body, Definition};
use crate::lang::m4::eval::{Arguments, Expand, Part, Prepend, State, Substitution};
use crate::lang::m4::functions;
use crate::source::raw;

pub enum Question {
    /// The answer needs no expansion.
    Answered(Vec<u8>),
    /// The answer is made from the expansion of this text.
    Expand(Vec<u8>),
}

impl Question {
    pub fn new(state: &State, arguments: Arguments<'_>, query: Query, text: &str) -> Self {
        if query == Query::Truth
            && let Some(holds) = compare_in_place(state, arguments, text)
        {
            return Self::Answered(truth(holds));
        }
        let word = raw::encode(text.trim());
        if query == Query::Value {
            if let Some(value) = parameter(arguments, &word) {
                return Self::Answered(value);
            }
            match state.environment.get(&word) {
                Some(own) if own.builtin().is_none() => return Self::Answered(own.text().into()),
                Some(own) if own.builtin().is_some_and(|it| it.needs_parenthesis()) => {
                    return Self::Answered(own.value().as_bytes().into());
                }
                _ => {}
            }
        }
        let definition = Definition::new("".into(), Body::Text(&raw::encode(text), None), None);
        let mut parts = Parts(arguments, Vec::new());
        let substitution = Substitution {
            definition: &definition,
            quotes: state.delimiters.quotes(),
            traditional: state.options.traditional,
        };
        substitution.expand(&arguments, &mut parts);
        Self::Expand(parts.1.into_iter().rev().flatten().collect())
    }
}

/// The parts of a text, the last first.
struct Parts<'a>(Arguments<'a>, Vec<Vec<u8>>);

impl Prepend for Parts<'_> {
    fn prepend(&mut self, part: Part<'_>) {
        let (text, range) = part.locate(&self.0);
        self.1.push(text[range].into());
    }
}

/// The answer to a query whose text has this expansion.
pub fn answer(query: Query, expansion: &[u8]) -> Vec<u8> {
    match (query, number(expansion)) {
        (Query::Expansion, _) | (Query::Value, None) => expansion.into(),
        (Query::Value, Some(number)) => number,
        (Query::Truth, Some(number)) => truth(number != b"0"),
        (Query::Truth, None) => truth(match split_comparison(expansion) {
            Some((left, is_equality, right)) => (left == right) == is_equality,
            None => !expansion.trim_ascii().is_empty(),
        }),
    }
}

/// Decides `$N == TEXT` or `$N != TEXT`, where the text is one word or one string. Neither side is
/// expanded, so an argument that names a macro can be tested.
pub fn compare_in_place(state: &State, arguments: Arguments<'_>, condition: &str) -> Option<bool> {
    let condition = raw::encode(condition);
    let (left, is_equality, right) = split_comparison(&condition)?;
    let left = parameter(arguments, left)?;
    let quotes = state.delimiters.quotes();
    let string = right.strip_prefix(&*quotes.open).filter(|inner| {
        let closing = quotes.find_closing(inner, true);
        closing.is_some_and(|at| at + quotes.close.len() == inner.len())
    });
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"_.".contains(byte);
    let holds = match string {
        Some(inner) => left == inner[..inner.len() - quotes.close.len()],
        None if !right.iter().all(is_word) => return None,
        None if left == right => true,
        None if state.environment.get(right).is_some() && number(&left).is_some() => return None,
        None => number(right).is_some_and(|right| Some(right) == number(&left)),
    };
    Some(holds == is_equality)
}

/// The value of `$N` or `$#`.
fn parameter(arguments: Arguments<'_>, text: &[u8]) -> Option<Vec<u8>> {
    match text.strip_prefix(b"$")? {
        b"#" => Some(arguments.count().to_string().into()),
        digits if digits.iter().all(u8::is_ascii_digit) => Some(
            arguments
                .get(str::from_utf8(digits).ok()?.parse().ok()?)
                .into(),
        ),
        _ => None,
    }
}

/// The two sides without their blanks, and between them whether the operator is `==`.
fn split_comparison(text: &[u8]) -> Option<(&[u8], bool, &[u8])> {
    let at = text
        .windows(2)
        .position(|pair| matches!(pair, b"==" | b"!="))?;
    Some((
        text[..at].trim_ascii(),
        text[at] == b'=',
        text[at + 2..].trim_ascii(),
    ))
}

/// The value of an expression of `eval`, in decimal.
fn number(expression: &[u8]) -> Option<Vec<u8>> {
    let mut result = functions::Output::default();
    functions::eval(b"eval", expression, None, None, &mut result).ok()?;
    result.messages.is_empty().then_some(result.text)
}

fn truth(holds: bool) -> Vec<u8> {
    vec![b'0' + u8::from(holds)]
}
