//! `macrodbg mp`: stands in for the original command.

use std::process::ExitCode;

use anyhow::{Result, bail};
use clap::Args;

#[derive(Debug, Args)]
pub struct Arguments {}

pub fn main(_arguments: Arguments) -> Result<ExitCode> {
    bail!("this command is not built yet")
}
