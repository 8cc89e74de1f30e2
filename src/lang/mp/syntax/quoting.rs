//! Text that is not expanded: a bracket's, and in MPL a stored body and what a literal call yields.
//! Comments and escapes still act in it, and MPL puts its parameters in.

use std::ops::Range;

use super::{Lexis, Word};

/// Characters that stay, or the name of a parameter. Comments, and the heads of escapes, are in no piece.
#[derive(Debug, Clone)]
pub struct Piece {
    pub place: Range<usize>,
    /// The number of the parameter, if it is one.
    pub parameter: Option<usize>,
}

/// The pieces of `text`. `parameter` gives the number of a name that is to be replaced.
pub fn pieces(
    text: &str,
    lexis: Lexis,
    parameter: impl Fn(Word<'_>) -> Option<usize>,
) -> impl Iterator<Item = Piece> {
    let special = move |at: usize| {
        let after = lexis.after_meta(text, at)?;
        if let Some(place) = lexis.quoted(text, after) {
            return Some(Piece {
                place,
                parameter: None,
            });
        }
        let (name, end) = Word::read(text, after)?;
        Some(Piece {
            place: at..end,
            parameter: Some(parameter(name)?),
        })
    };
    let mut at = 0;
    std::iter::from_fn(move || {
        let first = text[at..].chars().next()?;
        let plain = || Piece {
            place: at..lexis.find_meta(text, at + first.len_utf8()..text.len()),
            parameter: None,
        };
        let piece = special(at).unwrap_or_else(plain);
        at = piece.place.end;
        Some(piece)
    })
}
