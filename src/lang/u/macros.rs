//! The macros that are known, and the texts in which tokens were written.

use std::ops::Index;
use std::rc::Rc;

use super::definition::{Macro, MacroContext};
use super::token::{Tok, Token};
use crate::collections::{HeapSize, Table};
use crate::engine::Footprint;
use crate::source::{Span, Text};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct MacroId(usize);

/// The macros of one name, by context.
#[derive(Debug, Clone, Copy, Default)]
struct Namesakes {
    ids: [Option<MacroId>; 4],
    weight: usize,
}

impl HeapSize for Namesakes {
    fn heap_size(&self) -> usize {
        self.weight
    }
}

/// Cloning takes constant time.
#[derive(Clone)]
pub struct Macros {
    list: Rc<Vec<Rc<Macro>>>,
    names: Table<Namesakes>,
    /// For each byte, a bit for each context in which a name begins with it.
    initials: [u8; 256],
    /// Each file and each definition, by the number that its tokens have as their home.
    homes: Rc<Vec<Text>>,
}

impl Default for Macros {
    fn default() -> Self {
        Self {
            list: Rc::default(),
            names: Table::default(),
            initials: [0; 256],
            homes: Rc::default(),
        }
    }
}

impl Macros {
    /// The home of the file or definition that is added next.
    pub fn next_home(&self) -> u32 {
        self.homes.len() as u32
    }

    pub fn add_home(&mut self, text: &Text) -> u32 {
        let home = self.next_home();
        Rc::make_mut(&mut self.homes).push(text.clone());
        home
    }

    /// Adds a macro that was read with [`Macros::next_home`] as its home.
    pub fn define(&mut self, definition: Macro) -> MacroId {
        let (id, name) = (MacroId(self.list.len()), definition.name.as_str());
        let key = self.names.intern(name);
        let mut namesakes = self.names.get(key).copied().unwrap_or_default();
        namesakes.ids[definition.context as usize] = Some(id);
        namesakes.weight += definition.heap_size();
        self.names.set(key, Some(namesakes));
        self.initials[initial(name)] |= 1 << definition.context as u8;
        self.add_home(&definition.whole);
        Rc::make_mut(&mut self.list).push(Rc::new(definition));
        id
    }

    #[inline]
    pub fn find(&self, name: &str, context: MacroContext) -> Option<MacroId> {
        if self.initials[initial(name)] & 1 << context as u8 == 0 {
            return None;
        }
        self.names.find(name)?.ids[context as usize]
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

    #[inline]
    pub fn span(&self, token: &Token) -> Span<'_> {
        self.homes[token.home as usize].span_at(token.range())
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

#[inline]
fn initial(name: &str) -> usize {
    name.bytes().next().unwrap_or_default().into()
}
