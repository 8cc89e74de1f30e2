//! A summary of a short text, from which a scan can tell at once that no name occurs in it.

/// A longer text is taken to have every initial.
const MAX_SUMMARISED: usize = 64;

/// A 64-bit Bloom filter of the first bytes of a text's atoms.
#[derive(Debug, Clone, Copy)]
pub struct Initials(u64);

impl Initials {
    pub fn of(text: &str) -> Self {
        if text.len() > MAX_SUMMARISED {
            return Self(u64::MAX);
        }
        let (mut initials, mut is_in_word) = (Self(0), false);
        for byte in text.bytes() {
            let is_letter = byte.is_ascii_alphanumeric();
            if !(is_in_word && is_letter) {
                initials.insert(byte);
            }
            is_in_word = is_letter;
        }
        initials
    }

    pub fn insert(&mut self, initial: u8) {
        self.0 |= 1 << (initial % 64);
    }

    #[inline]
    pub fn is_disjoint(self, other: Self) -> bool {
        self.0 & other.0 == 0
    }
}
