//! The files of a run: the input that is being expanded, its open imports, and the later inputs.

use std::collections::VecDeque;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use crate::engine::{Host, Limits, LineProgress};
use crate::lang::u::environment::Macros;
use crate::lang::u::syntax::lexer::Lexer;
use crate::lang::u::syntax::mixin;
use crate::source::{Span, Text};

#[derive(Debug, Clone)]
pub struct File {
    pub lexer: Lexer,
    pub name: Rc<str>,
    /// The import that opened it; for an input, the empty text at its start.
    pub opened_at: Text,
    pub progress: LineProgress,
    /// Whether it was read before, so that its macros are known.
    pub is_repeat: bool,
    pub is_past_imports: bool,
    identity: Option<PathBuf>,
}

impl File {
    fn new(text: &Text, import: Option<&Text>, macros: &mut Macros) -> Self {
        let start = text.range().start;
        Self {
            lexer: Lexer::new(text, macros.add_text(text)),
            name: text.buffer().short_name().into(),
            opened_at: import
                .cloned()
                .unwrap_or_else(|| text.text_at(start..start)),
            progress: LineProgress::default(),
            is_repeat: false,
            is_past_imports: false,
            identity: None,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FileState {
    Open,
    Read,
}

#[derive(Debug, Clone)]
pub struct Files {
    input: File,
    /// How far the input's text has been written or left out.
    copied: usize,
    /// The input's macros whose definitions stay in the output.
    kept_names: Rc<HashSet<String>>,
    /// The imported files that are being read, from the outermost.
    imports: Vec<File>,
    later_inputs: VecDeque<Text>,
    /// Asked of the host when it is first needed.
    current_dir: Option<Rc<Path>>,
    known: Rc<HashMap<PathBuf, FileState>>,
}

impl Files {
    /// [`Files::begin_input`] must follow, unless the input has no imports or definitions.
    pub fn new(input: &Text, later_inputs: &[Text], macros: &mut Macros) -> Self {
        Self {
            input: File::new(input, None, macros),
            copied: input.range().start,
            kept_names: Rc::default(),
            imports: Vec::new(),
            later_inputs: later_inputs.iter().cloned().collect(),
            current_dir: None,
            known: Rc::default(),
        }
    }

    /// The number of files that are open.
    pub fn depth(&self) -> usize {
        1 + self.imports.len()
    }

    /// The file of a frame below [`Files::depth`].
    pub fn at(&self, frame: usize) -> &File {
        let import = frame.checked_sub(1).and_then(|it| self.imports.get(it));
        import.unwrap_or(&self.input)
    }

    pub fn is_in_import(&self) -> bool {
        !self.imports.is_empty()
    }

    pub fn current(&self) -> &File {
        self.imports.last().unwrap_or(&self.input)
    }

    pub fn current_mut(&mut self) -> &mut File {
        self.imports.last_mut().unwrap_or(&mut self.input)
    }

    /// Whether an import or a later input may still bring in files.
    pub fn may_read_more(&self) -> bool {
        let has_import = |file: &File| file.lexer.spelling(&file.lexer.peek()) == "import";
        !self.later_inputs.is_empty() || self.imports.iter().chain([&self.input]).any(has_import)
    }

    /// The input's text up to `end` that has been neither written nor left out.
    pub fn pending(&self, end: usize) -> Span<'_> {
        self.input
            .lexer
            .text()
            .span_at(self.copied..end.max(self.copied))
    }

    /// Notes that the input's text has been written or left out up to `end`.
    pub fn set_copied(&mut self, end: usize) {
        self.copied = end;
    }

    /// Whether the definitions of this name stay in the output.
    pub fn keeps_definition(&self, name: &str) -> bool {
        !self.is_in_import() && self.kept_names.contains(name)
    }

    pub fn begin_input(&mut self, host: &mut dyn Host, limits: &Limits) {
        self.kept_names = mixin::kept_names(self.input.lexer.text(), limits).into();
        self.register_current(host);
    }

    /// Moves to the next input, and says whether there is one. [`Files::begin_input`] must follow.
    pub fn next_input(&mut self, macros: &mut Macros) -> bool {
        let Some(text) = self.later_inputs.pop_front() else {
            return false;
        };
        self.input = File::new(&text, None, macros);
        self.copied = text.range().start;
        true
    }

    /// Begins to read an imported file, unless it has been opened before: then returns its state.
    pub fn import(
        &mut self,
        text: &Text,
        at: &Text,
        host: &mut dyn Host,
        macros: &mut Macros,
    ) -> Option<FileState> {
        let identity = self.identity(text, host);
        let state = identity.and_then(|path| self.known.get(&path).copied());
        if state.is_none() {
            self.imports.push(File::new(text, Some(at), macros));
            self.register_current(host);
        }
        state
    }

    /// Ends the imports and definitions of the current file, and says whether it was an imported
    /// one. Reading then continues in the file that imported it.
    pub fn end_header(&mut self) -> bool {
        if let Some(path) = self.current_mut().identity.take() {
            Rc::make_mut(&mut self.known).insert(path, FileState::Read);
        }
        self.imports.pop().is_some()
    }

    fn register_current(&mut self, host: &mut dyn Host) {
        let text = self.current().lexer.text().clone();
        if let Some(path) = self.identity(&text, host) {
            let earlier = Rc::make_mut(&mut self.known).insert(path.clone(), FileState::Open);
            let file = self.current_mut();
            (file.identity, file.is_repeat) = (Some(path), earlier.is_some());
        }
    }

    /// A file is known by its absolute path with `.` and `..` folded.
    fn identity(&mut self, text: &Text, host: &mut dyn Host) -> Option<PathBuf> {
        let path = text.buffer().path()?;
        let current_dir = self
            .current_dir
            .get_or_insert_with(|| host.current_dir().into());
        let mut folded = PathBuf::new();
        for component in current_dir.join(path).components() {
            match component {
                Component::ParentDir => _ = folded.pop(),
                Component::CurDir => {}
                _ => folded.push(component),
            }
        }
        Some(folded)
    }
}
