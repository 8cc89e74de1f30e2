//! Lays expansions out: with the line breaks of their authors, indented to fit where the call stood.

use super::macros::Macros;
use super::spelling::{Seam, spell};
use super::token::{Birth, Gap, Tok, Token};

/// Past this column, a line is broken at its next blank.
const WIDTH: usize = 110;
/// Past this column, it is broken between any two tokens. The compiler refuses very long lines.
const LONGEST_LINE: usize = 1000;
/// Indentation stops growing here, so that output stays in proportion to input.
const DEEPEST_INDENT: usize = 24;
const WIDEST_MARGIN: usize = 100;
const LINES_SAMPLED: usize = 200;

#[derive(Debug, Clone, Default)]
pub struct Layout {
    /// The piece of output that is being put together.
    pub piece: String,
    /// The bytes of it that come before its first token: a gap, and the `(` of expansions and items.
    pub lead: usize,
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
    /// The gap before a call or a dropped parenthesis, which the next token inherits.
    carried: Gap,
    /// Added `(` that wait for the token after them.
    parens_due: usize,
    /// For each open item of a `[ ]` initializer that began with a call: whether it was given a pair.
    items: Vec<bool>,
    is_item_due: bool,
}

impl Layout {
    /// Indentation follows the source's first indented line, until a later one shows otherwise.
    pub fn for_source(text: &str) -> Self {
        let indented = text.lines().take(LINES_SAMPLED).find(|line| line.starts_with('\t') || line.starts_with("  "));
        Self { indents_with_spaces: indented.is_some_and(|line| line.starts_with(' ')), ..Self::default() }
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
            let blanks = line.bytes().take(WIDEST_MARGIN).take_while(|byte| matches!(byte, b' ' | b'\t')).count();
            self.margin.clear();
            self.margin.push_str(&line[..blanks]);
            self.indents_with_spaces = if blanks > 0 { line.starts_with(' ') } else { self.indents_with_spaces };
            self.column = 0;
        }
        self.column += line.len();
        (self.seam, self.carried, self.open, self.broken) = (Seam::after_text(text), Gap::None, 0, 0);
        needs_blank
    }

    pub fn carry(&mut self, gap: Gap) {
        self.carried = self.carried.max(gap);
    }

    /// Puts a `(` before the next token.
    pub fn open_paren(&mut self) {
        self.parens_due += 1;
    }

    pub fn close_paren(&mut self) {
        self.piece.push(')');
        self.column += 1;
        self.seam = Seam::default();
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
            return self.carry(token.gap);
        }
        if std::mem::take(&mut self.is_item_due)
            && (self.parens_due > 0 || matches!(token.kind, Tok::LParen | Tok::LSquare))
            && let Some(is_wrapped) = self.items.last_mut()
        {
            *is_wrapped = true;
            self.parens_due += 1;
        }
        let (gap, is_first) = (self.gap_before(token, macros), self.piece.is_empty());
        if token.kind.nesting() < 0 {
            self.open = self.open.saturating_sub(1);
            self.broken = self.broken.min(self.open);
        }
        self.leave_gap(gap);

        let start = self.piece.len();
        for _ in 0..std::mem::take(&mut self.parens_due) {
            self.piece.push('(');
        }
        if is_first {
            self.lead = self.piece.len();
        }
        spell(&mut self.piece, token, macros);
        self.column += self.piece.len() - start;
        self.seam = Seam::after(token, &self.piece);
        self.open += usize::from(token.kind.nesting() > 0);
    }

    #[inline]
    fn gap_before(&mut self, token: &Token, macros: &Macros) -> Gap {
        let gap = std::mem::take(&mut self.carried).max(token.gap);
        let ends_broken_block = token.kind == Tok::RBrace && self.open > 0 && self.broken == self.open;
        let is_full = self.column > WIDTH && gap == Gap::Space && token.kind.nesting() >= 0;
        if ends_broken_block || is_full || self.column > LONGEST_LINE {
            Gap::Line
        } else if gap == Gap::None && self.parens_due == 0 && self.seam.fuses_with(token, macros) {
            Gap::Space
        } else {
            gap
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
                let (unit, levels) =
                    (if self.indents_with_spaces { "    " } else { "\t" }, self.open.min(DEEPEST_INDENT));
                self.piece.extend(["\n", &self.margin].into_iter().chain(std::iter::repeat_n(unit, levels)));
                // Deep indentation must leave a line some room.
                self.column = (self.margin.len() + levels * unit.len()).min(WIDTH / 2);
                self.broken = self.open;
            }
        }
    }
}
