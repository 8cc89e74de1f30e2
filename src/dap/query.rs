//! Requests that take time and do not move the run: an expression's value, the whole expansion,
//! and the origin of a place in it.

use serde::Deserialize;
use serde_json::{Value, json};

use super::client::{Conventions, Response};
use super::error::RequestError;
use super::sources::{Sources, utf16_prefix};
use crate::debugger::analysis::{self, Origin, OriginOptions, OutputPosition, whole_output};
use crate::debugger::{Debugger, View};
use crate::engine::{self, Channel};
use crate::repl::report::analysis::{describe_link, origin_remarks};

/// Of the output of a run that has no end, this many bytes are sent.
const MAX_INCOMPLETE: usize = 1024 * 1024;

/// Does one slice, and gives the response when it is done.
pub type Query = Box<dyn FnMut(&mut Debugger, &mut Sources) -> Option<Response>>;

/// A place in the expansion, as the client counts.
#[derive(Clone, Copy, Deserialize)]
pub struct Position {
    line: usize,
    column: Option<usize>,
}

/// Editors ask for a hover or a watch by themselves, so this never runs ahead.
pub fn value(debugger: &Debugger, frame: usize, expression: &str) -> Query {
    let mut task = debugger.evaluate(frame, engine::Query::Value, expression);
    Box::new(move |debugger, _| {
        let result = debugger.poll_in_background(&mut task)?;
        let body = result.map(|own| json!({ "result": own.value, "variablesReference": 0 }));
        Some(body.map_err(RequestError::from))
    })
}

pub fn expansion() -> Query {
    let mut task = whole_output();
    Box::new(move |debugger, _| {
        let cutoff = debugger.poll(&mut task)?;
        let text = debugger.view().whole_output(Channel::Output).text;
        let text = match cutoff {
            Some(_) => &text[..text.floor_char_boundary(MAX_INCOMPLETE)],
            None => text,
        };
        let incomplete = cutoff.map(|cutoff| cutoff.to_string());
        Some(Ok(json!({ "text": text, "incomplete": incomplete })))
    })
}

pub fn origin(position: Position) -> Query {
    let (mut output, mut origin) = (whole_output(), None);
    Box::new(move |debugger, sources| {
        let Some(task) = &mut origin else {
            // The text of the line is needed to convert the column.
            debugger.poll(&mut output)?;
            let position = position.in_output(debugger.view(), sources.conventions());
            origin = Some(analysis::origin(position, OriginOptions { explains: true }));
            return None;
        };
        let body = debugger.poll(task)?.map(|it| origin_body(&it, sources));
        Some(body.map_err(RequestError::from))
    })
}

impl Position {
    fn in_output(self, view: View<'_>, conventions: &Conventions) -> OutputPosition {
        let line = conventions.own_line(self.line);
        let output = view.whole_output(Channel::Output);
        let text = &output.text[output.range(line.saturating_sub(1))];
        let characters = |column: usize| {
            let before = utf16_prefix(text, column.saturating_sub(conventions.first_column()));
            // A cursor at the end of a line means the line's last character.
            let is_at_end = before.len() == text.len() && !text.is_empty();
            before.chars().count() + usize::from(!is_at_end)
        };
        OutputPosition {
            channel: Channel::Output,
            line,
            column: self.column.map(characters),
        }
    }
}

fn origin_body(origin: &Origin, sources: &mut Sources) -> Value {
    let links = origin.links.iter().map(|link| {
        let mut record = sources.locate(link.at.span());
        record["description"] = describe_link(link).into();
        record
    });
    json!({ "links": links.collect::<Value>(), "remarks": origin_remarks(origin) })
}
