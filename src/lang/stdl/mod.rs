//! The preprocessor of STDL, the task language of Digital's ACMSxp: macros without parameters,
//! conditional groups and included files.
//!
//! | Module | Its job |
//! |---|---|
//! | [`syntax`] | Tokens, directive lines and conditions, which need no state |
//! | [`scan`] | Finds the next macro name, comment or directive in a text |
//! | [`environment`] | The macros that are defined |
//! | [`eval`] | The call stack: open files, conditionals and replacements |
//! | [`inspect`] | The debugger's views and queries |
//! | [`lint`] | Warnings |
//! | [`machine`] | Holds the parts, and reports each step |
//!
//! STDL has no loops, and no macro is entered twice at once, so every run ends. That is why the
//! machine reports writes but no reads, which serve only to prove a loop endless.

mod environment;
mod eval;
mod inspect;
mod lint;
mod machine;
mod scan;
mod syntax;

use self::machine::Processor;
use self::syntax::Keyword;
use crate::engine::Language;

pub static STDL: Language = Language {
    id: "stdl",
    title: "STDL",
    extensions: &["stdl"],
    recognise: |text| text.lines().filter_map(syntax::keyword_of).count(),
    start: |setup| Ok(Box::new(Processor::start(setup)?)),
    same_name,
    builtins: &Keyword::NAMES,
    warnings: lint::WARNINGS,
    exhausted: None,
    reads_lines: false,
    charset: None,
    syntax: include_str!("stdl.sublime-syntax"),
    samples: &[
        sample!(
            "stdl",
            "editions.stdl",
            "conditions that choose the fields of a record"
        ),
        sample!(
            "stdl",
            "renames.stdl",
            "replacements that nest, and where they stop"
        ),
    ],
};

/// Case never matters, and a directive may be named without its `#`.
fn same_name(typed: &str, name: &str) -> bool {
    typed.eq_ignore_ascii_case(name) || typed.eq_ignore_ascii_case(name.trim_start_matches('#'))
}
