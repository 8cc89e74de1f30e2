//! The table of the names that are local to a macro's body or to an argument.
//!
//! It is a persistent hash trie: a clone takes constant time, and a change copies one path. So each
//! of 100,000 nested calls can have names of its own, and a lookup never searches the callers.

use std::rc::Rc;

use super::entry::{Bucket, Entry, Key};
use super::name_table::NameTable;
use crate::lang::ml1::syntax::Pattern;

const BITS: u32 = 4;
const WIDTH: usize = 1 << BITS;

#[inline]
fn branch(key: Key, depth: u32) -> usize {
    key.0.rotate_right(depth * BITS) as usize % WIDTH
}

#[derive(Debug, Clone, Default)]
pub(super) enum LocalTable {
    #[default]
    Empty,
    Leaf(Key, Rc<Bucket>),
    Branch(Rc<[LocalTable; WIDTH]>),
}

impl LocalTable {
    /// Every entry, in no set order.
    pub fn iter(&self) -> impl Iterator<Item = &Entry> {
        let mut unvisited = vec![self];
        let buckets = std::iter::from_fn(move || {
            loop {
                match unvisited.pop()? {
                    Self::Empty => {}
                    Self::Leaf(_, bucket) => return Some(bucket.entries()),
                    Self::Branch(children) => unvisited.extend(children.iter()),
                }
            }
        });
        buckets.flatten()
    }
}

impl NameTable for LocalTable {
    #[inline]
    fn get(&self, key: Key) -> &[Entry] {
        let (mut node, mut depth) = (self, 0);
        loop {
            match node {
                Self::Branch(children) => {
                    (node, depth) = (&children[branch(key, depth)], depth + 1)
                }
                Self::Leaf(own, bucket) if *own == key => return bucket.entries(),
                Self::Leaf(..) | Self::Empty => return &[],
            }
        }
    }

    fn bucket_for(&mut self, key: Key, _name: &Pattern) -> &mut Bucket {
        let (mut node, mut depth) = (self, 0);
        loop {
            match node {
                Self::Branch(children) => {
                    (node, depth) = (&mut Rc::make_mut(children)[branch(key, depth)], depth + 1);
                }
                Self::Empty => *node = Self::Leaf(key, Rc::default()),
                &mut Self::Leaf(other, _) if other != key => {
                    let mut children: [Self; WIDTH] = Default::default();
                    children[branch(other, depth)] = std::mem::take(node);
                    *node = Self::Branch(Rc::new(children));
                }
                Self::Leaf(_, bucket) => return Rc::make_mut(bucket),
            }
        }
    }
}
