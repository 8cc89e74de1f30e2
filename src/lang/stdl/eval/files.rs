//! The files that are being read, and the search for those that `#INCLUDE` names.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use memchr::memrchr;

use crate::collections::{HeapSize, SharedVec, Table};
use crate::engine::{Diagnostic, Footprint, Host};
use crate::lang::stdl::scan::Cursor;
use crate::lang::stdl::syntax::{
    Directive, describe_text, is_blank, is_directive_line, is_name, string_end,
};
use crate::source::{CaseRule, FileError, Search, Span, Text, clip};

/// Added to a file name that has no period.
const DEFAULT_EXTENSION: &str = ".stdl";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FileState {
    Open,
    Read,
}

impl HeapSize for FileState {}

/// A file that is being read.
#[derive(Debug, Clone)]
pub struct OpenFile {
    name: Rc<str>,
    /// The directive that included it; for a top-level file, the empty text at its start.
    call: Text,
    cursor: Cursor,
    /// The groups of lines that this pass has skipped, in order. Kept only for the debugger.
    skipped: SharedVec<Range<usize>>,
}

impl OpenFile {
    fn new(text: &Text, call: Option<Span<'_>>) -> Self {
        let start = text.range().start;
        Self {
            name: text.buffer().short_name().into(),
            call: call.map_or_else(|| text.text_at(start..start), Span::to_text),
            cursor: Cursor::of_file(text),
            skipped: SharedVec::default(),
        }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn call(&self) -> &Text {
        &self.call
    }

    pub fn cursor(&self) -> &Cursor {
        &self.cursor
    }

    /// Whether its last line is text with no line ending, which must not join the next file's line.
    pub fn ends_within_line(&self) -> bool {
        let bytes = self.cursor.text().as_str().as_bytes();
        let last_line = memrchr(b'\n', bytes).map_or(0, |at| at + 1);
        last_line < bytes.len() && !is_directive_line(bytes, last_line)
    }

    /// The parts of `window` that have been skipped.
    pub fn skipped_in(&self, window: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let Range { start, end } = window;
        let first = self.skipped.partition_point(|group| group.end <= start);
        (first..)
            .map_while(move |index| self.skipped.get(index).filter(|group| group.start < end))
            .map(move |group| group.start.max(start)..group.end.min(end))
    }
}

#[derive(Debug, Clone)]
pub struct FileStack {
    /// The top-level files, and the index of the one that is being read.
    inputs: Rc<[Text]>,
    input: usize,
    include_folders: Rc<[PathBuf]>,
    keeps_skipped: bool,
    /// Every file that has been opened, by the path at which it was found.
    known: Table<FileState>,
    /// The files that wait for an included one, outermost first.
    outer: Vec<OpenFile>,
    current: OpenFile,
}

impl FileStack {
    /// At the start of the first input, if there is one.
    pub fn new(inputs: Rc<[Text]>, include_folders: &[PathBuf], debugging: bool) -> Option<Self> {
        let first = inputs.first()?.clone();
        let mut files = Self {
            inputs,
            input: 0,
            include_folders: include_folders.into(),
            keeps_skipped: debugging,
            known: Table::default(),
            outer: Vec::new(),
            current: OpenFile::new(&first, None),
        };
        files.set_state(&first, FileState::Open);
        Some(files)
    }

    /// A stack that reads `text` alone, and searches for files as this one does.
    pub fn for_query(&self, text: &Text) -> Self {
        Self {
            inputs: Rc::new([self.inputs[self.input].clone()]),
            input: 0,
            include_folders: Rc::clone(&self.include_folders),
            keeps_skipped: false,
            known: self.known.clone(),
            outer: Vec::new(),
            current: OpenFile::new(text, None),
        }
    }

    pub fn depth(&self) -> usize {
        self.outer.len() + 1
    }

    pub fn current(&self) -> &OpenFile {
        &self.current
    }

    /// The innermost file at or below a frame.
    pub fn at(&self, frame: usize) -> &OpenFile {
        self.outer.get(frame).unwrap_or(&self.current)
    }

    /// The open files, innermost first.
    pub fn iter(&self) -> impl Iterator<Item = &OpenFile> {
        std::iter::once(&self.current).chain(self.outer.iter().rev())
    }

    /// The text that is known to be still to come, in the order in which it will be read.
    pub fn unread(&self) -> impl Iterator<Item = Span<'_>> {
        let later = self.inputs[self.input + 1..].iter().map(Text::span);
        self.iter().map(|file| file.cursor.rest()).chain(later)
    }

    pub fn cursor_mut(&mut self) -> &mut Cursor {
        &mut self.current.cursor
    }

    pub fn skip_group(&mut self) -> Range<usize> {
        let group = self.current.cursor.skip_group();
        if self.keeps_skipped && !group.is_empty() {
            self.current.skipped.push(group.clone());
        }
        group
    }

    /// `None` for a file that has never been opened.
    pub fn state(&self, file: &Text) -> Option<FileState> {
        self.known.find(&file.buffer().name()).copied()
    }

    pub fn enter(&mut self, text: &Text, call: Option<Span<'_>>) {
        self.set_state(text, FileState::Open);
        let including = std::mem::replace(&mut self.current, OpenFile::new(text, call));
        self.outer.push(including);
    }

    /// Continues in the file that included this one, or else in the next input. Returns the file
    /// that was left, or `None` at the end of the last input.
    pub fn leave(&mut self) -> Option<OpenFile> {
        let next = self.outer.pop().or_else(|| {
            let next = OpenFile::new(self.inputs.get(self.input + 1)?, None);
            self.input += 1;
            Some(next)
        })?;
        self.set_state(&self.current.cursor.text().clone(), FileState::Read);
        self.set_state(next.cursor.text(), FileState::Open);
        Some(std::mem::replace(&mut self.current, next))
    }

    /// The file that an `#INCLUDE` or `#CINCLUDE` names. `replaced` is its operand after
    /// replacement, which counts only if the operand is a single name.
    pub fn find(
        &self,
        host: &mut dyn Host,
        directive: &Directive,
        replaced: &str,
    ) -> Result<Text, Box<Diagnostic>> {
        directive.check_strings()?;
        let written = directive.operand().as_str();
        let operand = if is_name(written) {
            replaced.trim_ascii()
        } else {
            written
        };
        let diagnostic = |message: String| {
            let at = if written.is_empty() {
                directive.span()
            } else {
                directive.operand().span()
            };
            let error = Diagnostic::new(message, at);
            if operand == written {
                error
            } else {
                error.note(format!("replacement gives {}", describe_text(operand)))
            }
        };
        let name = file_name(operand)
            .map_err(|rule| diagnostic(format!("{} {rule}", directive.name())))?;
        let search = Search {
            name: &name,
            folders: &self.search_path(),
            case: CaseRule::InEachFolder,
        };
        host.find_file(search).map_err(|error| {
            let verb = match error {
                FileError::NotFound { .. } => "find",
                _ => "read",
            };
            let message = format!("cannot {verb} the file {}", clip(&name, 100));
            diagnostic(message).because(&error).into()
        })
    }

    pub fn footprint(&self) -> Footprint {
        Footprint::of_stack(size_of_val(self.outer.as_slice())) + self.known.footprint()
    }

    fn set_state(&mut self, file: &Text, state: FileState) {
        if file.buffer().path().is_some() {
            let id = self.known.intern(&file.buffer().name());
            self.known.set(id, Some(state));
        }
    }

    /// The folder of the top-level file, and then those of `-I`.
    fn search_path(&self) -> Vec<PathBuf> {
        let top_level = self.inputs[self.input].buffer().path();
        let own = top_level.and_then(Path::parent).unwrap_or(Path::new(""));
        std::iter::once(own.into())
            .chain(self.include_folders.iter().cloned())
            .collect()
    }
}

/// The file that an operand names, or the rule that it breaks.
fn file_name(operand: &str) -> Result<String, &'static str> {
    let bytes = operand.as_bytes();
    let (mut name, end) = match operand
        .starts_with('"')
        .then(|| string_end(bytes, 0))
        .flatten()
    {
        Some(end) => (operand[1..end - 1].replace("\"\"", "\""), end),
        None => {
            let end = bytes
                .iter()
                .position(|&byte| is_blank(byte) || byte == b'"')
                .unwrap_or(bytes.len());
            (operand[..end].to_owned(), end)
        }
    };
    if end < operand.len() {
        return Err("takes one file name, and nothing after it");
    }
    if name.is_empty() {
        return Err("needs the name of a file");
    }
    if name.contains(['/', '\\'])
        || matches!(name.as_bytes(), [b'a'..=b'z' | b'A'..=b'Z', b':', ..])
    {
        return Err("takes a file name without a folder; -I adds a folder to the search");
    }
    if !name.contains('.') {
        name.push_str(DEFAULT_EXTENSION);
    }
    Ok(name)
}
