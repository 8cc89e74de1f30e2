//! `macrodbg trace`: the calls of a run, streamed.

use std::process::ExitCode;
use std::time::Instant;

use anyhow::Result;
use clap::Args;
use jiff::civil::DateTime;

use super::batch::{BatchHost, MAX_WAIT, SLICE};
use super::flags::SourceFlags;
use super::print;
use super::sink::Sink;
use crate::debugger::trace::{Filter, Folded, Format, Json, Tracer, Tree};
use crate::engine::{Clock, Colour, CommandResult, Diagnostic, Host, Limits, Outcome, Resume};
use crate::program::Loaded;
use crate::source::{FileError, Search, Text};

const TREE_WIDTH: usize = 60;
const JSON_WIDTH: usize = 16 * 1024;
/// Bytes of the trace that are gathered before they are written.
const CHUNK: usize = 32 * 1024;

#[derive(Debug, Args)]
pub struct Arguments {
    /// Write one event a line, as JSON
    #[arg(long)]
    json: bool,

    /// Write folded stacks with their steps, for flame-graph tools
    #[arg(long, conflicts_with = "json")]
    folded: bool,

    /// Trace only the calls of this macro; may be repeated
    #[arg(long, value_name = "NAME")]
    name: Vec<String>,

    /// Trace only this many levels of calls
    #[arg(long, value_name = "LEVELS")]
    depth: Option<usize>,

    /// Cut each result to this many bytes [default: 60, or 16384 with --json]
    #[arg(long, value_name = "BYTES")]
    width: Option<usize>,

    #[command(flatten)]
    source: SourceFlags,
}

pub fn main(arguments: Arguments, limits: Limits) -> Result<ExitCode> {
    let mut program = arguments.source.program(limits)?;
    let Loaded {
        language,
        system,
        mut run,
        ..
    } = program.load(true)?;
    let format: Box<dyn Format> = match arguments {
        Arguments {
            json: true, width, ..
        } => Box::new(Json {
            width: width.unwrap_or(JSON_WIDTH),
        }),
        Arguments { folded: true, .. } => Box::new(Folded::new(
            &run.machine().frame(0).call.buffer.short_name(),
        )),
        Arguments { width, .. } => Box::new(Tree::new(width.unwrap_or(TREE_WIDTH))),
    };
    let mut tracer = Tracer::new(
        language,
        Filter {
            names: arguments.name,
            depth: arguments.depth,
        },
        format,
    );
    let mut host = TraceHost {
        batch: BatchHost::new(system, Sink::nowhere(), program.allow_system),
        output: String::new(),
        room: 0,
    };

    let mut written = Instant::now();
    let outcome = loop {
        host.output.clear();
        host.room = tracer.room();
        let outcome = run.advance(&mut host, &mut tracer, program.limits, run.steps() + SLICE);
        tracer.take_output(&host.output);
        if !matches!(outcome, Outcome::Paused) {
            break outcome;
        }
        if tracer.lines.len() > CHUNK || written.elapsed() > MAX_WAIT {
            print(std::mem::take(&mut tracer.lines))?;
            host.batch.console.flush();
            written = Instant::now();
        }
    };
    let fatal = host.batch.conclude(outcome)?;
    tracer.finish(run.steps(), fatal.as_ref());
    print(std::mem::take(&mut tracer.lines))?;
    Ok(host.batch.finish(&run, fatal.as_ref()))
}

/// Keeps as much of the output as the tracer has room for, and leaves all else to a batch host.
struct TraceHost {
    batch: BatchHost,
    output: String,
    room: usize,
}

impl Host for TraceHost {
    fn output(&mut self, text: &str) -> Resume {
        self.output.push_str(
            &text[..text.ceil_char_boundary(self.room.saturating_sub(self.output.len()))],
        );
        Ok(())
    }

    fn console(&mut self, text: &str, colour: Option<Colour>) -> Resume {
        self.batch.console(text, colour)
    }

    fn report(&mut self, diagnostic: &Diagnostic) -> Resume {
        self.batch.report(diagnostic)
    }

    fn read_line(&mut self) -> Resume<Option<String>> {
        self.batch.read_line()
    }

    fn current_dir(&mut self) -> std::path::PathBuf {
        self.batch.current_dir()
    }

    fn run_command(&mut self, command: &str, max_output: usize) -> Resume<CommandResult> {
        self.batch.run_command(command, max_output)
    }

    fn find_file(&mut self, search: Search<'_>) -> Result<Text, FileError> {
        self.batch.find_file(search)
    }

    fn file_exists(&mut self, search: Search<'_>) -> bool {
        self.batch.file_exists(search)
    }

    fn time(&mut self, clock: Clock<'_>) -> DateTime {
        self.batch.time(clock)
    }
}
