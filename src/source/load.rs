//! Reads files into buffers.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::decode::{DecodeError, PROBE, as_plain, decode, is_surely_binary};
use super::{Charset, Origin, Text, TextFormat};

/// A file that is larger is refused, so that an endless stream cannot take all memory.
const LARGEST_FILE: u64 = 1 << 30;
/// Bytes that are read at once.
const PIECE: usize = 64 * 1024;

/// Why a file could not be read as a source.
#[derive(Debug, Clone, thiserror::Error)]
pub enum FileError {
    #[error("{name}: file not found")]
    NotFound { name: String, tried: Vec<PathBuf> },
    #[error("{0} is a folder, not a file")]
    Folder(PathBuf),
    #[error("{0} is a binary file, not text")]
    Binary(PathBuf),
    #[error("{0} is larger than 1 GiB, the most that one source file may be")]
    TooLarge(PathBuf),
    #[error(
        "{path}:{line}: not valid {charset}; unless the file has a byte-order mark, --encoding can name another"
    )]
    Malformed {
        path: PathBuf,
        charset: Charset,
        line: usize,
    },
    #[error("cannot read {path}: {cause}")]
    Unreadable { path: PathBuf, cause: String },
}

/// Reads and decodes the files of one run.
#[derive(Debug, Clone, Default)]
pub struct Loader {
    stated: Option<Charset>,
    /// The encoding of the first file that showed one.
    seen: Option<Charset>,
    has_read: bool,
}

impl Loader {
    /// With `stated`, that encoding overrules detection.
    pub fn new(stated: Option<Charset>) -> Self {
        Self {
            stated,
            ..Self::default()
        }
    }

    /// The encoding that the run's files are known to use.
    pub fn charset(&self) -> Option<Charset> {
        self.stated.or(self.seen)
    }

    pub fn file(&mut self, path: &Path) -> Result<Text, FileError> {
        if path.is_dir() {
            return Err(FileError::Folder(path.into()));
        }
        let file = File::open(path).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => FileError::NotFound {
                name: path.display().to_string(),
                tried: Vec::new(),
            },
            _ => unreadable(path, &error),
        })?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        let (text, form) = self.read(file, size, path)?;
        Ok(Text::new(
            text,
            Origin::File {
                path: path.into(),
                form,
            },
        ))
    }

    /// Reads all of a stream that has no path, such as standard input.
    pub fn stream(&mut self, name: &str, stream: impl Read) -> Result<Text, FileError> {
        let (text, form) = self.read(stream, 0, Path::new(name))?;
        Ok(Text::new(
            text,
            Origin::Named {
                name: name.into(),
                form,
                first_line: 1,
            },
        ))
    }

    fn read(
        &mut self,
        mut stream: impl Read,
        size: u64,
        path: &Path,
    ) -> Result<(String, TextFormat), FileError> {
        if size > LARGEST_FILE {
            return Err(FileError::TooLarge(path.into()));
        }
        let mut plain = String::with_capacity(usize::try_from(size).unwrap_or_default());
        let mut piece = Vec::new();
        let is_plain = self.stated.is_none()
            && read_plain(&mut stream, &mut plain, &mut piece)
                .map_err(|error| unreadable(path, &error))?;
        if is_plain {
            self.has_read = true;
            return Ok((plain, TextFormat::default()));
        }
        let mut bytes = plain.into_bytes();
        bytes.append(&mut piece);
        let mut read_up_to = |limit: u64, bytes: &mut Vec<u8>| {
            stream
                .by_ref()
                .take(limit)
                .read_to_end(bytes)
                .map_err(|error| unreadable(path, &error))
        };
        read_up_to(PROBE.saturating_sub(bytes.len()) as u64, &mut bytes)?;
        if let Some(start) = bytes.get(..PROBE) {
            if is_surely_binary(start, self.stated) {
                return Err(FileError::Binary(path.into()));
            }
            read_up_to(
                (LARGEST_FILE + 1).saturating_sub(bytes.len() as u64),
                &mut bytes,
            )?;
        }
        if bytes.len() as u64 > LARGEST_FILE {
            return Err(FileError::TooLarge(path.into()));
        }
        self.decode(bytes).map_err(|error| match error {
            DecodeError::Binary => FileError::Binary(path.into()),
            DecodeError::Malformed { charset, line } => FileError::Malformed {
                path: path.into(),
                charset,
                line,
            },
        })
    }

    fn decode(&mut self, bytes: Vec<u8>) -> Result<(String, TextFormat), DecodeError> {
        // A stated encoding binds the main file. A later file that plainly has another keeps its own.
        let is_later = std::mem::replace(&mut self.has_read, true);
        let decoded = match self.stated {
            Some(stated)
                if is_later && (stated.is_utf_16() || std::str::from_utf8(&bytes).is_ok()) =>
            {
                decode(bytes, None, None)
            }
            Some(_) if is_later => {
                decode(bytes.clone(), self.stated, None).or_else(|_| decode(bytes, None, None))
            }
            _ => decode(bytes, self.stated, self.seen),
        }?;
        self.seen = self.seen.or(decoded.1.charset);
        Ok(decoded)
    }
}

/// Reads into `text` for as long as there is nothing to decode, and returns whether that was to the end.
/// Otherwise `piece` has what was read beyond. A piece is checked while it is still in the processor's cache.
fn read_plain(stream: &mut impl Read, text: &mut String, piece: &mut Vec<u8>) -> io::Result<bool> {
    piece.resize(text.capacity().clamp(PROBE, PIECE), 0);
    loop {
        let length = match stream.read(piece) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            length => length?,
        };
        match as_plain(&piece[..length]).filter(|_| (text.len() + length) as u64 <= LARGEST_FILE) {
            Some("") => return Ok(true),
            Some(plain) => text.push_str(plain),
            None => {
                piece.truncate(length);
                return Ok(false);
            }
        }
    }
}

fn unreadable(path: &Path, error: &io::Error) -> FileError {
    FileError::Unreadable {
        path: path.into(),
        cause: error.to_string(),
    }
}
