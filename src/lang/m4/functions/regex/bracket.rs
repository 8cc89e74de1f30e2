//! Bracket expressions such as `[^a-z_]`. They have no `[:class:]`, and a backslash is plain.

use super::error::PatternError;
use super::program::ByteSet;

/// The longest name between `[.` and `.]` that is read to its end.
const MAX_NAME: usize = 31;

enum Element<'a> {
    /// A plain byte, or the name in `[.name.]`.
    Symbol(&'a [u8]),
    /// The name in `[=name=]`, which cannot be an end of a range.
    Equivalence(&'a [u8]),
}

/// Reads what follows a `[` from `rest`, through the closing `]`.
pub fn parse(rest: &mut &[u8]) -> Result<ByteSet, PatternError> {
    let negated = rest.first() == Some(&b'^');
    *rest = &rest[usize::from(negated)..];
    if rest.is_empty() {
        return Err(PatternError::Invalid);
    }
    let mut set = ByteSet::default();
    loop {
        match (element(rest)?, *rest) {
            (Element::Symbol(_), [] | [b'-']) => return Err(PatternError::UnclosedBracket),
            (Element::Symbol(low), [b'-', next, ..]) if *next != b']' => {
                *rest = &rest[1..];
                let Element::Symbol(high) = element(rest)? else {
                    return Err(PatternError::RangeEnd);
                };
                set.extend(byte_named(low)?..=byte_named(high)?);
            }
            (Element::Symbol(name) | Element::Equivalence(name), _) => {
                set.extend([byte_named(name)?]);
            }
        }
        match *rest {
            [b']', after @ ..] => {
                *rest = after;
                return Ok(if negated { set.complement() } else { set });
            }
            [b'-', b']', ..] => {}
            [b'-', ..] => return Err(PatternError::RangeEnd),
            _ => {}
        }
    }
}

fn element<'a>(rest: &mut &'a [u8]) -> Result<Element<'a>, PatternError> {
    let [b'[', mark @ (b'.' | b'='), inside @ ..] = *rest else {
        let byte = rest.split_off(..1).ok_or(PatternError::UnclosedBracket)?;
        return Ok(Element::Symbol(byte));
    };
    let length = inside
        .windows(2)
        .take(MAX_NAME + 1)
        .position(|pair| pair == [*mark, b']'])
        .ok_or(PatternError::UnclosedBracket)?;
    *rest = &inside[length + 2..];
    Ok(match mark {
        b'.' => Element::Symbol(&inside[..length]),
        _ => Element::Equivalence(&inside[..length]),
    })
}

/// In the C locale, the only names are the bytes themselves.
fn byte_named(name: &[u8]) -> Result<u8, PatternError> {
    match name {
        [byte] => Ok(*byte),
        _ => Err(PatternError::Collation),
    }
}
