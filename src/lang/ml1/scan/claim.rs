//! What an atom can be taken for, and the rules that decide a clash of names.

use std::cmp::Reverse;

use crate::lang::ml1::names::Entry;
use crate::lang::ml1::syntax::Delimiter;

/// One reading of the text at some place.
#[derive(Clone, Copy)]
pub(super) struct Claim<'a> {
    pub end: usize,
    pub reading: Reading<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Reading<'a> {
    Name(&'a Entry),
    Delimiter { index: usize, is_exclusive: bool },
}

/// The rules for a clash, in the order in which they apply. The greater rank wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    is_exclusive: bool,
    end: usize,
    is_delimiter: bool,
    is_local: bool,
    serial: u64,
}

impl Claim<'_> {
    #[inline]
    pub fn beats(&self, other: &Self) -> bool {
        self.rank() > other.rank()
    }

    fn rank(&self) -> Rank {
        let rank = Rank {
            is_exclusive: false,
            end: self.end,
            is_delimiter: false,
            is_local: false,
            serial: 0,
        };
        match self.reading {
            Reading::Delimiter { is_exclusive, .. } => Rank {
                is_exclusive,
                is_delimiter: true,
                ..rank
            },
            Reading::Name(entry) => Rank {
                is_local: entry.is_local,
                serial: entry.definition.serial,
                ..rank
            },
        }
    }

    fn describe(&self, awaited: Option<Awaited<'_>>) -> String {
        match (self.reading, awaited) {
            (Reading::Name(entry), _) => {
                let scope = match &entry.definition {
                    definition if definition.is_builtin() => "operation",
                    definition if definition.is_local() => "local",
                    _ => "global",
                };
                format!(
                    "the {scope} {} {}",
                    entry.definition.meaning.noun(),
                    entry.pattern().in_words()
                )
            }
            (Reading::Delimiter { index, .. }, Some(awaited)) => {
                format!(
                    "the delimiter {}",
                    awaited.delimiters[index].pattern.in_words()
                )
            }
            (Reading::Delimiter { .. }, None) => "a delimiter".into(),
        }
    }
}

/// The delimiters that may come next: `first` and its alternatives.
#[derive(Clone, Copy)]
pub(super) struct Awaited<'a> {
    pub delimiters: &'a [Delimiter],
    pub first: usize,
}

/// Says which rule chose among these claims, if there are several.
pub(super) fn explain_choice(
    mut claims: Vec<Claim<'_>>,
    awaited: Option<Awaited<'_>>,
) -> Option<String> {
    claims.sort_by_key(|claim| Reverse(claim.rank()));
    let [winner, loser, ..] = claims[..] else {
        return None;
    };
    let rule = match (winner.rank(), loser.rank()) {
        (won, lost) if won.is_exclusive != lost.is_exclusive => {
            "an exclusive delimiter beats everything else"
        }
        (won, lost) if won.end != lost.end => "the longer match wins",
        (won, lost) if won.is_delimiter != lost.is_delimiter => {
            "a secondary delimiter beats a name"
        }
        (won, lost) if won.is_local != lost.is_local => "a local name beats a global one",
        _ => "the most recent definition wins",
    };
    Some(format!(
        "{rule}: {}, not {}",
        winner.describe(awaited),
        loser.describe(awaited)
    ))
}
