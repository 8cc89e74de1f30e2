//! `macrodbg trace`: streams the calls of a run as an indented tree, JSON Lines or folded stacks.
//!
//! The `tracer` observes the run and passes each call to a `format`, which adds lines to the
//! `writer`.
//!
//! Invariant: memory grows with the depth of the calls, not with the length of the run.

mod folded;
mod format;
mod host;
mod json;
mod results;
mod tracer;
mod tree;
mod writer;

use std::process::ExitCode;
use std::time::Instant;

use anyhow::Result;
use clap::Args;

use super::batch::{BatchHost, MAX_WAIT, SLICE};
use super::flags::SourceFlags;
use super::sink::Sink;
use crate::engine::{Limits, Outcome};
use crate::program::Loaded;
use folded::Folded;
use format::Format;
use host::TraceHost;
use json::Json;
use tracer::{Filter, Tracer};
use tree::Tree;
use writer::Writer;

const TREE_WIDTH: usize = 60;
const JSON_WIDTH: usize = 16 * 1024;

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

    /// Truncate each result to this many bytes [default: 60, or 16384 with --json]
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
    let format: Box<dyn Format> = if arguments.json {
        let width = arguments.width.unwrap_or(JSON_WIDTH);
        Box::new(Json { width })
    } else if arguments.folded {
        let source = run.machine().frame(0).call.buffer;
        Box::new(Folded::new(&source.short_name()))
    } else {
        let width = arguments.width.unwrap_or(TREE_WIDTH);
        Box::new(Tree { width })
    };
    let filter = Filter {
        names: arguments.name,
        depth: arguments.depth,
    };
    let writer = Writer::start();
    let mut tracer = Tracer::new(language, filter, format, writer.clone());
    let mut host = TraceHost::new(BatchHost::new(
        system,
        Sink::nowhere(),
        program.allow_system,
    ));

    host.batch.console.format = arguments.source.message_format;
    let mut flushed = Instant::now();
    let outcome = loop {
        host.capture(tracer.output_needed());
        let outcome = run.advance(&mut host, &mut tracer, program.limits, run.steps() + SLICE);
        tracer.take_output(host.captured());
        if !matches!(outcome, Outcome::Paused) {
            break outcome;
        }
        writer.poll()?;
        if flushed.elapsed() > MAX_WAIT {
            host.batch.console.flush();
            flushed = Instant::now();
        }
    };
    let fatal = host.batch.conclude(outcome)?;
    tracer.finish(run.steps(), fatal.as_ref());
    writer.finish()?;
    Ok(host.batch.finish(&run, fatal.as_ref()))
}
