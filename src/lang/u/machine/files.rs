//! The files of a run: those that are being read, those that have been, and the inputs still to come.

use std::collections::VecDeque;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use foldhash::HashMap;

use crate::engine::LineProgress;
use crate::lang::u::lexer::Lexer;
use crate::lang::u::macros::Macros;
use crate::source::Text;

#[derive(Debug, Clone)]
pub struct File {
    pub lexer: Lexer,
    pub name: Rc<str>,
    /// The import that opened it; for an input, the empty text at its start.
    pub opened_at: Text,
    pub trail: LineProgress,
    identity: Option<PathBuf>,
    /// Whether it was read before, so that its macros are known.
    pub is_repeat: bool,
    pub is_past_imports: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FileState {
    Open,
    Read,
}

#[derive(Debug, Clone)]
pub struct Files {
    /// The imported files that are being read, from the outermost.
    pub imports: Vec<File>,
    pub later_inputs: VecDeque<Text>,
    pub include_folders: Rc<[PathBuf]>,
    current_folder: Rc<Path>,
    known: Rc<HashMap<PathBuf, FileState>>,
}

impl Files {
    pub fn new(later_inputs: &[Text], include_folders: &[PathBuf]) -> Self {
        Self {
            imports: Vec::new(),
            later_inputs: later_inputs.iter().cloned().collect(),
            include_folders: include_folders.into(),
            current_folder: std::env::current_dir().unwrap_or_default().into(),
            known: Rc::default(),
        }
    }

    pub fn open(&mut self, text: &Text, opened_at: Text, macros: &mut Macros) -> File {
        let identity = self.identity(text);
        let earlier = identity
            .clone()
            .and_then(|path| Rc::make_mut(&mut self.known).insert(path, FileState::Open));
        File {
            lexer: Lexer::new(text, macros.add_home(text)),
            name: text.buffer().short_name().into(),
            opened_at,
            trail: LineProgress::default(),
            identity,
            is_repeat: earlier.is_some(),
            is_past_imports: false,
        }
    }

    pub fn close(&mut self, file: &File) {
        if let Some(path) = &file.identity {
            Rc::make_mut(&mut self.known).insert(path.clone(), FileState::Read);
        }
    }

    /// `None` for a file that has not been opened.
    pub fn state(&self, text: &Text) -> Option<FileState> {
        self.known.get(&self.identity(text)?).copied()
    }

    /// A file is known by its absolute path with `.` and `..` folded.
    fn identity(&self, text: &Text) -> Option<PathBuf> {
        let mut folded = PathBuf::new();
        for component in self.current_folder.join(text.buffer().path()?).components() {
            match component {
                Component::ParentDir => _ = folded.pop(),
                Component::CurDir => {}
                _ => folded.push(component),
            }
        }
        Some(folded)
    }
}
