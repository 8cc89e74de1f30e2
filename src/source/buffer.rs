//! An immutable piece of text with its origin, and lines and columns computed on demand.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::{LineIndex, Lines, TextFormat};

/// Where a buffer's text came from.
#[derive(Debug)]
pub enum Origin {
    /// A file on disk.
    File { path: PathBuf, format: TextFormat },
    /// Text with a name but no file: a sample, or standard input from line `first_line` on.
    Named {
        name: String,
        format: TextFormat,
        first_line: usize,
    },
    /// Text that a macro built; the label says what built it.
    Built {
        label: Cow<'static, str>,
        id: Option<BufferId>,
    },
}

/// Identifies a built buffer across replays of one run.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct BufferId(u64);

impl BufferId {
    /// The id after this one, for a buffer that is built after `steps` steps. Each step starts a
    /// new range, so one stray buffer does not shift all later ids.
    pub fn next(self, steps: u64) -> Self {
        Self((self.0 + 1).max(steps << 16))
    }
}

/// The whole text of a file, or of something that a macro built.
#[derive(Debug)]
pub struct Buffer {
    text: String,
    origin: Origin,
    index: LineIndex,
}

/// A position in a file. Lines and columns count from 1, columns in characters.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Place {
    pub file: String,
    pub line: usize,
    pub column: usize,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

impl Buffer {
    pub fn new(text: String, origin: Origin) -> Self {
        Self {
            text,
            origin,
            index: LineIndex::default(),
        }
    }

    #[inline]
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn id(&self) -> Option<BufferId> {
        match self.origin {
            Origin::Built { id, .. } => id,
            _ => None,
        }
    }

    pub fn is_built(&self) -> bool {
        matches!(self.origin, Origin::Built { .. })
    }

    /// The path by which the file was found, if this is a file.
    pub fn path(&self) -> Option<&Path> {
        match &self.origin {
            Origin::File { path, .. } => Some(path),
            _ => None,
        }
    }

    /// The encoding and line endings that the text had before it was decoded.
    pub fn format(&self) -> TextFormat {
        match self.origin {
            Origin::File { format, .. } | Origin::Named { format, .. } => format,
            Origin::Built { .. } => TextFormat::default(),
        }
    }

    /// The path as it was found, the name, or what built the text in angle brackets.
    pub fn name(&self) -> Cow<'_, str> {
        match &self.origin {
            Origin::File { path, .. } => path.to_string_lossy(),
            Origin::Named { name, .. } => name.into(),
            Origin::Built { label, .. } => format!("<{label}>").into(),
        }
    }

    /// The name without its folders.
    pub fn short_name(&self) -> Cow<'_, str> {
        self.path()
            .and_then(Path::file_name)
            .map_or_else(|| self.name(), |name| name.to_string_lossy())
    }

    pub fn first_line(&self) -> usize {
        match self.origin {
            Origin::Named { first_line, .. } => first_line,
            _ => 1,
        }
    }

    /// The number of the last line. A final line ending starts no further line.
    pub fn last_line(&self) -> usize {
        self.line_of(self.text.len().saturating_sub(1))
    }

    pub fn lines(&self) -> Lines<'_> {
        Lines::new(&self.text, &self.index)
    }

    pub fn line_of(&self, offset: usize) -> usize {
        self.first_line() + self.lines().row_of(offset)
    }

    /// The bytes of a line without its line ending; empty for a line that the text does not have.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        line.checked_sub(self.first_line())
            .map_or(0..0, |row| self.lines().range(row))
    }

    pub fn place(&self, offset: usize) -> Place {
        Place {
            file: self.name().into_owned(),
            line: self.line_of(offset),
            column: self.lines().column_of(offset) + 1,
        }
    }
}
