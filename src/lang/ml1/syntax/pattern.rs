//! One delimiter: a sequence of atoms, with gaps where any number of spaces may stand.

use std::ops::Range;

use smallvec::SmallVec;

use super::{Letters, layout_keyword};
use crate::lang::common::search::skip;

/// Stands for any number of spaces, and is no byte of any UTF-8 text. No space ever follows it.
const GAP: u8 = 0xFF;

#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pattern(SmallVec<[u8; 16]>);

/// How a pattern compares with the text at some place.
pub struct Fit {
    /// Where the match ends, if it is one.
    pub end: Option<usize>,
    /// The offset past the last byte that was looked at, which may lie beyond the text.
    pub reach: usize,
}

/// The spaces before an atom, or after the last one.
#[derive(Clone, Copy)]
struct Spacing {
    fewest: usize,
    is_stretchy: bool,
}

impl Spacing {
    fn meets(self, other: Self) -> bool {
        (self.is_stretchy || self.fewest >= other.fewest)
            && (other.is_stretchy || other.fewest >= self.fewest)
    }
}

impl Pattern {
    pub fn literal(text: &str) -> Self {
        Self(SmallVec::from_slice(text.as_bytes()))
    }

    pub fn push_atom(&mut self, atom: &str) {
        if atom == " " && self.0.last() == Some(&GAP) {
            self.0.insert(self.0.len() - 1, b' ');
        } else if self.0.is_empty() {
            *self = Self::literal(atom);
        } else {
            self.0.extend_from_slice(atom.as_bytes());
        }
    }

    pub fn push_gap(&mut self) {
        if self.0.last() != Some(&GAP) {
            self.0.push(GAP);
        }
    }

    pub fn is(&self, text: &str) -> bool {
        *self.0 == *text.as_bytes()
    }

    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// The first atom but a space from `start` on, in a text or in the bytes of a pattern.
    pub fn next_atom(text: &[u8], start: usize, letters: Letters) -> Option<Range<usize>> {
        let start = start
            + text[start..]
                .iter()
                .position(|&byte| byte != b' ' && byte != GAP)?;
        Some(start..letters.atom_end(text, start))
    }

    /// The number of spaces that it begins with.
    pub fn indent(&self) -> usize {
        self.0.iter().take_while(|&&byte| byte == b' ').count()
    }

    pub fn ends_in_letter(&self, letters: Letters) -> bool {
        letters.end(&self.0)
    }

    #[inline]
    pub fn first_atom(&self, letters: Letters) -> &[u8] {
        &self.0[..letters.atom_end(&self.0, 0)]
    }

    /// The first `matched` bytes are known to agree.
    #[inline(always)]
    pub fn fit(&self, text: &[u8], start: usize, matched: usize, letters: Letters) -> Fit {
        let mut at = start + matched;
        for &wanted in &self.0[matched..] {
            if text.get(at) == Some(&wanted) {
                at += 1;
            } else if wanted == GAP && !letters.surround(text, at) {
                at = skip(text, at, |byte| byte == b' ');
            } else {
                return Fit {
                    end: None,
                    reach: at + 1,
                };
            }
        }
        let is_word = letters.end(&text[..at]);
        let end = (!is_word || !letters.begin(&text[at..])).then_some(at);
        Fit {
            end,
            reach: at + usize::from(is_word || self.0.last() == Some(&GAP)),
        }
    }

    /// The bytes other than spaces. Only patterns that agree in these can overlap.
    pub fn skeleton(&self) -> impl Iterator<Item = u8> {
        self.0
            .iter()
            .copied()
            .filter(|&byte| byte != b' ' && byte != GAP)
    }

    /// Whether some text matches both patterns.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.skeleton().eq(other.skeleton())
            && self
                .spacings()
                .zip(other.spacings())
                .all(|(own, its)| own.meets(its))
    }

    /// The spacing before each byte of the skeleton, and after the last.
    fn spacings(&self) -> impl Iterator<Item = Spacing> {
        let mut start = 0;
        self.0
            .split(|&byte| byte != b' ' && byte != GAP)
            .map(move |run| {
                let is_letter = |at: Option<usize>| {
                    at.and_then(|at| self.0.get(at))
                        .is_some_and(u8::is_ascii_alphanumeric)
                };
                let parts_words = run == [GAP]
                    && is_letter(usize::checked_sub(start, 1))
                    && is_letter(Some(start + 1));
                start += run.len() + 1;
                let is_stretchy = run.last() == Some(&GAP);
                Spacing {
                    fewest: run.len() - usize::from(is_stretchy && !parts_words),
                    is_stretchy,
                }
            })
    }

    /// The stretches between the gaps.
    fn stretches(&self) -> impl Iterator<Item = &str> {
        self.0
            .split(|&byte| byte == GAP)
            .map(|stretch| str::from_utf8(stretch).unwrap_or_default())
    }

    /// As ML/I's messages print it: `MCSUB (`, `;(NL)`.
    pub fn in_message(&self) -> String {
        let show = |atom: &str| {
            layout_keyword(atom).map_or_else(|| atom.into(), |keyword| format!("({keyword})"))
        };
        let stretches: Vec<String> = self
            .stretches()
            .map(|stretch| Letters::default().atoms(stretch).map(show).collect())
            .collect();
        stretches.join(" ").trim_end().into()
    }

    /// As the debugger shows it: `MCSUB (`, `; NL`.
    pub fn in_words(&self) -> String {
        if let Some(word) = self
            .stretches()
            .next()
            .filter(|_| self.0.iter().all(u8::is_ascii_graphic))
        {
            return word.into();
        }
        let mut words = String::new();
        for (index, stretch) in self.stretches().enumerate() {
            if index > 0 && (words.ends_with("SPACE ") || words.ends_with("SPACE")) {
                words.truncate(words.trim_end().len());
                words.push('S');
            }
            words.push(' ');
            for atom in Letters::default().atoms(stretch) {
                match layout_keyword(atom) {
                    Some(keyword) => words.extend([" ", keyword, " "]),
                    None => words.push_str(atom),
                }
            }
        }
        words
            .split(' ')
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()
            .join(" ")
    }
}
