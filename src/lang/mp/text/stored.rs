//! The rewriting that text undergoes when it is stored or delivered without being expanded.
//!
//! MPL does not scan a body, a branch or a loop where it is written. It first *stores* the text:
//! comments are removed, escapes are replaced by their characters, parameters are replaced by their
//! arguments, and a name after `%` is put in capitals. Then it scans the result. If the parameter
//! `P` is `x,y`:
//!
//! ```text
//! written   %IF (1) THEN (%two(%P)%'note' %1%N) FI
//! stored                  %TWO(x,y) %N
//! ```
//!
//! So TWO gets two arguments, and N is called; outside the branch neither would happen. Text that
//! is *delivered* unscanned, by a bracket or a literal call, is rewritten once more, this time
//! without parameters. MP rewrites only a bracket's text, once, for its comments and escapes.

use std::ops::Range;

use crate::lang::mp::syntax::{Lexer, Word};

/// Which rewriting to do. Parameters are replaced if the caller supplies any.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rewrite {
    /// Comments, escapes and letter case too.
    Full,
    ParametersOnly,
}

/// A part of the text that contributes to the result. A comment is in no piece.
#[derive(Debug, Clone)]
pub struct Piece {
    pub range: Range<usize>,
    pub kind: PieceKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PieceKind {
    Plain,
    /// The characters of an escape.
    Escaped,
    /// A metacharacter and a name with small letters, which become capitals.
    Capitalised,
    /// A metacharacter and the name of the parameter with this number.
    Parameter(usize),
}

impl Rewrite {
    /// Splits `text`. `parameter` gives the number of a name that is to be replaced.
    pub fn pieces(
        self,
        text: &str,
        lexer: Lexer,
        parameter: impl Fn(Word<'_>) -> Option<usize>,
    ) -> impl Iterator<Item = Piece> {
        let special = move |at: usize| {
            let after = lexer.after_meta(text, at)?;
            if let Some(quoted) = lexer.quoted(text, after) {
                return Some(match self {
                    Self::Full => (quoted, PieceKind::Escaped),
                    Self::ParametersOnly => (at..quoted.end, PieceKind::Plain),
                });
            }
            let (name, end) = Word::read(text, after).filter(|_| lexer.dialect.is_mpl())?;
            let has_small_letters = || text[after..end].bytes().any(|it| it.is_ascii_lowercase());
            match parameter(name) {
                Some(number) => Some((at..end, PieceKind::Parameter(number))),
                None => (self == Self::Full && has_small_letters())
                    .then_some((at..end, PieceKind::Capitalised)),
            }
        };
        let mut at = 0;
        std::iter::from_fn(move || {
            let first = text[at..].chars().next()?;
            let (range, kind) = special(at).unwrap_or_else(|| {
                let end = lexer.find_meta(text, at + first.len_utf8()..text.len());
                (at..end, PieceKind::Plain)
            });
            at = range.end;
            Some(Piece { range, kind })
        })
    }
}
