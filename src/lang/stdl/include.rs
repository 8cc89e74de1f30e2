//! `#INCLUDE` and `#CINCLUDE`, and the passage from one file to another.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use memchr::memrchr;

use super::directive::Directive;
use super::keyword::{Keyword, is_directive_line};
use super::machine::Preprocessor;
use super::scan::Cursor;
use super::token::{is_blank, is_name, string_end};
use super::wording::{short, shown};
use crate::collections::{HeapSize, SharedVec};
use crate::engine::{Context, Diagnostic, Event, Resume, StepKind};
use crate::source::{CaseRule, FileError, Search, Text, clip};

/// Added to a file name that has no period.
const DEFAULT_TYPE: &str = ".stdl";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FileState {
    Open,
    Read,
}

impl HeapSize for FileState {
    fn heap_size(&self) -> usize {
        0
    }
}

/// A file that is being read.
#[derive(Debug, Clone)]
pub struct OpenFile {
    pub name: Rc<str>,
    /// The directive that brought it in; for a top-level file, the empty text at its start.
    pub call: Text,
    pub cursor: Cursor,
    /// How many conditionals the files around it have open.
    pub outer_conditionals: usize,
    /// The groups that this reading has skipped, in order. Kept only for the debugger.
    pub skipped: SharedVec<Range<usize>>,
}

impl OpenFile {
    pub fn top_level(text: &Text) -> Self {
        let start = text.range().start;
        Self {
            name: text.buffer().short_name().into(),
            call: text.text_at(start..start),
            cursor: Cursor::of_file(text),
            outer_conditionals: 0,
            skipped: SharedVec::default(),
        }
    }

    /// Whether it ends in a line of text without a line end, which must not join the next file's line.
    fn ends_within_line(&self) -> bool {
        let bytes = self.cursor.text.as_str().as_bytes();
        let last_line = memrchr(b'\n', bytes).map_or(0, |at| at + 1);
        last_line < bytes.len() && !is_directive_line(bytes, last_line)
    }
}

impl Preprocessor {
    pub fn include(
        &mut self,
        cx: &mut Context<'_>,
        directive: &Directive,
        keyword: Keyword,
    ) -> Resume {
        let text = match self.find_file(cx, directive) {
            Ok(text) => text,
            Err(error) => return cx.error(self, *error),
        };
        let path = || short(&text.buffer().name());
        let event = || Event::at(directive.span()).named(directive.name());
        match self.known_files.find(&text.buffer().name()) {
            Some(_) if keyword == Keyword::Cinclude => {
                cx.step(self, StepKind::Effect, event, || {
                    format!("{} was included before, so it is left out", path())
                })
            }
            Some(FileState::Open) => {
                let error = Diagnostic::new(
                    format!("{} is included recursively", path()),
                    directive.span(),
                )
                .help("#CINCLUDE leaves out a file that has been included before");
                Err(cx.fail(self, error))
            }
            _ => {
                let (call, outer_conditionals) =
                    (directive.span().to_text(), self.conditionals.len());
                self.enter_file(OpenFile {
                    call,
                    outer_conditionals,
                    ..OpenFile::top_level(&text)
                });
                cx.step(self, StepKind::Effect, event, || {
                    format!("{} is included", path())
                })
            }
        }
    }

    pub fn enter_file(&mut self, file: OpenFile) {
        self.set_file_state(&file.cursor.text, FileState::Open);
        self.outer_files
            .push(std::mem::replace(&mut self.file, file));
    }

    /// Goes on in `next`: the file that included this one, or the next input.
    pub fn leave_file(&mut self, cx: &mut Context<'_>, next: OpenFile) -> Resume {
        self.set_file_state(&self.file.cursor.text.clone(), FileState::Read);
        self.set_file_state(&next.cursor.text, FileState::Open);
        let left = std::mem::replace(&mut self.file, next);
        if left.ends_within_line() {
            cx.write("\n");
        }
        let at = if left.call.is_empty() {
            &self.file.call
        } else {
            &left.call
        };
        let tell = || {
            format!(
                "{} ends: going on in {}",
                short(&left.name),
                short(&self.file.name)
            )
        };
        cx.step(self, StepKind::Effect, || Event::at(at.span()), tell)
    }

    pub fn set_file_state(&mut self, file: &Text, state: FileState) {
        if file.buffer().path().is_some() {
            self.known_files
                .set(self.known_files.intern(&file.buffer().name()), Some(state));
        }
    }

    fn find_file(
        &self,
        cx: &mut Context<'_>,
        directive: &Directive,
    ) -> Result<Text, Box<Diagnostic>> {
        directive.check_strings()?;
        let written = directive.operand.as_str();
        let operand = if is_name(written) {
            self.collected.as_str().trim_ascii()
        } else {
            written
        };
        let refusal = |message: String| {
            let at = if written.is_empty() {
                directive.span()
            } else {
                directive.operand.span()
            };
            let error = Diagnostic::new(message, at);
            if operand == written {
                error
            } else {
                error.note(format!("replacement gives {}", shown(operand)))
            }
        };
        let name =
            file_name(operand).map_err(|rule| refusal(format!("{} {rule}", directive.name())))?;
        let search = Search {
            name: &name,
            folders: &self.search_path(),
            case: CaseRule::InEachFolder,
        };
        cx.host().find_file(search).map_err(|error| {
            let verb = if matches!(error, FileError::NotFound { .. }) {
                "find"
            } else {
                "read"
            };
            refusal(format!("cannot {verb} the file {}", clip(&name, 100)))
                .because(&error)
                .into()
        })
    }

    /// The folder of the top-level file, and then those of `-I`.
    fn search_path(&self) -> Vec<PathBuf> {
        let top_level = self
            .settings
            .inputs
            .get(self.input)
            .and_then(|input| input.buffer().path());
        let own = top_level.and_then(Path::parent).unwrap_or(Path::new(""));
        [own.into()]
            .into_iter()
            .chain(self.settings.include_folders.iter().cloned())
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
        name.push_str(DEFAULT_TYPE);
    }
    Ok(name)
}
