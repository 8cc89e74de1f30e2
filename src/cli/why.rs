//! `macrodbg why`: where a place in the output came from.

use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Args;

use super::TROUBLE;
use super::config::Config;
use super::debug::run_batch;
use super::flags::SourceFlags;
use crate::debugger::{Debugger, Options};
use crate::repl::Repl;
use crate::repl::command::{Command, position};

#[derive(Debug, Args)]
#[command(override_usage = "macrodbg why [OPTIONS] FILE... LINE[:COLUMN]")]
#[command(mut_arg("files", |files| files.help("The sources, and last the place in the output: LINE or LINE:COLUMN")))]
#[command(mut_arg("sample", |sample| sample.conflicts_with(clap::builder::Resettable::Reset)))]
pub struct Arguments {
    /// Also show the links in a system library, such as Autoconf's
    #[arg(long)]
    library: bool,

    #[command(flatten)]
    source: SourceFlags,
}

pub fn main(
    Arguments {
        library,
        mut source,
    }: Arguments,
    config: &Config,
) -> Result<ExitCode> {
    const USAGE: &str = "usage: macrodbg why FILE... LINE[:COLUMN]";
    let place = source.files.pop().context(USAGE)?;
    let position = position(&place.to_string_lossy()).context(USAGE)?;
    let options = Options {
        asks_ahead: true,
        shows_library: library,
        ..source.debugger_options(config)?
    };
    let mut debugger = Debugger::start(source.program(config.limits())?, options)?;
    // The answer needs no stop, so a library is not stepped past first.
    debugger.interrupt();
    let mut repl = Repl::default();
    repl.enqueue(Command::Origin(position));
    let is_answered = run_batch(&mut repl, &mut debugger)?;
    // The process is about to end, and freeing a long history takes time.
    std::mem::forget(debugger);
    Ok(if is_answered {
        ExitCode::SUCCESS
    } else {
        ExitCode::from(TROUBLE)
    })
}
