//! Ü's macros, expanded from source to source.
//!
//! Ü expands macros while it parses: the grammar says where a name is a call, and where a fragment
//! ends. So a parser walks the whole grammar and matches calls on the way, each expansion is built
//! as tokens for the parser to read in turn, and the machine writes what has been read.
//!
//! | Module | Its job |
//! |---|---|
//! | [`syntax`] | Tokens, the grammar and macro definitions, which need no state |
//! | [`environment`] | The macros that are defined |
//! | [`scan`] | The parser, which finds calls and matches their patterns |
//! | [`eval`] | The call stack, substitution, files, the layout of output and error messages |
//! | [`inspect`] | The debugger's views and queries |
//! | [`lint`] | Warnings |
//! | [`machine`] | Holds the parts, and reports each step |

mod environment;
mod eval;
mod inspect;
mod lint;
mod machine;
mod scan;
mod syntax;

use crate::engine::Language;

pub static U: Language = Language {
    id: "u",
    title: "Ü",
    extensions: &["u", "iu", "uh"],
    recognise,
    start: machine::Processor::start,
    same_name: |typed, name| typed.strip_prefix('?').unwrap_or(typed) == name,
    builtins: &[],
    warnings: lint::WARNINGS,
    exhausted: None,
    reads_lines: false,
    charset: None,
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
        sample!("u", "mismatch.u", "a call that does not match its pattern"),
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
