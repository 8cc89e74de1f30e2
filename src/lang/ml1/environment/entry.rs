//! The keys and entries of a name table.

use std::hash::{BuildHasher, Hasher};
use std::rc::Rc;

use foldhash::fast::FixedState;

use super::definition::Definition;
use crate::lang::ml1::syntax::Pattern;

/// The hash of the first atoms of a name. Their patterns distinguish names with one key.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key(pub(super) u32);

impl Key {
    #[inline]
    pub fn of(atom: &[u8]) -> Self {
        Self(0).then(atom)
    }

    #[inline]
    pub fn then(self, atom: &[u8]) -> Self {
        let mut hasher = FixedState::with_seed(self.0.into()).build_hasher();
        hasher.write(atom);
        Self((hasher.finish() >> 32) as u32)
    }
}

/// One name of a definition.
#[derive(Debug, Clone)]
pub struct Entry {
    pub definition: Rc<Definition>,
    name: u32,
    /// Copied from the definition. Its spare bits hold the tag of a [`Bucket`].
    pub is_local: bool,
}

impl Entry {
    pub(super) fn new(definition: &Rc<Definition>, name: usize) -> Self {
        Self {
            definition: Rc::clone(definition),
            name: name as u32,
            is_local: definition.is_local(),
        }
    }

    /// The number of the name among the definition's delimiters.
    #[inline]
    pub fn name(&self) -> usize {
        self.name as usize
    }

    #[inline]
    pub fn pattern(&self) -> &Pattern {
        &self.definition.structure.delimiters()[self.name()].pattern
    }

    /// Whether `old` can never be seen again through a table that has this entry.
    fn overrides(&self, old: &Self) -> bool {
        let class = |of: &Definition| (of.kind, of.is_builtin(), of.is_local());
        self.pattern() == old.pattern() && class(&self.definition) == class(&old.definition)
    }
}

/// The entries under one key. Nearly always there is just one.
#[derive(Debug, Clone, Default)]
pub(super) enum Bucket {
    #[default]
    Empty,
    One(Entry),
    Several(Rc<Vec<Entry>>),
}

impl Bucket {
    #[inline]
    pub fn entries(&self) -> &[Entry] {
        match self {
            Self::Empty => &[],
            Self::One(entry) => std::slice::from_ref(entry),
            Self::Several(entries) => entries,
        }
    }

    /// Adds an entry, and returns the one that it replaces.
    ///
    /// The latest entry of an outer text stays, so that the debugger can show what is hidden.
    pub fn insert(&mut self, new: Entry) -> Option<Entry> {
        let overridden = || {
            self.entries()
                .iter()
                .enumerate()
                .filter(|(_, old)| new.overrides(old))
        };
        let own = overridden().find(|(_, old)| old.definition.scope == new.definition.scope);
        let surplus = || {
            overridden()
                .nth(1)
                .and(overridden().min_by_key(|(_, old)| old.definition.serial))
        };
        let displaced = own.or_else(surplus).map(|(index, _)| index);
        match (&mut *self, displaced) {
            (Self::One(old), Some(_)) => return Some(std::mem::replace(old, new)),
            (Self::Several(entries), Some(index)) => {
                return Some(std::mem::replace(&mut Rc::make_mut(entries)[index], new));
            }
            (Self::Empty, _) => *self = Self::One(new),
            (Self::One(old), None) => *self = Self::Several(Rc::new(vec![old.clone(), new])),
            (Self::Several(entries), None) => Rc::make_mut(entries).push(new),
        }
        None
    }
}
