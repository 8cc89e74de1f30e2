//! Completion in the debug console.

use serde::Deserialize;
use serde_json::{Value, json};

use super::client::{Conventions, Response};
use super::request::Request;
use super::sources::{utf16_len, utf16_prefix};
use crate::debugger::View;
use crate::repl::completions;

#[derive(Deserialize)]
struct Arguments {
    text: String,
    line: Option<usize>,
    column: usize,
}

/// Each target replaces the word before the cursor.
pub fn complete(request: &Request, view: View<'_>, conventions: &Conventions) -> Response {
    let Arguments { text, line, column } = request.parse()?;
    let row = line.map_or(0, |line| line.saturating_sub(conventions.first_line()));
    let typed = utf16_prefix(
        text.lines().nth(row).unwrap_or_default(),
        column.saturating_sub(conventions.first_column()),
    );
    let command = typed.trim_start();
    let head = command.trim_end_matches(|c: char| !c.is_whitespace());
    let length = utf16_len(&command[head.len()..]);
    let target = |completed: &String| {
        Some(json!({
            "label": completed.strip_prefix(head)?.trim_end(),
            "start": utf16_len(typed) - length + conventions.first_column(),
            "length": length,
        }))
    };
    let lines = completions(command, view, std::iter::empty());
    Ok(json!({ "targets": lines.iter().filter_map(target).collect::<Value>() }))
}
