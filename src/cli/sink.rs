//! Where an expansion is written, in the form that its reader needs.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use same_file::Handle;
use tempfile::TempPath;

use crate::engine::Input;
use crate::host::System;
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

pub struct Sink {
    name: String,
    path: Option<PathBuf>,
    writer: BufWriter<Box<dyn Write>>,
    /// `None` for a terminal, which gets UTF-8 with control characters as symbols.
    encoder: Option<Encoder>,
    /// The file being written, and the one that it is to replace.
    replacement: Option<(TempPath, PathBuf)>,
}

impl Sink {
    pub fn stdout(form: TextFormat) -> Self {
        Self::new(
            "standard output".into(),
            io::stdout().is_terminal(),
            Box::new(io::stdout().lock()),
            form,
        )
    }

    /// Takes output that nobody wants.
    pub fn nowhere() -> Self {
        Self::new(
            String::new(),
            false,
            Box::new(io::sink()),
            TextFormat::default(),
        )
    }

    /// Empties the file at once, and writes straight to it.
    pub fn create(path: &Path, form: TextFormat) -> Result<Self> {
        let file = File::create(path).with_context(|| CannotWrite::to(path))?;
        Ok(Self::of_file(path, file, form))
    }

    /// Leaves an earlier file whole until [`Sink::commit`]. What is not a regular file is written straight.
    pub fn replace(path: &Path, form: TextFormat) -> Result<Self> {
        let earlier = fs::metadata(path).ok();
        // /dev/stdout may lead to a regular file that the shell holds open.
        let is_device = path.starts_with("/dev/fd")
            || path.starts_with("/proc")
            || path.parent() == Some(Path::new("/dev"));
        let is_dangling_link = earlier.is_none() && path.is_symlink();
        if is_device
            || is_dangling_link
            || earlier.as_ref().is_some_and(|metadata| !metadata.is_file())
        {
            return Self::create(path, form);
        }
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let beside = || {
            let created = tempfile::Builder::new()
                .prefix(".macrodbg-")
                .make_in(folder, |path| File::create_new(path))?;
            if let Some(earlier) = earlier {
                created.as_file().set_permissions(earlier.permissions())?;
            }
            io::Result::Ok(created.into_parts())
        };
        let (file, temporary) = beside().with_context(|| CannotWrite::to(path))?;
        remove_on_signal(&temporary);
        Ok(Self {
            replacement: Some((temporary, target)),
            ..Self::of_file(path, file, form)
        })
    }

    fn of_file(path: &Path, file: File, form: TextFormat) -> Self {
        Self {
            path: Some(path.into()),
            ..Self::new(
                path.display().to_string(),
                file.is_terminal(),
                Box::new(file),
                form,
            )
        }
    }

    fn new(name: String, is_terminal: bool, writer: Box<dyn Write>, form: TextFormat) -> Self {
        let encoder = (!is_terminal).then(|| Encoder::new(form));
        Self {
            name,
            path: None,
            writer: BufWriter::new(writer),
            encoder,
            replacement: None,
        }
    }

    pub fn is_terminal(&self) -> bool {
        self.encoder.is_none()
    }

    /// Learns more of the form of a main source that comes line by line.
    pub fn follow(&mut self, form: TextFormat) {
        if let Some(encoder) = &mut self.encoder {
            encoder.follow(form);
        }
    }

    /// Learns of a file that the run has included.
    pub fn note_input(&mut self, path: &Path, form: TextFormat) -> Result<()> {
        if let Some(encoder) = &mut self.encoder {
            encoder.adopt(form);
        }
        self.path
            .as_deref()
            .map_or(Ok(()), |output| refuse_files(output, [path]))
    }

    pub fn write(&mut self, text: &str) -> Result<()> {
        let result = match &mut self.encoder {
            Some(encoder) => self.writer.write_all(&encoder.encode(text)?),
            None => self.writer.write_all(visible(text).as_bytes()),
        };
        result.with_context(|| CannotWrite(self.name.clone()))
    }

    pub fn flush(&mut self) -> Result<()> {
        self.writer
            .flush()
            .with_context(|| CannotWrite(self.name.clone()))
    }

    /// Makes the output final.
    pub fn commit(mut self) -> Result<()> {
        self.flush()?;
        drop(self.writer);
        match self.replacement {
            Some((temporary, target)) => temporary
                .persist(target)
                .map_err(|error| error.error)
                .with_context(|| CannotWrite(self.name.clone())),
            None => Ok(()),
        }
    }
}

/// The form of the main source; if that is plain ASCII, with the encoding of the other sources.
pub fn form_of(inputs: &[Input], system: &System) -> TextFormat {
    let form = inputs
        .first()
        .and_then(Input::text)
        .map(|text| text.buffer().format())
        .unwrap_or_default();
    TextFormat {
        charset: form
            .charset
            .or(system.charset().filter(|charset| !charset.is_utf_16())),
        ..form
    }
}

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
    refuse_files(output, inputs)
}

fn refuse_files<'a>(output: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    let is_output =
        |input: &&Path| output.is_file() && same_file::is_same_file(output, input).unwrap_or(false);
    match inputs.into_iter().find(is_output) {
        Some(input) => bail!(
            "the output {} would overwrite the input {}",
            output.display(),
            input.display()
        ),
        None => Ok(()),
    }
}

/// A signal ends the process without dropping anything, so the half-written files are removed here.
/// SIGHUP is left alone, since handling it would undo `nohup`.
#[cfg(unix)]
fn remove_on_signal(path: &Path) {
    use std::sync::Mutex;

    use signal_hook::consts::{SIGINT, SIGTERM};

    static HALF_WRITTEN: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

    let Ok(mut paths) = HALF_WRITTEN.lock() else {
        return;
    };
    paths.push(path.to_owned());
    if paths.len() == 1
        && let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM])
    {
        std::thread::spawn(move || {
            let Some(signal) = signals.forever().next() else {
                return;
            };
            for path in HALF_WRITTEN.lock().iter().flat_map(|paths| paths.iter()) {
                let _ = fs::remove_file(path);
            }
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        });
    }
}

#[cfg(not(unix))]
fn remove_on_signal(_path: &Path) {}
