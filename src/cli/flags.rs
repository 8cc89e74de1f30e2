//! The flags that the commands share.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Args, ValueHint};

use super::samples;
use crate::engine::Limits;
use crate::lang::{self, LANGUAGES};
use crate::program::{Program, Source};
use crate::source::{Charset, Text};

#[derive(Debug, Args)]
pub struct SourceFlags {
    /// The sources; - is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// Take a built-in sample instead of a file; `macrodbg samples` lists them
    #[arg(long, value_name = "NAME", value_parser = samples::names(), hide_possible_values = true, conflicts_with = "files")]
    sample: Option<String>,

    /// The language; by default the extension decides, and then the content
    #[arg(long, value_name = "LANGUAGE", value_parser = languages(), ignore_case = true)]
    lang: Option<String>,

    /// Define a macro with no arguments
    #[arg(short = 'D', value_name = "NAME=TEXT")]
    define: Vec<String>,

    /// Seek included files in this folder too
    #[arg(short = 'I', value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    include: Vec<PathBuf>,

    #[command(flatten)]
    pub engine: EngineFlags,
}

#[derive(Debug, Default, Args)]
pub struct EngineFlags {
    /// The encoding of the sources, such as shift_jis or cp437; by default it is detected
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<Charset>,

    /// Let the source run shell commands
    #[arg(long)]
    pub allow_system: bool,

    /// Macro calls in progress at one time [default: 250000]
    #[arg(long, value_name = "CALLS", help_heading = "Limits")]
    max_depth: Option<usize>,

    /// Memory for definitions and arguments, such as 64M or 2G; a bare number is MiB [default: 512M]
    #[arg(long, value_name = "SIZE", value_parser = Limits::parse_size, help_heading = "Limits")]
    max_memory: Option<usize>,

    /// Brackets, constructions and operators open at one time [default: 10000]
    #[arg(long, value_name = "LEVELS", help_heading = "Limits")]
    max_nesting: Option<usize>,

    /// Steps of the whole run [default: 0, for no limit]
    #[arg(long, value_name = "STEPS", help_heading = "Limits")]
    max_steps: Option<u64>,
}

/// Whether a path stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn languages() -> PossibleValuesParser {
    PossibleValuesParser::new(
        LANGUAGES
            .iter()
            .map(|language| PossibleValue::new(language.id).help(language.title)),
    )
}

impl EngineFlags {
    /// The given limits, with those that a flag sets replaced.
    pub fn limits(&self, base: Limits) -> Limits {
        Limits {
            depth: self.max_depth.unwrap_or(base.depth),
            memory: self.max_memory.unwrap_or(base.memory),
            nesting: self.max_nesting.unwrap_or(base.nesting),
            steps: self.max_steps.or(base.steps).filter(|&steps| steps > 0),
        }
    }
}

impl SourceFlags {
    pub fn is_empty(&self) -> bool {
        self.files.is_empty() && self.sample.is_none()
    }

    pub fn reads_stdin(&self) -> bool {
        self.files.iter().any(|path| is_standard(path))
    }

    pub fn with_sample(self, name: &str) -> Self {
        Self {
            sample: Some(name.into()),
            ..self
        }
    }

    pub fn program(&self, base: Limits) -> Result<Program> {
        ensure!(
            !self.is_empty(),
            "name a file, or - for standard input, or a sample with --sample"
        );
        let source = |path: &PathBuf| {
            if is_standard(path) {
                Source::Stdin
            } else {
                Source::File(path.clone())
            }
        };
        let split = |define: &String| {
            let (name, text) = define.split_once('=').unwrap_or((define, ""));
            (name.into(), text.into())
        };
        let (language, sources) = match self.sample.as_deref().and_then(lang::sample) {
            Some((language, sample)) => (
                Some(language.id.into()),
                vec![Source::Text(Text::named(sample.name, sample.text))],
            ),
            None => (self.lang.clone(), self.files.iter().map(source).collect()),
        };
        Ok(Program {
            language,
            defines: self.define.iter().map(split).collect(),
            include_folders: self.include.clone(),
            charset: self.engine.encoding,
            limits: self.engine.limits(base),
            allow_system: self.engine.allow_system,
            ..Program::of(sources)
        })
    }
}
