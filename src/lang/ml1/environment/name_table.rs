//! What the global and the local name tables have in common: how a name is keyed.
//!
//! A name is stored under its first atom. If that key is full, it is stored under its first two
//! atoms, and so on, so that thousands of names such as `GO TO x` are found as quickly as any
//! other.

use std::rc::Rc;

use super::definition::Definition;
use super::entry::{Bucket, Entry, Key};
use crate::lang::ml1::syntax::{Letters, Pattern};

const MAX_PER_KEY: usize = 8;

#[inline]
pub(super) fn is_full(entries: &[Entry]) -> bool {
    entries.len() >= MAX_PER_KEY
}

/// Extends a key by the atom that follows `end` in `text`. Returns it, and the end of that atom.
#[inline(never)]
pub(super) fn longer_key(
    key: Key,
    text: &[u8],
    end: usize,
    letters: Letters,
) -> Option<(Key, usize)> {
    let atom = Pattern::next_atom(text, end, letters)?;
    Some((key.then(&text[atom.clone()]), atom.end))
}

pub(super) trait NameTable {
    fn get(&self, key: Key) -> &[Entry];

    /// The bucket in which `name` is about to be inserted.
    fn bucket_for(&mut self, key: Key, name: &Pattern) -> &mut Bucket;

    /// Stores a definition under each of its names, and returns the change in bytes.
    fn insert(&mut self, definition: &Rc<Definition>, letters: Letters) -> isize {
        let mut growth = 0;
        for name in definition.structure.names() {
            let pattern = &definition.structure.delimiters()[name].pattern;
            let first = pattern.first_atom(letters);
            let (mut key, mut end) = (Key::of(first), first.len());
            while is_full(self.get(key))
                && let Some(longer) = longer_key(key, pattern.as_bytes(), end, letters)
            {
                (key, end) = longer;
            }
            let displaced = self
                .bucket_for(key, pattern)
                .insert(Entry::new(definition, name));
            // An outer text's definition is still held by that text's table.
            let freed = displaced.filter(|old| old.definition.scope == definition.scope);
            growth += definition.bytes_per_name().cast_signed();
            growth -= freed.map_or(0, |old| old.definition.bytes_per_name().cast_signed());
        }
        growth
    }
}
