//! What a half-typed command could become.

use super::keymap::screen_commands;
use crate::debugger::Debugger;
use crate::debugger::command::{Entry, ProfileOrder, SETTINGS, TOPICS};

const MAX_CANDIDATES: usize = 200;

/// Whole lines, each of which completes the last word of `line`.
pub fn candidates(line: &str, debugger: &Debugger) -> Vec<String> {
    let Some((command, rest)) = line.trim_start().split_once(char::is_whitespace) else {
        let spaced = |entry: &Entry| {
            format!(
                "{}{}",
                entry.name,
                if entry.arguments.starts_with('[') {
                    ""
                } else {
                    " "
                }
            )
        };
        let found = completed("", line.trim_start(), Entry::all().map(spaced));
        return if found.is_empty() {
            completed("", line.trim_start(), screen_commands())
        } else {
            found
        };
    };
    let is_first_argument = !rest.trim_start().contains(char::is_whitespace);
    let (head, word) = split_before(line, |c| !c.is_whitespace());
    match Entry::named(command).map_or("", |entry| entry.name) {
        "info" if is_first_argument => completed(head, word, TOPICS.iter().map(|(name, ..)| name)),
        "set" => completed(
            head,
            word,
            SETTINGS.iter().map(|(name, ..)| format!("{name} ")),
        ),
        "profile" => completed(head, word, ProfileOrder::ALL.iter().map(|(name, _)| name)),
        "help" => completed(head, word, Entry::all().map(|entry| entry.name)),
        "catch" => completed(head, word, ["error"]),
        "save" if is_first_argument => completed(head, word, ["breakpoints "]),
        "source" | "save" => Vec::new(),
        "break" | "until" if is_first_argument => completed(head, word, debugger.known_names()),
        _ => {
            let (head, word) = split_before(line, |c| c.is_alphanumeric() || c == '_');
            completed(head, word, debugger.known_names())
        }
    }
}

/// Splits off the run of such characters that the line ends with.
fn split_before(line: &str, is_part: fn(char) -> bool) -> (&str, &str) {
    line.split_at(line.trim_end_matches(is_part).len())
}

fn completed(
    head: &str,
    word: &str,
    choices: impl IntoIterator<Item = impl AsRef<str>>,
) -> Vec<String> {
    let mut lines = Vec::new();
    for choice in choices {
        let choice = choice.as_ref();
        let line = choice
            .get(..word.len())
            .filter(|start| start.eq_ignore_ascii_case(word))
            .map(|_| format!("{head}{choice}"));
        lines.extend(line.filter(|line| !lines.contains(line)));
        if lines.len() == MAX_CANDIDATES {
            break;
        }
    }
    lines
}
