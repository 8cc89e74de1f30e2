//! Builds an expansion from a macro's result and the captures of a call. Fragments go in
//! unexpanded.

use smallvec::{SmallVec, smallvec};

use crate::lang::u::scan::captures::Captures;
use crate::lang::u::syntax::definition::{Binding, Class, Macro, Piece, Shape};
use crate::lang::u::syntax::token::{Gap, Tok, Token, TokenOrigin};

/// Why a result gives no expansion.
#[derive(Debug, Clone, Copy)]
pub enum SubstitutionError {
    NotInScope(Token),
    /// A simple variable has a block after it.
    NotAGroup(Token),
    TooLarge,
}

pub struct Substitution<'a> {
    definition: &'a Macro,
    captures: &'a Captures,
    tokens: &'a mut Vec<Token>,
    /// The number in the names of unique identifiers.
    serial: u32,
    /// The call's item, then the item of each block that is being written.
    scopes: SmallVec<[usize; 4]>,
    /// The gap for the next token, in place of its own.
    lead: Option<Gap>,
}

impl<'a> Substitution<'a> {
    pub fn new(
        definition: &'a Macro,
        captures: &'a Captures,
        root: usize,
        serial: u32,
        tokens: &'a mut Vec<Token>,
    ) -> Self {
        Self {
            definition,
            captures,
            tokens,
            serial,
            scopes: smallvec![root],
            lead: None,
        }
    }

    /// Appends the expansion and an `End` to the tokens, unless they would take more than
    /// `max_bytes`.
    pub fn run(mut self, max_bytes: usize) -> Result<(), SubstitutionError> {
        let start = self.tokens.len();
        let mut at = 0;
        while let Some(&piece) = self.definition.result.get(at) {
            at = self.piece(piece)?.unwrap_or(at) + 1;
            if size_of_val(&self.tokens[start..]) > max_bytes {
                return Err(SubstitutionError::TooLarge);
            }
        }
        self.tokens.push(self.definition.end.with_kind(Tok::End, 0));
        if let Some(first) = first_real(&mut self.tokens[start..]) {
            first.gap = Gap::None;
        }
        Ok(())
    }

    /// Returns the piece after which to continue, if that is another one.
    #[inline]
    fn piece(&mut self, piece: Piece) -> Result<Option<usize>, SubstitutionError> {
        match piece {
            Piece::Token(token) => {
                let is_unique = token.kind == Tok::UniqueVariable;
                let token = if is_unique {
                    token.with_kind(Tok::Unique, self.serial as usize)
                } else {
                    token
                };
                let gap = self.gap(token.gap);
                self.tokens.push(Token { gap, ..token });
            }
            Piece::Variable(variable, binding) => {
                self.insert(variable, self.capture(variable, binding)?)
            }
            Piece::Block {
                variable,
                binding,
                end,
                ..
            } => {
                let capture = self.capture(variable, binding)?;
                if !matches!(self.shape(capture), Shape::Group { .. }) {
                    return Err(SubstitutionError::NotAGroup(variable));
                }
                let Some(item) = self.captures.get(capture).first_item else {
                    self.omit(variable, capture);
                    return Ok(Some(end));
                };
                self.lead = Some(self.gap(variable.gap));
                self.enter(variable, item, end);
            }
            Piece::BlockEnd { start, separator } => {
                let next = self
                    .scopes
                    .pop()
                    .and_then(|item| self.captures.item(item).next);
                if let (Some(item), Piece::Block { variable, end, .. }) =
                    (next, self.definition.result[start])
                {
                    self.tokens.extend(separator.map(spaced_separator));
                    self.lead = Some(Gap::Space);
                    self.enter(variable, item, end);
                    return Ok(Some(start));
                }
            }
        }
        Ok(None)
    }

    fn capture(
        &self,
        variable: Token,
        binding: Option<Binding>,
    ) -> Result<usize, SubstitutionError> {
        let Binding { level, element } = binding.ok_or(SubstitutionError::NotInScope(variable))?;
        Ok(self
            .captures
            .at(self.scopes[level], self.definition.pattern[element].slot))
    }

    fn shape(&self, capture: usize) -> Shape {
        self.definition.pattern[self.captures.get(capture).element].shape
    }

    fn insert(&mut self, variable: Token, index: usize) {
        let (capture, shape) = (self.captures.get(index), self.shape(index));
        if capture.tokens.is_empty() {
            return self.omit(variable, index);
        }
        let mut gap = self.gap(variable.gap);
        self.tokens.push(variable.with_kind(Tok::Inserted, index));

        let origin = if capture.is_operation {
            TokenOrigin::AddedToOperation
        } else {
            TokenOrigin::AddedToOperand
        };
        let paren = |kind, gap| Token {
            gap,
            origin,
            opens_line: false,
            ..variable.with_kind(kind, capture.tokens.len() + 1)
        };
        let is_expr = shape == Shape::Fragment(Class::Expr);
        self.tokens
            .extend(is_expr.then(|| paren(Tok::LParen, std::mem::take(&mut gap))));
        let start = self.tokens.len();
        self.tokens.extend_from_within(capture.tokens.clone());
        // A block that began a line of its own keeps that line.
        if let Some(first) = first_real(&mut self.tokens[start..])
            .filter(|t| (t.kind, t.gap) != (Tok::LBrace, Gap::Line))
        {
            first.gap = gap;
        }
        self.tokens
            .extend(is_expr.then(|| paren(Tok::RParen, Gap::None)));
    }

    fn omit(&mut self, variable: Token, capture: usize) {
        self.tokens.push(variable.with_kind(Tok::Omitted, capture));
        if variable.gap == Gap::Line {
            self.lead = Some(Gap::Line);
        }
    }

    /// Begins the block that ends at piece `end`. Items that are statements get a line each.
    fn enter(&mut self, variable: Token, item: usize, end: usize) {
        let has_others = self.captures.get(self.captures.item(item).group).count > 1;
        if has_others && self.ends_like_statement(&self.definition.result[..end]) {
            self.lead = Some(Gap::Line);
        }
        self.scopes.push(item);
        self.tokens.push(variable.with_kind(Tok::Entered, item));
    }

    /// A `switch` case, with its comma, counts as a statement.
    fn ends_like_statement(&self, pieces: &[Piece]) -> bool {
        match pieces.iter().rfind(|piece| {
            !matches!(
                piece,
                Piece::Token(Token {
                    kind: Tok::Comma,
                    ..
                })
            )
        }) {
            Some(Piece::Token(token)) => matches!(token.kind, Tok::Semicolon | Tok::RBrace),
            Some(Piece::Variable(_, Some(binding))) => {
                self.definition.pattern[binding.element].shape == Shape::Fragment(Class::Block)
            }
            _ => false,
        }
    }

    #[inline]
    fn gap(&mut self, own: Gap) -> Gap {
        self.lead.take().filter(|_| own != Gap::Line).unwrap_or(own)
    }
}

fn first_real(tokens: &mut [Token]) -> Option<&mut Token> {
    tokens.iter_mut().find(|token| !token.kind.is_marker())
}

fn spaced_separator(separator: Token) -> Token {
    let gap = if matches!(separator.kind, Tok::Comma | Tok::Semicolon) {
        Gap::None
    } else {
        Gap::Space
    };
    Token {
        gap,
        opens_line: false,
        ..separator
    }
}
