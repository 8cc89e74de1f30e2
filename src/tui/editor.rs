//! Opens the user's editor at a line.

use std::fs::OpenOptions;
use std::io::{self, IsTerminal};
use std::path::Path;
use std::process::Command;

#[derive(Debug, thiserror::Error)]
#[error("cannot run the editor {editor}: {cause}; set $EDITOR to yours")]
pub struct EditorError {
    editor: String,
    cause: String,
}

/// Returns when the editor has ended.
pub fn edit(path: &Path, line: usize) -> Result<(), EditorError> {
    let chosen = ["VISUAL", "EDITOR"]
        .into_iter()
        .filter_map(|name| std::env::var(name).ok())
        .find(|value| !value.trim().is_empty());
    let editor = chosen.unwrap_or_else(|| if cfg!(windows) { "notepad" } else { "vi" }.into());
    let failure = |cause: String| EditorError {
        editor: editor.clone(),
        cause,
    };
    let words = shell_words::split(&editor).map_err(|error| failure(error.to_string()))?;
    let (program, arguments) = words
        .split_first()
        .ok_or_else(|| failure("it has no name".into()))?;
    // A name that starts with a dash or a plus would be read as an option.
    let path = if path.to_string_lossy().starts_with(['-', '+']) {
        Path::new(".").join(path)
    } else {
        path.into()
    };
    let mut command = Command::new(program);
    command.args(arguments);
    // The source may have come through a pipe, but the editor needs the keyboard.
    let device = if cfg!(windows) { "CONIN$" } else { "/dev/tty" };
    if !io::stdin().is_terminal()
        && let Ok(terminal) = OpenOptions::new().read(true).write(true).open(device)
    {
        command.stdin(terminal);
    }
    match Path::new(program)
        .file_stem()
        .and_then(|stem| stem.to_str())
    {
        Some("code" | "codium") => command
            .arg("--goto")
            .arg(format!("{}:{line}", path.display())),
        Some("subl" | "zed") => command.arg(format!("{}:{line}", path.display())),
        Some("notepad") => command.arg(path),
        _ => command.arg(format!("+{line}")).arg(path),
    };
    command
        .status()
        .map(drop)
        .map_err(|error| failure(error.to_string()))
}
