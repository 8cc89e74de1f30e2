//! The sources, the files that are open, and the search for included files.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::engine::{Host, Input, Setup};
use crate::lang::mp::syntax::Dialect;
use crate::lang::mp::syntax::control_line::turns_macros_off;
use crate::source::{CaseRule, FileError, OutputCharset, Search, Text};

/// The maximum number of files that are open below the source.
const MAX_INCLUDE_DEPTH: usize = 13;
const CTRL_Z: u8 = 0x1A;

#[derive(Clone)]
pub struct OpenFile {
    pub text: Text,
    pub name: Rc<str>,
    /// The index of its frame.
    pub frame: usize,
    /// The start of the first line that GEN may still list.
    pub unlisted: usize,
}

#[derive(Clone)]
pub struct FileStack {
    sources: Rc<[Text]>,
    sources_begun: usize,
    /// Outermost first.
    open: Vec<OpenFile>,
    /// Those given with `-I`.
    folders: Rc<[PathBuf]>,
    /// Those added by `$INCDIR`, as they were written.
    added_folders: Rc<Vec<String>>,
    /// Whether `$NOMACRO` has made all text plain.
    is_switched_off: bool,
    charset: OutputCharset,
}

impl FileStack {
    /// No file is open until [`FileStack::begin_source`] is called.
    pub fn new(setup: &Setup) -> Self {
        let sources: Rc<[Text]> = setup
            .inputs
            .iter()
            .filter_map(Input::text)
            .cloned()
            .collect();
        let formats = sources.iter().map(|source| source.buffer().format());
        Self {
            charset: OutputCharset::new(setup.output_charset, formats),
            sources,
            sources_begun: 0,
            open: Vec::new(),
            folders: setup.include_folders.as_slice().into(),
            added_folders: Rc::default(),
            is_switched_off: false,
        }
    }

    /// The files of an evaluator of `text`. It finds included files as this run does now.
    pub fn for_evaluator(&self, text: &Text) -> Self {
        let file = OpenFile {
            text: self.current().text.clone(),
            name: text.buffer().short_name().into(),
            frame: 0,
            unlisted: 0,
        };
        Self {
            sources_begun: self.sources.len(),
            open: vec![file],
            is_switched_off: false,
            ..self.clone()
        }
    }

    /// Opens the next source, if there is one, and returns the text to scan.
    pub fn begin_source(&mut self, dialect: Dialect) -> Option<Text> {
        let source = self.sources.get(self.sources_begun)?.clone();
        self.sources_begun += 1;
        self.is_switched_off = dialect.is_mpl() && turns_macros_off(source.as_str());
        self.open.clear();
        Some(self.open(&source, 0))
    }

    /// Opens a file for a frame, and returns the text to scan.
    pub fn open(&mut self, file: &Text, frame: usize) -> Text {
        self.charset.adopt(file.buffer().format());
        let Range { start, end } = file.range();
        let length = memchr::memchr(CTRL_Z, file.as_str().as_bytes());
        let text = file.text_at(start..length.map_or(end, |length| start + length));
        self.open.push(OpenFile {
            text: text.clone(),
            name: file.buffer().short_name().into(),
            frame,
            unlisted: 0,
        });
        text
    }

    /// Closes the files of this frame and of those inside it.
    pub fn close_from(&mut self, frame: usize) {
        self.open.retain(|file| file.frame < frame);
    }

    pub fn source(&self) -> &Text {
        &self.sources[self.sources_begun.saturating_sub(1)]
    }

    /// The innermost open file.
    pub fn current(&self) -> &OpenFile {
        &self.open[self.open.len() - 1]
    }

    pub fn open_files(&self) -> &[OpenFile] {
        &self.open
    }

    /// Records that GEN need not list anything before `offset` in the file of a frame.
    pub fn mark_listed(&mut self, frame: usize, offset: usize) {
        if let Some(file) = self.open.iter_mut().find(|file| file.frame == frame) {
            file.unlisted = offset;
        }
    }

    pub fn is_full(&self) -> bool {
        self.open.len() > MAX_INCLUDE_DEPTH
    }

    pub fn is_switched_off(&self) -> bool {
        self.is_switched_off
    }

    /// The encoding in which LEN and SUBSTR count.
    pub fn charset(&self) -> OutputCharset {
        self.charset
    }

    pub fn add_folder(&mut self, folder: String) {
        if !self.added_folders.contains(&folder) {
            Rc::make_mut(&mut self.added_folders).push(folder);
        }
    }

    /// Searches the usual folders, and then each one that `$INCDIR` added.
    pub fn find(&self, host: &mut dyn Host, name: &str) -> Result<Text, FileError> {
        let mut result = host.find_file(search(name, &self.usual_folders()));
        let bases: Vec<PathBuf> = [PathBuf::new()]
            .into_iter()
            .chain(folder_of(self.source()))
            .collect();
        for folder in self.added_folders.iter() {
            let Err(FileError::NotFound { tried, .. }) = &mut result else {
                break;
            };
            let path = format!("{}/{name}", folder.trim_end_matches(['/', '\\']));
            match host.find_file(search(&path, &bases)) {
                Err(FileError::NotFound { tried: more, .. }) => tried.extend(more),
                other => result = other,
            }
        }
        result
    }

    pub fn exists(&self, host: &mut dyn Host, name: &str) -> bool {
        host.file_exists(search(name, &self.usual_folders()))
    }

    /// The current folder, the including file's, and then those given with `-I`.
    fn usual_folders(&self) -> Vec<PathBuf> {
        [PathBuf::new()]
            .into_iter()
            .chain(folder_of(&self.current().text))
            .chain(self.folders.iter().cloned())
            .collect()
    }
}

fn folder_of(file: &Text) -> Option<PathBuf> {
    file.buffer()
        .path()
        .and_then(Path::parent)
        .map(Path::to_owned)
}

fn search<'a>(name: &'a str, folders: &'a [PathBuf]) -> Search<'a> {
    Search {
        name,
        folders,
        case: CaseRule::AfterAllFolders,
    }
}
