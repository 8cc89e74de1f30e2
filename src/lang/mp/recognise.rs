//! Distinguishes MP from MPL, and both from other text, by the calls that only one would have.
//!
//! A metacharacter before just any name proves nothing: the 8051 writes `@R0`, and MP writes `7%N`.

use super::syntax::control_line::{include_control, turns_macros_off};
use super::syntax::{Builtin, Dialect, Operation, Shape, Word, is_blank};

/// The weight of a definition or a call of a built-in. A hint weighs 1.
const SURE: usize = 4;

pub fn mp(text: &str) -> usize {
    calls(text, Dialect::Mp)
}

pub fn mpl(text: &str) -> usize {
    // A source may have all its definitions in included files. Then its control lines show it.
    let includes = text
        .lines()
        .filter(|line| line.starts_with('$') && include_control(line).is_some());
    let has_controls = includes.count() > 0 || turns_macros_off(text);
    calls(text, Dialect::Mpl) + usize::from(has_controls) + usize::from(has_8051_operand(text))
}

/// Whether a source calls MP's built-ins. A name that needs no parentheses, or a call in a comment,
/// counts only if the source has no MPL in it, and never as an indirect operand such as `A,@TIME`.
pub fn calls_mp_builtins(text: &str) -> bool {
    let has_mpl = calls(text, Dialect::Mpl) >= SURE;
    text.lines().any(|line| {
        let comment = line.find(';').unwrap_or(line.len());
        line.match_indices('@').any(|(at, _)| {
            let weight = weight(&line[at + 1..], false, Dialect::Mp);
            let is_operand = || {
                let (before, after) = (
                    line[..at].trim(),
                    line[at..].trim_start_matches(|c: char| c != ',' && !c.is_whitespace()),
                );
                at < comment
                    && !before.contains(['\'', '"'])
                    && (before.ends_with(',')
                        || after.starts_with(',')
                        || before.ends_with(char::is_alphabetic))
            };
            (weight == SURE && (at < comment || !has_mpl))
                || (weight > 0 && !has_mpl && !is_operand())
        })
    })
}

/// To MP, these would be calls of undefined macros.
fn has_8051_operand(text: &str) -> bool {
    text.split('@').skip(1).any(|after| {
        let operand = after.split([',', ';', '\n']).next().unwrap_or_default();
        let bytes = || {
            operand
                .bytes()
                .filter(|byte| !is_blank(*byte))
                .map(|byte| byte.to_ascii_uppercase())
        };
        ["R0", "R1", "DPTR", "A+DPTR", "A+PC"]
            .iter()
            .any(|known| bytes().eq(known.bytes()))
    })
}

fn calls(text: &str, dialect: Dialect) -> usize {
    let weight_in = |line: &str| -> usize {
        let comment = line.find(';').unwrap_or(line.len());
        let indent = line.len() - line.trim_start().len();
        let weight_at = |at: usize| {
            let is_likely_place = at == indent || line[..at].ends_with('#');
            weight(&line[at + 1..], is_likely_place, dialect) / if at > comment { SURE } else { 1 }
        };
        line.match_indices(dialect.metacharacter())
            .map(|(at, _)| weight_at(at))
            .sum()
    };
    text.lines().map(weight_in).sum()
}

/// The weight of the text after a metacharacter as a call. The likely places for a user's macro are
/// the start of a line and an immediate operand; ML/I's inserts, such as `%L1.`, start lines too.
fn weight(call: &str, is_likely_place: bool, dialect: Dialect) -> usize {
    let name = call
        .strip_prefix('*')
        .filter(|_| dialect.is_mpl())
        .unwrap_or(call);
    let Some((word, end)) = Word::read(name, 0) else {
        return usize::from(is_likely_place && call.starts_with('\''));
    };
    let rest = name[end..].trim_start();
    match Builtin::named(word, dialect) {
        Some(builtin) if builtin.shape == Shape::Bare => {
            usize::from(builtin.operation != Operation::In)
        }
        Some(builtin)
            if rest.starts_with('(') || (rest.is_empty() && builtin.shape == Shape::Definition) =>
        {
            SURE
        }
        _ => usize::from(is_likely_place && !name[end..].starts_with(['.', '-', '+'])),
    }
}
