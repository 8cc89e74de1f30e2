//! The command line: one file a command. Only this layer prints, and only it chooses exit statuses.

mod batch;
mod capture;
mod check;
mod config;
mod console;
mod dap;
mod debug;
mod flags;
mod m4;
mod man;
mod messages;
mod ml1;
mod mp;
mod run;
mod samples;
mod sink;
mod trace;
mod usage;
mod why;

use std::ffi::OsString;
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{CommandFactory, Parser, Subcommand, ValueHint};
use clap_complete::Shell;

use config::Config;
use console::Console;

/// The source had errors, or met a limit.
const SOURCE_ERRORS: u8 = 1;
/// The command line was wrong, or a file could not be read or written.
const TROUBLE: u8 = 2;

const EXAMPLES: &str = "\
Examples:
  macrodbg                                   choose a built-in sample, and debug it
  macrodbg table.asm -x 'break ROW' -x c     debug a file, from the first call of ROW
  macrodbg run table.asm -o table.out        expand a file
  macrodbg check table.asm                   report what is wrong with it
  macrodbg why table.asm 12:9                show where that place in its output came from
  macrodbg trace table.asm --depth 2         print its calls
  macrodbg debug table.asm --batch -x continue -x 'why 12' -x backtrace

Exit status: 0 clean, 1 errors, a limit or a finding of check, 2 usage or I/O.";

#[derive(Debug, Parser)]
#[command(version, about, after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,

    #[command(flatten)]
    debug: debug::Arguments,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Open files in the debugger; the same as no command
    Debug(debug::Arguments),
    /// Expand files to standard output
    Run(run::Arguments),
    /// Report errors, endless loops, and likely mistakes
    Check(check::Arguments),
    /// Show where a place in the output was typed, and the calls that carried it
    Why(why::Arguments),
    /// Run a command that uses m4, and then debug one of its m4 runs
    Capture(capture::Arguments),
    /// Print the tree of calls, with arguments and results
    Trace(trace::Arguments),
    /// Serve an editor, by the Debug Adapter Protocol on standard input and output
    Dap,
    /// Stand in for OKI's MP command
    Mp(mp::Arguments),
    /// Stand in for ML/I's Unix command
    Ml1(ml1::Arguments),
    /// Stand in for GNU m4; so does this program under the name m4 or NAME-m4
    #[command(disable_help_flag = true)]
    M4 {
        /// GNU m4's options and files; `macrodbg m4 --help` lists them
        #[arg(trailing_var_arg = true, allow_hyphen_values = true, value_hint = ValueHint::FilePath)]
        arguments: Vec<OsString>,
    },
    /// List the built-in samples, or print one
    Samples(samples::Arguments),
    /// Print a shell's completion script
    Completions { shell: Shell },
    /// Print the manual page, in roff
    Man,
}

pub fn main() -> ExitCode {
    if let Some(status) = m4::run_if_invoked() {
        return status;
    }
    let cli = usage::parse::<Cli>();
    dispatch(cli.command.unwrap_or(Command::Debug(cli.debug))).unwrap_or_else(|error| {
        if is_closed_pipe(&error) {
            return ExitCode::SUCCESS;
        }
        Console::new().line(&format!("macrodbg: {error:#}"));
        ExitCode::from(TROUBLE)
    })
}

fn dispatch(command: Command) -> Result<ExitCode> {
    let mut text = Vec::new();
    match command {
        Command::Debug(arguments) => return debug::main(arguments, &Config::load()?),
        Command::Run(arguments) => return run::main(arguments, &Config::load()?),
        Command::Trace(arguments) => return trace::main(arguments, Config::load()?.limits()),
        Command::Check(arguments) => return check::main(arguments, &Config::load()?),
        Command::Capture(arguments) => return capture::main(arguments, &Config::load()?),
        Command::Why(arguments) => return why::main(arguments, &Config::load()?),
        Command::Dap => return dap::main(&Config::load()?),
        Command::Mp(arguments) => return mp::main(arguments),
        Command::Ml1(arguments) => return ml1::main(arguments),
        Command::M4 { arguments } => return Ok(m4::main(arguments.into_iter())),
        Command::Samples(arguments) => return samples::main(&arguments),
        Command::Completions { shell } => {
            clap_complete::generate(shell, &mut Cli::command(), "macrodbg", &mut text)
        }
        Command::Man => man::render(Cli::command(), &mut text)?,
    }
    print(text).map(|()| ExitCode::SUCCESS)
}

/// Unlike `print!`, it does not panic on a full disk or a closed pipe.
fn print(text: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = io::stdout().lock();
    stdout
        .write_all(text.as_ref())
        .and_then(|()| stdout.flush())
        .context("cannot write standard output")
}

/// A reader that has seen enough, such as `head`, is no fault.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<std::io::Error>())
        .any(|io| io.kind() == ErrorKind::BrokenPipe)
}
