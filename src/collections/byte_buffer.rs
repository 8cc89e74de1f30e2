//! A byte vector whose spare capacity is initialized, so that safe code can write beyond its end.
//!
//! A short text is then appended by copying a whole block and counting only a part of it. That
//! needs no call of `memcpy`, and no branch on the length.

use std::ops::Deref;

/// The bytes that are copied at a time.
pub const BLOCK: usize = 32;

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

    /// `len` must not be more than the present length.
    #[inline]
    pub fn truncate(&mut self, len: usize) {
        debug_assert!(len <= self.len);
        self.len = len;
    }

    /// As [`Appender::append`].
    #[inline]
    pub fn append(&mut self, text: &[u8], length: usize) {
        if length <= BLOCK
            && let Some(from) = text.first_chunk::<BLOCK>()
            && let Some(to) = self.bytes[self.len..].first_chunk_mut()
        {
            *to = *from;
            self.len += length;
        } else {
            self.extend(&text[..length]);
        }
    }

    #[cold]
    fn extend(&mut self, text: &[u8]) {
        self.appender(text.len()).append(text, text.len());
    }

    /// An appender for at most `additional` bytes.
    #[inline]
    pub fn appender(&mut self, additional: usize) -> Appender<'_> {
        if self.len + additional + BLOCK > self.bytes.len() {
            self.grow(additional + BLOCK);
        }
        Appender {
            capacity: self.bytes.len(),
            spare: &mut self.bytes[self.len..],
            len: &mut self.len,
        }
    }

    /// Zeroed memory takes up no pages until it is written.
    #[cold]
    fn grow(&mut self, spare: usize) {
        let mut bytes = vec![0; 2 * (self.len + spare)];
        bytes[..self.len].copy_from_slice(self);
        self.bytes = bytes;
    }
}

/// Keeps its position in registers, and sets the buffer's length when it is dropped.
pub struct Appender<'a> {
    spare: &'a mut [u8],
    capacity: usize,
    len: &'a mut usize,
}

impl Appender<'_> {
    /// That of the whole buffer.
    #[inline]
    pub fn len(&self) -> usize {
        self.capacity - self.spare.len()
    }

    #[inline]
    pub fn push(&mut self, byte: u8) {
        self.spare[0] = byte;
        self.skip(1);
    }

    /// Appends the first `length` bytes of `text`.
    #[inline]
    pub fn append(&mut self, text: &[u8], length: usize) {
        match (self.spare.first_chunk_mut::<BLOCK>(), text.first_chunk()) {
            (Some(to), Some(from)) if length <= BLOCK => {
                *to = *from;
                self.skip(length);
            }
            _ => {
                std::hint::cold_path();
                self.spare[..length].copy_from_slice(&text[..length]);
                self.skip(length);
            }
        }
    }

    /// Writes beyond the end, which [`Appender::skip`] can then pass over.
    #[inline]
    pub fn write_ahead(&mut self, offset: usize, block: &[u8; BLOCK]) {
        self.spare[offset..offset + BLOCK].copy_from_slice(block);
    }

    #[inline]
    pub fn skip(&mut self, length: usize) {
        self.spare = &mut std::mem::take(&mut self.spare)[length..];
    }
}

impl Drop for Appender<'_> {
    #[inline]
    fn drop(&mut self) {
        *self.len = self.len();
    }
}
