//! Finds local declarations and their scopes in a run of tokens, without parsing it. Where the
//! tokens alone do not settle the matter, a name does not count as declared.

use crate::lang::u::syntax::token::{Tok, Token};

/// Tokens before a name that are searched for the `var` of its declaration.
const MAX_TYPE_TOKENS: usize = 16;
/// Declarations that are followed at one time.
const MAX_DECLARATIONS: usize = 32;

/// Whether the identifier at `at` is being declared as a variable, a parameter or a label.
pub fn is_declared(tokens: &[Token], at: usize) -> bool {
    let mut before = tokens[..at].iter().rev().map(|it| it.kind).peekable();
    let is_reference = before.next_if_eq(&Tok::And).is_some();
    match before.next() {
        Some(Tok::Auto | Tok::Mut | Tok::Imut) => true,
        Some(Tok::Label) => !matches!(before.next(), Some(Tok::Break | Tok::Continue)),
        Some(Tok::LParen) => matches!(before.next(), Some(Tok::For | Tok::With)),
        Some(Tok::Identifier | Tok::Reserved | Tok::RAngle | Tok::RSquare | Tok::Variable) => {
            let ends_type = |it: &Tok| matches!(it, Tok::Semicolon | Tok::Assign | Tok::LParen);
            let mut type_name = before.take(MAX_TYPE_TOKENS).take_while(|it| !ends_type(it));
            let after = tokens.get(at + 1).map(|it| it.kind);
            let is_parameter = !is_reference && matches!(after, Some(Tok::Comma | Tok::RParen));
            is_parameter || type_name.any(|it| it == Tok::Var)
        }
        _ => false,
    }
}

struct Declaration {
    name: Token,
    /// The braces that are open around it.
    braces: isize,
    /// Whether it is in the head of a function or a loop, and so belongs to the next block.
    is_in_head: bool,
    /// A name is not yet visible in its own initializer.
    is_visible: bool,
}

/// The declarations that are in scope, while tokens are read in order.
#[derive(Default)]
pub struct Scopes {
    declarations: Vec<Declaration>,
    braces: isize,
    /// The parentheses that are open since the last brace.
    parens: usize,
}

impl Scopes {
    pub fn declare(&mut self, name: Token) {
        if self.declarations.len() < MAX_DECLARATIONS {
            self.declarations.push(Declaration {
                name,
                braces: self.braces,
                is_in_head: self.parens > 0,
                is_visible: false,
            });
        }
    }

    pub fn read(&mut self, kind: Tok) {
        match kind {
            Tok::LParen => self.parens += 1,
            Tok::RParen => self.parens = self.parens.saturating_sub(1),
            Tok::LBrace => (self.braces, self.parens) = (self.braces + 1, 0),
            Tok::RBrace => (self.braces, self.parens) = (self.braces - 1, 0),
            _ => {}
        }
        if matches!(kind, Tok::Semicolon | Tok::LBrace) {
            self.declarations
                .iter_mut()
                .for_each(|it| it.is_visible = true);
        }
        if kind == Tok::RBrace || (kind == Tok::Semicolon && self.parens == 0) {
            let is_alive = |it: &Declaration| it.braces + isize::from(it.is_in_head) <= self.braces;
            self.declarations.retain(is_alive);
        }
    }

    pub fn visible(&self) -> impl Iterator<Item = &Token> {
        let visible = self.declarations.iter().filter(|it| it.is_visible);
        visible.map(|it| &it.name)
    }
}
