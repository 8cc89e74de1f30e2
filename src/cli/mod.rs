//! The command line: one file a command. Only this layer prints, and only it chooses exit statuses.

mod batch;
mod console;
mod debug;
mod flags;
mod ml1;
mod mp;
mod run;
mod sink;
mod trace;

use std::io::ErrorKind;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use console::Console;

/// The source had errors, or met a limit.
const SOURCE_ERRORS: u8 = 1;
/// The command line was wrong, or a file could not be read or written.
const TROUBLE: u8 = 2;

#[derive(Debug, Parser)]
#[command(version, about)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Open files in the debugger
    Debug(debug::Arguments),
    /// Print the tree of calls, with arguments and results
    Trace(trace::Arguments),
    /// Expand files to standard output
    Run(run::Arguments),
    /// Stand in for OKI's MP command
    Mp(mp::Arguments),
    /// Stand in for ML/I's Unix command
    Ml1(ml1::Arguments),
}

pub fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Run(arguments) => run::main(arguments, Default::default()),
        Command::Debug(arguments) => debug::main(arguments, Default::default()),
        Command::Trace(arguments) => trace::main(arguments, Default::default()),
        Command::Mp(arguments) => mp::main(arguments),
        Command::Ml1(arguments) => ml1::main(arguments),
    };
    result.unwrap_or_else(|error| {
        if is_closed_pipe(&error) {
            return ExitCode::SUCCESS;
        }
        Console::new().line(&format!("macrodbg: {error:#}"));
        ExitCode::from(TROUBLE)
    })
}

/// A reader that has seen enough, such as `head`, is no fault.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<std::io::Error>())
        .any(|io| io.kind() == ErrorKind::BrokenPipe)
}
