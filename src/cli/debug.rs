//! `macrodbg debug`: the debugger, on the screen or with none.

use std::io::{self, BufRead, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::Args;

use super::console::Console;
use super::flags::SourceFlags;
use super::{SOURCE_ERRORS, TROUBLE};
use crate::debugger::{Debugger, Ending, Patience, Reply, Request};
use crate::engine::Limits;
use crate::source::{decode_line, visible};

#[derive(Debug, Args)]
pub struct Arguments {
    /// The sources; - is standard input. With none, a built-in sample is chosen
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Run this debugger command first; may be repeated
    #[arg(short = 'x', long = "execute", value_name = "COMMAND", allow_hyphen_values = true)]
    commands: Vec<String>,

    /// Run the -x commands with no screen, and write their replies to standard output
    #[arg(long)]
    batch: bool,

    #[command(flatten)]
    source: SourceFlags,
}

pub fn main(arguments: Arguments, limits: Limits) -> Result<ExitCode> {
    let mut debugger = Debugger::start(arguments.source.program(&arguments.files, limits), Patience::default())?;
    arguments.commands.iter().for_each(|command| debugger.submit(command));
    run_batch(debugger)
}

fn run_batch(mut debugger: Debugger) -> Result<ExitCode> {
    let mut console = Console::new();
    let mut has_refused = false;
    loop {
        match debugger.work(Duration::MAX) {
            Some(Reply::Quit) => break,
            Some(Reply::Refused(error)) => {
                console.line(&format!("macrodbg: {error}"));
                console.flush();
                has_refused = true;
            }
            Some(reply) => {
                let text = debugger.word(reply).unwrap_or_default();
                writeln!(io::stdout(), "{}", visible(&text)).context("cannot write standard output")?;
            }
            None => match debugger.request() {
                Some(Request::Line) => debugger.answer_line(read_line(&debugger)?),
                Some(Request::Permission(_)) => debugger.answer_permission(false),
                None => break,
            },
        }
    }
    let recording = debugger.recording();
    let has_errors =
        !recording.journal.errors.is_empty() || recording.known_ending().is_some_and(|end| end != Ending::Finished);
    // The process is about to end, and freeing a long history takes time.
    std::mem::forget(debugger);
    Ok(match (has_refused, has_errors) {
        (true, _) => ExitCode::from(TROUBLE),
        (false, true) => ExitCode::from(SOURCE_ERRORS),
        (false, false) => ExitCode::SUCCESS,
    })
}

fn read_line(debugger: &Debugger) -> Result<Option<String>> {
    let mut line = Vec::new();
    let length = io::stdin().lock().read_until(b'\n', &mut line).context("cannot read standard input")?;
    Ok((length > 0).then(|| decode_line(line, debugger.recording().journal.disk.charset())))
}
