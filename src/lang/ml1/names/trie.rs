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
use smallvec::SmallVec;

use super::Definition;
use crate::lang::ml1::syntax::{Letters, Pattern};

const BITS: u32 = 4;
const WIDTH: usize = 1 << BITS;
/// Names in a leaf before it is split, and names under one key that make a crowd.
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

type Entries = SmallVec<[Entry; CROWD]>;

#[derive(Debug, Clone, Default)]
pub(super) enum Trie {
    #[default]
    Empty,
    Leaf(Rc<Entries>),
    Branch(Rc<[Trie; WIDTH]>),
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
            let count = self.leaf(key).iter().filter(|entry| entry.key == key).map(&mut visit).count();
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
            let entries = self.leaf_mut(key);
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
        }
        growth
    }

    /// Every entry, in no set order.
    pub fn iter(&self) -> impl Iterator<Item = &Entry> {
        let mut unvisited = vec![self];
        let leaves = std::iter::from_fn(move || {
            loop {
                match unvisited.pop()? {
                    Self::Empty => {}
                    Self::Leaf(entries) => return Some(entries.iter()),
                    Self::Branch(children) => unvisited.extend(children.iter()),
                }
            }
        });
        leaves.flatten()
    }

    #[inline]
    fn leaf(&self, key: Key) -> &[Entry] {
        let (mut node, mut depth) = (self, 0);
        loop {
            match node {
                Self::Branch(children) => node = &children[key.branch(depth)],
                Self::Leaf(entries) => return entries,
                Self::Empty => return &[],
            }
            depth += 1;
        }
    }

    fn leaf_mut(&mut self, key: Key) -> &mut Entries {
        let (mut node, mut depth) = (self, 0);
        loop {
            match node {
                Self::Empty => *node = Self::Leaf(Rc::default()),
                Self::Leaf(entries) if entries.len() >= CROWD && entries.iter().any(|entry| entry.key != key) => {
                    let mut children: [Self; WIDTH] = Default::default();
                    for entry in Rc::make_mut(entries).drain(..) {
                        children[entry.key.branch(depth)].push(entry);
                    }
                    *node = Self::Branch(Rc::new(children));
                }
                Self::Leaf(entries) => return Rc::make_mut(entries),
                Self::Branch(children) => {
                    node = &mut Rc::make_mut(children)[key.branch(depth)];
                    depth += 1;
                }
            }
        }
    }

    /// Adds to a leaf that is being made.
    fn push(&mut self, entry: Entry) {
        match self {
            Self::Leaf(entries) => Rc::make_mut(entries).push(entry),
            _ => *self = Self::Leaf(Rc::new(Entries::from_iter([entry]))),
        }
    }
}
