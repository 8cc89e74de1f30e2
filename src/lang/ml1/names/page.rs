//! The leaf of a table of names: a small hash table, which clones share until one of them changes it.

use std::hash::{BuildHasher, Hasher};
use std::rc::Rc;

use foldhash::fast::FixedState;

use super::Definition;
use crate::lang::ml1::syntax::Pattern;

/// The hash of the first atoms of a name. Names that share a key are told apart by their patterns.
///
/// Its low bits choose a page, and its high bits a slot there.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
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
        Self(hasher.finish() as u32)
    }

    #[inline]
    fn first_slot(self, slots: usize) -> usize {
        self.0.swap_bytes() as usize & slots.wrapping_sub(1)
    }
}

/// One name of a definition.
#[derive(Debug, Clone)]
pub struct Entry {
    pub definition: Rc<Definition>,
    name: u32,
    pub(super) key: Key,
}

impl Entry {
    pub(super) fn new(definition: &Rc<Definition>, name: usize, key: Key) -> Self {
        Self { definition: Rc::clone(definition), name: name as u32, key }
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

/// What is filed under a key.
#[derive(Debug, Clone, Copy)]
pub enum Filed<'a> {
    Nothing,
    One(&'a Entry),
    Several,
}

impl<'a> Filed<'a> {
    #[inline]
    pub(super) fn one(&self) -> Option<&'a Entry> {
        if let Self::One(entry) = *self { Some(entry) } else { None }
    }
}

/// Open addressing. The number of slots is 0 or a power of two, and at most half of them are taken.
#[derive(Debug, Clone, Default)]
pub(super) struct Page {
    slots: Rc<[Option<Entry>]>,
    len: u32,
}

impl Page {
    /// A page of these entries, with room for one more.
    pub fn of(entries: Vec<Entry>) -> Self {
        let slots = (2 * (entries.len() + 1)).next_power_of_two();
        let mut page = Self { slots: std::iter::repeat_n(None, slots).collect(), len: 0 };
        page.add(entries);
        page
    }

    pub fn len(&self) -> usize {
        self.len as usize
    }

    pub fn iter(&self) -> impl Iterator<Item = &Entry> {
        self.slots.iter().flatten()
    }

    /// The entry in the first slot that is tried for `key`. It may have another key.
    #[inline]
    pub fn first_tried(&self, key: Key) -> Option<&Entry> {
        self.slots.get(key.first_slot(self.slots.len()))?.as_ref()
    }

    /// The entries with this key, and their slots.
    #[inline]
    pub fn filed_under(&self, key: Key) -> impl Iterator<Item = (usize, &Entry)> {
        let mut next = key.first_slot(self.slots.len());
        std::iter::from_fn(move || {
            loop {
                let (slot, entry) = (next, self.slots.get(next)?.as_ref()?);
                next = (slot + 1) & (self.slots.len() - 1);
                if entry.key == key {
                    return Some((slot, entry));
                }
            }
        })
    }

    #[inline]
    pub fn look_up(&self, key: Key) -> Filed<'_> {
        let mut entries = self.filed_under(key);
        let Some((_, first)) = entries.next() else { return Filed::Nothing };
        if entries.next().is_none() { Filed::One(first) } else { Filed::Several }
    }

    /// Adds an entry, and returns the one that it takes the place of.
    ///
    /// Of those that it overrides, the latest one of an outer text stays, for the debugger to show what is hidden.
    pub fn insert(&mut self, new: Entry) -> Option<Entry> {
        let overridden = || self.filed_under(new.key).filter(|(_, old)| new.overrides(old));
        let own = overridden().find(|(_, old)| old.definition.scope == new.definition.scope);
        let surplus = || overridden().nth(1).and(overridden().min_by_key(|(_, old)| old.definition.serial));
        if let Some((slot, _)) = own.or_else(surplus) {
            return Rc::make_mut(&mut self.slots)[slot].replace(new);
        }
        if 2 * self.len() >= self.slots.len() {
            *self = Self::of(self.take_entries().collect());
        }
        self.add([new]);
        None
    }

    /// Leaves the page fit only to be dropped.
    pub fn take_entries(&mut self) -> impl Iterator<Item = Entry> {
        Rc::make_mut(&mut self.slots).iter_mut().filter_map(Option::take)
    }

    fn add(&mut self, entries: impl IntoIterator<Item = Entry>) {
        let slots = Rc::make_mut(&mut self.slots);
        for entry in entries {
            let mut slot = entry.key.first_slot(slots.len());
            while slots[slot].is_some() {
                slot = (slot + 1) & (slots.len() - 1);
            }
            slots[slot] = Some(entry);
            self.len += 1;
        }
    }
}
