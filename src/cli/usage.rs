//! Parses the command line, and reports usage errors.

use std::ffi::OsString;

use clap::Parser;

use super::TROUBLE;
use super::console::Console;
use crate::source::visible_line;

/// Exits after a usage error, `--help` or `--version`.
pub fn parse<T: Parser>() -> T {
    T::try_parse().unwrap_or_else(|error| {
        // Clap quotes arguments verbatim in text that has its own escape sequences. So the message
        // comes from parsing them again with their control characters replaced by symbols.
        match T::try_parse_from(std::env::args_os().map(without_controls)) {
            Err(safe) => safe.exit(),
            Ok(_) => {
                Console::new().line(error.to_string().trim_end());
                std::process::exit(TROUBLE.into())
            }
        }
    })
}

fn without_controls(argument: OsString) -> String {
    visible_line(&argument.to_string_lossy()).into()
}
