//! One delimiter: a sequence of atoms, with gaps where any number of spaces may stand.

use std::ops::Range;

use smallvec::SmallVec;

use super::atom::{Letters, layout_keyword};
use crate::lang::common::search::skip;

/// Stands for any number of spaces. This byte never occurs in UTF-8, and no space follows it.
const GAP: u8 = 0xFF;

#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pattern(SmallVec<[u8; 16]>);

/// The result of matching a pattern at some offset of a text.
pub struct PatternMatch {
    /// Where the match ends; `None` if there is no match.
    pub end: Option<usize>,
    /// The offset past the last byte that was examined, which may lie beyond the text.
    pub reach: usize,
}

/// The spaces before an atom, or after the last one.
#[derive(Clone, Copy)]
struct Spacing {
    minimum: usize,
    is_flexible: bool,
}

impl Spacing {
    fn intersects(self, other: Self) -> bool {
        (self.is_flexible || self.minimum >= other.minimum)
            && (other.is_flexible || other.minimum >= self.minimum)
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

    /// The first atom other than a space from `start` on, in a text or in the bytes of a pattern.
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
        letters.ends_word(&self.0)
    }

    #[inline]
    pub fn first_atom(&self, letters: Letters) -> &[u8] {
        &self.0[..letters.atom_end(&self.0, 0)]
    }

    /// Matches the pattern at `start`. Its first `matched` bytes are already known to match.
    #[inline(always)]
    pub fn match_at(
        &self,
        text: &[u8],
        start: usize,
        matched: usize,
        letters: Letters,
    ) -> PatternMatch {
        let mut at = start + matched;
        for &wanted in &self.0[matched..] {
            if text.get(at) == Some(&wanted) {
                at += 1;
            } else if wanted == GAP && !letters.is_inside_word(text, at) {
                at = skip(text, at, |byte| byte == b' ');
            } else {
                return PatternMatch {
                    end: None,
                    reach: at + 1,
                };
            }
        }
        let is_word = letters.ends_word(&text[..at]);
        let end = (!is_word || !letters.starts_word(&text[at..])).then_some(at);
        PatternMatch {
            end,
            reach: at + usize::from(is_word || self.0.last() == Some(&GAP)),
        }
    }

    /// The bytes other than spaces. Only patterns that agree in these can overlap.
    pub fn non_spaces(&self) -> impl Iterator<Item = u8> {
        self.0
            .iter()
            .copied()
            .filter(|&byte| byte != b' ' && byte != GAP)
    }

    /// Whether some text matches both patterns.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.non_spaces().eq(other.non_spaces())
            && self
                .spacings()
                .zip(other.spacings())
                .all(|(own, its)| own.intersects(its))
    }

    /// The spacing before each byte that is not a space, and after the last.
    fn spacings(&self) -> impl Iterator<Item = Spacing> {
        let mut start = 0;
        self.0
            .split(|&byte| byte != b' ' && byte != GAP)
            .map(move |run| {
                let is_letter = |at: Option<usize>| {
                    at.and_then(|at| self.0.get(at))
                        .is_some_and(u8::is_ascii_alphanumeric)
                };
                let separates_words = run == [GAP]
                    && is_letter(usize::checked_sub(start, 1))
                    && is_letter(Some(start + 1));
                start += run.len() + 1;
                let is_flexible = run.last() == Some(&GAP);
                Spacing {
                    minimum: run.len() - usize::from(is_flexible && !separates_words),
                    is_flexible,
                }
            })
    }

    /// The text between the gaps.
    fn segments(&self) -> impl Iterator<Item = &str> {
        self.0
            .split(|&byte| byte == GAP)
            .map(|segment| str::from_utf8(segment).unwrap_or_default())
    }

    /// As ML/I's messages print it: `MCSUB (`, `;(NL)`.
    pub fn to_message(&self) -> String {
        let show = |atom: &str| {
            layout_keyword(atom).map_or_else(|| atom.into(), |keyword| format!("({keyword})"))
        };
        let segments: Vec<String> = self
            .segments()
            .map(|segment| Letters::default().atoms(segment).map(show).collect())
            .collect();
        segments.join(" ").trim_end().into()
    }

    /// As [`Pattern::to_display`], but where layout keywords would make that ambiguous, with the
    /// WITH and WITHS that join the atoms: `TAB WITH LOAD`.
    pub fn to_representation(&self) -> String {
        let atoms = |segment| Letters::default().atoms(segment);
        let has_layout = |segment| atoms(segment).any(|atom| layout_keyword(atom).is_some());
        if !self.segments().any(has_layout) {
            return self.to_display();
        }
        let (mut text, mut link) = (String::new(), "");
        for (index, segment) in self.segments().enumerate() {
            if index > 0 && (text == "SPACE" || text.ends_with(" SPACE")) {
                text.push('S');
            } else if index > 0 {
                link = " WITHS ";
            }
            for atom in atoms(segment) {
                text.extend([link, layout_keyword(atom).unwrap_or(atom)]);
                link = " WITH ";
            }
        }
        text
    }

    /// As the debugger shows it: `MCSUB (`, `; NL`.
    pub fn to_display(&self) -> String {
        if let Some(word) = self
            .segments()
            .next()
            .filter(|_| self.0.iter().all(u8::is_ascii_graphic))
        {
            return word.into();
        }
        let mut words = String::new();
        for (index, segment) in self.segments().enumerate() {
            if index > 0 && (words.ends_with("SPACE ") || words.ends_with("SPACE")) {
                words.truncate(words.trim_end().len());
                words.push('S');
            }
            words.push(' ');
            for atom in Letters::default().atoms(segment) {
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
