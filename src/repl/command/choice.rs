//! Picks one of several names by a word that may be shortened.

use crate::repl::error::CommandError;

/// A name that the user can give, and what it means.
#[derive(Debug, Clone, Copy)]
pub struct Choice<T> {
    pub name: &'static str,
    pub value: T,
    pub about: &'static str,
    /// Where a prefix fits several names, those of the lowest tier get it. A new name takes a
    /// higher tier than the old ones, so that no abbreviation loses its meaning.
    pub(super) tier: u8,
}

impl<T: Copy> Choice<T> {
    pub(super) const fn new(name: &'static str, value: T, about: &'static str) -> Self {
        Self {
            name,
            value,
            about,
            tier: 0,
        }
    }

    pub(super) const fn tier(self, tier: u8) -> Self {
        Self { tier, ..self }
    }
}

/// The name that is fewest keystrokes away, if it is close.
pub fn nearest<'a>(word: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.chars().take(40).flat_map(char::to_lowercase).collect();
    let max_distance = ((word.chars().count() + 1) / 3).clamp(1, 3);
    let ranked = names.into_iter().map(|name| {
        (
            strsim::osa_distance(&word, name),
            name.chars().next() != word.chars().next(),
            name,
        )
    });
    let close = ranked.filter(|&(distance, ..)| distance <= max_distance && distance < word.len());
    close
        .min_by_key(|&(distance, differs, _)| (distance, differs))
        .map(|(.., name)| name)
}

/// The choice that a word names, in whole or by a prefix.
pub(super) fn choose<T: Copy>(
    what: &'static str,
    word: &str,
    choices: impl Iterator<Item = Choice<T>> + Clone,
) -> Result<T, CommandError> {
    let lower = word.to_lowercase();
    let starting: Vec<_> = choices
        .clone()
        .filter(|choice| choice.name.starts_with(&lower))
        .collect();
    let lowest = starting.iter().map(|choice| choice.tier).min();
    let preferred: Vec<_> = starting
        .iter()
        .filter(|choice| Some(choice.tier) == lowest)
        .collect();
    match (
        starting.iter().find(|choice| choice.name == lower),
        &preferred[..],
    ) {
        (Some(choice), _) | (None, &[choice]) => Ok(choice.value),
        (None, []) => Err(CommandError::Unknown {
            what,
            word: word.into(),
            nearest: nearest(word, choices.map(|choice| choice.name)),
        }),
        (None, _) => Err(CommandError::Ambiguous {
            word: word.into(),
            candidates: starting.iter().map(|choice| choice.name).collect(),
        }),
    }
}
