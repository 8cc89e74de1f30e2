//! The start of a file: its imports, then its definitions. Of an imported file, nothing else is read.

use std::collections::VecDeque;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use foldhash::HashMap;

use super::{Expander, Task};
use crate::engine::{Context, Diagnostic, Event, Halt, Kind, Resume, Trail, Var, Write};
use crate::lang::u::definition::{self, Flaw, Macro, MacroContext};
use crate::lang::u::lexer::{self, Lexer};
use crate::lang::u::macros::Macros;
use crate::lang::u::parser::Place;
use crate::lang::u::token::{Tok, Token};
use crate::source::{CaseRule, Search, Text, clip, quote};

#[derive(Debug, Clone)]
pub struct File {
    pub lexer: Lexer,
    pub name: Rc<str>,
    /// The import that opened it; for an input, the empty text at its start.
    pub opened_at: Text,
    pub trail: Trail,
    identity: Option<PathBuf>,
    /// Whether it was read before, so that its macros are known.
    is_repeat: bool,
    is_past_imports: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Standing {
    Open,
    Read,
}

#[derive(Debug, Clone)]
pub struct Files {
    /// The imported files that are being read, from the outermost.
    pub imports: Vec<File>,
    later_inputs: VecDeque<Text>,
    include_folders: Rc<[PathBuf]>,
    current_folder: Rc<Path>,
    known: Rc<HashMap<PathBuf, Standing>>,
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
        let earlier = identity.clone().and_then(|path| Rc::make_mut(&mut self.known).insert(path, Standing::Open));
        File {
            lexer: Lexer::new(text, macros.add_home(text)),
            name: text.buffer().short_name().into(),
            opened_at,
            trail: Trail::default(),
            identity,
            is_repeat: earlier.is_some(),
            is_past_imports: false,
        }
    }

    fn close(&mut self, file: &File) {
        if let Some(path) = &file.identity {
            Rc::make_mut(&mut self.known).insert(path.clone(), Standing::Read);
        }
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

impl Expander {
    pub(super) fn read_header(&mut self, cx: &mut Context<'_>) -> Resume {
        self.task = Task::Header;
        let mut ahead = self.file().lexer.clone();
        let (first, second) = (ahead.take(), ahead.take());
        if (first.kind, second.kind) == (Tok::Import, Tok::Str) {
            self.copy_header(second.range().end, cx)?;
            self.file_mut().lexer = ahead;
            self.import(&Token { end: second.end, ..first }, &second, cx)
        } else if ahead.spelling(&first) == "?macro" {
            self.copy_header(first.range().start, cx)?;
            self.define(&first, cx)
        } else {
            match self.files.imports.pop() {
                Some(import) => self.files.close(&import),
                None => self.begin_code(Place::Body(MacroContext::Namespace)),
            }
            Ok(())
        }
    }

    pub(super) fn begin_code(&mut self, place: Place) {
        self.files.close(&self.source);
        self.tokens.clear();
        self.parser.restart(place.production(), 0, 0);
        self.read_tokens();
        self.task = Task::Parse;
    }

    pub(super) fn next_input(&mut self) {
        self.task = Task::Done;
        if let Some(text) = self.files.later_inputs.pop_front() {
            self.copied = text.range().start;
            self.source = self.files.open(&text, text.text_at(self.copied..self.copied), &mut self.macros);
            self.layout.cut();
            self.task = Task::Header;
        }
    }

    fn file(&self) -> &File {
        self.files.imports.last().unwrap_or(&self.source)
    }

    fn file_mut(&mut self) -> &mut File {
        self.files.imports.last_mut().unwrap_or(&mut self.source)
    }

    /// Only an input's own text is written.
    fn copy_header(&mut self, end: usize, cx: &mut Context<'_>) -> Resume {
        if self.files.imports.is_empty() { self.copy_source(end, cx) } else { Ok(()) }
    }

    fn import(&mut self, line: &Token, literal: &Token, cx: &mut Context<'_>) -> Resume {
        let (at, path) = (self.macros.span(line).to_text(), lexer::unescape(self.macros.spelling(literal)));
        let since = self.file_mut().trail.begin(line.range().start);
        let text = match self.find_import(&path, &at, cx) {
            Ok(text) => text,
            Err(diagnostic) => return self.error(*diagnostic, cx),
        };
        let what = match self.files.identity(&text).and_then(|identity| self.files.known.get(&identity)) {
            Some(Standing::Open) => {
                let message = format!("import loop: {} is imported while it is still being read", quote(&path));
                return self.error(Diagnostic::new(message, at.span()), cx);
            }
            Some(Standing::Read) => "has been imported before",
            None => {
                let file = self.files.open(&text, at.clone(), &mut self.macros);
                self.files.imports.push(file);
                "is imported: reading its macros"
            }
        };
        let event = || Event::at(at.span()).named("import").since(since);
        cx.step(self, Kind::Effect, event, || format!("{} {what}", quote(&path)))
    }

    fn find_import(&self, path: &str, at: &Text, cx: &mut Context<'_>) -> Result<Text, Box<Diagnostic>> {
        if self.file().is_past_imports {
            return Err(super::messages::misplaced_import(at.span()).into());
        }
        let name = path.trim_start_matches(['/', '\\']);
        let is_rooted = name.len() < path.len();
        let beside = [at.buffer().path().and_then(Path::parent).map(PathBuf::from).unwrap_or_default()];
        let folders = if is_rooted { &self.files.include_folders[..] } else { &beside };
        cx.host().find_file(Search { name, folders, case: CaseRule::AfterAllFolders }).map_err(|error| {
            let mut diagnostic = Diagnostic::new(format!("cannot import {}", quote(path)), at.span()).because(&error);
            if !is_rooted {
                diagnostic.help = vec!["a path is sought in the -I folders only if it starts with /".into()];
            }
            diagnostic.into()
        })
    }

    fn define(&mut self, keyword: &Token, cx: &mut Context<'_>) -> Resume {
        let since = self.file_mut().trail.begin(keyword.range().start);
        let definition = match definition::read(&self.file().lexer, self.macros.next_home(), cx.limits()) {
            Ok(definition) => definition,
            Err(Flaw::Limit(limit)) => return Err(Halt::Limit(limit)),
            Err(Flaw::Error(diagnostic)) => {
                let last = definition::skip(&mut self.file_mut().lexer);
                self.pass_definition(&last);
                return self.error(*diagnostic, cx);
            }
        };
        cx.check_growth(self, definition.weight())?;
        self.pass_definition(&definition.end);
        if let Some(earlier) = self.macros.find(definition.name.as_str(), definition.context) {
            return if self.file().is_repeat {
                Ok(())
            } else {
                self.error(twice(&definition, &self.macros[earlier]), cx)
            };
        }
        let id = self.macros.define(definition);
        let Macro { name, context, whole, body, .. } = &self.macros[id];
        if cx.wants_writes() {
            cx.note_write(&Write { var: Var::global(name.as_str()), old: None, new: Some(body.as_str()) });
        }
        let event = || Event::at(whole.span()).named(name.as_str()).since(since);
        cx.step(self, Kind::Effect, event, || {
            format!("the {} macro {} is defined", context.word(), clip(name.as_str(), 60))
        })
    }

    fn pass_definition(&mut self, last: &Token) {
        let file = self.file_mut();
        file.lexer.resume_after(last);
        file.is_past_imports = true;
        if self.files.imports.is_empty() {
            self.copied = last.range().end;
            self.layout.cut();
        }
    }
}

fn twice(second: &Macro, first: &Macro) -> Diagnostic {
    let message = format!("the {} macro {} is defined twice", second.context.word(), clip(second.name.as_str(), 60));
    Diagnostic::new(message, second.name.span()).related(first.name.span(), "its first definition")
}
