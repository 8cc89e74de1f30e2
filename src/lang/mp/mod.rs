//! OKI's MP, and Intel's MPL as a dialect of it.
//!
//! | Module | What it holds |
//! |---|---|
//! | `syntax` | Notations that need no state: names, patterns, expressions, built-ins |
//! | `text` | Values, and MPL's stored text with its source map |
//! | `scan` | The reading position, and the parser that finds the parts of a call |
//! | `environment` | Symbols, macros, arguments and labels |
//! | `lint` | The rules for warnings, and the search for an error's cause |
//! | `eval` | The call stack, the built-ins and the output, held by the `Processor` |
//! | `inspect` | The debugger's views, evaluator and in-place condition test |
//! | `machine` | Starts a run, and implements [`Machine`] |
//! | `fault`, `options`, `recognise` | The errors, the `mp` command line, and detection |

mod environment;
mod eval;
mod fault;
mod inspect;
mod lint;
mod machine;
mod options;
mod recognise;
mod scan;
mod syntax;
mod text;

use std::any::Any;

pub use fault::{EXHAUSTED, Fatal};
pub use inspect::names::SymbolEntry;
pub use options::{Invocation, Listing, Options};
pub use recognise::calls_mp_builtins;

use syntax::{Builtin, Dialect, MAX_NAME, Word, is_symbol};

use crate::engine::{Language, Machine, Setup, SetupError};

pub static MP: Language = Language {
    id: "mp",
    title: "MP",
    extensions: &["mp", "asm", "inc", "a51"],
    recognise: recognise::mp,
    start: |setup| start(setup, Options::default()),
    same_name: same_mp_name,
    builtins: &syntax::MP_NAMES,
    warnings: lint::WARNINGS.split_at(lint::WARNINGS.len() - 1).0,
    exhausted: Some(EXHAUSTED),
    reads_lines: false,
    charset: None,
    syntax: include_str!("mp.sublime-syntax"),
    samples: &[
        sample!("mp", "recton.asm", "a macro that calls itself"),
        sample!("mp", "endless.asm", "a WHILE that never ends"),
        sample!("mp", "labels.asm", "local labels and their counter"),
        sample!("mp", "list.asm", "a MATCH loop over a list"),
        sample!("mp", "dialogue.asm", "questions on a coloured console"),
    ],
};

pub static MPL: Language = Language {
    id: "mpl",
    title: "MPL",
    extensions: &["mpl", "asm", "inc", "a51", "a66", "a86"],
    recognise: recognise::mpl,
    start: |setup| machine::start(Dialect::Mpl, setup, Options::default()),
    same_name: |typed, name| significant(typed).eq_ignore_ascii_case(significant(name)),
    builtins: &syntax::MPL_NAMES,
    warnings: &lint::WARNINGS,
    exhausted: Some(EXHAUSTED),
    reads_lines: false,
    charset: None,
    syntax: include_str!("mpl.sublime-syntax"),
    samples: &[
        sample!("mpl", "patterns.a51", "calls that read like sentences"),
        sample!("mpl", "bits.a51", "a loop with local scratch symbols"),
    ],
};

/// The extensions of the Intel and Keil assemblers, which have MPL built in.
pub const MPL_ASSEMBLER_EXTENSIONS: [&str; 3] = ["a51", "a66", "a86"];

/// An MP machine under the options of the original command.
pub fn start(setup: &Setup, options: Options) -> Result<Box<dyn Machine>, SetupError> {
    machine::start(Dialect::Mp, setup, options)
}

/// The global table of a machine that [`start`] made, in alphabetical order.
pub fn symbol_table(machine: &dyn Machine) -> Vec<SymbolEntry> {
    let processor = (machine as &dyn Any).downcast_ref();
    processor.map_or_else(Vec::new, inspect::names::symbol_entries)
}

fn same_mp_name(typed: &str, name: &str) -> bool {
    let (typed, name) = (significant(typed), significant(name));
    let operation = |name| Some(Builtin::named(Word::whole(name)?, Dialect::Mp)?.operation);
    // Only a built-in has several spellings, and they all begin with the same letter.
    let initial = |name: &str| name.bytes().next().map(|first| first.to_ascii_uppercase());
    initial(typed) == initial(name)
        && (typed == name || operation(name).is_some_and(|it| operation(typed) == Some(it)))
}

/// The significant part of a name, without the metacharacter, `%*` or `$` before it.
#[inline]
fn significant(typed: &str) -> &str {
    let name = &typed[typed.bytes().position(is_symbol).unwrap_or_default()..];
    name.get(..MAX_NAME).unwrap_or(name)
}
