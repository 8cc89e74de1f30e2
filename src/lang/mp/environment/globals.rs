//! The one table of symbols and user macros.

use std::rc::Rc;

use super::definition::{Definition, Macro};
use crate::collections::{NameId, Table};
use crate::engine::Footprint;
use crate::lang::mp::syntax::{Dialect, Word};

#[derive(Debug, Clone)]
pub struct Globals {
    dialect: Dialect,
    table: Table<Definition>,
    /// The churn of the tables that ALLPURGE has discarded.
    purged: usize,
    generation: u64,
    has_wordlike_delimiters: bool,
}

impl Globals {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            table: Table::default(),
            purged: 0,
            generation: 0,
            has_wordlike_delimiters: false,
        }
    }

    pub fn get(&self, name: Word<'_>) -> Option<&Definition> {
        match self.dialect {
            Dialect::Mp => self.table.find(name.as_str()),
            Dialect::Mpl => self.table.find(&self.dialect.canonical(name)),
        }
    }

    #[inline]
    pub fn by_id(&self, id: NameId) -> Option<&Definition> {
        self.table.get(id)
    }

    #[inline]
    pub fn id(&self, name: Word<'_>) -> NameId {
        match self.dialect {
            Dialect::Mp => self.table.intern(name.as_str()),
            Dialect::Mpl => self.table.intern(&self.dialect.canonical(name)),
        }
    }

    pub fn name(&self, id: NameId) -> Rc<str> {
        self.table.name(id)
    }

    /// Defines a name, or with `None` removes it, and returns the definition that it had.
    #[inline]
    pub fn set(&mut self, id: NameId, definition: Option<Definition>) -> Option<Definition> {
        let new_macro = definition.as_ref().and_then(Definition::as_macro);
        let is_new_macro = new_macro.is_some();
        self.has_wordlike_delimiters |= new_macro.is_some_and(Macro::has_wordlike_delimiter);
        let old = self.table.set(id, definition);
        let was_macro = old.as_ref().and_then(Definition::as_macro).is_some();
        self.generation += u64::from(is_new_macro || was_macro);
        old
    }

    pub fn clear(&mut self) {
        *self = Self {
            purged: self.footprint().churn,
            generation: self.generation + 1,
            ..Self::new(self.dialect)
        };
    }

    /// Increases whenever a macro is defined or removed, and when the names are renumbered.
    #[inline]
    pub fn generation(&self) -> u64 {
        self.generation
    }

    /// Whether any macro ever had a delimiter that a name or a number could be mistaken for.
    pub fn has_wordlike_delimiters(&self) -> bool {
        self.has_wordlike_delimiters
    }

    /// Lazy, and in alphabetical order.
    pub fn sorted(&self) -> impl Iterator<Item = (Rc<str>, &Definition)> {
        self.table.sorted()
    }

    pub fn footprint(&self) -> Footprint {
        self.table.footprint()
            + Footprint {
                churn: self.purged,
                ..Footprint::default()
            }
    }
}
