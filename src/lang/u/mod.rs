//! Ü's macros, expanded from source to source.
//!
//! Ü expands macros while it parses: the grammar says where a name is a call, and where a fragment ends.
//! So a [`parser`] walks the whole [`grammar`] and matches calls on the way, [`substitution`] builds each
//! expansion for the parser to read in turn, and the [`machine`] writes what has been read.

mod captures;
mod condition;
mod definition;
mod grammar;
mod layout;
mod lexer;
mod machine;
mod macros;
mod parser;
mod spelling;
mod substitution;
mod token;
mod unique;

use crate::engine::Language;

pub static U: Language = Language {
    id: "u",
    title: "Ü",
    extensions: &["u", "iu", "uh"],
    recognise,
    start: machine::Expander::start,
    same_name: |typed, name| typed.strip_prefix('?').unwrap_or(typed) == name,
    builtins: &[],
    warnings: &[],
    exhausted: None,
    reads_lines: false,
    syntax: include_str!("u.sublime-syntax"),
    samples: &[
        sample!(
            "u",
            "loops.u",
            "new kinds of loop, unique names and added parentheses"
        ),
        sample!(
            "u",
            "records.u",
            "a pattern with repeated and optional parts"
        ),
        sample!(
            "u",
            "largest.u",
            "a recursion that ends, and one that does not"
        ),
        sample!("u", "mismatch.u", "a call that parts from its pattern"),
    ],
};

fn recognise(text: &str) -> usize {
    const OPENINGS: [&str; 8] = [
        "fn ",
        "var ",
        "auto ",
        "import \"",
        "template</",
        "namespace ",
        "op(",
        "static_assert(",
    ];
    let signs = |line: &str| match line.trim_start() {
        line if line.starts_with("?macro") => 10,
        line => usize::from(OPENINGS.iter().any(|opening| line.starts_with(opening))),
    };
    text.lines().map(signs).sum()
}
