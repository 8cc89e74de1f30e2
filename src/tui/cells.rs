//! Lays text out in terminal cells: tabs, double width, combining marks and control characters.

use std::borrow::Cow;
use std::ops::Range;

use ratatui::buffer::CellWidth;
use unicode_segmentation::UnicodeSegmentation;

use crate::source::{clip, symbol};

const TAB: usize = 8;
/// A longer line is scrolled by bytes, since counting its cells would take too long.
const LONG_LINE: usize = 4096;
/// The maximum number of bytes in one cell.
const BYTES_PER_CELL: usize = 32;

/// A grapheme as it is drawn, in one cell or more.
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

/// The start of the glyph after the one at `offset`.
pub fn next_glyph(line: &str, offset: usize) -> usize {
    let offset = line.floor_char_boundary(offset);
    offset + line[offset..].graphemes(true).next().map_or(0, str::len)
}

/// The start of the glyph before `offset`.
pub fn previous_glyph(line: &str, offset: usize) -> usize {
    let before = &line[..line.floor_char_boundary(offset)];
    before.len() - before.graphemes(true).next_back().map_or(0, str::len)
}

fn is_word_part(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The start of the word after the one at `offset`, or the end of the line.
pub fn next_word(line: &str, offset: usize) -> usize {
    let rest = line[line.floor_char_boundary(offset)..].trim_start_matches(is_word_part);
    line.len() - rest.trim_start_matches(|it| !is_word_part(it)).len()
}

/// The start of the last word that begins before `offset`.
pub fn previous_word(line: &str, offset: usize) -> usize {
    line[..line.floor_char_boundary(offset)]
        .trim_end_matches(|it| !is_word_part(it))
        .trim_end_matches(is_word_part)
        .len()
}

/// As [`clip`], but to a number of cells.
pub fn clip_to_width(text: &str, cells: usize) -> String {
    let mut clipped = (1..=cells).rev().map(|length| clip(text, length));
    clipped.find(|it| width(it) <= cells).unwrap_or_default()
}

/// Cuts a text into rows of at most `width` cells: at line endings, and after a blank if possible.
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
