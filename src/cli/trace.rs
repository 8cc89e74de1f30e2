//! `macrodbg trace`: the calls of a run, streamed.

use std::process::ExitCode;
use std::time::Instant;

use anyhow::Result;
use clap::Args;

use super::batch::{BatchHost, LONGEST_WAIT, SLICE};
use super::flags::SourceFlags;
use super::print;
use super::sink::Sink;
use crate::debugger::trace::{Filter, Folded, Format, Json, Tracer, Tree};
use crate::engine::{Limits, Outcome};
use crate::program::Loaded;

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
    let Loaded { language, disk, mut run, .. } = program.load(true)?;
    let format: Box<dyn Format> = match arguments {
        Arguments { json: true, width, .. } => Box::new(Json { width: width.unwrap_or(JSON_WIDTH) }),
        Arguments { folded: true, .. } => Box::new(Folded::new(&run.machine().frame(0).call.buffer.short_name())),
        Arguments { width, .. } => Box::new(Tree::new(width.unwrap_or(TREE_WIDTH))),
    };
    let mut tracer = Tracer::new(language, Filter { names: arguments.name, depth: arguments.depth }, format);
    let mut host = BatchHost::new(disk, Sink::nowhere(), program.allow_system);

    let mut written = Instant::now();
    let outcome = loop {
        host.capture.get_or_insert_default().clear();
        let outcome = run.advance(&mut host, &mut tracer, program.limits, run.steps() + SLICE);
        tracer.take_output(host.capture.as_deref().unwrap_or_default());
        if !matches!(outcome, Outcome::Paused) {
            break outcome;
        }
        if tracer.lines.len() > CHUNK || written.elapsed() > LONGEST_WAIT {
            print(std::mem::take(&mut tracer.lines))?;
            host.console.flush();
            written = Instant::now();
        }
    };
    let fatal = host.conclude(outcome)?;
    tracer.finish(run.steps(), fatal.as_ref());
    print(std::mem::take(&mut tracer.lines))?;
    Ok(host.status(fatal.as_ref()))
}
