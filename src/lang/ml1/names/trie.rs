//! A persistent table from atoms to the names that begin with them.
//!
//! A clone takes constant time, and a change copies one path. That lets each of 100,000 nested calls have
//! local names of its own, and an argument see those of its caller, with no search through the callers.
//!
//! A name is filed under its first atom. If a crowd of names is there already, it is filed under its first two
//! atoms, and so on, so that thousands of names such as `GO TO x` are found as quickly as any other.

use std::hint::black_box;
use std::rc::Rc;

use arrayvec::ArrayVec;

use super::page::{Filed, Key, Page};
use super::{Definition, Entry};
use crate::lang::ml1::syntax::{Letters, Pattern};

const BITS: u32 = 4;
const WIDTH: usize = 1 << BITS;
/// Names in a page before it is split.
const FULL_PAGE: usize = 128;
/// Names under one key that make a crowd.
const CROWD: usize = 8;
/// The most names that are looked up together.
pub const BATCH: usize = 64;

#[inline]
fn branch(key: Key, depth: u32) -> usize {
    key.0.rotate_right(depth * BITS) as usize % WIDTH
}

#[derive(Debug, Clone)]
pub(super) enum Trie {
    Leaf(Page),
    Branch(Rc<[Trie; WIDTH]>),
}

impl Default for Trie {
    fn default() -> Self {
        Self::Leaf(Page::default())
    }
}

impl Trie {
    #[inline]
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Leaf(page) if page.len() == 0)
    }

    /// Visits the names that may stand in `text` where an atom with this key ends at `end`.
    /// Returns the key under which a name that is all of `text` belongs, and how far `text` was looked at.
    #[inline(always)]
    pub fn visit<'a>(
        &'a self,
        (mut key, mut end): (Key, usize),
        text: &[u8],
        letters: Letters,
        mut visit: impl FnMut(&'a Entry),
    ) -> (Key, usize) {
        loop {
            let mut count = 0;
            for (_, entry) in self.page(key).filed_under(key) {
                visit(entry);
                count += 1;
            }
            if count < CROWD {
                return (key, end);
            }
            let Some(atom) = Pattern::next_atom(text, end, letters) else { return (key, text.len() + 1) };
            (key, end) = (key.then(&text[atom.clone()]), atom.end);
        }
    }

    /// Files a definition under each of its names, and returns the change in bytes.
    pub fn enter(&mut self, definition: &Rc<Definition>, letters: Letters) -> isize {
        let mut growth = 0;
        for name in definition.structure.names() {
            let pattern = &definition.structure.delimiters()[name].pattern;
            let first = pattern.first_atom(letters);
            let (key, _) = self.visit((Key::of(first), first.len()), pattern.as_bytes(), letters, |_| {});
            let displaced = self.insert(Entry::new(definition, name, key));
            // One that an outer text made is still held by that text's table.
            let freed = displaced.filter(|old| old.definition.scope == definition.scope);
            growth += definition.weight_of_name().cast_signed();
            growth -= freed.map_or(0, |old| old.definition.weight_of_name().cast_signed());
        }
        growth
    }

    /// Looks up at most [`BATCH`] keys, and brings into the processor's cache what a call of each will read.
    /// Within a stage, no read waits for another.
    #[inline]
    pub fn look_up_together(&self, keys: impl Iterator<Item = Key>) -> ArrayVec<Filed<'_>, BATCH> {
        let pages: ArrayVec<(&Page, Key), BATCH> = keys.map(|key| (self.page(key), key)).collect();
        for &(page, key) in &pages {
            black_box(page.first_tried(key));
        }
        let found: ArrayVec<Filed<'_>, BATCH> = pages.iter().map(|&(page, key)| page.look_up(key)).collect();
        let definitions = || found.iter().filter_map(Filed::one).map(|entry| &entry.definition);
        for definition in definitions() {
            black_box((Rc::strong_count(definition), definition.kind, definition.structure.delimiters()[0].successor));
        }
        for definition in definitions() {
            black_box(definition.value());
        }
        found
    }

    /// Every entry, in no set order.
    pub fn iter(&self) -> impl Iterator<Item = &Entry> {
        let mut unvisited = vec![self];
        let pages = std::iter::from_fn(move || {
            loop {
                match unvisited.pop()? {
                    Self::Leaf(page) => return Some(page.iter()),
                    Self::Branch(children) => unvisited.extend(children.iter()),
                }
            }
        });
        pages.flatten()
    }

    #[inline]
    fn page(&self, key: Key) -> &Page {
        let (mut node, mut depth) = (self, 0);
        loop {
            match node {
                Self::Branch(children) => node = &children[branch(key, depth)],
                Self::Leaf(page) => return page,
            }
            depth += 1;
        }
    }

    /// Adds an entry, and returns the one that it takes the place of.
    fn insert(&mut self, entry: Entry) -> Option<Entry> {
        let (mut node, mut depth) = (self, 0);
        loop {
            if let Self::Leaf(page) = node
                && page.len() >= FULL_PAGE
                && page.iter().any(|other| other.key != entry.key)
            {
                let mut parts: [Vec<Entry>; WIDTH] = Default::default();
                page.take_entries().for_each(|each| parts[branch(each.key, depth)].push(each));
                *node = Self::Branch(Rc::new(parts.map(|part| Self::Leaf(Page::of(part)))));
            }
            match node {
                Self::Branch(children) => node = &mut Rc::make_mut(children)[branch(entry.key, depth)],
                Self::Leaf(page) => return page.insert(entry),
            }
            depth += 1;
        }
    }
}
