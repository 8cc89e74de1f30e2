//! A byte vector whose spare capacity is initialized, so that safe code can write beyond its end.
//!
//! A short text is then appended by copying a whole block and counting only a part of it. That
//! needs no call of `memcpy`, and no branch on the length.

use std::ops::Deref;

/// The bytes that are copied at a time.
pub const BLOCK: usize = 32;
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
            _ => self.write_long(&text[..length]),
        }
        self.len += length;
    }

    /// The bytes after the end. [`ByteBuffer::extend_by`] keeps what is written there.
    #[inline]
    pub fn spare<const N: usize>(&mut self) -> &mut [u8; N] {
        if self.bytes[self.len..].len() < N {
            self.grow(N);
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
    fn write_long(&mut self, text: &[u8]) {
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
