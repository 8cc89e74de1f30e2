//! The destination of an expansion: it buffers the text, and encodes it for its reader.

use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use same_file::Handle;

use crate::host::{OutputFile, refuse_inputs};
use crate::source::{Encoder, TextFormat, visible};

/// The context of any failure to write, with the name of the file.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {0}")]
pub struct CannotWrite(pub String);

impl CannotWrite {
    pub fn to(path: &Path) -> Self {
        Self(path.display().to_string())
    }
}

enum Destination {
    Stdout(StdoutLock<'static>),
    File(OutputFile, PathBuf),
    Nowhere,
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Stdout(stdout) => stdout.write(bytes),
            Self::File(file, _) => file.write(bytes),
            Self::Nowhere => Ok(bytes.len()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Stdout(stdout) => stdout.flush(),
            Self::File(..) | Self::Nowhere => Ok(()),
        }
    }
}

pub struct Sink {
    writer: BufWriter<Destination>,
    /// `None` for a terminal, which gets UTF-8 with control characters as symbols.
    encoder: Option<Encoder>,
}

impl Sink {
    pub fn stdout(format: TextFormat) -> Self {
        Self::new(Destination::Stdout(io::stdout().lock()), format)
    }

    /// Discards the output.
    pub fn nowhere() -> Self {
        Self::new(Destination::Nowhere, TextFormat::BYTES)
    }

    /// See [`OutputFile::create`].
    pub fn create(path: &Path, format: TextFormat) -> Result<Self> {
        let file = OutputFile::create(path).with_context(|| CannotWrite::to(path))?;
        Ok(Self::new(Destination::File(file, path.into()), format))
    }

    /// See [`OutputFile::replace`].
    pub fn replace(path: &Path, format: TextFormat) -> Result<Self> {
        let file = OutputFile::replace(path).with_context(|| CannotWrite::to(path))?;
        Ok(Self::new(Destination::File(file, path.into()), format))
    }

    fn new(destination: Destination, format: TextFormat) -> Self {
        let is_terminal = match &destination {
            Destination::Stdout(stdout) => stdout.is_terminal(),
            Destination::File(file, _) => file.is_terminal(),
            Destination::Nowhere => false,
        };
        Self {
            writer: BufWriter::new(destination),
            encoder: (!is_terminal).then(|| Encoder::new(format)),
        }
    }

    pub fn is_terminal(&self) -> bool {
        self.encoder.is_none()
    }

    /// See [`Encoder::follow`].
    pub fn follow(&mut self, format: TextFormat) {
        if let Some(encoder) = &mut self.encoder {
            encoder.follow(format);
        }
    }

    /// Notes a file that the run has included. It may decide the encoding, and must not be the
    /// output file.
    pub fn note_input(&mut self, path: &Path, format: TextFormat) -> Result<()> {
        if let Some(encoder) = &mut self.encoder {
            encoder.adopt(format);
        }
        if let Destination::File(_, output) = self.writer.get_ref() {
            refuse_inputs(output, [path])?;
        }
        Ok(())
    }

    pub fn write(&mut self, text: &str) -> Result<()> {
        let result = match &mut self.encoder {
            Some(encoder) => self.writer.write_all(&encoder.encode(text)?),
            None => self.writer.write_all(visible(text).as_bytes()),
        };
        result.with_context(|| self.failure())
    }

    pub fn flush(&mut self) -> Result<()> {
        self.writer.flush().with_context(|| self.failure())
    }

    /// Makes the output final.
    pub fn commit(mut self) -> Result<()> {
        self.flush()?;
        match self.writer.into_parts().0 {
            Destination::File(file, path) => file.commit().with_context(|| CannotWrite::to(&path)),
            Destination::Stdout(_) | Destination::Nowhere => Ok(()),
        }
    }

    fn failure(&self) -> CannotWrite {
        match self.writer.get_ref() {
            Destination::File(_, path) => CannotWrite::to(path),
            Destination::Stdout(_) | Destination::Nowhere => CannotWrite("standard output".into()),
        }
    }
}

/// Fails if the output is one of the inputs, or the file that standard input reads.
pub fn refuse_overwriting<'a>(
    output: &Path,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<()> {
    let is_stdin = || Some(Handle::from_path(output).ok()? == Handle::stdin().ok()?);
    ensure!(
        !output.is_file() || is_stdin() != Some(true),
        "the output {} would overwrite standard input",
        output.display()
    );
    Ok(refuse_inputs(output, inputs)?)
}
