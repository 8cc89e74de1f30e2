//! Text that is not expanded: a bracket's, and in MPL a stored body and what a literal call yields.
//! Comments and escapes still act in it, and MPL puts its parameters in.

use super::{Lexis, Word, is_symbol};

#[derive(Debug, Clone, Copy)]
pub enum Piece<'a> {
    Plain(&'a str),
    /// What an escape stands for.
    Escaped(&'a str),
    /// A comment, by the offsets of its ends.
    Comment(usize, usize),
    /// The parameter with this number.
    Parameter(usize),
}

/// The pieces of `text`. `parameter` gives the number of a name that is to be replaced.
pub fn pieces(
    text: &str,
    lexis: Lexis,
    parameter: impl Fn(Word<'_>) -> Option<usize>,
) -> impl Iterator<Item = Piece<'_>> {
    let special = move |at: usize| {
        let after = lexis.after_meta(text, at)?;
        match lexis.quoted(text, after) {
            Some(quoted) if text.as_bytes()[after] == b'\'' => Some((Piece::Comment(at, quoted.end), quoted.end)),
            Some(quoted) => Some((Piece::Escaped(&text[quoted.clone()]), quoted.end)),
            None => Word::read(text, after).and_then(|(name, end)| Some((Piece::Parameter(parameter(name)?), end))),
        }
    };
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = at;
        let first = text[start..].chars().next()?;
        let piece;
        (piece, at) = special(start).unwrap_or_else(|| {
            let end = lexis.find_meta(text, start + first.len_utf8()..text.len());
            (Piece::Plain(&text[start..end]), end)
        });
        Some(piece)
    })
}

/// Whether the piece would act otherwise if it stayed in an MPL body until the call. A body that has
/// no such piece is kept as a slice of its file, so that breakpoints and errors find their lines in it.
pub fn needs_rewriting(piece: Piece<'_>, body: &str, lexis: Lexis) -> bool {
    match piece {
        Piece::Plain(_) => false,
        Piece::Escaped(_) | Piece::Parameter(_) => true,
        Piece::Comment(start, end) => {
            let could_join = body.as_bytes().get(end).is_some_and(|&next| is_symbol(next))
                || lexis.after_meta(body, end).is_some_and(|after| body[after..].starts_with('\''));
            could_join && lexis.ends_in_name(&body[..start])
        }
    }
}
