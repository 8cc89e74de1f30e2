//! The three outputs of the `mp` command, which may be DOS devices instead of files.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};

use crate::cli::sink::{Sink, refuse_overwriting};
use crate::host::is_same_output;
use crate::lang::mp::Fatal;
use crate::source::{FolderCache, Text, TextFormat};

#[derive(Debug, PartialEq, Eq)]
pub enum Destination {
    File(PathBuf),
    /// The device CON.
    Console,
    /// The device NUL.
    Null,
    /// A printer or a serial port, which cannot be opened.
    Port(String),
}

impl Destination {
    /// DOS ignores a device's folder and extension. An output that is only named after its
    /// `source`, as `aux.q` is after `aux.asm`, is still a file.
    pub fn of(path: &Path, source: &Path) -> Self {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let has_extension = path.extension().is_some();
        let is_default_name = has_extension && path.file_stem() == source.file_stem();
        match stem.trim_end_matches(':').to_uppercase().as_bytes() {
            _ if is_default_name => Self::file(path),
            b"CON" => Self::Console,
            b"NUL" => Self::Null,
            b"PRN" | b"AUX" | [b'L', b'P', b'T', b'1'..=b'9'] | [b'C', b'O', b'M', b'1'..=b'9']
                if !has_extension =>
            {
                Self::Port(stem.into())
            }
            _ => Self::file(path),
        }
    }

    /// Finds the folders in any letter case.
    fn file(path: &Path) -> Self {
        let found = || {
            let folder = FolderCache::default().in_any_case(path.parent()?)?;
            Some(folder.join(path.file_name()?))
        };
        Self::File(found().unwrap_or_else(|| path.into()))
    }
}

/// Fails if two of the outputs are one regular file, since one would replace the other.
pub fn refuse_duplicates(outputs: [Option<&Destination>; 3]) -> Result<()> {
    let mut earlier: Vec<&Path> = Vec::new();
    for output in outputs.into_iter().flatten() {
        let Destination::File(path) = output else {
            continue;
        };
        if let Some(other) = earlier.iter().find(|other| is_same_output(other, path)) {
            let cause = anyhow!("it is the same file as the output {}", other.display());
            return Err(cause.context(Fatal::CannotOpen(path.display().to_string())));
        }
        earlier.push(path);
    }
    Ok(())
}

/// An open output. A file replaces an earlier one only when it is closed.
pub struct Output {
    sink: Sink,
    /// The error to report if writing fails.
    failure: Fatal,
    written: Result<()>,
}

impl Output {
    pub fn open(destination: Destination, source: &Text) -> Result<Self> {
        let format = source.buffer().format();
        let (name, sink) = match destination {
            Destination::File(path) => {
                let sink = refuse_overwriting(&path, source.buffer().path())
                    .and_then(|()| Sink::replace(&path, format));
                (path.display().to_string(), sink)
            }
            Destination::Console => ("CON".into(), Ok(Sink::stdout(format))),
            Destination::Null => ("NUL".into(), Ok(Sink::nowhere())),
            Destination::Port(name) => (
                name,
                Err(anyhow!("of DOS's devices, only CON and NUL exist")),
            ),
        };
        Ok(Self {
            sink: sink.context(Fatal::CannotOpen(name.clone()))?,
            failure: Fatal::CannotClose(name),
            written: Ok(()),
        })
    }

    /// The sink, and the error to report if writing to it fails.
    pub fn into_parts(self) -> (Sink, Fatal) {
        (self.sink, self.failure)
    }

    /// A failure is reported by [`Output::close`].
    pub fn write(&mut self, text: &str) {
        if self.written.is_ok() {
            self.written = self.sink.write(text);
        }
    }

    /// See [`Sink::note_input`].
    pub fn note_input(&mut self, path: &Path, format: TextFormat) {
        if self.written.is_ok() {
            self.written = self.sink.note_input(path, format);
        }
    }

    pub fn close(self) -> Result<()> {
        self.written
            .and_then(|()| self.sink.commit())
            .context(self.failure)
    }
}
