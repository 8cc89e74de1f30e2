//! A parsed macro definition. Patterns and results are flat lists, in which each bracket has the
//! index of its partner.

mod pattern;
mod reader;
mod result;

pub use reader::{ReadError, read, skip};

use crate::lang::u::syntax::token::{Tok, Token};
use crate::source::{Span, Text};

/// Where a macro may be called.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MacroContext {
    Expr,
    Block,
    Namespace,
    Class,
}

impl MacroContext {
    pub const ALL: [Self; 4] = [Self::Expr, Self::Block, Self::Namespace, Self::Class];

    pub fn word(self) -> &'static str {
        match self {
            Self::Expr => "expr",
            Self::Block => "block",
            Self::Namespace => "namespace",
            Self::Class => "class",
        }
    }
}

#[derive(Debug)]
pub struct Macro {
    pub name: Text,
    pub context: MacroContext,
    pub pattern: Vec<Element>,
    /// The variables of the pattern, those inside groups aside.
    pub slots: usize,
    pub result: Vec<Piece>,
    /// The `?>` that ends the result.
    pub end: Token,
    /// The first of each `??name` in the result.
    pub unique_names: Vec<Token>,
    /// From `?macro` to the last `?>`.
    pub whole: Text,
    /// From the name to the end of the pattern.
    pub signature: Text,
    pub body: Text,
}

impl Macro {
    pub fn heap_size(&self) -> usize {
        size_of::<Self>()
            + size_of_val(self.pattern.as_slice())
            + size_of_val(self.result.as_slice())
    }

    /// The name of a pattern's variable, without its `?`.
    pub fn variable(&self, element: usize) -> &str {
        self.spelling(&self.pattern[element].token)
            .trim_start_matches('?')
    }

    /// The first variable of this name in the pattern, at any depth.
    pub fn declaration(&self, name: &str) -> Option<&Element> {
        self.pattern
            .iter()
            .find(|element| self.spelling(&element.token).strip_prefix('?') == Some(name))
    }

    /// The variables of the pattern at any depth, and the `??` names, as they are written.
    pub fn variable_names(&self) -> impl Iterator<Item = &str> {
        let declared = self.pattern.iter().map(|element| &element.token);
        let declared = declared.filter(|token| token.kind == Tok::Variable);
        declared
            .chain(&self.unique_names)
            .map(|token| self.spelling(token))
    }

    /// The place of one of the definition's own tokens.
    pub fn span(&self, token: &Token) -> Span<'_> {
        self.whole.span_at(token.range())
    }

    pub fn spelling(&self, token: &Token) -> &str {
        self.span(token).as_str()
    }
}

/// An element of a pattern.
#[derive(Debug, Clone, Copy)]
pub struct Element {
    /// The fixed token, the variable, or for the end of a group its separator or else its `?>`.
    pub token: Token,
    /// A variable's number among those of its `<? ?>`.
    pub slot: usize,
    pub shape: Shape,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Fixed,
    Fragment(Class),
    /// An `opt` or a `rep`. Its own pattern follows, up to the element at `end`.
    Group {
        repeats: bool,
        end: usize,
        slots: usize,
    },
    GroupEnd {
        repeats: bool,
        start: usize,
        has_separator: bool,
    },
}

impl Shape {
    /// The word after a variable's colon.
    pub fn word(self) -> &'static str {
        match self {
            Self::Fragment(class) => class.word(),
            Self::Group { repeats: true, .. } => "rep",
            Self::Group { repeats: false, .. } => "opt",
            Self::Fixed | Self::GroupEnd { .. } => "",
        }
    }
}

/// What a simple variable matches.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Ident,
    Ty,
    Expr,
    Block,
    IfAlternative,
}

impl Class {
    const ALL: [Self; 5] = [
        Self::Ident,
        Self::Ty,
        Self::Expr,
        Self::Block,
        Self::IfAlternative,
    ];

    fn word(self) -> &'static str {
        match self {
            Self::Ident => "ident",
            Self::Ty => "ty",
            Self::Expr => "expr",
            Self::Block => "block",
            Self::IfAlternative => "if_alternative",
        }
    }
}

/// A piece of a result.
#[derive(Debug, Clone, Copy)]
pub enum Piece {
    Token(Token),
    /// A variable that is not in scope has no binding, which is an error only once it is reached.
    Variable(Token, Option<Binding>),
    /// A variable with a block. The block's pieces follow, up to the `BlockEnd` at `end`.
    Block {
        variable: Token,
        binding: Option<Binding>,
        end: usize,
        /// The offsets of the text between its `<?` and `?>`.
        text: (u32, u32),
    },
    BlockEnd {
        start: usize,
        separator: Option<Token>,
    },
}

/// Where a result finds a variable.
#[derive(Debug, Clone, Copy)]
pub struct Binding {
    /// 0 for the call itself; otherwise the item of the enclosing block that is this deep.
    pub level: usize,
    pub element: usize,
}
