//! A line of a file as the user names it. The file need not have been read yet.

use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use crate::source::{Buffer, Span};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SourceLine {
    pub file: String,
    pub line: usize,
}

impl SourceLine {
    pub fn of(span: Span<'_>) -> Self {
        Self {
            file: span.buffer.name().into(),
            line: span.line(),
        }
    }

    /// The path of a file that exists means that file alone. Otherwise any suffix of a path
    /// matches, in any letter case.
    pub fn is_in(&self, buffer: &Buffer) -> bool {
        let normal = |path: &str| path.replace('\\', "/").to_lowercase();
        match buffer.path() {
            _ if buffer.is_built() => false,
            _ if buffer.name() == self.file => true,
            Some(path) if path.is_file() && Path::new(&self.file).is_file() => {
                same_file::is_same_file(path, &self.file).unwrap_or(false)
            }
            _ => Path::new(&normal(&buffer.name())).ends_with(normal(&self.file)),
        }
    }

    /// The bytes of the line, if this buffer has it.
    pub fn range_in(&self, buffer: &Buffer) -> Option<Range<usize>> {
        let has_line = (buffer.first_line()..=buffer.last_line()).contains(&self.line);
        (has_line && self.is_in(buffer)).then(|| buffer.line_range(self.line))
    }
}

/// Finds a line in the buffers that steps point into. Matching a path is slow, so the answers for
/// the latest buffers are cached.
#[derive(Clone)]
pub struct LineLocator {
    pub line: SourceLine,
    known: Vec<(Rc<Buffer>, Option<Range<usize>>)>,
}

impl LineLocator {
    const MAX_KNOWN: usize = 64;

    pub fn new(line: SourceLine) -> Self {
        Self {
            line,
            known: Vec::new(),
        }
    }

    #[inline]
    pub fn range_in(&mut self, buffer: &Rc<Buffer>) -> Option<Range<usize>> {
        if buffer.is_built() {
            return None;
        }
        if let Some((_, range)) = self
            .known
            .iter()
            .find(|(known, _)| Rc::ptr_eq(known, buffer))
        {
            return range.clone();
        }
        self.known.truncate(Self::MAX_KNOWN - 1);
        self.known
            .insert(0, (buffer.clone(), self.line.range_in(buffer)));
        self.known[0].1.clone()
    }

    pub fn has_start_of(&mut self, span: Span<'_>) -> bool {
        self.range_in(span.buffer)
            .is_some_and(|line| (line.start..=line.end).contains(&span.start))
    }
}
