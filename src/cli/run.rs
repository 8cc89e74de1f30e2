//! `macrodbg run`: the expansion, streamed.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::Args;

use super::batch::BatchHost;
use super::config::Config;
use super::flags::{SourceFlags, is_standard};
use super::sink::{Sink, refuse_overwriting};
use crate::engine::{Input, Run, Setup};
use crate::host::output_format;
use crate::program::Loaded;
use crate::source::Charset;

#[derive(Debug, Args)]
pub struct Arguments {
    /// Write the expansion here; an earlier file stays intact unless the run reaches its end
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// The encoding of the expansion; by default that of the main source
    #[arg(long, value_name = "NAME")]
    output_encoding: Option<Charset>,

    /// Also give the warnings of `macrodbg check`; they do not change the exit status
    #[arg(long)]
    warn: bool,

    #[command(flatten)]
    source: SourceFlags,
}

pub fn main(arguments: Arguments, config: &Config) -> Result<ExitCode> {
    let mut program = arguments.source.program(config.limits())?;
    let allowed = arguments.source.debugger_options(config)?.allowed;
    program.output_charset = arguments.output_encoding;
    let Loaded {
        language,
        inputs,
        system,
        mut run,
        setup,
        ..
    } = program.load(false)?;
    if arguments.warn {
        run = Run::new(
            language,
            (language.start)(&Setup {
                lint: true,

                ..setup
            })?,
        );
    }

    let mut format = output_format(&inputs, &system);
    if let Some(charset) = arguments.output_encoding {
        format = format.with_charset(charset);
        system.expect_conversion();
    }
    let sink = match arguments.output.filter(|path| !is_standard(path)) {
        Some(path) => {
            refuse_overwriting(&path, arguments.source.files.iter().map(PathBuf::as_path))?;
            Sink::replace(&path, format)?
        }
        None => Sink::stdout(format),
    };

    let mut host = BatchHost::new(system, sink, program.allow_system);
    (host.console.format, host.allowed) = (arguments.source.message_format, allowed);
    host.follows_stdin = matches!(inputs.first(), Some(Input::Lines));
    let fatal = host.drive(&mut run, program.limits)?;
    let status = host.finish(&run, fatal.as_ref());
    // The process is about to end, and freeing a large table takes as long as filling it.
    std::mem::forget(run);
    if fatal.is_none() {
        host.output.commit()?;
    }
    Ok(status)
}
