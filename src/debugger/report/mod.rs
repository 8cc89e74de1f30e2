//! The debugger's replies, as text. Nothing here changes the run.

pub mod diagram;
pub mod help;
pub mod info;
pub mod profile;
pub mod state;
pub mod stop;

use unicode_width::UnicodeWidthStr;

use super::{Debugger, Reply};

/// A reply for those who have no screen to look at.
pub fn text(reply: Reply, debugger: &Debugger) -> Option<String> {
    match reply {
        Reply::Text(text) => Some(text),
        Reply::Stopped => Some(stop::report(debugger)),
        Reply::Selected => Some(stop::frame(debugger)),
        Reply::Refused(_) | Reply::Quit => None,
    }
}

/// Rows of cells as lines, with the columns lined up.
pub fn aligned(rows: impl IntoIterator<Item = Vec<String>>) -> Vec<String> {
    let rows: Vec<Vec<String>> = rows.into_iter().collect();
    let columns = rows.iter().map(Vec::len).max().unwrap_or_default();
    let width = |column: usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|cell| cell.width())
            .max()
    };
    let widths: Vec<usize> = (0..columns).filter_map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row
            .iter()
            .zip(&widths)
            .map(|(cell, width)| format!("{cell}{}", " ".repeat(width + 2 - cell.width())));
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

/// The lines, or `otherwise` if there are none.
fn lines_or(lines: Vec<String>, otherwise: &str) -> String {
    if lines.is_empty() {
        otherwise.into()
    } else {
        lines.join("\n")
    }
}
