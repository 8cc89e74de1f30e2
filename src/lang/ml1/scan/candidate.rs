//! The names and delimiters that match at one place, and the rules that choose among them.

use std::cmp::Reverse;

use crate::lang::ml1::environment::Entry;
use crate::lang::ml1::syntax::Structure;

/// A name or delimiter that matches.
#[derive(Clone, Copy)]
pub(super) struct Candidate<'a> {
    pub end: usize,
    pub kind: CandidateKind<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum CandidateKind<'a> {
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

impl Candidate<'_> {
    #[inline(never)]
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
        match self.kind {
            CandidateKind::Delimiter { is_exclusive, .. } => Rank {
                is_exclusive,
                is_delimiter: true,
                ..rank
            },
            CandidateKind::Name(entry) => Rank {
                is_local: entry.is_local,
                serial: entry.definition.serial,
                ..rank
            },
        }
    }

    fn describe(&self, expected: Option<Expected<'_>>) -> String {
        match (self.kind, expected) {
            (CandidateKind::Name(entry), _) => {
                let scope = match &entry.definition {
                    definition if definition.is_builtin() => "operation",
                    definition if definition.is_local() => "local",
                    _ => "global",
                };
                format!(
                    "the {scope} {} {}",
                    entry.definition.meaning.noun(),
                    entry.pattern().to_display()
                )
            }
            (CandidateKind::Delimiter { index, .. }, Some(expected)) => {
                format!(
                    "the delimiter {}",
                    expected.structure.delimiters()[index].pattern.to_display()
                )
            }
            (CandidateKind::Delimiter { .. }, None) => "a delimiter".into(),
        }
    }
}

/// The delimiters that may come next: `first` and its alternatives.
#[derive(Clone, Copy)]
pub(super) struct Expected<'a> {
    pub structure: &'a Structure,
    pub first: usize,
}

/// Says which rule chose among these candidates, if there are several.
pub(super) fn explain_choice(
    mut candidates: Vec<Candidate<'_>>,
    expected: Option<Expected<'_>>,
) -> Option<String> {
    candidates.sort_by_key(|candidate| Reverse(candidate.rank()));
    let [winner, loser, ..] = candidates[..] else {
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
        winner.describe(expected),
        loser.describe(expected)
    ))
}
