//! A persistent table from atoms to the names that begin with them.
//!
//! A clone takes constant time, and a change copies one path. That lets each of 100,000 nested calls have
//! local names of its own, and an argument see those of its caller, with no search through the callers.
//!
//! A name is filed under its first atom. If a crowd of names is there already, it is filed under its first two
//! atoms, and so on, so that thousands of names such as `GO TO x` are found as quickly as any other.

use std::hash::{BuildHasher, Hasher};
use std::rc::Rc;

use foldhash::fast::FixedState;

use super::Definition;
use crate::lang::ml1::syntax::{Letters, Pattern};

const BITS: u32 = 4;
const WIDTH: usize = 1 << BITS;
/// Names in a leaf before it is split.
const LEAF: usize = 12;
/// Names under one key that make a crowd.
const CROWD: usize = 8;

/// The hash of the first atoms of a name. Names that share a key are told apart by their patterns.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Key(u32);

impl Key {
    #[inline]
    pub fn of(atom: &[u8]) -> Self {
        Self(0).then(atom)
    }

    #[inline]
    fn then(self, atom: &[u8]) -> Self {
        let mut hasher = FixedState::with_seed(self.0.into()).build_hasher();
        hasher.write(atom);
        Self(hasher.finish() as u32)
    }

    #[inline]
    fn branch(self, depth: u32) -> usize {
        self.0.rotate_right(depth * BITS) as usize % WIDTH
    }
}

/// One name of a definition.
#[derive(Debug, Clone)]
pub struct Entry {
    pub definition: Rc<Definition>,
    name: u32,
    key: Key,
}

impl Entry {
    /// The number of the name among the definition's delimiters.
    #[inline]
    pub fn name(&self) -> usize {
        self.name as usize
    }

    #[inline]
    pub fn pattern(&self) -> &Pattern {
        &self.definition.structure.delimiters()[self.name()].pattern
    }

    fn is_overridden_by(&self, new: &Self) -> bool {
        let (old, definition) = (&self.definition, &new.definition);
        self.key == new.key
            && self.pattern() == new.pattern()
            && (old.meaning.kind(), old.is_builtin()) == (definition.meaning.kind(), definition.is_builtin())
    }
}

#[derive(Debug, Clone)]
pub(super) enum Trie {
    Leaf(Rc<[Entry]>),
    Branch(Rc<[Trie; WIDTH]>),
}

impl Default for Trie {
    fn default() -> Self {
        Self::Leaf(Rc::default())
    }
}

impl Trie {
    /// Visits the names that may stand in `text` where an atom with this key ends at `end`.
    /// Returns the key under which a name that is all of `text` belongs, and how far `text` was looked at.
    #[inline]
    pub fn visit<'a>(
        &'a self,
        (mut key, mut end): (Key, usize),
        text: &[u8],
        letters: Letters,
        mut visit: impl FnMut(&'a Entry),
    ) -> (Key, usize) {
        loop {
            let count = self.entries(key).iter().filter(|entry| entry.key == key).map(&mut visit).count();
            if count < CROWD {
                return (key, end);
            }
            let Some(atom) = Pattern::next_atom(text, end, letters) else { return (key, text.len() + 1) };
            (key, end) = (key.then(&text[atom.clone()]), atom.end);
        }
    }

    /// Files a definition under each of its names, and returns the change in bytes.
    ///
    /// An earlier definition of the same name and kind can never be seen again through this table, so it goes.
    /// Only the latest one of an outer text stays, for the debugger to show what is hidden.
    pub fn enter(&mut self, definition: &Rc<Definition>, letters: Letters) -> isize {
        let mut growth = 0;
        for name in definition.structure.names() {
            let pattern = &definition.structure.delimiters()[name].pattern;
            let first = pattern.first_atom(letters);
            let (key, _) = self.visit((Key::of(first), first.len()), pattern.as_bytes(), letters, |_| {});
            let new = Entry { definition: Rc::clone(definition), name: name as u32, key };
            let (leaf, depth) = self.leaf_mut(key);
            let mut entries = Vec::with_capacity(LEAF + 1);
            entries.extend_from_slice(leaf.entries(key));
            let is_own = |old: &Entry| old.is_overridden_by(&new) && old.definition.scope == definition.scope;
            if let Some(own) = entries.iter().position(is_own) {
                growth -= entries.remove(own).definition.weight_of_name.cast_signed();
            } else if entries.iter().filter(|old| old.is_overridden_by(&new)).count() > 1
                && let Some(oldest) = entries.iter().position(|old| old.is_overridden_by(&new))
            {
                entries.remove(oldest);
            }
            growth += definition.weight_of_name.cast_signed();
            entries.push(new);
            *leaf = Self::of(entries, depth);
        }
        growth
    }

    /// Every entry, in no set order.
    pub fn iter(&self) -> impl Iterator<Item = &Entry> {
        let mut unvisited = vec![self];
        let leaves = std::iter::from_fn(move || {
            loop {
                match unvisited.pop()? {
                    Self::Leaf(entries) => return Some(entries.iter()),
                    Self::Branch(children) => unvisited.extend(children.iter()),
                }
            }
        });
        leaves.flatten()
    }

    /// Those of the leaf to which `key` leads.
    #[inline]
    fn entries(&self, key: Key) -> &[Entry] {
        let (mut node, mut depth) = (self, 0);
        loop {
            match node {
                Self::Branch(children) => node = &children[key.branch(depth)],
                Self::Leaf(entries) => return entries,
            }
            depth += 1;
        }
    }

    /// The leaf to which `key` leads, and its depth.
    fn leaf_mut(&mut self, key: Key) -> (&mut Self, u32) {
        let (mut node, mut depth) = (self, 0);
        while let Self::Branch(children) = node {
            node = &mut Rc::make_mut(children)[key.branch(depth)];
            depth += 1;
        }
        (node, depth)
    }

    fn of(entries: Vec<Entry>, depth: u32) -> Self {
        if entries.len() <= LEAF || entries.iter().all(|entry| entry.key == entries[0].key) {
            return Self::Leaf(entries.into());
        }
        let empty = Self::default();
        let child = |branch: usize| {
            let own: Vec<Entry> = entries.iter().filter(|entry| entry.key.branch(depth) == branch).cloned().collect();
            if own.is_empty() { empty.clone() } else { Self::Leaf(own.into()) }
        };
        Self::Branch(Rc::new(std::array::from_fn(child)))
    }
}
