//! Reads files into buffers.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

use super::decode::{DecodeError, Hints, as_plain, decode_file};
use super::detect::{self, PROBE_LENGTH};
use super::{Charset, Origin, Text, TextFormat};

/// A larger file is refused, so that an endless stream cannot use up all memory.
const MAX_FILE_SIZE: u64 = 1 << 30;
/// The number of bytes that are read at once.
const CHUNK_SIZE: usize = 64 * 1024;

/// Why a file could not be read as a source.
#[derive(Debug, Clone, thiserror::Error)]
pub enum FileError {
    #[error("{name}: file not found")]
    NotFound { name: String, tried: Vec<PathBuf> },
    #[error("{0} is a folder, not a file")]
    Folder(PathBuf),
    #[error("{0} is a binary file, not text")]
    Binary(PathBuf),
    #[error("{0} is larger than 1 GiB, the maximum size of a source file")]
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
    hints: Hints,
    has_read: bool,
}

impl Loader {
    /// A `stated` encoding overrides detection.
    pub fn new(stated: Option<Charset>) -> Self {
        Self {
            hints: Hints {
                stated,
                ..Hints::default()
            },
            has_read: false,
        }
    }

    /// Notes that the output is converted to an encoding that the user chose. Each file is then
    /// decoded by its own guess, even if that differs from an earlier file's.
    pub fn expect_conversion(&mut self) {
        self.hints.converts = true;
    }

    /// The stated encoding, or else that of the first file that was not ASCII.
    pub fn charset(&self) -> Option<Charset> {
        self.hints.stated.or(self.hints.earlier)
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
        let (text, format) = self.read(file, size, path)?;
        let path = path.into();
        Ok(Text::new(text, Origin::File { path, format }))
    }

    /// Reads all of a stream that has no path, such as standard input.
    pub fn stream(&mut self, name: &str, stream: impl Read) -> Result<Text, FileError> {
        let (text, format) = self.read(stream, 0, Path::new(name))?;
        let origin = Origin::Named {
            name: name.into(),
            format,
            first_line: 1,
        };
        Ok(Text::new(text, origin))
    }

    fn read(
        &mut self,
        mut stream: impl Read,
        size: u64,
        path: &Path,
    ) -> Result<(String, TextFormat), FileError> {
        if size > MAX_FILE_SIZE {
            return Err(FileError::TooLarge(path.into()));
        }
        let mut plain = String::with_capacity(usize::try_from(size).unwrap_or_default());
        let mut chunk = Vec::new();
        let is_plain = self.hints.stated.is_none()
            && read_plain(&mut stream, &mut plain, &mut chunk)
                .map_err(|error| unreadable(path, &error))?;
        if is_plain {
            self.has_read = true;
            return Ok((plain, TextFormat::default()));
        }
        let mut bytes = plain.into_bytes();
        bytes.append(&mut chunk);
        let mut read_up_to = |length: u64, bytes: &mut Vec<u8>| {
            stream
                .by_ref()
                .take(length.saturating_sub(bytes.len() as u64))
                .read_to_end(bytes)
                .map_err(|error| unreadable(path, &error))
        };
        read_up_to(PROBE_LENGTH as u64, &mut bytes)?;
        if let Some(start) = bytes.get(..PROBE_LENGTH) {
            if self.is_binary(start) {
                return Err(FileError::Binary(path.into()));
            }
            read_up_to(MAX_FILE_SIZE + 1, &mut bytes)?;
        }
        if bytes.len() as u64 > MAX_FILE_SIZE {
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

    /// Whether the start of a file rules out text, so that the rest need not be read.
    fn is_binary(&self, start: &[u8]) -> bool {
        let allows_nuls = |charset: Charset| charset == Charset::Bytes || charset.is_utf_16();
        !self.hints.stated.is_some_and(allows_nuls)
            && Encoding::for_bom(start).is_none()
            && detect::unmarked_utf_16(start).is_none()
            && detect::is_binary(start)
    }

    fn decode(&mut self, bytes: Vec<u8>) -> Result<(String, TextFormat), DecodeError> {
        // A stated encoding applies to the main file. A later file may clearly have another.
        let is_later = std::mem::replace(&mut self.has_read, true);
        let stated = self.hints.stated.filter(|&it| it != Charset::Bytes);
        let decoded = match stated.filter(|_| is_later) {
            Some(stated) if stated.is_utf_16() || str::from_utf8(&bytes).is_ok() => {
                decode_file(bytes, Hints::default())
            }
            Some(_) => decode_file(bytes.clone(), self.hints).or_else(|_| {
                let hints = Hints {
                    stated: None,
                    earlier: stated,
                    ..self.hints
                };
                decode_file(bytes, hints)
            }),
            None => decode_file(bytes, self.hints),
        }?;
        self.hints.earlier = self.hints.earlier.or(decoded.1.charset);
        Ok(decoded)
    }
}

/// Reads into `text` for as long as nothing needs decoding, and returns whether it reached the end.
/// If not, `chunk` has the bytes that were read beyond that. Checking each chunk while it is still
/// in the CPU's cache is faster than a second pass over the file.
fn read_plain(stream: &mut impl Read, text: &mut String, chunk: &mut Vec<u8>) -> io::Result<bool> {
    chunk.resize(text.capacity().clamp(PROBE_LENGTH, CHUNK_SIZE), 0);
    loop {
        let length = match stream.read(chunk) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            length => length?,
        };
        match as_plain(&chunk[..length]).filter(|_| (text.len() + length) as u64 <= MAX_FILE_SIZE) {
            Some("") => return Ok(true),
            Some(plain) => text.push_str(plain),
            None => {
                chunk.truncate(length);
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
