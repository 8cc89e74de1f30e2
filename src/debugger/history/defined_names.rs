//! The names of the macros that the recorded run has ever defined, as hashes.
//!
//! It lets `why` rule out that a word was once a macro without replaying the whole run.

use std::hash::{BuildHasher, Hasher};

use foldhash::HashSet;
use foldhash::fast::FixedState;

#[derive(Debug, Default)]
pub struct DefinedNames(HashSet<u64>);

impl DefinedNames {
    pub(super) fn insert(&mut self, name: &str) {
        self.0.extend(name.split(' ').map(hash));
    }

    /// Whether some name has had this word in it, in any letter case.
    pub fn may_contain(&self, word: &str) -> bool {
        self.0.contains(&hash(word))
    }
}

fn hash(word: &str) -> u64 {
    let mut hasher = FixedState::default().build_hasher();
    word.bytes()
        .for_each(|byte| hasher.write_u8(byte.to_ascii_uppercase()));
    hasher.finish()
}
