//! `macrodbg mp`: stands in for OKI's MP command, with its options, files, messages and statuses.

mod host;
mod symbol_file;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use clap::{Args, ValueHint};

use super::batch::BatchHost;
use super::console::Console;
use super::flags::EngineFlags;
use super::sink::{Sink, refuse_overwriting};
use super::{SOURCE_ERRORS, TROUBLE};
use crate::engine::{Clock, Input, Limits, NoObserver, Run, Setup};
use crate::host::System;
use crate::lang::mp::{self, Fatal, Invocation, MP};
use crate::source::{CaseRule, FileError, Search, Text, TextFormat};
use host::ClassicHost;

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
  GEN[(MARK)], GE         List the lines with calls before their expansion, behind MARK or ;++
  GENONLY, GO             Do not list them (the default)
  DEFINE(NAME)(TEXT), DEF Define a symbol
  DL                      Drop the blank lines that expansion makes";

#[derive(Debug, Args)]
#[command(after_help = OPTIONS, arg_required_else_help = true)]
pub struct Arguments {
    /// The source; .ASM is added if it has no extension and does not end in a period
    file: String,

    /// MP's options, listed below
    #[arg(value_name = "OPTION")]
    options: Vec<String>,

    /// Seek included files in this folder too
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

    let open = |path: &Path| OutputFile::open(path, &text);
    let OutputFile { sink, failure, .. } = open(&expanded_file)?;
    let mut host = ClassicHost {
        errors: error_file.as_deref().map(open).transpose()?,
        symbols: symbol_file
            .as_ref()
            .map(|(path, _)| open(path))
            .transpose()?,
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
    errors.map(OutputFile::close).transpose()?;
    if let Some(fatal) = fatal {
        let lines = [fatal.classic.unwrap_or(fatal.message)]
            .into_iter()
            .chain(fatal.notes)
            .chain(fatal.help);
        bail!(lines.collect::<Vec<_>>().join("\n  "));
    }
    if let Some((mut file, (_, listing))) = symbols.zip(symbol_file) {
        file.write(&symbol_file::render(
            &run.machine().names(0).collect::<Vec<_>>(),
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

/// One of the three files. It takes the place of an earlier one only when it is closed.
struct OutputFile {
    sink: Sink,
    failure: Fatal,
    written: Result<()>,
}

impl OutputFile {
    fn open(path: &Path, source: &Text) -> Result<Self> {
        let (name, form) = (path.display().to_string(), source.buffer().format());
        let sink = refuse_overwriting(path, source.buffer().path())
            .and_then(|()| Sink::replace(path, form));
        Ok(Self {
            sink: sink.context(Fatal::CannotOpen(name.clone()))?,
            failure: Fatal::CannotClose(name),
            written: Ok(()),
        })
    }

    /// A failure is kept for [`OutputFile::close`].
    fn write(&mut self, text: &str) {
        if self.written.is_ok() {
            self.written = self.sink.write(text);
        }
    }

    /// Learns of a file that the run has included, which it must not replace.
    fn note_input(&mut self, path: &Path, form: TextFormat) {
        if self.written.is_ok() {
            self.written = self.sink.note_input(path, form);
        }
    }

    fn close(self) -> Result<()> {
        self.written
            .and_then(|()| self.sink.commit())
            .context(self.failure)
    }
}
