//! The words that MCALTER can respell: keywords, and the delimiters of operation macros.

use std::borrow::Cow;

use super::{Letters, Pattern, STARTLINE, Structure, layout_keyword};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Keyword {
    With,
    Withs,
    Opt,
    Or,
    All,
    Spaces,
    Layout(char),
}

const KEYWORDS: [(&str, Keyword); 10] = [
    ("WITH", Keyword::With),
    ("WITHS", Keyword::Withs),
    ("OPT", Keyword::Opt),
    ("OR", Keyword::Or),
    ("ALL", Keyword::All),
    ("SPACES", Keyword::Spaces),
    ("SPACE", Keyword::Layout(' ')),
    ("TAB", Keyword::Layout('\t')),
    ("NL", Keyword::Layout('\n')),
    ("SL", Keyword::Layout(STARTLINE)),
];

const DELIMITERS: [&str; 14] = [
    "\n", ",", ")", "=", "AS", "SSAS", "VARS", "TO", "IF", "UNLESS", "BC", "EN", "GE", "GR",
];

#[derive(Debug, Clone)]
struct Word {
    original: &'static str,
    spelling: Cow<'static, str>,
}

impl Word {
    fn new(original: &'static str) -> Self {
        Self {
            original,
            spelling: original.into(),
        }
    }
}

#[derive(Debug, Clone)]
pub struct Vocabulary {
    keywords: [(Word, Keyword); KEYWORDS.len()],
    node_flag: Word,
    delimiters: [Word; DELIMITERS.len()],
    is_altered: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum AlterError {
    UnknownWord,
    TooLong,
    FlagIsNotLetter,
}

impl Default for Vocabulary {
    fn default() -> Self {
        Self {
            keywords: KEYWORDS.map(|(original, keyword)| (Word::new(original), keyword)),
            node_flag: Word::new("N"),
            delimiters: DELIMITERS.map(Word::new),
            is_altered: false,
        }
    }
}

impl Vocabulary {
    pub(super) fn is_altered(&self) -> bool {
        self.is_altered
    }

    #[inline]
    pub(super) fn keyword(&self, atom: &str) -> Option<Keyword> {
        self.keywords
            .iter()
            .find(|(word, _)| word.spelling == atom)
            .map(|&(_, keyword)| keyword)
    }

    /// Whether `text` is a single word that is not a keyword or a node, as most structures are.
    pub(super) fn is_plain_word(&self, text: &str, letters: Letters) -> bool {
        let is_word = letters.starts_word(text.as_bytes())
            && letters.atom_end(text.as_bytes(), 0) == text.len();
        is_word
            && self.keyword(text).is_none()
            && self.node(text).is_none()
            && layout_keyword(text).is_none()
    }

    /// What follows the node flag, if `atom` is meant as a node.
    pub(super) fn node<'a>(&self, atom: &'a str) -> Option<&'a str> {
        let flag = &*self.node_flag.spelling;
        let rest = (atom.as_bytes().first() == flag.as_bytes().first())
            .then(|| atom.strip_prefix(flag))?;
        rest.filter(|rest| rest.starts_with(|next: char| next.is_ascii_digit()))
    }

    /// Respells every word that is now spelt `old`.
    pub fn alter(&mut self, old: &str, new: &str, letters: Letters) -> Result<(), AlterError> {
        if self.node_flag.spelling == old && !letters.starts_word(new.as_bytes()) {
            return Err(AlterError::FlagIsNotLetter);
        }
        let keywords = self.keywords.iter_mut().map(|(word, _)| word);
        let words = keywords
            .chain([&mut self.node_flag])
            .chain(&mut self.delimiters);
        let words: Vec<&mut Word> = words.filter(|word| word.spelling == old).collect();
        if words.is_empty() {
            return Err(AlterError::UnknownWord);
        }
        if words
            .iter()
            .any(|word| new.chars().count() > word.original.len())
        {
            return Err(AlterError::TooLong);
        }
        self.is_altered = true;
        for word in words {
            word.spelling = new.to_owned().into();
        }
        Ok(())
    }

    /// Converts the structure of an operation macro from the original spellings to the current
    /// ones.
    pub fn respell(&self, structure: &mut Structure) {
        structure.respell(|pattern| {
            self.delimiters
                .iter()
                .find(|word| pattern.is(word.original))
                .map(|word| Pattern::literal(&word.spelling))
        });
    }
}
