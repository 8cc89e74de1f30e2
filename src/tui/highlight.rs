//! Syntax colours for the lines in view. Lines are parsed in blocks, so the cost does not grow with
//! the file.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use ratatui::style::Style;
use syntect::parsing::{ParseState, ScopeStack, SyntaxDefinition, SyntaxSet, SyntaxSetBuilder};

use super::theme::Theme;
use crate::source::Buffer;

const BLOCK_ROWS: usize = 32;
/// Near the start of a text, the earlier blocks are parsed first, so the colours are exact. Further
/// on, a block starts from the initial state unless the one before is cached.
const EXACT_BLOCKS: usize = 8;
const CACHED_BLOCKS: usize = 48;
/// Bytes of a line that are coloured.
const MAX_LINE: usize = 500;

pub type Colours = Vec<(Range<usize>, Style)>;

struct Block {
    buffer: Rc<Buffer>,
    index: usize,
    rows: Vec<Colours>,
    end: (ParseState, ScopeStack),
}

pub struct Highlighter {
    syntaxes: SyntaxSet,
    theme: Rc<Theme>,
    /// The newest first.
    blocks: RefCell<Vec<Rc<Block>>>,
}

impl Highlighter {
    pub fn new(syntax: &str, theme: Rc<Theme>) -> Self {
        let mut builder = SyntaxSetBuilder::new();
        match SyntaxDefinition::load_from_str(syntax, true, None) {
            Ok(definition) => builder.add(definition),
            Err(_) => builder.add_plain_text_syntax(),
        }
        Self {
            syntaxes: builder.build(),
            theme,
            blocks: RefCell::default(),
        }
    }

    /// The ranges are those of the row's own text.
    pub fn colours(&self, buffer: &Rc<Buffer>, row: usize) -> Colours {
        self.block(buffer, row / BLOCK_ROWS)
            .rows
            .get(row % BLOCK_ROWS)
            .cloned()
            .unwrap_or_default()
    }

    fn cached(&self, buffer: &Rc<Buffer>, index: usize) -> Option<Rc<Block>> {
        self.blocks
            .borrow()
            .iter()
            .find(|block| block.index == index && Rc::ptr_eq(&block.buffer, buffer))
            .cloned()
    }

    fn block(&self, buffer: &Rc<Buffer>, index: usize) -> Rc<Block> {
        self.cached(buffer, index).unwrap_or_else(|| {
            let previous = match index {
                0 => None,
                1..EXACT_BLOCKS => Some(self.block(buffer, index - 1)),
                _ => self.cached(buffer, index - 1),
            };
            let fresh = || {
                (
                    ParseState::new(&self.syntaxes.syntaxes()[0]),
                    ScopeStack::new(),
                )
            };
            let mut end = previous.map_or_else(fresh, |block| block.end.clone());
            let lines = buffer.lines();
            let rows = index * BLOCK_ROWS..lines.count().min((index + 1) * BLOCK_ROWS);
            let rows = rows
                .map(|row| self.parse(&lines.text[lines.range(row)], &mut end))
                .collect();
            let block = Rc::new(Block {
                buffer: Rc::clone(buffer),
                index,
                rows,
                end,
            });
            let mut blocks = self.blocks.borrow_mut();
            blocks.truncate(CACHED_BLOCKS);
            blocks.insert(0, Rc::clone(&block));
            block
        })
    }

    fn parse(&self, line: &str, (state, scopes): &mut (ParseState, ScopeStack)) -> Colours {
        let line = format!("{}\n", &line[..line.floor_char_boundary(MAX_LINE)]);
        let mut colours = Colours::new();
        let mut start = 0;
        let mut reach = |end: usize, scopes: &ScopeStack| {
            if end > start {
                colours.push((start..end, self.theme.syntax_style(scopes.as_slice())));
                start = end;
            }
        };
        for (offset, change) in state.parse_line(&line, &self.syntaxes).unwrap_or_default() {
            reach(offset, scopes);
            if scopes.apply(&change).is_err() {
                break;
            }
        }
        reach(line.len(), scopes);
        colours
    }
}
