//! Reads a result, and binds its variables to the elements of the pattern.

use foldhash::HashSet;

use super::reader::{ReadError, Reader};
use super::{Binding, Element, Piece, Shape};
use crate::lang::u::syntax::token::{Tok, Token};

/// A block of a result whose `?>` is still to come.
struct OpenBlock {
    start: usize,
    /// The group whose variables it brings into scope.
    group: Option<usize>,
}

impl Reader<'_> {
    /// Reads up to the result's `?>`, and returns that token too.
    pub(super) fn result(&mut self, pattern: &[Element]) -> Result<(Vec<Piece>, Token), ReadError> {
        let mut pieces = Vec::new();
        let mut open: Vec<OpenBlock> = Vec::new();
        // A `?>` is in no expansion, so the token after it triggers a breakpoint on its line.
        let mut next_opens_line = true;
        loop {
            let mut token = self.take()?;
            token.opens_line |= std::mem::take(&mut next_opens_line);
            let piece = match token.kind {
                Tok::Variable if let Some(opening) = self.take_if(Tok::LMacro)? => {
                    let binding = self.bind(&token, &open);
                    let is_group =
                        |element: &usize| matches!(pattern[*element].shape, Shape::Group { .. });
                    let group = binding.map(|binding| binding.element).filter(is_group);
                    open.push(OpenBlock {
                        start: pieces.len(),
                        group,
                    });
                    self.check_nesting(open.len())?;
                    Piece::Block {
                        variable: token,
                        binding,
                        end: 0,
                        text: (opening.end, 0),
                    }
                }
                Tok::Variable => Piece::Variable(token, self.bind(&token, &open)),
                Tok::RMacro => {
                    let Some(OpenBlock { start, .. }) = open.pop() else {
                        return Ok((pieces, token));
                    };
                    let here = pieces.len();
                    if let Piece::Block { end, text, .. } = &mut pieces[start] {
                        (*end, text.1) = (here, token.start);
                    }
                    next_opens_line = token.opens_line;
                    Piece::BlockEnd {
                        start,
                        separator: self.separator()?,
                    }
                }
                Tok::LMacro => {
                    return Err(self.error(&token, "this `<?` follows no variable").into());
                }
                _ => Piece::Token(token),
            };
            pieces.push(piece);
        }
    }

    /// The first of each `??name`.
    pub(super) fn unique_names(&self, result: &[Piece]) -> Vec<Token> {
        let mut seen = HashSet::default();
        let first = |piece: &Piece| match piece {
            Piece::Token(token)
                if token.kind == Tok::UniqueVariable && seen.insert(self.spelling(token)) =>
            {
                Some(*token)
            }
            _ => None,
        };
        result.iter().filter_map(first).collect()
    }

    /// Searches for a variable in the innermost block, and then outwards.
    fn bind(&self, variable: &Token, open: &[OpenBlock]) -> Option<Binding> {
        let name = self.spelling(variable);
        let find = |level, group| {
            self.variables
                .get(&(group, name))
                .map(|&element| Binding { level, element })
        };
        let mut blocks = open.iter().enumerate().rev();
        blocks
            .find_map(|(index, block)| find(index + 1, Some(block.group?)))
            .or_else(|| find(0, None))
    }
}
