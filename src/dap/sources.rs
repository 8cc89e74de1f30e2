//! Places as the client counts them, and source references for text that is in no file.

use std::rc::Rc;

use foldhash::HashMap;
use serde_json::{Value, json};

use super::client::{Conventions, Response};
use super::error::RequestError;
use super::request::Request;
use crate::source::{Buffer, Span, to_unicode};

pub struct Sources {
    conventions: Conventions,
    /// Reference 1 is the first. A reference stands for the same text until the client disconnects.
    texts: Vec<Rc<str>>,
    /// A replay builds a text again, and it keeps its reference so that the editor keeps its tab.
    references: HashMap<Rc<str>, usize>,
}

impl Sources {
    pub fn new(conventions: Conventions) -> Self {
        Self {
            conventions,
            texts: Vec::new(),
            references: HashMap::default(),
        }
    }

    pub fn conventions(&self) -> &Conventions {
        &self.conventions
    }

    /// An object with `source`, `line`, `column`, `endLine` and `endColumn`.
    pub fn locate(&mut self, span: Span<'_>) -> Value {
        let (line, column) = self.position(span.buffer, span.start);
        let (end_line, end_column) = self.position(span.buffer, span.end);
        json!({
            "source": self.source(span.buffer),
            "line": line,
            "column": column,
            "endLine": end_line,
            "endColumn": end_column,
        })
    }

    /// The response to `source`.
    pub fn content(&self, request: &Request) -> Response {
        let reference = [&request.arguments["source"], &request.arguments]
            .into_iter()
            .find_map(|it| it["sourceReference"].as_u64().filter(|&number| number > 0))
            .ok_or_else(|| RequestError::Arguments("expected a `sourceReference`".into()))?;
        let text = usize::try_from(reference - 1)
            .ok()
            .and_then(|index| self.texts.get(index))
            .ok_or_else(|| RequestError::NotFound(format!("source reference {reference}")))?;
        Ok(json!({ "content": &**text }))
    }

    fn source(&mut self, buffer: &Buffer) -> Value {
        match buffer.path() {
            Some(path) => {
                let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
                json!({ "name": buffer.short_name(), "path": path.to_string_lossy() })
            }
            None => json!({ "name": buffer.name(), "sourceReference": self.reference(buffer) }),
        }
    }

    fn reference(&mut self, buffer: &Buffer) -> usize {
        if let Some(&reference) = self.references.get(buffer.text()) {
            return reference;
        }
        let text = Rc::<str>::from(buffer.text());
        self.texts.push(text.clone());
        self.references.insert(text, self.texts.len());
        self.texts.len()
    }

    fn position(&self, buffer: &Buffer, offset: usize) -> (usize, usize) {
        let lines = buffer.lines();
        let row = lines.row_of(offset);
        let before = lines.text.get(lines.range(row).start..offset);
        (
            row + self.conventions.first_line(),
            utf16_len(before.unwrap_or_default()) + self.conventions.first_column(),
        )
    }
}

/// The protocol counts columns in UTF-16 units.
pub fn utf16_len(text: &str) -> usize {
    match text.is_ascii() {
        true => text.len(),
        false => to_unicode(text).encode_utf16().count(),
    }
}

/// The start of `text` that is `units` UTF-16 units long, or all of a shorter text.
pub fn utf16_prefix(text: &str, units: usize) -> &str {
    let mut seen = 0;
    let beyond = text.char_indices().find(|(_, character)| {
        seen += utf16_len(character.encode_utf8(&mut [0; 4]));
        seen > units
    });
    beyond.map_or(text, |(end, _)| &text[..end])
}
