//! `help`, from the table of commands.

use super::layout::aligned;
use crate::repl::command::{COMMANDS, Entry, SETTINGS, TOPICS};
use crate::repl::error::CommandError;

pub fn overview() -> String {
    let mut rows = Vec::new();
    for (heading, entries) in COMMANDS {
        rows.push(vec![(*heading).into()]);
        rows.extend(
            entries
                .iter()
                .map(|entry| vec![format!("  {}", entry.usage()), entry.about.into()]),
        );
    }
    aligned(rows).join("\n")
        + "\nA name may be shortened. Expressions and text are in the file's own language."
}

pub fn of(word: &str) -> Result<String, CommandError> {
    let entry = Entry::named(word)?;
    let mut lines = vec![entry.usage(), format!("  {}.", entry.about)];
    if !entry.aliases.is_empty() {
        lines.push(format!("  Also: {}", entry.aliases.join(", ")));
    }
    let row = |name: &str, about: &str| vec![format!("  {name}"), about.into()];
    match entry.name {
        "info" => lines.extend(aligned(TOPICS.iter().map(|it| row(it.name, it.about)))),
        "set" => lines.extend(aligned(SETTINGS.iter().map(|it| row(it.name, it.about)))),
        _ => {}
    }
    Ok(lines.join("\n"))
}
