//! Parts for a language's linter.

use std::rc::Rc;

use foldhash::HashSet;

use crate::engine::{Context, Diagnostic};
use crate::source::Span;

/// Passes on each warning once for its place. Clones share what has been reported.
#[derive(Clone, Default)]
pub struct Reporter {
    reported: Rc<HashSet<Key>>,
}

impl Reporter {
    /// The warnings must lie in files, whose buffers last for the whole run.
    #[inline]
    pub fn report(&mut self, cx: &mut Context<'_>, warnings: impl IntoIterator<Item = Diagnostic>) {
        for warning in warnings {
            let key = key(warning.warning.unwrap_or_default(), warning.at.span());
            if !self.reported.contains(&key) {
                Rc::make_mut(&mut self.reported).insert(key);
                cx.warn(warning);
            }
        }
    }

    /// Treats a warning as reported.
    pub fn suppress(&mut self, name: &'static str, at: Span<'_>) {
        Rc::make_mut(&mut self.reported).insert(key(name, at));
    }

    /// Lets a rule that is tried at every call save the work of wording its warning again.
    pub fn has_reported(&self, name: &'static str, at: Span<'_>) -> bool {
        self.reported.contains(&key(name, at))
    }
}

/// The warning's name, the address of the buffer and the offset.
type Key = (&'static str, usize, usize);

fn key(name: &'static str, at: Span<'_>) -> Key {
    (name, Rc::as_ptr(at.buffer).addr(), at.start)
}

/// Searches a list for the name of which a word is surely a misspelling.
///
/// It is stricter than [`closest_name`](crate::source::closest_name), since here the likeness is
/// the only sign of a mistake. All its searches together take time in proportion to the list, and
/// find nothing once that is used up.
pub struct TypoSearch<'a> {
    /// Each name with its index, sorted by the signature's `digits`.
    names: Vec<(Signature, usize, &'a str)>,
    comparisons_left: usize,
}

impl<'a> TypoSearch<'a> {
    pub fn new(names: impl IntoIterator<Item = &'a str>) -> Self {
        let entry = |(index, name)| (Signature::of(name), index, name);
        let mut names: Vec<_> = names.into_iter().enumerate().map(entry).collect();
        names.sort_unstable_by_key(|(signature, ..)| signature.digits);
        Self {
            comparisons_left: 2_000_000 + 64 * names.len(),
            names,
        }
    }

    /// The index of the name; of several, that of the first in byte order.
    pub fn find(&mut self, word: &str) -> Option<usize> {
        let Signature { digits, letters } = Signature::of(word);
        let rest = &self.names[self.names.partition_point(|(own, ..)| own.digits < digits)..];
        let alike = &rest[..rest.partition_point(|(own, ..)| own.digits == digits)];
        self.comparisons_left = self.comparisons_left.checked_sub(alike.len())?;
        alike
            .iter()
            .filter(|(own, ..)| (own.letters ^ letters).count_ones() <= 2)
            .filter(|(.., name)| is_typo(word.as_bytes(), name.as_bytes()))
            .min_by_key(|&&(.., name)| name)
            .map(|&(_, index, _)| index)
    }
}

/// A prefilter. A typo leaves a name's digits alone, and adds or removes two other bytes at most.
#[derive(Clone, Copy, Default)]
struct Signature {
    /// A hash of the digits, in order.
    digits: u32,
    /// For each letter in either case, whether it occurs an odd number of times.
    letters: u32,
}

impl Signature {
    fn of(name: &str) -> Self {
        let mut signature = Self::default();
        for byte in name.bytes() {
            if byte.is_ascii_digit() {
                signature.digits = signature.digits.wrapping_mul(31).wrapping_add(byte.into());
            } else {
                signature.letters ^= 1 << (byte % 32);
            }
        }
        signature
    }
}

/// Whether two long names are one edit apart, letter case aside, and not two of a family such as
/// `PORT1` and `PORT2`, `SCALE_X` and `SCALE_Y`, or `DEBUG` and `NDEBUG`.
fn is_typo(first: &[u8], second: &[u8]) -> bool {
    const MIN_LENGTH: usize = 5;
    let (short, long) = if first.len() <= second.len() {
        (first, second)
    } else {
        (second, first)
    };
    if long.len() < MIN_LENGTH || long.len() - short.len() > 1 {
        return false;
    }
    let is_same = |(one, other): &(&u8, &u8)| one.eq_ignore_ascii_case(other);
    let start = short.iter().zip(long).take_while(is_same).count();
    let ends = short[start..].iter().rev().zip(long.iter().rev());
    let end = ends.take_while(is_same).count();
    let is_separator = |byte: &u8| matches!(byte, b'-' | b'_');
    let starts_part = long[..start].last().is_none_or(is_separator);
    let ends_part = long[long.len() - end..].first().is_none_or(is_separator);
    match (
        &short[start..short.len() - end],
        &long[start..long.len() - end],
    ) {
        (one, other) if one.iter().chain(other).take(4).any(u8::is_ascii_digit) => false,
        ([], [_]) => !starts_part,
        ([one], [other]) if is_separator(one) && is_separator(other) => true,
        ([_], [_]) => !starts_part && !ends_part,
        ([a, b], [c, d]) => a.eq_ignore_ascii_case(d) && b.eq_ignore_ascii_case(c),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::TypoSearch;

    #[test]
    fn a_slip_is_told_from_a_family_of_names() {
        let cases = [
            ("trace_cals", "TRACE_CALLS", true),
            ("DEBGU", "DEBUG", true),
            ("VERBOSE", "VERBPSE", true),
            ("max_size", "max-size", true),
            ("FEATURES", "FEATURE", true),
            ("DEBUG", "debug", false),
            ("SIZE", "SIZF", false),
            ("PORT1", "PORT2", false),
            ("LEVEL", "LEVEL2", false),
            ("SCALE_X", "SCALE_Y", false),
            ("NDEBUG", "DEBUG", false),
            ("USE_LSHIFT", "USE_RSHIFT", false),
            ("LOCKED", "UNLOCKED", false),
        ];
        for (word, name, is_typo) in cases {
            let found = TypoSearch::new([name]).find(word);
            assert_eq!(found.is_some(), is_typo, "{word} for {name}");
        }
    }
}
