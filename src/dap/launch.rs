//! The arguments of `launch`, and the debugger that they describe.

use std::path::PathBuf;

use serde::Deserialize;
use serde_json::Value;

use super::error::RequestError;
use super::request::{Request, parse};
use crate::debugger::{Debugger, Options};
use crate::engine::Limits;
use crate::program::{Program, Source};
use crate::source::Charset;

/// What a launch does not say.
#[derive(Debug, Clone)]
pub struct Defaults {
    pub limits: Limits,
    pub options: Options,
    /// The folder that a relative `cwd` starts from.
    pub folder: PathBuf,
}

#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub struct Launch {
    program: PathBuf,
    language: Option<String>,
    inputs: Vec<PathBuf>,
    defines: Value,
    include_folders: Vec<PathBuf>,
    encoding: Option<String>,
    cwd: PathBuf,
    allow_system: bool,
    stdin: String,
    pub stop_on_entry: bool,
    pub no_debug: bool,
}

impl Launch {
    /// The new arguments that a `restart` request brings, if any. Helix does not wrap them.
    pub fn of_restart(request: &Request) -> Result<Option<Self>, RequestError> {
        [&request.arguments["arguments"], &request.arguments]
            .into_iter()
            .find(|arguments| !arguments["program"].is_null())
            .map(parse)
            .transpose()
    }

    /// Makes `cwd` the folder of the process, since included files and shell commands depend on it.
    pub fn start(&self, defaults: &Defaults) -> Result<Debugger, RequestError> {
        let program = self.program(defaults)?;
        let folder = defaults.folder.join(&self.cwd);
        std::env::set_current_dir(&folder).map_err(|error| {
            RequestError::Launch(format!("cannot enter {}: {error}", folder.display()))
        })?;
        // The server answers every request of the run at once, so running ahead may ask too.
        let options = Options {
            asks_ahead: true,
            ..defaults.options.clone()
        };
        Debugger::start(program, options).map_err(|error| RequestError::Launch(error.to_string()))
    }

    fn program(&self, defaults: &Defaults) -> Result<Program, RequestError> {
        if self.program.as_os_str().is_empty() {
            let message = "`program` must name the file to debug";
            return Err(RequestError::Launch(message.into()));
        }
        let folder = defaults.folder.join(&self.cwd);
        let paths = std::iter::once(&self.program).chain(&self.inputs);
        let sources = paths.map(|path| source(folder.join(path)));
        let charset = self.encoding.as_deref().map(str::parse::<Charset>);
        Ok(Program {
            language: self.language.clone(),
            defines: self.defines()?,
            include_folders: self.include_folders.clone(),
            charset: charset
                .transpose()
                .map_err(|error| RequestError::Launch(error.to_string()))?,
            limits: defaults.limits,
            allow_system: self.allow_system,
            input: Some(self.stdin.clone()),
            ..Program::of(sources.collect::<Result<_, _>>()?)
        })
    }

    fn defines(&self) -> Result<Vec<(String, String)>, RequestError> {
        let defines: serde_json::Map<String, Value> = parse(&self.defines)
            .map_err(|_| RequestError::Launch("`defines` must map names to texts".into()))?;
        let with_text = |(name, value)| match value {
            Value::String(text) => (name, text),
            other => (name, other.to_string()),
        };
        Ok(defines.into_iter().map(with_text).collect())
    }
}

/// Refuses a pipe or a device, which might be the connection itself or never end.
fn source(path: PathBuf) -> Result<Source, RequestError> {
    if path.exists() && !path.is_file() {
        let message = format!("{} is not a regular file", path.display());
        return Err(RequestError::Launch(message));
    }
    Ok(Source::File(path.components().collect()))
}
