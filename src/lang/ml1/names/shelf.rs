//! How names are filed, in the table of the source text and in those of the texts inside it.
//!
//! A name is filed under its first atom. If a crowd of names is there already, it is filed under its first two
//! atoms, and so on, so that thousands of names such as `GO TO x` are found as quickly as any other.

use std::rc::Rc;

use super::entry::{Bucket, Key};
use super::{Definition, Entry};
use crate::lang::ml1::syntax::{Letters, Pattern};

/// Names under one key that make a crowd.
const CROWD: usize = 8;

pub(super) trait Shelf {
    fn filed_under(&self, key: Key) -> &[Entry];

    fn bucket_mut(&mut self, key: Key) -> &mut Bucket;

    /// Visits the names that may stand in `text` where an atom with this key ends at `end`.
    /// Returns the key under which a name that is all of `text` belongs, and how far `text` was looked at.
    #[inline(always)]
    fn visit<'a>(
        &'a self,
        (mut key, mut end): (Key, usize),
        text: &[u8],
        letters: Letters,
        mut visit: impl FnMut(&'a Entry),
    ) -> (Key, usize) {
        loop {
            let entries = self.filed_under(key);
            for entry in entries {
                visit(entry);
            }
            if entries.len() < CROWD {
                return (key, end);
            }
            let Some(atom) = Pattern::next_atom(text, end, letters) else {
                return (key, text.len() + 1);
            };
            (key, end) = (key.then(&text[atom.clone()]), atom.end);
        }
    }

    /// Files a definition under each of its names, and returns the change in bytes.
    fn enter(&mut self, definition: &Rc<Definition>, letters: Letters) -> isize {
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
            let displaced = self.bucket_mut(key).insert(Entry::new(definition, name));
            // One that an outer text made is still held by that text's table.
            let freed = displaced.filter(|old| old.definition.scope == definition.scope);
            growth += definition.weight_of_name().cast_signed();
            growth -= freed.map_or(0, |old| old.definition.weight_of_name().cast_signed());
        }
        growth
    }
}
