//! `macrodbg mp`: stands in for OKI's MP command, with its options, files, messages and statuses.

mod host;
mod output;
mod symbol_file;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use clap::{Args, ValueHint};

use super::batch::BatchHost;
use super::console::Console;
use super::flags::EngineFlags;
use super::{SOURCE_ERRORS, TROUBLE};
use crate::engine::{Clock, Input, Limits, NoObserver, Run, Setup};
use crate::host::System;
use crate::lang::mp::{self, Fatal, Invocation, MP};
use crate::source::{CaseRule, FileError, Search, Text};
use host::ClassicHost;
use output::{Destination, Output};

const BANNER: &str = concat!(
    "macrodbg ",
    env!("CARGO_PKG_VERSION"),
    ", standing in for the MP macro processor"
);

const OPTIONS: &str = "\
MP's options, in either case (quote the parentheses for your shell):
  EXT[(FILE)]             The expanded file; by default the source's name with .Q
  ERRORPRINT[(FILE)], EP  Write the errors to a file too; by default .E
  SPA[(FILE)]             List the symbols and macros with their bodies; by default in .S
  SPB[(FILE)]             The same, without the bodies
  INCLUDE(FOLDER/), IC    Take every INCLUDE from this folder
  MACROLIB(FOLDER/), ML   Take every MACROLIB from this folder
  GEN[(MARK)], GE         List the lines with calls before their expansion, after MARK or ;++
  GENONLY, GO             Do not list them (the default)
  DEFINE(NAME)(TEXT), DEF Define a symbol
  DL                      Drop the blank lines that expansion makes

A drive such as A: is the current folder. As a FILE, NUL discards and CON is the console.";

#[derive(Debug, Args)]
#[command(after_help = OPTIONS, arg_required_else_help = true)]
pub struct Arguments {
    /// The source; .ASM is added if it has no extension and does not end in a period
    file: String,

    /// MP's options, listed below
    #[arg(value_name = "OPTION")]
    options: Vec<String>,

    /// Also search this folder for included files
    #[arg(short = 'I', value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    include: Vec<PathBuf>,

    #[command(flatten)]
    engine: EngineFlags,
}

pub fn main(arguments: Arguments) -> Result<ExitCode> {
    Console::new().line(BANNER);
    let (closing, status) = match process(&arguments) {
        Ok(0) => ("Macro Error Not Found".into(), ExitCode::SUCCESS),
        Ok(errors) => (
            format!("{errors} Macro Errors Found"),
            ExitCode::from(SOURCE_ERRORS),
        ),
        Err(error) => (
            error
                .chain()
                .map(ToString::to_string)
                .collect::<Vec<_>>()
                .join("\n  "),
            TROUBLE.into(),
        ),
    };
    Console::new().line(&closing);
    Ok(status)
}

/// Returns the number of macro errors.
fn process(arguments: &Arguments) -> Result<usize> {
    let Invocation {
        source,
        expanded_file,
        error_file,
        symbol_file,
        defines,
        options,
    } = Invocation::parse(&arguments.file, &arguments.options.join(" "))?;
    let system = System::new(arguments.engine.encoding);
    let text = read_source(&system, &source)?;
    let setup = Setup {
        inputs: vec![Input::Text(text.clone())],
        defines,
        include_folders: arguments.include.clone(),
        ..Setup::default()
    };
    let mut run = Run::new(&MP, mp::start(&setup, options)?);

    let locate = |path: &Path| Destination::of(path, &source);
    let expansion = locate(&expanded_file);
    // The console shows every error anyway.
    let errors = error_file.as_deref().map(locate);
    let errors = errors.filter(|it| *it != Destination::Console);
    let symbols = symbol_file.as_ref().map(|(path, _)| locate(path));
    output::refuse_duplicates([Some(&expansion), errors.as_ref(), symbols.as_ref()])?;
    if symbols.is_some() {
        system.check_clock()?;
    }

    let open = |destination: Destination| Output::open(destination, &text);
    let (sink, failure) = open(expansion)?.into_parts();
    let mut host = ClassicHost {
        errors: errors.map(open).transpose()?,
        symbols: symbols.map(open).transpose()?,
        batch: BatchHost::new(system, sink, arguments.engine.allow_system),
    };
    let outcome = run.advance(
        &mut host,
        &mut NoObserver,
        arguments.engine.limits(Limits::default()),
        u64::MAX,
    );
    let ClassicHost {
        mut batch,
        errors,
        symbols,
    } = host;
    let fatal = batch.conclude(outcome).context(failure.clone())?;
    errors.map(Output::close).transpose()?;
    if let Some(fatal) = fatal {
        let lines = [fatal.classic.unwrap_or(fatal.message)]
            .into_iter()
            .chain(fatal.notes)
            .chain(fatal.help);
        bail!(lines.collect::<Vec<_>>().join("\n  "));
    }
    if let Some((mut file, (_, listing))) = symbols.zip(symbol_file) {
        file.write(&symbol_file::render(
            &mp::symbol_table(run.machine()),
            listing,
            batch.system.time(Clock::Now),
        ));
        file.close()?;
    }
    batch.output.commit().context(failure)?;
    Ok(batch.errors)
}

fn read_source(system: &System, path: &Path) -> Result<Text> {
    let name = path.to_string_lossy();
    system
        .find(Search {
            name: &name,
            folders: &[PathBuf::new()],
            case: CaseRule::InEachFolder,
        })
        .map_err(|error| {
            let fatal = Fatal::of_input(&name, &error);
            if matches!(error, FileError::NotFound { .. }) {
                fatal.into()
            } else {
                anyhow::Error::new(error).context(fatal)
            }
        })
}
