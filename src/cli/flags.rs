//! The flags that the commands share.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Args, ValueHint};

use super::config::Config;
use super::messages::MessageFormat;
use super::samples;
use crate::debugger::{Diagnosis, Options};
use crate::engine::Limits;
use crate::lang::{self, LANGUAGES};
use crate::program::{Program, Source};
use crate::source::{Charset, Text, closest_name};

#[derive(Debug, Args)]
pub struct SourceFlags {
    /// The sources; - is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// Use a built-in sample instead of a file; `macrodbg samples` lists them
    #[arg(long, value_name = "NAME", value_parser = samples::names(), hide_possible_values = true, conflicts_with = "files")]
    sample: Option<String>,

    /// The language; by default the extension decides, and then the content
    #[arg(long, value_name = "LANGUAGE", value_parser = languages(), ignore_case = true)]
    lang: Option<String>,

    /// Define a macro with no arguments
    #[arg(short = 'D', value_name = "NAME=TEXT")]
    define: Vec<String>,

    /// Also search this folder for included files
    #[arg(short = 'I', value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    include: Vec<PathBuf>,

    /// How errors and warnings are written
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    pub message_format: MessageFormat,

    /// Turn a warning off; may be repeated
    #[arg(long, value_name = "NAME")]
    allow: Vec<String>,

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

    /// Maximum number of macro calls in progress [default: 250000]
    #[arg(long, value_name = "CALLS", help_heading = "Limits")]
    max_depth: Option<usize>,

    /// Maximum memory for definitions and arguments, such as 64M or 2G; a bare number is MiB
    /// [default: 512M]
    #[arg(long, value_name = "SIZE", value_parser = Limits::parse_size, help_heading = "Limits")]
    max_memory: Option<usize>,

    /// Maximum number of open brackets, constructions and operators [default: 10000]
    #[arg(long, value_name = "LEVELS", help_heading = "Limits")]
    max_nesting: Option<usize>,

    /// Maximum number of steps; 0 for no limit [default: none, but `check` and running ahead stop
    /// after 100000000]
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

    /// The configured options, with what the flags change.
    pub fn debugger_options(&self, config: &Config) -> Result<Options> {
        let known = || {
            LANGUAGES
                .iter()
                .flat_map(|language| language.warnings)
                .chain(&Diagnosis::WARNINGS)
                .copied()
        };
        if let Some(unknown) = self
            .allow
            .iter()
            .find(|name| !known().any(|it| it == *name))
        {
            let hint =
                closest_name(unknown, known()).map(|name| format!("; did you mean `{name}`?"));
            bail!(
                "there is no warning called {unknown}{}",
                hint.unwrap_or_default()
            );
        }
        let mut options = config.debugger_options();
        options.allowed.extend(self.allow.iter().cloned());
        if self.engine.max_steps == Some(0) {
            options.budget = u64::MAX;
        }
        Ok(options)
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
