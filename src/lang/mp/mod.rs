//! OKI's MP, and Intel's MPL as a dialect of it.
//!
//! `syntax` finds the parts of a call as it is written. `machine` expands them, with one frame for each
//! call in progress, and sends the result through `lines` to the output.

mod arithmetic;
mod builtin;
mod definition;
mod dialect;
mod environment;
mod fault;
mod globals;
mod lines;
mod machine;
mod options;
mod passage;
mod recognise;
mod syntax;

pub use fault::{EXHAUSTED, Fatal};
pub use options::{Invocation, Listing, Options};

use builtin::Builtin;
use dialect::Dialect;
use machine::Processor;
use syntax::{SIGNIFICANT, Word, is_symbol};

use crate::engine::{Language, Machine, Setup, SetupError};

pub static MP: Language = Language {
    id: "mp",
    title: "MP",
    extensions: &["mp", "asm", "inc", "a51"],
    recognise: recognise::mp,
    start: |setup| start(setup, Options::default()),
    same_name: same_mp_name,
    builtins: &builtin::MP_NAMES,
    warnings: &[],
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
    extensions: &["mpl", "asm", "inc", "a51"],
    recognise: recognise::mpl,
    start: |setup| {
        Ok(Box::new(Processor::new(
            Dialect::Mpl,
            setup,
            Options::default(),
        )?))
    },
    same_name: |typed, name| significant(typed).eq_ignore_ascii_case(significant(name)),
    builtins: &builtin::MPL_NAMES,
    warnings: &[],
    exhausted: Some(EXHAUSTED),
    reads_lines: false,
    charset: None,
    syntax: include_str!("mpl.sublime-syntax"),
    samples: &[
        sample!("mpl", "patterns.a51", "calls that read like sentences"),
        sample!("mpl", "bits.a51", "a loop with local scratch symbols"),
    ],
};

/// An MP machine under the options of the original command.
pub fn start(setup: &Setup, options: Options) -> Result<Box<dyn Machine>, SetupError> {
    Ok(Box::new(Processor::new(Dialect::Mp, setup, options)?))
}

fn same_mp_name(typed: &str, name: &str) -> bool {
    let (typed, name) = (significant(typed), significant(name));
    let action = |name| Some(Builtin::named(Word::whole(name)?, Dialect::Mp)?.action);
    // Only a standard macro has several spellings, and they all begin with the same letter.
    let initial = |name: &str| name.bytes().next().map(|first| first.to_ascii_uppercase());
    initial(typed) == initial(name)
        && (typed == name || action(name).is_some_and(|own| action(typed) == Some(own)))
}

/// A name without the metacharacter, `%*` or `$` before it, and without the characters that do not count.
#[inline]
fn significant(typed: &str) -> &str {
    let name = &typed[typed.bytes().position(is_symbol).unwrap_or_default()..];
    name.get(..SIGNIFICANT).unwrap_or(name)
}
