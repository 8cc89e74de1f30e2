//! What a half-typed command could become.

use super::command::{Entry, PROFILE_ORDERS, SETTINGS, TOPICS};
use crate::debugger::View;

const MAX_CANDIDATES: usize = 200;

/// Whole lines, each of which completes the last word of `line`. `other_commands` are a front end's
/// own, which are offered if none of the debugger's fits.
pub fn completions<'a>(
    line: &str,
    view: View<'_>,
    other_commands: impl Iterator<Item = &'a str>,
) -> Vec<String> {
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
            completed("", line.trim_start(), other_commands)
        } else {
            found
        };
    };
    let is_first_argument = !rest.trim_start().contains(char::is_whitespace);
    let (head, word) = split_before(line, |it| !it.is_whitespace());
    match Entry::named(command).map_or("", |entry| entry.name) {
        "info" if is_first_argument => completed(head, word, TOPICS.iter().map(|topic| topic.name)),
        "set" => completed(
            head,
            word,
            SETTINGS.iter().map(|setting| format!("{} ", setting.name)),
        ),
        "profile" => completed(head, word, PROFILE_ORDERS.iter().map(|order| order.name)),
        "help" => completed(head, word, Entry::all().map(|entry| entry.name)),
        "catch" => completed(head, word, ["error", "warning"]),
        "save" if is_first_argument => completed(head, word, ["breakpoints ", "output "]),
        "source" | "save" => Vec::new(),
        "break" | "tbreak" | "log" | "until" | "outputs" if is_first_argument => {
            completed(head, word, view.known_names())
        }
        _ => {
            let (head, word) = split_before(line, |it| it.is_alphanumeric() || it == '_');
            completed(head, word, view.known_names())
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
