//! `macrodbg check`: the errors and warnings of a run, with no output.

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Args;

use super::config::Config;
use super::console::uses_colour;
use super::flags::SourceFlags;
use super::messages::MessageFormat;
use super::{SOURCE_ERRORS, print};
use crate::debugger::analysis::check;
use crate::source::LineStream;

#[derive(Debug, Args)]
pub struct Arguments {
    #[command(flatten)]
    source: SourceFlags,
}

pub fn main(Arguments { source }: Arguments, config: &Config) -> Result<ExitCode> {
    let (program, options) = (
        source.program(config.limits())?,
        source.debugger_options(config)?,
    );
    // Nobody expects to be asked for input, so a terminal gives none.
    let has_input = !io::stdin().is_terminal() || source.reads_stdin();
    let mut stdin = LineStream::new(io::stdin());
    let findings = check(program, options, |charset| match has_input {
        true => stdin
            .next_line(charset)
            .context("cannot read standard input"),
        false => Ok(None),
    })?;
    let format = source.message_format;
    let is_coloured = uses_colour(io::stdout().is_terminal());
    let gap = if format == MessageFormat::Human {
        "\n"
    } else {
        ""
    };
    let messages: Vec<String> = findings
        .list
        .iter()
        .map(|finding| format.render(&finding.diagnostic, is_coloured) + "\n")
        .collect();
    print(messages.join(gap))?;
    Ok(if messages.is_empty() {
        ExitCode::SUCCESS
    } else {
        ExitCode::from(SOURCE_ERRORS)
    })
}
