//! All the text that a run has written to one channel so far.

use crate::source::{LineIndex, Lines};

#[derive(Debug, Default)]
pub struct Transcript {
    text: String,
    index: LineIndex,
}

impl Transcript {
    /// Takes text that belongs at `offset`. A replay writes what is there already, so only the rest
    /// is added.
    pub fn write(&mut self, offset: usize, text: &str) {
        self.text.push_str(
            text.get(self.text.len().saturating_sub(offset)..)
                .unwrap_or_default(),
        );
        self.up_to(usize::MAX).prepare();
    }

    pub fn len(&self) -> usize {
        self.text.len()
    }

    pub fn up_to(&self, length: usize) -> Lines<'_> {
        Lines::new(self.text.get(..length).unwrap_or(&self.text), &self.index)
    }
}
