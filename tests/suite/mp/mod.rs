//! OKI's MP: its expansions, its errors, its command, and what the debugger sees of it.

mod command;
pub mod debugging;
mod endless;
mod errors;
mod expansion;
mod limits;
mod long_text;
mod origins;
mod warnings;
mod world;

use crate::support::expand;

/// Each source must give errors with these numbers, and then this output.
#[track_caller]
pub fn check_errors(language: &str, cases: &[(&str, &str, &str)]) {
    for (source, codes, output) in cases {
        let expansion = expand(language, source);
        let found: Vec<&str> = expansion
            .problems
            .iter()
            .map(|problem| problem.code.as_deref().unwrap_or("-"))
            .collect();
        assert_eq!(found.join(" "), *codes, "in {source:?}");
        assert_eq!(expansion.output, *output, "of {source:?}");
    }
}
