//! Formats expansions: with the line breaks of their authors, indented to fit the call.

use crate::lang::u::environment::Macros;
use crate::lang::u::scan::print::{Boundary, spell};
use crate::lang::u::syntax::token::{Gap, Tok, Token, TokenOrigin};

/// Past this column, a line is broken at its next blank that follows a comma, a statement or the
/// like.
const WIDTH: usize = 100;
/// Past this column, it is broken at any blank.
const HARD_WIDTH: usize = 160;
/// Past this column, it is broken between any two tokens. The compiler rejects very long lines.
const MAX_LINE: usize = 1000;
/// Indentation stops growing here, so that output stays in proportion to input.
const MAX_INDENT: usize = 24;
const MAX_MARGIN: usize = 100;
const LINES_SAMPLED: usize = 200;

#[derive(Debug, Clone, Default)]
pub struct Layout {
    /// The piece of output that is being put together.
    piece: String,
    /// The indentation of the source's current line.
    margin: String,
    indents_with_spaces: bool,
    column: usize,
    /// Brackets that expansions have opened, and how many of them, from the outermost, span lines.
    open: usize,
    broken: usize,
    boundary: Boundary,
    /// Whether the source's text continues after something that was taken out of it.
    is_after_cut: bool,
    /// The gap before a dropped parenthesis, which the next token inherits.
    inherited: Gap,
    /// The gap that was left for a call, and that no token has followed yet.
    left: Gap,
    /// For each open item of a `[ ]` initializer that began with a call: whether it was given a
    /// pair.
    items: Vec<bool>,
    is_at_item_start: bool,
    /// The added pairs that are open but not printed: dropped ones, and those of expansions.
    hidden_pairs: usize,
    /// The depth of such a pair that starts a statement, until its first token is written.
    statement_pair: Option<usize>,
    /// The depths of those that were printed after all, because they begin with `mixin`.
    revealed_pairs: Vec<usize>,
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

    pub fn piece(&self) -> &str {
        &self.piece
    }

    pub fn begin_piece(&mut self) {
        self.piece.clear();
    }

    /// Opens an added pair that is not printed, and returns the depth outside it.
    ///
    /// At the start of a statement `mixin(s);` would be a declaration, so there the pair is printed
    /// after all if its first token turns out to be `mixin`.
    pub fn open_hidden_pair(&mut self, starts_statement: bool) -> usize {
        self.hidden_pairs += 1;
        if starts_statement {
            self.statement_pair = Some(self.hidden_pairs);
        }
        self.hidden_pairs - 1
    }

    /// Closes the hidden pairs inside `depth`, and adds a `)` to the piece for each revealed one.
    pub fn close_hidden_pairs(&mut self, depth: usize) {
        self.hidden_pairs = depth;
        self.statement_pair.take_if(|it| *it > depth);
        while self.revealed_pairs.pop_if(|it| *it > depth).is_some() {
            self.piece.push(')');
            self.column += 1;
            self.boundary = Boundary::default();
        }
    }

    /// Notes that a call or a definition is left out of the source's text.
    pub fn cut(&mut self) {
        self.is_after_cut = true;
    }

    /// Notes that `text` is copied from the source, and returns whether a blank must come before
    /// it.
    pub fn copy(&mut self, text: &str) -> bool {
        let needs_blank =
            std::mem::take(&mut self.is_after_cut) && self.boundary.fuses_with_text(text);
        let line_start = memchr::memrchr(b'\n', text.as_bytes()).map(|newline| newline + 1);
        let line = &text[line_start.unwrap_or(0)..];
        if line_start.is_some() || self.column == 0 {
            let blanks = line
                .bytes()
                .take(MAX_MARGIN)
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
        self.boundary = Boundary::after_text(text);
        (self.inherited, self.left, self.open, self.broken) = (Gap::None, Gap::None, 0, 0);
        needs_blank
    }

    /// Makes a piece of the gap before a call, so that what the call produces begins with a token.
    pub fn gap_before_call(&mut self, gap: Gap) {
        self.piece.clear();
        let gap = self.wrapped(gap);
        self.inherited = Gap::None;
        if gap > self.left {
            self.leave_gap(gap);
            (self.left, self.boundary) = (gap, Boundary::default());
        }
    }

    /// Makes a piece of a parenthesis around an expansion or an item.
    pub fn paren(&mut self, kind: Tok) {
        self.piece.clear();
        self.statement_pair = None;
        self.wrap_item(kind);
        self.piece.push_str(kind.spelling());
        self.column += 1;
        (self.left, self.boundary) = (Gap::None, Boundary::default());
    }

    /// An item that began with a bracket would be read as a nested initializer, so it gets a pair
    /// around it.
    pub fn begin_item(&mut self) {
        self.items.push(false);
        self.is_at_item_start = true;
    }

    /// Returns whether the item has a pair to be closed.
    pub fn end_item(&mut self) -> bool {
        self.is_at_item_start = false;
        self.items.pop().unwrap_or(false)
    }

    /// Adds a token of an expansion to the piece. Returns where its text starts there, after any
    /// layout; it ends with the piece.
    #[inline]
    pub fn token(&mut self, token: &Token, macros: &Macros) -> usize {
        let starts_statement = token.origin == TokenOrigin::DroppedAtStatement;
        if starts_statement || token.origin == TokenOrigin::Dropped {
            self.inherited = self.inherited.max(token.gap);
            let start = self.piece.len();
            match token.kind {
                Tok::LParen => _ = self.open_hidden_pair(starts_statement),
                _ => self.close_hidden_pairs(self.hidden_pairs.saturating_sub(1)),
            }
            return start;
        }
        let gap = self.gap_before(token, macros);
        (self.inherited, self.left) = (Gap::None, Gap::None);
        self.open = self
            .open
            .saturating_sub(usize::from(token.kind.nesting() < 0));
        self.broken = self.broken.min(self.open);
        self.leave_gap(gap);
        self.wrap_item(token.kind);
        if let Some(depth) = self
            .statement_pair
            .take()
            .filter(|_| token.kind == Tok::Mixin)
        {
            self.revealed_pairs.push(depth);
            self.piece.push('(');
        }

        let start = self.piece.len();
        spell(&mut self.piece, token, macros);
        self.column += self.piece.len() - start;
        self.boundary = Boundary::after(token, &self.piece);
        self.open += usize::from(token.kind.nesting() > 0);
        start
    }

    /// Opens the pair around an item, if `first` is its first token and a bracket.
    #[inline]
    fn wrap_item(&mut self, first: Tok) {
        if std::mem::take(&mut self.is_at_item_start)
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
            Gap::None if self.boundary.fuses_with(token, macros) => Gap::Space,
            gap if gap <= self.left => Gap::None,
            gap => gap,
        }
    }

    /// A gap with the one that it inherits, as a line break if the line is full.
    #[inline]
    fn wrapped(&self, gap: Gap) -> Gap {
        match gap.max(self.inherited) {
            Gap::Space
                if self.column > HARD_WIDTH
                    || (self.column > WIDTH && self.boundary.is_break_point()) =>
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
                    self.open.min(MAX_INDENT),
                );
                self.piece.extend(
                    ["\n", &self.margin]
                        .into_iter()
                        .chain(std::iter::repeat_n(unit, levels)),
                );
                // Deep indentation must leave a line some space.
                self.column = (self.margin.len() + levels * unit.len()).min(WIDTH / 2);
                self.broken = self.open;
            }
        }
    }
}
