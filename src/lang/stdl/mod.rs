//! The preprocessor of STDL, the task language of Digital's ACMSxp: macros without parameters,
//! conditional groups and included files.
//!
//! It has no loops, and no macro is entered twice at once, so every run ends. That is why the machine
//! reports writes, for watchpoints, but no reads, which serve only to prove a loop endless.

mod collected;
mod condition;
mod conditional;
mod define;
mod directive;
mod include;
mod keyword;
mod look;
mod machine;
mod macros;
mod operand;
mod replace;
mod scan;
mod token;
mod views;
mod wording;

use self::keyword::Keyword;
use self::machine::Preprocessor;
use crate::engine::Language;

pub static STDL: Language = Language {
    id: "stdl",
    title: "STDL",
    extensions: &["stdl"],
    recognise: |text| text.lines().filter_map(keyword::keyword_of).count(),
    start: |setup| Ok(Box::new(Preprocessor::start(setup)?)),
    same_name,
    builtins: &Keyword::NAMES,
    warnings: &[],
    exhausted: None,
    reads_lines: false,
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
