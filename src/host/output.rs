//! The rules for writing an expansion to a file, which `run -o` and the debugger share.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::System;
use super::output_file::{OutputFile, is_same_output};
use crate::engine::Input;
use crate::source::{Encoder, TextFormat, Unencodable};

#[derive(Debug, thiserror::Error)]
pub enum OutputError {
    #[error("the output {output} would overwrite the input {input}")]
    IsInput { output: PathBuf, input: PathBuf },
    #[error(transparent)]
    Unencodable(#[from] Unencodable),
    #[error("cannot write {path}: {cause}")]
    Io { path: PathBuf, cause: io::Error },
}

/// The format of the main source. If that is plain ASCII, the encoding is that of the first other
/// file that has one.
pub fn output_format(inputs: &[Input], system: &System) -> TextFormat {
    let main = inputs.first().and_then(Input::text);
    let format = main.map(|text| text.buffer().format()).unwrap_or_default();
    let other = system.charset().filter(|charset| !charset.is_utf_16());
    TextFormat {
        charset: format.charset.or(other),
        ..format
    }
}

/// Fails if the output is one of the inputs, under whatever name.
pub fn refuse_inputs<'a>(
    output: &Path,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<(), OutputError> {
    match inputs.into_iter().find(|it| is_same_output(output, it)) {
        Some(input) => Err(OutputError::IsInput {
            output: output.into(),
            input: input.into(),
        }),
        None => Ok(()),
    }
}

/// Writes a whole text. On any failure, an earlier file stays intact.
pub fn write_output(
    path: &Path,
    text: &str,
    format: TextFormat,
    sources: &[&Path],
) -> Result<(), OutputError> {
    refuse_inputs(path, sources.iter().copied())?;
    let bytes = Encoder::new(format).encode(text)?;
    let write = || {
        let mut file = OutputFile::replace(path)?;
        file.write_all(&bytes)?;
        file.commit()
    };
    write().map_err(|cause| OutputError::Io {
        path: path.into(),
        cause,
    })
}
