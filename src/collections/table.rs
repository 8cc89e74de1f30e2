//! A table of names that is cloned in constant time.

use std::cell::RefCell;
use std::rc::Rc;

use super::interner::Interner;
use super::{Footprint, SharedVec};

/// A value that holds memory outside itself.
pub trait HeapSize {
    /// An estimate in bytes, in constant time. It must not change while the value is in a table.
    fn heap_size(&self) -> usize {
        0
    }
}

/// A name's number in a [`Table`] and in all its clones.
///
/// Numbers depend on what any clone has seen, so no result may depend on their order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct NameId(u32);

#[derive(Debug, Clone)]
pub struct Table<V> {
    /// Only ever added to, so clones can share it.
    interner: Rc<RefCell<Interner>>,
    values: SharedVec<Option<V>>,
    /// The heap size of the current values, and of all that were ever stored.
    held: usize,
    stored: usize,
}

impl<V: Clone> Default for Table<V> {
    fn default() -> Self {
        Self {
            interner: Rc::default(),
            values: SharedVec::default(),
            held: 0,
            stored: 0,
        }
    }
}

impl<V: Clone + HeapSize> Table<V> {
    /// The number of a name that has been interned.
    #[inline]
    pub fn id(&self, name: &str) -> Option<NameId> {
        self.id_of_bytes(name.as_bytes())
    }

    /// As [`Table::id`], for a name that need not be UTF-8.
    #[inline]
    pub fn id_of_bytes(&self, name: &[u8]) -> Option<NameId> {
        self.interner
            .borrow()
            .find(name)
            .map(|number| NameId(number as u32))
    }

    #[inline]
    pub fn intern(&self, name: &str) -> NameId {
        NameId(self.interner.borrow_mut().intern(name) as u32)
    }

    #[inline]
    pub fn get(&self, id: NameId) -> Option<&V> {
        self.values.get(id.0 as usize)?.as_ref()
    }

    #[inline]
    pub fn find(&self, name: &str) -> Option<&V> {
        self.get(self.id(name)?)
    }

    /// Gives a name a value, or with `None` removes it, and returns the value that it had.
    #[inline]
    pub fn set(&mut self, id: NameId, value: Option<V>) -> Option<V> {
        let size = value.as_ref().map_or(0, V::heap_size);
        let old = std::mem::replace(self.values.slot(id.0 as usize), value);
        self.held = (self.held + size).saturating_sub(old.as_ref().map_or(0, V::heap_size));
        self.stored += size;
        old
    }

    /// The names that have a value, in alphabetical order without regard to case.
    ///
    /// The iterator is lazy and the order is cached, so taking the first few of many is cheap.
    pub fn sorted(&self) -> impl Iterator<Item = (Rc<str>, &V)> + Clone {
        let order = self.interner.borrow_mut().sorted();
        (0..order.len()).filter_map(move |position| {
            let id = NameId(order[position]);
            let value = self.get(id)?;
            Some((self.name(id), value))
        })
    }

    /// In the order of their [`NameId`]s, on which no result may depend.
    pub fn values(&self) -> impl Iterator<Item = &V> {
        self.values.iter().flatten()
    }

    pub fn name(&self, id: NameId) -> Rc<str> {
        self.interner.borrow().name(id.0 as usize).into()
    }

    pub fn footprint(&self) -> Footprint {
        let names = self.interner.borrow().heap_size();
        self.values.footprint()
            + Footprint {
                stack: 0,
                shared: self.held + names,
                churn: self.stored,
            }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use proptest::prelude::*;

    use super::{HeapSize, Table};
    use crate::collections::testing::check_against_model;

    #[derive(Debug, Clone, PartialEq)]
    struct Size(usize);

    impl HeapSize for Size {
        fn heap_size(&self) -> usize {
            self.0
        }
    }

    /// By the name in upper case, and then as it is.
    type Model = BTreeMap<(String, String), Size>;

    #[test]
    fn a_table_and_its_clones_behave_as_ordered_maps() {
        let operation = (
            "(a_long_prefix)?[aAb_é]{0,2}",
            prop::option::weighted(0.7, 0..99_usize),
        );
        let apply =
            |table: &mut Table<Size>, model: &mut Model, (name, value): (String, Option<_>)| {
                let key = (name.to_ascii_uppercase(), name.clone());
                assert_eq!(table.find(&name), model.get(&key));
                let old = match value {
                    Some(value) => model.insert(key, Size(value)),
                    None => model.remove(&key),
                };
                assert_eq!(table.set(table.intern(&name), value.map(Size)), old);
            };
        check_against_model(operation, apply, |table, model| {
            let sorted: Vec<_> = table.sorted().collect();
            let sorted = sorted.iter().map(|(name, value)| (&**name, *value));
            assert!(
                sorted.eq(model
                    .iter()
                    .map(|((_, name), value)| (name.as_str(), value)))
            );
            assert_eq!(table.values().count(), model.len());
            assert_eq!(table.held, model.values().map(|it| it.0).sum::<usize>());
        });
    }
}
