//! A Bloom filter on the names of the macros that the recorded run has ever defined.
//!
//! It lets `why` rule out that a word was once a macro without replaying the whole run.

/// With a million names, about one word in thirty is a false positive, which costs a replay. An
/// exact set made a run that only defines names 15% slower.
const BITS: usize = 1 << 25;

#[derive(Debug)]
pub struct DefinedNames(Box<[u64]>);

impl Default for DefinedNames {
    fn default() -> Self {
        Self(vec![0; BITS / 64].into())
    }
}

impl DefinedNames {
    pub(super) fn insert(&mut self, name: &str) {
        for bit in name.as_bytes().split(|&byte| byte == b' ').map(bit_of) {
            self.0[bit / 64] |= 1 << (bit % 64);
        }
    }

    /// Whether some name may have had this word in it, in any letter case.
    pub fn may_contain(&self, word: &str) -> bool {
        let bit = bit_of(word.as_bytes());
        self.0[bit / 64] & 1 << (bit % 64) != 0
    }
}

fn bit_of(word: &[u8]) -> usize {
    let add = |hash: usize, byte: &u8| {
        hash.wrapping_mul(131)
            .wrapping_add(byte.to_ascii_uppercase().into())
    };
    word.iter().fold(0, add) % BITS
}
