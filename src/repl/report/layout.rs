//! Pieces of layout that the replies share.

use unicode_width::UnicodeWidthStr;

use crate::source::{Span, clip};

/// Bytes of a long line that are shown before the place, and in all.
const BEFORE: usize = 60;
const EXCERPT: usize = 160;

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
pub fn lines_or(lines: Vec<String>, otherwise: &str) -> String {
    if lines.is_empty() {
        otherwise.into()
    } else {
        lines.join("\n")
    }
}

/// The place, and the line that it is on.
pub fn excerpt(at: Span<'_>) -> String {
    let (place, text) = (at.place(), at.buffer.text());
    let line = at.buffer.line_range(place.line);
    let start = text
        .floor_char_boundary(at.start.saturating_sub(BEFORE))
        .clamp(line.start, line.end);
    let end = text.floor_char_boundary(start + EXCERPT).min(line.end);
    let cut = |is_cut: bool| if is_cut { "…" } else { "" };
    format!(
        "  {place}  {}{}{}",
        cut(start > line.start),
        clip(text[start..end].trim(), EXCERPT),
        cut(end < line.end)
    )
}
