//! ML/I, P.J. Brown's general macro processor.
//!
//! Each module uses only those above it in this table.
//!
//! | Module | Its job |
//! |---|---|
//! | `syntax` | Notations that need no state: atoms, delimiter structures, macro expressions |
//! | `environment` | The names and the variables that the source has defined |
//! | `scan` | Reads the input streams, and finds constructions in text |
//! | `eval` | The call stack, the built-ins, the output, and the wording of errors |
//! | `inspect` | The debugger's views, queries and conditions |
//! | `lint` | Warnings |
//! | `machine` | Drives all these, and reports their steps |
//!
//! The few `#[inline(always)]` functions are those on the path of every call and every match, where
//! passing results through memory costs a fifth of the time of a run.

mod environment;
mod eval;
mod inspect;
mod lint;
mod machine;
mod scan;
mod syntax;

use environment::BUILTIN_NAMES;
pub use eval::MessageStyle;
pub use eval::errors::ABORTED;
pub use machine::start;

use crate::engine::Language;

pub const OUT_OF_STORAGE: &str = "Process aborted for lack of storage";

pub static ML1: Language = Language {
    id: "ml1",
    title: "ML/I",
    extensions: &["ml1", "mli"],
    recognise,
    start: |setup| start(setup, MessageStyle::Modern),
    same_name,
    builtins: &BUILTIN_NAMES,
    warnings: &lint::WARNINGS,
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

/// A name may be typed with or without its spaces, its WITH and WITHS and its opening bracket. It
/// also goes by its first word, and by its first word that is not a layout keyword.
fn same_name(typed: &str, name: &str) -> bool {
    // This is asked at every call, and most names differ within their first words.
    let mut first_words = typed
        .bytes()
        .zip(name.bytes())
        .take_while(|&(own, its)| own != b' ' && its != b' ');
    if first_words.all(|(own, its)| own == its)
        && !name.is_empty()
        && (typed == name || is_spelling_of(typed, name))
    {
        return true;
    }
    let is_layout = |word: &&str| matches!(*word, "TAB" | "SPACE" | "SPACES" | "NL" | "SL");
    name.split(' ').next().as_ref().is_some_and(is_layout)
        && name.split(' ').find(|word| !is_layout(word)) == Some(typed)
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
