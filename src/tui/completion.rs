//! What a half-typed command could become.

use super::keymap::screen_commands;
use crate::debugger::Debugger;
use crate::debugger::command::{Entry, ProfileOrder, SETTINGS, TOPICS, split_word};

const MOST_CANDIDATES: usize = 200;

/// Whole lines, each of which completes the last word of `line`.
pub fn candidates(line: &str, debugger: &Debugger) -> Vec<String> {
    let commands = || Entry::all().map(|entry| entry.name);
    if !line.trim_start().contains(' ') {
        let spaced =
            |entry: &Entry| format!("{}{}", entry.name, if entry.arguments.starts_with('[') { "" } else { " " });
        let own = completed("", line.trim_start(), Entry::all().map(spaced));
        return if own.is_empty() { completed("", line.trim_start(), screen_commands()) } else { own };
    }
    let (command, rest) = split_word(line);
    let is_first_argument = !line.trim_start()[command.len()..].trim_start().contains(' ');
    let (head, word) = line.split_at(line.len() - if is_first_argument { rest.len() } else { 0 });
    match Entry::named(command).map_or("", |entry| entry.name) {
        "info" if is_first_argument => completed(head, word, TOPICS.iter().map(|(name, ..)| name)),
        "set" => completed(head, word, SETTINGS.iter().map(|(name, ..)| format!("{name} "))),
        "profile" => completed(head, word, ProfileOrder::ALL.iter().map(|(name, _)| name)),
        "help" => completed(head, word, commands()),
        "catch" => completed(head, word, ["error"]),
        "save" if is_first_argument => completed(head, word, ["breakpoints "]),
        "source" | "save" => Vec::new(),
        "break" | "until" if is_first_argument => completed(head, word, debugger.known_names()),
        _ => {
            let (head, word) =
                line.split_at(line.trim_end_matches(|own: char| own.is_alphanumeric() || own == '_').len());
            completed(head, word, debugger.known_names())
        }
    }
}

fn completed(head: &str, word: &str, choices: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    let mut lines = Vec::new();
    for choice in choices {
        let choice = choice.as_ref();
        let line = choice
            .get(..word.len())
            .filter(|start| start.eq_ignore_ascii_case(word))
            .map(|_| format!("{head}{choice}"));
        lines.extend(line.filter(|line| !lines.contains(line)));
        if lines.len() == MOST_CANDIDATES {
            break;
        }
    }
    lines
}
