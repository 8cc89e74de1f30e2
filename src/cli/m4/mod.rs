//! `macrodbg m4`, and the binary under the name `m4`.

use std::process::ExitCode;

/// Runs as m4 if the command line asks for that.
pub fn run_if_invoked() -> Option<ExitCode> {
    None
}
