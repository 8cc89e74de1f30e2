//! The files that a run has read, and positions in them.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use foldhash::HashMap;

use super::options::Options;
use crate::engine::Input;
use crate::source::{Buffer, Span, Text, raw};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct SourceId(u32);

/// A position as GNU m4 reports it. All of an expansion has the place of its call.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Place {
    pub source: SourceId,
    /// From 1; 0 outside any file.
    pub line: u32,
    pub offset: u32,
}

impl Place {
    pub fn start_of(source: SourceId) -> Self {
        Self {
            source,
            line: 1,
            offset: 0,
        }
    }
}

/// The characters of a source where something was typed.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Location {
    pub source: SourceId,
    start: u32,
    end: u32,
}

impl Location {
    /// Sources are at most 1 GiB long, so their offsets fit.
    pub fn new(source: SourceId, start: usize, end: usize) -> Self {
        Self {
            source,
            start: start as u32,
            end: end as u32,
        }
    }

    pub fn start(self) -> usize {
        self.start as usize
    }

    pub fn end(self) -> usize {
        self.end as usize
    }

    pub fn contains(self, inner: Self) -> bool {
        self.source == inner.source && self.start <= inner.start && inner.end <= self.end
    }

    /// Extends the location to the end of `last`, if that follows it in the same source.
    pub fn through(self, last: Self) -> Self {
        let follows = last.source == self.source && last.end > self.end;
        Self {
            end: if follows { last.end } else { self.end },
            ..self
        }
    }
}

#[derive(Clone)]
struct Source {
    /// As `__file__` gives it.
    name: Rc<str>,
    text: Text,
    is_library: bool,
}

/// Cloning takes constant time.
#[derive(Clone)]
pub struct Sources {
    list: Rc<Vec<Source>>,
    by_name: Rc<HashMap<Rc<str>, SourceId>>,
    /// Whether the earlier text of a file that has changed is still needed.
    keeps_versions: bool,
    /// GNU's messages quote no source, so each file can be freed when it has been read.
    keeps_texts: bool,
    library: Rc<[PathBuf]>,
    working_folder: Rc<Path>,
}

impl Sources {
    /// The default [`SourceId`] is an empty text that stands for the command line.
    pub fn new(keeps_versions: bool, options: &Options) -> Self {
        let command_line = Source {
            name: "".into(),
            text: Text::built("command line", ""),
            is_library: false,
        };
        Self {
            list: Rc::new(vec![command_line]),
            by_name: Rc::default(),
            keeps_versions,
            keeps_texts: keeps_versions || !options.classic_messages,
            library: options.library.as_slice().into(),
            working_folder: options.working_folder.as_path().into(),
        }
    }

    pub fn add(&mut self, name: &str, text: Text) -> SourceId {
        let text = if self.keeps_texts {
            text
        } else {
            self.text(SourceId::default()).clone()
        };
        let known = self.by_name.get(name).copied();
        if let Some(id) = known.filter(|&id| self.text(id).span() == text.span()) {
            return id;
        }
        let is_library = self.is_library_file(text.buffer());
        let list = Rc::make_mut(&mut self.list);
        if let Some(id) = known.filter(|_| !self.keeps_versions) {
            list[id.0 as usize].text = text;
            return id;
        }
        let (id, name) = (SourceId(list.len() as u32), Rc::<str>::from(name));
        Rc::make_mut(&mut self.by_name).insert(Rc::clone(&name), id);
        list.push(Source {
            name,
            text,
            is_library,
        });
        id
    }

    /// Adds a file under the path by which it was found from the working folder.
    pub fn add_file(&mut self, text: Text) -> SourceId {
        let name = match text.buffer().path() {
            Some(path) if self.working_folder.as_os_str().is_empty() => {
                raw::from_os(path.as_os_str())
            }
            Some(path) => raw::from_os(
                path.strip_prefix(&self.working_folder)
                    .unwrap_or(path)
                    .as_os_str(),
            ),
            None if text.buffer().name() == Input::STDIN_NAME => "stdin".into(),
            None => text.buffer().name().into_owned(),
        };
        self.add(&name, text)
    }

    pub fn name(&self, id: SourceId) -> &str {
        &self.list[id.0 as usize].name
    }

    pub fn text(&self, id: SourceId) -> &Text {
        &self.list[id.0 as usize].text
    }

    pub fn is_library(&self, id: SourceId) -> bool {
        self.list[id.0 as usize].is_library
    }

    pub fn is_library_file(&self, file: &Buffer) -> bool {
        file.path()
            .is_some_and(|path| self.library.iter().any(|root| path.starts_with(root)))
    }

    /// The word that ends at a place, or else the character there.
    pub fn word_at(&self, place: Place) -> Location {
        let buffer = self.text(place.source).buffer();
        let (text, mut last) = (buffer.text().as_bytes(), place.offset as usize);
        // A place counts bytes as m4 does, and a raw byte is longer in the text.
        if buffer.line_of(last) < place.line as usize {
            last = buffer.line_range(place.line as usize).start;
        }
        let is_word = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
        let before = text.get(..=last).unwrap_or_default();
        let length = before.iter().rev().take_while(is_word).count().max(1);
        Location::new(place.source, last + 1 - length, last + 1)
    }

    /// The whole characters that a location touches.
    pub fn span(&self, location: Location) -> Span<'_> {
        let text = self.text(location.source);
        let all = text.buffer().text();
        let start = all.floor_char_boundary(location.start());
        text.span_at(start..all.ceil_char_boundary(location.end()).max(start))
    }
}
