//! Lays text out in the terminal's cells: tabs, double width, combining marks and control characters.

use std::borrow::Cow;
use std::ops::Range;

use ratatui::buffer::CellWidth;
use unicode_segmentation::UnicodeSegmentation;

use crate::source::symbol;

const TAB: usize = 8;
/// A longer line is scrolled by bytes instead of cells, since counting its cells would take too long.
const LONG_LINE: usize = 4096;
/// Bytes that one cell is taken to hold, at most.
const BYTES_PER_CELL: usize = 32;

/// What stands in one cell, or in two.
pub struct Glyph<'a> {
    pub offset: usize,
    pub x: usize,
    pub width: usize,
    pub symbol: Cow<'a, str>,
}

/// The glyphs of `line[bytes]`, the first of them at `x`.
fn glyphs(line: &str, bytes: Range<usize>, mut x: usize) -> impl Iterator<Item = Glyph<'_>> {
    line[bytes.clone()]
        .grapheme_indices(true)
        .map(move |(at, grapheme)| {
            let stand_in = grapheme.chars().find(|&c| symbol(c) != c).map(symbol);
            let (symbol, width) = match stand_in {
                _ if grapheme == "\t" => (" ".into(), TAB - x % TAB),
                Some(stand_in) => (stand_in.to_string().into(), 1),
                None if grapheme.len() > BYTES_PER_CELL => ("…".into(), 1),
                None if grapheme.cell_width() == 0 => ("◌".into(), 1),
                None => (grapheme.into(), grapheme.cell_width().into()),
            };
            x += width;
            Glyph {
                offset: bytes.start + at,
                x: x - width,
                width,
                symbol,
            }
        })
}

/// The bytes of a line that may show between `left` and `left + width`.
pub fn window(line: &str, left: usize, width: usize) -> Range<usize> {
    match line.len() {
        ..=LONG_LINE => 0..line.len(),
        _ => {
            line.floor_char_boundary(left)
                ..line.floor_char_boundary(left.saturating_add(width * BYTES_PER_CELL))
        }
    }
}

/// The glyphs that start in view, with `x` counted from `left`.
pub fn in_view(line: &str, left: usize, width: usize) -> impl Iterator<Item = Glyph<'_>> {
    let first = if line.len() > LONG_LINE { left } else { 0 };
    glyphs(line, window(line, left, width), first)
        .skip_while(move |glyph| glyph.x < left)
        .map(move |glyph| Glyph {
            x: glyph.x - left,
            ..glyph
        })
        .take_while(move |glyph| glyph.x < width)
}

/// Where an offset lies, in the unit by which the line is scrolled.
pub fn x_of(line: &str, offset: usize) -> usize {
    match line.len() {
        ..=LONG_LINE => glyphs(line, 0..line.floor_char_boundary(offset), 0)
            .last()
            .map_or(0, |last| last.x + last.width),
        length => offset.min(length),
    }
}

pub fn width(line: &str) -> usize {
    x_of(line, line.len())
}

/// The start of the glyph before or after the one at `offset`.
pub fn neighbour(line: &str, offset: usize, is_after: bool) -> usize {
    let offset = line.floor_char_boundary(offset);
    match is_after {
        true => offset + line[offset..].graphemes(true).next().map_or(0, str::len),
        false => {
            offset
                - line[..offset]
                    .graphemes(true)
                    .next_back()
                    .map_or(0, str::len)
        }
    }
}

/// Cuts a text into rows of at most `width` cells: at line ends, and otherwise after a blank if there is one.
pub fn wrap(text: &str, width: usize) -> Vec<Range<usize>> {
    let width = width.max(2);
    let mut rows = Vec::new();
    let mut start = 0;
    for line in text.split('\n') {
        let end = start + line.len();
        loop {
            let reach = text
                .ceil_char_boundary(start + width * BYTES_PER_CELL)
                .min(end);
            let overflow = glyphs(text, start..reach, 0)
                .skip(1)
                .find(|glyph| glyph.x + glyph.width > width);
            let cut = overflow.map_or(reach, |glyph| glyph.offset);
            let blank = text[start..cut]
                .rfind(' ')
                .filter(|&blank| cut < end && blank > (cut - start) / 3);
            let cut = blank.map_or(cut, |blank| start + blank + 1);
            rows.push(start..cut);
            start = cut;
            if start == end {
                break;
            }
        }
        start = end + 1;
    }
    rows
}
