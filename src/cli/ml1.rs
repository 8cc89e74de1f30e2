//! `macrodbg ml1`: stands in for ML/I's Unix command, with its flags, its messages and its exit
//! statuses.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::{Args, Parser};

use super::batch::BatchHost;
use super::console::Console;
use super::flags::{EngineFlags, is_standard};
use super::is_closed_pipe;
use super::sink::{CannotWrite, Sink, refuse_overwriting};
use crate::engine::{Diagnostic, Input, Limits, Run, Setup, Stream};
use crate::host::{System, output_format};
use crate::lang::ml1::{self, ML1, MessageStyle};

/// A bad command line, a file that will not open, or a fatal error.
const FATAL: u8 = 255;
const MAX_OUTPUTS: usize = 4;

/// The words are parsed here and not with the other commands, because a mistake in them has its own
/// status.
#[derive(Debug, Args)]
#[command(disable_help_flag = true)]
pub struct Arguments {
    #[arg(
        help = "[-v] [-wN] [-l FILE] [-d FILE] [-o FILE]... [FILE]...; `macrodbg ml1 --help` explains them",
        value_name = "ARGUMENT",
        allow_hyphen_values = true,
        trailing_var_arg = true
    )]
    words: Vec<OsString>,
}

/// Stand in for ML/I's Unix command. Flags may be in either case, and - is standard input or
/// output.
#[derive(Debug, Parser)]
#[command(
    name = "macrodbg ml1",
    no_binary_name = true,
    args_override_self = true
)]
struct CommandLine {
    /// Up to five input streams; only the first is read unless S10 selects another [default: -]
    #[arg(value_name = "FILE")]
    inputs: Vec<PathBuf>,

    /// The next of up to four output streams, which S21 selects [default: -]
    #[arg(short = 'o', short_alias = 'O', value_name = "FILE")]
    outputs: Vec<PathBuf>,

    /// The debugging file, for errors and notes [default: standard error]
    #[arg(short = 'd', short_alias = 'D', value_name = "FILE")]
    debugging: Option<PathBuf>,

    /// The listing, which S20 turns on
    #[arg(short = 'l', short_alias = 'L', value_name = "FILE")]
    listing: Option<PathBuf>,

    /// The original's workspace; accepted and ignored
    #[arg(short = 'w', short_alias = 'W', value_name = "WORDS")]
    _workspace: Option<u64>,

    /// Print the version to standard error, and go on
    #[arg(short = 'v', short_alias = 'V')]
    version: bool,

    #[command(flatten)]
    engine: EngineFlags,
}

pub fn main(arguments: Arguments) -> Result<ExitCode> {
    let command = match CommandLine::try_parse_from(arguments.words) {
        Ok(command) => command,
        Err(error) => {
            error.print()?;
            return Ok(if error.use_stderr() {
                FATAL.into()
            } else {
                ExitCode::SUCCESS
            });
        }
    };
    let mut console = Console::new();
    if command.version {
        console.line(&format!(
            "macrodbg {}, standing in for ML/I version CKL",
            env!("CARGO_PKG_VERSION")
        ));
        console.flush();
    }
    match command.open() {
        Ok((run, host)) => command.process(run, host),
        Err(error) => {
            console.line(&format!("ml1: {error:#}"));
            Ok(FATAL.into())
        }
    }
}

impl CommandLine {
    /// Opens every file, as the original does before it reads anything.
    fn open(&self) -> Result<(Run, BatchHost)> {
        ensure!(
            self.outputs.len() <= MAX_OUTPUTS,
            "ML/I writes to at most {MAX_OUTPUTS} output streams"
        );
        let system = System::new(self.engine.encoding);
        let read = |path: &PathBuf| {
            if is_standard(path) {
                Ok(Input::Lines)
            } else {
                system.read(path).map(Input::Text)
            }
        };
        let mut inputs = self
            .inputs
            .iter()
            .map(read)
            .collect::<Result<Vec<_>, _>>()?;
        if inputs.is_empty() {
            inputs.push(Input::Lines);
        }
        let (format, follows_stdin) = (
            output_format(&inputs, &system),
            matches!(inputs[0], Input::Lines),
        );
        let run = Run::new(
            &ML1,
            ml1::start(
                &Setup {
                    inputs,
                    ..Setup::default()
                },
                MessageStyle::Classic,
            )?,
        );

        for written in self
            .outputs
            .iter()
            .chain(&self.listing)
            .chain(&self.debugging)
        {
            refuse_overwriting(written, self.inputs.iter().map(PathBuf::as_path))?;
        }
        let sink = |path: &PathBuf| {
            if is_standard(path) {
                Ok(Sink::stdout(format))
            } else {
                Sink::create(path, format)
            }
        };
        let mut host = BatchHost::new(
            system,
            self.outputs
                .first()
                .map_or_else(|| Ok(Sink::stdout(format)), sink)?,
            false,
        );
        host.follows_stdin = follows_stdin;
        for (stream, path) in self
            .streams()
            .skip_while(|(stream, _)| *stream == Stream::Output(1))
        {
            host.streams.push((stream, sink(path)?));
        }
        match &self.debugging {
            Some(path) if is_standard(path) => {
                host.console = Console::on(io::stdout());
                host.console.is_on_stdout = true;
            }
            Some(path) => {
                host.console =
                    Console::on(File::create(path).with_context(|| CannotWrite::to(path))?);
            }
            None => {}
        }
        Ok((run, host))
    }

    fn streams(&self) -> impl Iterator<Item = (Stream, &PathBuf)> {
        (1..)
            .map(Stream::Output)
            .zip(&self.outputs)
            .chain(self.listing.iter().map(|path| (Stream::Listing, path)))
    }

    fn process(&self, mut run: Run, mut host: BatchHost) -> Result<ExitCode> {
        let ending = host.drive(&mut run, self.engine.limits(Limits::default()));
        // The process is about to end, and freeing a large table takes as long as filling it.
        let run = ManuallyDrop::new(run);
        let message = match ending {
            Ok(None) => return Ok(run.machine().exit_status().unwrap_or(0).into()),
            Ok(Some(Diagnostic {
                classic: Some(message),
                ..
            })) => message,
            Ok(Some(limit)) => format!(
                "\n\nError(s)\n{}\n\n{}\n",
                ml1::OUT_OF_STORAGE,
                limit.render(false)
            ),
            Err(error) if is_closed_pipe(&error) => return Err(error),
            Err(error) => format!("\n{}\n{}\n", self.describe_failure(&error), ml1::ABORTED),
        };
        host.console.text(&message, None);
        Ok(FATAL.into())
    }

    /// The original's words for a failure to write, after the reason.
    fn describe_failure(&self, error: &anyhow::Error) -> String {
        let Some(CannotWrite(name)) = error.downcast_ref() else {
            return format!("{error:#}");
        };
        let stream = self
            .streams()
            .find(|(_, path)| path.display().to_string() == *name);
        let what = match stream.map_or(Stream::Output(1), |(stream, _)| stream) {
            Stream::Output(number) => format!("output stream {number}"),
            Stream::Listing => "listing file".into(),
        };
        format!("{error:#}\nError while writing to {what}")
    }
}
