//! `macrodbg dap`: the debugger for editors, on standard input and output.

use std::io;
use std::process::ExitCode;

use anyhow::{Context, Result};

use super::config::Config;
use crate::dap::{Defaults, serve};

pub fn main(config: &Config) -> Result<ExitCode> {
    let defaults = Defaults {
        limits: config.limits(),
        options: config.debugger_options(),
        folder: std::env::current_dir().context("cannot find the current folder")?,
    };
    serve(io::stdin(), io::stdout().lock(), defaults).context("cannot serve the editor")?;
    Ok(ExitCode::SUCCESS)
}
