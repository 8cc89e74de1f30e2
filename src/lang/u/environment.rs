//! The macros that are known, and the texts in which tokens were written.

use std::ops::Index;
use std::rc::Rc;

use super::syntax::definition::{Macro, MacroContext};
use super::syntax::token::{Tok, Token};
use crate::collections::{HeapSize, Table};
use crate::engine::Footprint;
use crate::source::{Span, Text};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct MacroId(usize);

/// The macros of one name, by context.
#[derive(Debug, Clone, Copy, Default)]
struct Overloads {
    ids: [Option<MacroId>; 4],
    heap_size: usize,
}

impl HeapSize for Overloads {
    fn heap_size(&self) -> usize {
        self.heap_size
    }
}

/// Cloning takes constant time.
#[derive(Clone, Default)]
pub struct Macros {
    list: Rc<Vec<Rc<Macro>>>,
    names: Table<Overloads>,
    /// Each file and each definition, by the `text_id` of its tokens.
    texts: Rc<Vec<Text>>,
}

impl Macros {
    /// The `text_id` of the file or definition that is added next.
    pub fn next_text_id(&self) -> u32 {
        self.texts.len() as u32
    }

    pub fn add_text(&mut self, text: &Text) -> u32 {
        let text_id = self.next_text_id();
        Rc::make_mut(&mut self.texts).push(text.clone());
        text_id
    }

    /// Adds a macro that was read with [`Macros::next_text_id`].
    pub fn define(&mut self, definition: Macro) -> MacroId {
        let (id, name) = (MacroId(self.list.len()), definition.name.as_str());
        let key = self.names.intern(name);
        let mut overloads = self.names.get(key).copied().unwrap_or_default();
        overloads.ids[definition.context as usize] = Some(id);
        overloads.heap_size += definition.heap_size();
        self.names.set(key, Some(overloads));
        self.add_text(&definition.whole);
        Rc::make_mut(&mut self.list).push(Rc::new(definition));
        id
    }

    #[inline]
    pub fn find(&self, name: &str, context: MacroContext) -> Option<MacroId> {
        self.names.find(name)?.ids[context as usize]
    }

    /// A macro of this name, in any context.
    pub fn find_any(&self, name: &str) -> Option<&Macro> {
        let mut contexts = MacroContext::ALL.into_iter();
        Some(&self[contexts.find_map(|context| self.find(name, context))?])
    }

    /// The macro that `token` calls where it stands in `context`.
    #[inline]
    pub fn called_by(&self, token: &Token, context: MacroContext) -> Option<MacroId> {
        if token.kind == Tok::Identifier {
            self.find(self.spelling(token), context)
        } else {
            None
        }
    }

    /// In the order of their definition.
    pub fn iter(&self) -> impl Iterator<Item = &Macro> {
        self.list.iter().map(Rc::as_ref)
    }

    /// The file or definition in which a token was written.
    pub fn text_of(&self, token: &Token) -> &Text {
        &self.texts[token.text_id as usize]
    }

    /// The files that have been opened.
    pub fn files(&self) -> impl Iterator<Item = &Text> {
        let is_whole = |text: &&Text| text.len() == text.buffer().text().len();
        self.texts.iter().filter(is_whole)
    }

    #[inline]
    pub fn span(&self, token: &Token) -> Span<'_> {
        self.text_of(token).span_at(token.range())
    }

    /// The text that a token points at. For a marker or an added parenthesis, that is the variable.
    #[inline]
    pub fn spelling(&self, token: &Token) -> &str {
        self.span(token).as_str()
    }

    /// Whether a token of a call is the fixed token of a pattern.
    #[inline]
    pub fn is_same(&self, token: &Token, fixed: &Token) -> bool {
        token.kind == fixed.kind
            && (!fixed.kind.spelling().is_empty() || self.spelling(token) == self.spelling(fixed))
    }

    pub fn footprint(&self) -> Footprint {
        self.names.footprint()
    }
}

impl Index<MacroId> for Macros {
    type Output = Macro;

    #[inline]
    fn index(&self, id: MacroId) -> &Macro {
        &self.list[id.0]
    }
}
