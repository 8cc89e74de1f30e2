//! The macros that are defined, found by name in any letter case.

use arrayvec::ArrayString;

use super::scan::Piece;
use crate::collections::{HeapSize, NameId, Table};
use crate::engine::Footprint;
use crate::source::{Span, Text};

#[derive(Debug, Clone)]
pub struct Definition {
    /// The name as its `#DEFINE` spells it.
    pub name: Text,
    pub body: Text,
}

impl Definition {
    /// The name and the body, where they were written.
    pub fn span(&self) -> Span<'_> {
        self.name
            .span_at(self.name.range().start..self.body.range().end)
    }
}

impl HeapSize for Definition {
    fn heap_size(&self) -> usize {
        self.body.heap_size()
    }
}

#[derive(Debug, Clone, Default)]
pub struct Macros {
    /// By name in capitals.
    table: Table<Definition>,
    /// For each first letter, a bit for each length that a defined name has had.
    /// It turns most words away before they are folded and hashed.
    lengths: [u64; 32],
}

impl Macros {
    #[inline(always)]
    pub fn find(&self, name: &str) -> Option<NameId> {
        let (letter, length) = shape(name);
        if self.lengths[letter] & length == 0 {
            None
        } else {
            self.look_up(name)
        }
    }

    /// What a name that ends at `end` is to a scan, if it is more than text.
    #[inline(always)]
    pub fn piece_for(&self, name: &str, end: usize, is_in_condition: bool) -> Option<Piece> {
        if is_in_condition && name.eq_ignore_ascii_case("DEFINED") {
            return Some(Piece::Defined(end));
        }
        self.find(name).map(|id| Piece::Macro(id, end))
    }

    fn look_up(&self, name: &str) -> Option<NameId> {
        in_capitals(name, |key| self.table.id(key)).filter(|&id| self.table.get(id).is_some())
    }

    #[inline]
    pub fn body(&self, id: NameId) -> Option<&Text> {
        self.table.get(id).map(|definition| &definition.body)
    }

    /// The name of a macro as it was defined.
    pub fn name(&self, id: NameId) -> &str {
        self.table
            .get(id)
            .map_or("", |definition| definition.name.as_str())
    }

    /// Adds a definition, unless the name has one, which is then returned.
    #[inline]
    pub fn add(&mut self, definition: Definition) -> Option<Definition> {
        let name = definition.name.as_str();
        let id = in_capitals(name, |key| self.table.intern(key));
        let earlier = self.table.get(id).cloned();
        if earlier.is_none() {
            let (letter, length) = shape(name);
            self.lengths[letter] |= length;
            self.table.set(id, Some(definition));
        }
        earlier
    }

    pub fn remove(&mut self, name: &str) -> Option<Definition> {
        self.table.set(self.find(name)?, None)
    }

    /// In alphabetical order.
    pub fn sorted(&self) -> impl Iterator<Item = &Definition> {
        self.table.sorted().map(|(_, definition)| definition)
    }

    pub fn footprint(&self) -> Footprint {
        self.table.footprint()
    }
}

/// A name's place in [`Macros::lengths`]. The two cases of a letter share their low five bits.
#[inline]
fn shape(name: &str) -> (usize, u64) {
    (
        name.bytes()
            .next()
            .map_or(0, |letter| usize::from(letter % 32)),
        1 << (name.len() % 64),
    )
}

#[inline]
fn in_capitals<T>(name: &str, with: impl FnOnce(&str) -> T) -> T {
    if !name.bytes().any(|byte| byte.is_ascii_lowercase()) {
        return with(name);
    }
    let mut short = ArrayString::<64>::new();
    if short.try_push_str(name).is_err() {
        return with(&name.to_ascii_uppercase());
    }
    short.make_ascii_uppercase();
    with(&short)
}
