//! What to run and how: the sources, their language and the settings. Every run starts from here.

mod autoconf;
mod expansion;

use std::any::Any;
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub use expansion::{Expansion, Problem};

use crate::engine::{Input, Language, Limits, Run, Setup};
use crate::host::{Replay, System};
use crate::lang::{self, LANGUAGES};
use crate::source::{Charset, FileError, Text, decode_line};

/// Why a program could not be started.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No language has this name.
    #[error("there is no language called {0}; the languages are {ids}", ids = language_ids())]
    UnknownLanguage(String),
    /// Neither the name of this file nor its content shows its language.
    #[error("cannot tell which language {0} is in; name it with --lang {ids}", ids = language_ids())]
    UndetectedLanguage(String),
    /// A source file is missing, unreadable or not text.
    #[error("{0}")]
    File(String),
    /// The language refuses these sources or definitions.
    #[error("{0}")]
    Setup(String),
}

impl From<FileError> for Error {
    fn from(error: FileError) -> Self {
        Self::File(error.to_string())
    }
}

fn language_ids() -> String {
    LANGUAGES
        .iter()
        .map(|language| language.id)
        .collect::<Vec<_>>()
        .join("|")
}

#[derive(Debug, Clone)]
pub(crate) enum Source {
    File(PathBuf),
    Text(Text),
    Stdin,
}

/// A source in one of the macro languages, with the settings to run it under.
#[derive(Debug, Clone)]
pub struct Program {
    pub(crate) sources: Vec<Source>,
    pub(crate) language: Option<String>,
    pub(crate) defines: Vec<(String, String)>,
    pub(crate) include_folders: Vec<PathBuf>,
    pub(crate) charset: Option<Charset>,
    pub(crate) output_charset: Option<Charset>,
    pub(crate) limits: Limits,
    pub(crate) allow_system: bool,
    /// The whole of standard input, if it is known beforehand.
    pub(crate) input: Option<String>,
    /// See [`Setup::options`].
    pub(crate) options: Option<Rc<dyn Any>>,
    /// The files and command results of a captured run.
    pub(crate) replay: Option<Rc<Replay>>,
}

/// A program whose files have been read, at its step 0.
pub(crate) struct Loaded {
    pub language: &'static Language,
    pub inputs: Vec<Input>,
    pub system: System,
    pub run: Run,
    /// What the run was started from, for starting another like it.
    pub setup: Setup,
}

impl Program {
    /// A program in memory. The language is `mp`, `mpl`, `ml1`, `stdl`, `u` or `m4`.
    pub fn from_text(language: &str, text: &str) -> Self {
        let charset = lang::by_id(language).and_then(|it| it.charset);
        let text = Text::named("input", decode_line(text.into(), charset));
        Self::of(vec![Source::Text(text)]).language(language)
    }

    /// A program in a file, whose language and encoding are detected. The file is read when the
    /// program starts.
    pub fn from_file(path: impl AsRef<Path>) -> Self {
        Self::of(vec![Source::File(path.as_ref().into())])
    }

    pub(crate) fn of(sources: Vec<Source>) -> Self {
        Self {
            sources,
            language: None,
            defines: Vec::new(),
            include_folders: Vec::new(),
            charset: None,
            output_charset: None,
            limits: Limits::default(),
            allow_system: false,
            input: None,
            options: None,
            replay: None,
        }
    }

    /// Overrules the detection of the language.
    #[must_use]
    pub fn language(self, language: &str) -> Self {
        Self {
            language: Some(language.into()),
            ..self
        }
    }

    /// Defines a macro without arguments beforehand, as `-D` does.
    #[must_use]
    pub fn define(mut self, name: &str, text: &str) -> Self {
        self.defines.push((name.into(), text.into()));
        self
    }

    /// Also searches this folder for included files, as `-I` does.
    #[must_use]
    pub fn include_folder(mut self, folder: impl AsRef<Path>) -> Self {
        self.include_folders.push(folder.as_ref().into());
        self
    }

    /// Replaces the default limits.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Gives the text that the source gets when it reads input. Without it, there is none.
    #[must_use]
    pub fn input(self, input: &str) -> Self {
        Self {
            input: Some(input.into()),
            ..self
        }
    }

    /// Reads the files and starts the machine.
    pub(crate) fn load(&mut self, debugging: bool) -> Result<Loaded, Error> {
        let stated = self
            .language
            .as_ref()
            .map(|id| lang::by_id(id).ok_or_else(|| Error::UnknownLanguage(id.clone())));
        let mut language = stated.transpose()?;
        let by_name = || match self.sources.first()? {
            Source::File(path) => lang::detect(Some(path), ""),
            _ => None,
        };
        let required = language.or_else(by_name).and_then(|it| it.charset);
        let system = System::new(self.charset.or(required));
        if self.output_charset.is_some() {
            system.expect_conversion();
        }
        if let Some(replay) = &self.replay {
            system.replay(Rc::clone(replay));
        }
        let mut inputs = Vec::new();
        for source in &mut self.sources {
            let text = match source {
                Source::File(path) => system.read(path)?,
                Source::Text(text) => text.clone(),
                Source::Stdin if language.is_some_and(|language| language.reads_lines) => {
                    inputs.push(Input::Lines);
                    continue;
                }
                Source::Stdin => {
                    // It cannot be read again, so it is kept for a reload.
                    let text = system.read_stream(Input::STDIN_NAME, std::io::stdin().lock())?;
                    *source = Source::Text(text.clone());
                    text
                }
            };
            let undetected = || Error::UndetectedLanguage(text.buffer().name().into_owned());
            language = Some(
                language
                    .or_else(|| lang::detect(text.buffer().path(), text.as_str()))
                    .ok_or_else(undetected)?,
            );
            inputs.push(Input::Text(text));
        }
        let language = language
            .filter(|_| !inputs.is_empty())
            .ok_or_else(|| Error::Setup("no source is given".into()))?;
        if language.charset != required && self.language.is_none() {
            // The content showed the language, so the files were read in the wrong encoding.
            self.language = Some(language.id.into());
            return self.load(debugging);
        }
        let mut setup = Setup {
            inputs,
            defines: self.defines.clone(),
            include_folders: self.include_folders.clone(),
            output_charset: self.output_charset,
            options: self.options.clone(),
            debugging,
            lint: false,
        };
        if language.id == lang::m4::autoconf::AUTOCONF.id {
            let options = autoconf::options(&setup).map_err(|error| Error::Setup(error.0))?;
            setup.options = Some(Rc::new(options));
        }
        let machine = (language.start)(&setup).map_err(|error| Error::Setup(error.0))?;
        Ok(Loaded {
            language,
            inputs: setup.inputs.clone(),
            setup,
            system,
            run: Run::new(language, machine),
        })
    }
}
