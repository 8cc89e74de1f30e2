//! A byte vector whose spare capacity is initialized, so that safe code can write beyond its end.
//!
//! A short text is then appended by copying a whole block and counting only a part of it. That
//! needs no call of `memcpy`, and no branch on the length.

use std::ops::Deref;

/// The bytes that are copied at a time.
pub const BLOCK: usize = 32;
/// The bytes that a loop reads or writes between two checks of its bounds.
pub const WINDOW: usize = 4096;

/// An array in which a block can be read or written at any offset up to [`WINDOW`].
pub type Window = [u8; WINDOW + BLOCK];

#[derive(Debug, Default)]
pub struct ByteBuffer {
    bytes: Vec<u8>,
    len: usize,
}

/// The spare capacity is not copied.
impl Clone for ByteBuffer {
    fn clone(&self) -> Self {
        self.to_vec().into()
    }
}

impl From<Vec<u8>> for ByteBuffer {
    fn from(bytes: Vec<u8>) -> Self {
        let len = bytes.len();
        Self { bytes, len }
    }
}

impl Deref for ByteBuffer {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}

impl ByteBuffer {
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// The bytes from `start` on, followed by the spare capacity.
    #[inline]
    pub fn padded_from(&self, start: usize) -> &[u8] {
        &self.bytes[start..]
    }

    /// `len` must not be more than the present length.
    #[inline]
    pub fn truncate(&mut self, len: usize) {
        debug_assert!(len <= self.len);
        self.len = len;
    }

    /// Appends the first `length` bytes of `text`.
    #[inline]
    pub fn append(&mut self, text: &[u8], length: usize) {
        match text.first_chunk::<BLOCK>() {
            Some(block)
                if length <= BLOCK
                    && let Some(spare) = self.bytes[self.len..].first_chunk_mut() =>
            {
                *spare = *block
            }
            _ => self.write_exactly(&text[..length]),
        }
        self.len += length;
    }

    /// The bytes after the end. [`ByteBuffer::extend_by`] keeps what is written there.
    #[inline]
    pub fn window(&mut self) -> &mut Window {
        if self.bytes[self.len..].len() < size_of::<Window>() {
            self.grow(size_of::<Window>());
        }
        self.bytes[self.len..]
            .first_chunk_mut()
            .expect("spare capacity")
    }

    #[inline]
    pub fn extend_by(&mut self, length: usize) {
        self.len += length;
    }

    #[cold]
    fn write_exactly(&mut self, text: &[u8]) {
        if self.bytes.len() - self.len < text.len() {
            self.grow(text.len());
        }
        self.bytes[self.len..][..text.len()].copy_from_slice(text);
    }

    #[cold]
    fn grow(&mut self, spare: usize) {
        self.bytes.resize(self.len + spare + WINDOW, 0);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::{ByteBuffer, WINDOW};
    use crate::collections::testing::check_against_model;

    #[derive(Debug, Clone)]
    enum Operation {
        /// A text, and how much of it to leave out.
        Append(Vec<u8>, usize),
        WriteWindow(u8, usize),
        Truncate(usize),
    }

    #[test]
    fn a_buffer_and_its_clones_behave_as_vectors() {
        let text = prop::collection::vec(any::<u8>(), 0..100);
        let operation = prop_oneof![
            4 => (text, 0..50_usize).prop_map(|(text, rest)| Operation::Append(text, rest)),
            1 => (any::<u8>(), 0..=WINDOW).prop_map(|(byte, kept)| Operation::WriteWindow(byte, kept)),
            2 => (0..200_usize).prop_map(Operation::Truncate),
        ];
        let apply = |buffer: &mut ByteBuffer, model: &mut Vec<u8>, operation| match operation {
            Operation::Append(text, rest) => {
                let length = text.len().saturating_sub(rest);
                buffer.append(&text, length);
                model.extend(&text[..length]);
            }
            Operation::WriteWindow(byte, kept) => {
                buffer.window().fill(byte);
                buffer.extend_by(kept);
                model.resize(model.len() + kept, byte);
            }
            Operation::Truncate(len) => {
                buffer.truncate(len.min(model.len()));
                model.truncate(len);
            }
        };
        check_against_model(operation, apply, |buffer, model| {
            assert_eq!(**buffer, **model);
            assert_eq!(buffer.len(), model.len());
            assert!(buffer.padded_from(0).starts_with(model));
        });
    }
}
