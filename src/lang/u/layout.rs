//! Lays expansions out: with the line breaks of their authors, indented to fit where the call stood.

use super::macros::Macros;
use super::spelling::{Seam, spell};
use super::token::{Birth, Gap, Tok, Token};

/// Past this column, a line is broken at its next blank that follows a comma, a statement or the like.
const WIDTH: usize = 100;
/// Past this column, it is broken at any blank.
const OVERFULL: usize = 160;
/// Past this column, it is broken between any two tokens. The compiler refuses very long lines.
const MAX_LINE: usize = 1000;
/// Indentation stops growing here, so that output stays in proportion to input.
const DEEPEST_INDENT: usize = 24;
const WIDEST_MARGIN: usize = 100;
const LINES_SAMPLED: usize = 200;

#[derive(Debug, Clone, Default)]
pub struct Layout {
    /// The piece of output that is being put together.
    pub piece: String,
    /// The indentation of the source's present line.
    margin: String,
    indents_with_spaces: bool,
    column: usize,
    /// Brackets that expansions have opened, and how many of them, from the outermost, span lines.
    open: usize,
    broken: usize,
    seam: Seam,
    /// Whether the source's text goes on after something that was taken out of it.
    is_after_cut: bool,
    /// The gap before a dropped parenthesis, which the next token inherits.
    carried: Gap,
    /// The gap that was left for a call, and that no token has followed yet.
    left: Gap,
    /// For each open item of a `[ ]` initializer that began with a call: whether it was given a pair.
    items: Vec<bool>,
    is_item_due: bool,
}

impl Layout {
    /// Indentation follows the source's first indented line, until a later one shows otherwise.
    pub fn for_source(text: &str) -> Self {
        let indented = text
            .lines()
            .take(LINES_SAMPLED)
            .find(|line| line.starts_with('\t') || line.starts_with("  "));
        Self {
            indents_with_spaces: indented.is_some_and(|line| line.starts_with(' ')),
            ..Self::default()
        }
    }

    /// Notes that a call or a definition is left out of the source's text.
    pub fn cut(&mut self) {
        self.is_after_cut = true;
    }

    /// Notes that `text` is copied from the source, and returns whether a blank must come before it.
    pub fn copy(&mut self, text: &str) -> bool {
        let needs_blank = std::mem::take(&mut self.is_after_cut) && self.seam.fuses_with_text(text);
        let line_start = memchr::memrchr(b'\n', text.as_bytes()).map(|newline| newline + 1);
        let line = &text[line_start.unwrap_or(0)..];
        if line_start.is_some() || self.column == 0 {
            let blanks = line
                .bytes()
                .take(WIDEST_MARGIN)
                .take_while(|byte| matches!(byte, b' ' | b'\t'))
                .count();
            self.margin.clear();
            self.margin.push_str(&line[..blanks]);
            self.indents_with_spaces = if blanks > 0 {
                line.starts_with(' ')
            } else {
                self.indents_with_spaces
            };
            self.column = 0;
        }
        self.column += line.len();
        self.seam = Seam::after_text(text);
        (self.carried, self.left, self.open, self.broken) = (Gap::None, Gap::None, 0, 0);
        needs_blank
    }

    /// Makes a piece of the gap before a call, so that what the call produces begins with a token.
    pub fn make_way(&mut self, gap: Gap) {
        self.piece.clear();
        let gap = self.wrapped(gap);
        self.carried = Gap::None;
        if gap > self.left {
            self.leave_gap(gap);
            (self.left, self.seam) = (gap, Seam::default());
        }
    }

    /// Makes a piece of a parenthesis round an expansion or an item.
    pub fn paren(&mut self, kind: Tok) {
        self.piece.clear();
        self.wrap_item(kind);
        self.piece.push_str(kind.spelling());
        self.column += 1;
        (self.left, self.seam) = (Gap::None, Seam::default());
    }

    /// An item that began with a bracket would be read as a nested initializer, so it gets a pair round it.
    pub fn begin_item(&mut self) {
        self.items.push(false);
        self.is_item_due = true;
    }

    /// Returns whether the item has a pair to be closed.
    pub fn end_item(&mut self) -> bool {
        self.is_item_due = false;
        self.items.pop().unwrap_or(false)
    }

    /// Adds a token of an expansion to the piece.
    #[inline]
    pub fn token(&mut self, token: &Token, macros: &Macros) {
        if token.birth == Birth::Dropped {
            self.carried = self.carried.max(token.gap);
            return;
        }
        let gap = self.gap_before(token, macros);
        (self.carried, self.left) = (Gap::None, Gap::None);
        self.open = self
            .open
            .saturating_sub(usize::from(token.kind.nesting() < 0));
        self.broken = self.broken.min(self.open);
        self.leave_gap(gap);
        self.wrap_item(token.kind);

        let start = self.piece.len();
        spell(&mut self.piece, token, macros);
        self.column += self.piece.len() - start;
        self.seam = Seam::after(token, &self.piece);
        self.open += usize::from(token.kind.nesting() > 0);
    }

    /// Opens the pair round an item, if `first` is its first token and a bracket.
    #[inline]
    fn wrap_item(&mut self, first: Tok) {
        if std::mem::take(&mut self.is_item_due)
            && matches!(first, Tok::LParen | Tok::LSquare)
            && let Some(is_wrapped) = self.items.last_mut()
        {
            *is_wrapped = true;
            self.piece.push('(');
        }
    }

    #[inline]
    fn gap_before(&self, token: &Token, macros: &Macros) -> Gap {
        let ends_broken_block =
            token.kind == Tok::RBrace && self.open > 0 && self.broken == self.open;
        let gap = match token.kind {
            _ if self.column > MAX_LINE => Gap::Line,
            Tok::Comma if token.gap == Gap::Space => Gap::None,
            closer if closer.nesting() < 0 => token.gap,
            _ => self.wrapped(token.gap),
        };
        match gap {
            _ if ends_broken_block => Gap::Line,
            Gap::None if self.seam.fuses_with(token, macros) => Gap::Space,
            gap if gap <= self.left => Gap::None,
            gap => gap,
        }
    }

    /// A gap with the one that it inherits, as a line break if the line is full.
    #[inline]
    fn wrapped(&self, gap: Gap) -> Gap {
        match gap.max(self.carried) {
            Gap::Space
                if self.column > OVERFULL || (self.column > WIDTH && self.seam.is_pause()) =>
            {
                Gap::Line
            }
            _ if self.column > MAX_LINE => Gap::Line,
            gap => gap,
        }
    }

    #[inline]
    fn leave_gap(&mut self, gap: Gap) {
        match gap {
            Gap::None => {}
            Gap::Space => {
                self.piece.push(' ');
                self.column += 1;
            }
            Gap::Line => {
                let (unit, levels) = (
                    if self.indents_with_spaces {
                        "    "
                    } else {
                        "\t"
                    },
                    self.open.min(DEEPEST_INDENT),
                );
                self.piece.extend(
                    ["\n", &self.margin]
                        .into_iter()
                        .chain(std::iter::repeat_n(unit, levels)),
                );
                // Deep indentation must leave a line some room.
                self.column = (self.margin.len() + levels * unit.len()).min(WIDTH / 2);
                self.broken = self.open;
            }
        }
    }
}
