//! GNU m4 1.4.19.
//!
//! m4 reads one stream of bytes. A call collects its arguments from the stream, and its expansion
//! is pushed back in front of the rest to be read again.
//!
//! | Module | Job |
//! |---|---|
//! | `autoconf` | The language of `configure.ac`: m4 with Autoconf's library |
//! | `machine` | The main loop, and the steps that it reports |
//! | `lint` | Warnings, and errors that point at their cause |
//! | `inspect` | Frames, views and queries for the debugger |
//! | `frozen` | The format of frozen files |
//! | `eval` | Open calls, expansions, built-ins, diversions, tracing and messages |
//! | `scan` | The input, and finding tokens in it |
//! | `environment` | Definitions |
//! | `provenance` | Source maps and transfers |
//! | `functions` | `eval`, `format`, `translit` and regular expressions, as pure functions |
//! | `options`, `sources` | The command line, and the files that were read |
//!
//! Each module uses only those below it.

pub mod autoconf;
mod environment;
mod eval;
mod frozen;
mod functions;
mod inspect;
mod lint;
mod machine;
mod options;
mod provenance;
mod scan;
mod sources;

pub use eval::without_error_number;
pub use functions::Patterns;
pub use machine::Processor;
pub use options::{DebugFlags, Options, Task};

use self::environment::Builtin;
use crate::engine::{Input, Language, Setup};
use crate::source::{Charset, raw};

/// Files that are included from here belong to an installed package.
pub const SYSTEM_FOLDERS: [&str; 2] = ["/usr/share", "/usr/local/share"];

pub static M4: Language = Language {
    id: "m4",
    title: "m4",
    extensions: &["m4", "mc"],
    recognise,
    start: |setup| Ok(Box::new(Processor::new(options_of(setup), setup))),
    same_name: |typed, name| typed == name,
    builtins: Builtin::USUAL_NAMES,
    warnings: lint::WARNINGS,
    exhausted: None,
    reads_lines: false,
    charset: Some(Charset::Bytes),
    syntax: include_str!("m4.sublime-syntax"),
    samples: &[
        sample!("m4", "report.m4", "loops, diversions and rescanning"),
        sample!("m4", "countdown.m4", "a recursion that never ends"),
        sample!("m4", "quoting.m4", "two mistakes in quoting"),
    ],
};

fn recognise(text: &str) -> usize {
    let signs = [
        "define(`",
        "ifelse(`",
        "ifdef(`",
        "')dnl",
        "divert(-1)",
        "m4_define(",
        "changequote(",
    ];
    signs.iter().map(|sign| text.matches(sign).count()).sum()
}

/// What the shared flags of `run` and the debugger come to.
pub fn options_of(setup: &Setup) -> Options {
    if let Some(options) = setup.options.as_ref().and_then(|any| any.downcast_ref()) {
        return Options::clone(options);
    }
    let bytes = |text: &str| raw::encode(text).into_owned();
    let defines = setup.defines.iter();
    let defines = defines.map(|(name, text)| Task::Define(bytes(name), bytes(text)));
    let inputs = setup.inputs.iter().map(|input| match input {
        Input::Text(text) => Task::Read(text.clone()),
        Input::Lines => Task::Stream(b"stdin".into()),
    });
    let texts = || setup.inputs.iter().filter_map(Input::text);
    let holds_input = |folder: &&str| {
        let mut paths = texts().filter_map(|text| text.buffer().path());
        paths
            .next_back()
            .is_some_and(|path| path.starts_with(folder))
    };
    let library = SYSTEM_FOLDERS.into_iter().filter(|it| !holds_input(it));
    Options {
        tasks: defines.chain(inputs).collect(),
        include_folders: setup.include_folders.clone(),
        library: library.map(Into::into).collect(),
        ..Options::default()
    }
}
