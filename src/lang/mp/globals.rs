//! The one table of symbols and user macros.

use std::cell::Cell;
use std::rc::Rc;

use super::definition::{Definition, Meaning};
use super::dialect::Dialect;
use super::syntax::{Token, Word};
use crate::collections::{Batch, NameId, NameKey, Table, touch, touch_start};
use crate::engine::Footprint;
use crate::source::Value;

/// The numbers of some short names, by their keys, so that a loop's counter is not hashed at each use.
type Recent = [Cell<Option<(u64, NameId)>>; 256];

#[derive(Debug, Clone)]
pub struct Globals {
    dialect: Dialect,
    table: Table<Definition>,
    /// Clones of the table number names alike, so they share this.
    recent: Rc<Recent>,
    /// What was ever stored in the tables that ALLPURGE has thrown away.
    purged: usize,
    generation: u64,
}

impl Globals {
    pub fn new(dialect: Dialect) -> Self {
        let recent = Rc::new([const { Cell::new(None) }; _]);
        Self {
            dialect,
            table: Table::default(),
            recent,
            purged: 0,
            generation: 0,
        }
    }

    pub fn get(&self, name: Word<'_>) -> Option<&Definition> {
        self.by_id(
            self.recall(name)
                .or_else(|| self.table.id(&self.dialect.spelling(name)))?,
        )
    }

    #[inline(always)]
    pub fn by_id(&self, id: NameId) -> Option<&Definition> {
        self.table.get(id)
    }

    #[inline(always)]
    pub fn id(&self, name: Word<'_>) -> NameId {
        self.recall(name).unwrap_or_else(|| self.intern(name))
    }

    /// Gives a name a definition or takes it away, and returns the one that it had.
    #[inline]
    pub fn set(&mut self, id: NameId, definition: Option<Definition>) -> Option<Definition> {
        let is_macro = |own: &Option<Definition>| {
            matches!(
                own,
                Some(Definition {
                    meaning: Meaning::Macro(_),
                    ..
                })
            )
        };
        let is_new_macro = is_macro(&definition);
        let old = self.table.set(id, definition);
        self.generation += u64::from(is_new_macro || is_macro(&old));
        old
    }

    pub fn clear(&mut self) {
        *self = Self {
            purged: self.footprint().churn,
            generation: self.generation + 1,
            ..Self::new(self.dialect)
        };
    }

    /// Grows whenever a macro comes or goes, and when the names are numbered anew.
    #[inline]
    pub fn generation(&self) -> u64 {
        self.generation
    }

    #[inline]
    pub fn is_large(&self) -> bool {
        self.table.is_large()
    }

    #[inline(always)]
    pub fn key(&self, name: Word<'_>) -> NameKey {
        match self.dialect {
            Dialect::Mp => NameKey::of(name.as_str()),
            Dialect::Mpl => NameKey::of(&self.dialect.spelling(name)),
        }
    }

    /// Touches what a call of each of these names will read.
    pub fn fetch(&self, keys: &Batch<NameKey>) {
        let mut macros = Batch::new();
        for definition in self.table.find_together(keys) {
            match &definition.meaning {
                Meaning::Symbol(Value::Short(text)) => touch(text.bytes().next_back()),
                Meaning::Symbol(Value::Shared(text)) => touch_start(text.span()),
                Meaning::Macro(called) => macros.push(called),
            }
        }
        for called in &macros {
            touch((
                Rc::strong_count(called),
                called.pattern.delimiters.len(),
                called.body.text.len(),
                called.lexis,
            ));
        }
        for called in macros {
            called
                .pattern
                .delimiters
                .iter()
                .take(4)
                .for_each(|own| touch(own.token == Token::Blank));
            touch_start(called.body.text.span());
        }
    }

    pub fn sorted(&self) -> Vec<(Rc<str>, &Definition)> {
        self.table.sorted().collect()
    }

    pub fn footprint(&self) -> Footprint {
        self.table.footprint()
            + Footprint {
                churn: self.purged,
                ..Footprint::default()
            }
    }

    #[inline(always)]
    fn recall(&self, name: Word<'_>) -> Option<NameId> {
        let (key, id) = self.recent[name.slot()].get()?;
        (key == name.key(self.dialect)).then_some(id)
    }

    fn intern(&self, name: Word<'_>) -> NameId {
        let id = match self.dialect {
            Dialect::Mp => self.table.intern(name.as_str()),
            Dialect::Mpl => self.table.intern(&self.dialect.spelling(name)),
        };
        if name.is_short() {
            self.recent[name.slot()].set(Some((name.key(self.dialect), id)));
        }
        id
    }
}
