//! ML/I: the language, its errors, its streams, the stand-in command, and what the debugger shows
//! of it.

mod classic;
mod debugger;
mod errors;
mod language;
mod limits;
mod loops;
mod origins;
mod streams;
mod views;
mod warnings;

use macrodbg::Expansion;

use crate::support::{check_outputs, expand};

/// Literal brackets and an insert, in two lines.
const PRELUDE: &str = "MCSKIP MT,<>\nMCINS %.\n";

fn with_prelude(source: &str) -> String {
    format!("{PRELUDE}{source}")
}

fn expansion(source: &str) -> Expansion {
    expand("ml1", &with_prelude(source))
}

/// Each source, after the prelude, must give its output and the newline that ML/I adds at the end.
#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (source, output) in cases {
        check_outputs("ml1", &[(&with_prelude(source), &format!("{output}\n"))]);
    }
}
