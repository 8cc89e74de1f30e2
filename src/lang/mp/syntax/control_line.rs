//! The assembler's control lines, which begin with `$`, as far as MPL acts on them.

use super::word::{Word, trim};
use crate::lang::common::search::skip;

struct Control<'a> {
    start: usize,
    name: &'a str,
    argument: Option<&'a str>,
}

impl Control<'_> {
    fn is_any_of(&self, names: &[&str]) -> bool {
        names
            .iter()
            .any(|name| name.eq_ignore_ascii_case(self.name))
    }
}

/// The controls of a line, up to a comment or to something that is no control.
fn controls(line: &str) -> impl Iterator<Item = Control<'_>> {
    let past_blanks = move |at| skip(line, at, |byte| matches!(byte, b' ' | b'\t'));
    let mut at = 1;
    std::iter::from_fn(move || {
        let start = past_blanks(at);
        let (name, end) = Word::read(line, start)?;
        let open = past_blanks(end);
        let argument = if line[open..].starts_with('(') {
            Some(balanced(&line[open + 1..])?)
        } else {
            None
        };
        at = argument.map_or(end, |argument| open + argument.len() + 2);
        Some(Control {
            start,
            name: name.as_str(),
            argument,
        })
    })
}

/// The text before the first unmatched closing parenthesis.
pub fn balanced(text: &str) -> Option<&str> {
    let mut depth = 1;
    let close = text.bytes().position(|byte| {
        depth += isize::from(byte == b'(') - isize::from(byte == b')');
        depth == 0
    })?;
    Some(&text[..close])
}

/// For a line that includes a file: the controls that stay in the output, and the file's name.
pub fn include_control(line: &str) -> Option<(&str, &str)> {
    let include = controls(line).find(|control| control.is_any_of(&["INCLUDE", "IC"]))?;
    let before = trim(&line[..include.start]);
    Some((
        if before == "$" { "" } else { before },
        without_device(trim(include.argument?)),
    ))
}

/// A file name without the ISIS device, `:F0:` to `:F9:`, that Intel's sources put before it.
fn without_device(name: &str) -> &str {
    match name.as_bytes() {
        [b':', b'F' | b'f', b'0'..=b'9', b':', ..] => trim(&name[4..]),
        _ => name,
    }
}

/// The folders that Keil's `$INCDIR(a;b)` adds to the search for included files.
pub fn include_folders(line: &str) -> impl Iterator<Item = &str> {
    controls(line)
        .filter(|control| control.is_any_of(&["INCDIR", "ID"]))
        .filter_map(|control| control.argument)
        .flat_map(|list| list.split(';').map(trim))
        .filter(|folder| !folder.is_empty())
}

/// Whether the control lines that open a source turn the macro processor off.
pub fn turns_macros_off(source: &str) -> bool {
    let mut opening = source
        .lines()
        .take_while(|line| line.starts_with('$'))
        .flat_map(controls);
    opening.any(|control| control.is_any_of(&["NOMACRO", "NOMR", "NOMPL"]))
}
