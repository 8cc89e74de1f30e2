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

pub(super) trait NameTable {
    fn get(&self, key: Key) -> &[Entry];

    /// The bucket in which `name` is about to be inserted.
    fn bucket_for(&mut self, key: Key, name: &Pattern) -> &mut Bucket;

    /// Visits the names that may stand in `text` where an atom with this key ends at `end`. Returns
    /// the key for a name that is all of `text`, and how far `text` was examined.
    #[inline]
    fn visit<'a>(
        &'a self,
        (mut key, mut end): (Key, usize),
        text: &[u8],
        letters: Letters,
        mut visit: impl FnMut(&'a Entry),
    ) -> (Key, usize) {
        loop {
            let entries = self.get(key);
            for entry in entries {
                visit(entry);
            }
            if entries.len() < MAX_PER_KEY {
                return (key, end);
            }
            let Some(atom) = Pattern::next_atom(text, end, letters) else {
                return (key, text.len() + 1);
            };
            (key, end) = (key.then(&text[atom.clone()]), atom.end);
        }
    }

    /// Stores a definition under each of its names, and returns the change in bytes.
    fn insert(&mut self, definition: &Rc<Definition>, letters: Letters) -> isize {
        let mut growth = 0;
        for name in definition.structure.names() {
            let pattern = &definition.structure.delimiters()[name].pattern;
            let first = pattern.first_atom(letters);
            let (key, _) = self.visit(
                (Key::of(first), first.len()),
                pattern.as_bytes(),
                letters,
                |_| {},
            );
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
