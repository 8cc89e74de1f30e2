//! ML/I, P.J. Brown's general macro processor.
//!
//! `syntax` reads its notations, `names` holds what is defined, `scan` finds constructions in text, and
//! `machine` evaluates them. Each uses only those before it.

mod machine;
mod names;
mod scan;
mod syntax;

pub use machine::{ABORTED, Manner, start};
use names::BUILTIN_NAMES;

use crate::engine::Language;

pub const OUT_OF_STORAGE: &str = "Process aborted for lack of storage";

pub static ML1: Language = Language {
    id: "ml1",
    title: "ML/I",
    extensions: &["ml1", "mli"],
    recognise,
    start: |setup| start(setup, Manner::Modern),
    same_name,
    builtins: &BUILTIN_NAMES,
    warnings: &[],
    exhausted: Some(OUT_OF_STORAGE),
    reads_lines: true,
    charset: None,
    syntax: include_str!("ml1.sublime-syntax"),
    samples: &[
        sample!(
            "ml1",
            "choice.ml1",
            "a delimiter structure with options and a loop"
        ),
        sample!(
            "ml1",
            "missing.ml1",
            "a missing delimiter, and the call that took it"
        ),
        sample!("ml1", "factorial.ml1", "a recursive function"),
        sample!("ml1", "endless.ml1", "an MCGO loop that cannot end"),
        sample!(
            "ml1",
            "edit.ml1",
            "systematic editing of data, line by line"
        ),
    ],
};

/// Counts the names of operation macros.
fn recognise(text: &str) -> usize {
    text.split(|character: char| !character.is_ascii_alphanumeric())
        .filter(|word| word.starts_with("MC") && BUILTIN_NAMES.contains(word))
        .count()
}

/// A name may be typed with or without its spaces, its links and its opening bracket, or by its first word.
fn same_name(typed: &str, name: &str) -> bool {
    // This is asked at every call, and most names differ within their first words.
    let mut first_words = typed
        .bytes()
        .zip(name.bytes())
        .take_while(|&(own, its)| own != b' ' && its != b' ');
    !name.is_empty()
        && first_words.all(|(own, its)| own == its)
        && (typed == name || is_spelling_of(typed, name))
}

fn is_spelling_of(typed: &str, name: &str) -> bool {
    let squeezed: String = typed
        .split(' ')
        .filter(|word| !matches!(*word, "WITH" | "WITHS"))
        .collect();
    let is_name = |typed: &str| {
        typed
            .chars()
            .eq(name.chars().filter(|&character| character != ' '))
    };
    is_name(&squeezed)
        || squeezed.strip_suffix(['(', '[', '{']).is_some_and(is_name)
        || name.split(' ').next() == Some(typed)
}
