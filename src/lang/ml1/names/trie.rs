//! A persistent table from first atoms to the names that begin with them.
//!
//! A clone takes constant time, and a change copies one path. That lets each of 100,000 nested calls have
//! local names of its own, and an argument see those of its caller, with no search through the callers.

use std::hash::{BuildHasher, Hasher};
use std::rc::Rc;

use foldhash::fast::FixedState;
use smallvec::SmallVec;

use super::Definition;
use crate::lang::ml1::syntax::Pattern;

const BITS: u32 = 4;
const WIDTH: usize = 1 << BITS;

/// The hash of an atom. Names that share a key are told apart by their patterns.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Key(u64);

impl Key {
    #[inline]
    pub fn of(atom: &[u8]) -> Self {
        let mut hasher = FixedState::default().build_hasher();
        hasher.write(atom);
        Self(hasher.finish())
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
    /// The number of the name among the definition's delimiters.
    pub name: usize,
    pub(super) weight: usize,
}

impl Entry {
    #[inline]
    pub fn pattern(&self) -> &Pattern {
        &self.definition.structure.delimiters()[self.name].pattern
    }
}

pub(super) type Entries = SmallVec<[Entry; 1]>;

#[derive(Debug, Clone, Default)]
pub(super) enum Trie {
    #[default]
    Empty,
    Leaf(Rc<(Key, Entries)>),
    Branch(Rc<[Trie; WIDTH]>),
}

impl Trie {
    #[inline]
    pub fn get(&self, key: Key) -> &[Entry] {
        let (mut node, mut depth) = (self, 0);
        loop {
            match node {
                Self::Branch(children) => node = &children[key.branch(depth)],
                Self::Leaf(leaf) if leaf.0 == key => return &leaf.1,
                Self::Leaf(_) | Self::Empty => return &[],
            }
            depth += 1;
        }
    }

    pub fn entries_mut(&mut self, key: Key) -> &mut Entries {
        let (mut node, mut depth) = (self, 0);
        loop {
            match node {
                Self::Empty => *node = Self::Leaf(Rc::new((key, Entries::new()))),
                Self::Leaf(leaf) if leaf.0 != key => {
                    let mut children: [Self; WIDTH] = Default::default();
                    let branch = leaf.0.branch(depth);
                    children[branch] = std::mem::take(node);
                    *node = Self::Branch(Rc::new(children));
                }
                Self::Leaf(leaf) => return &mut Rc::make_mut(leaf).1,
                Self::Branch(children) => {
                    node = &mut Rc::make_mut(children)[key.branch(depth)];
                    depth += 1;
                }
            }
        }
    }

    /// Every entry, in no set order.
    pub fn iter(&self) -> impl Iterator<Item = &Entry> {
        let mut unvisited = vec![self];
        let leaves = std::iter::from_fn(move || {
            loop {
                match unvisited.pop()? {
                    Self::Empty => {}
                    Self::Leaf(leaf) => return Some(leaf.1.iter()),
                    Self::Branch(children) => unvisited.extend(children.iter()),
                }
            }
        });
        leaves.flatten()
    }
}
