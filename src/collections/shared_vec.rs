//! A growable array whose clones share every chunk that neither has written to.

use std::rc::Rc;

use super::Footprint;

const CHUNK: usize = 32;

/// Cloning takes constant time. The first write after it copies one chunk and the list of chunks.
#[derive(Debug, Clone, Default)]
pub struct SharedVec<T> {
    chunks: Rc<Vec<Rc<[T; CHUNK]>>>,
    len: usize,
    copied: usize,
}

impl<T: Clone + Default> SharedVec<T> {
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<&T> {
        self.chunks
            .get(index / CHUNK)
            .filter(|_| index < self.len)
            .map(|chunk| &chunk[index % CHUNK])
    }

    /// The element at `index`. The array grows, with defaults, until it has one.
    #[inline]
    pub fn slot(&mut self, index: usize) -> &mut T {
        if index >= self.len {
            self.grow(index + 1);
        }
        if Rc::strong_count(&self.chunks) > 1 {
            self.copied += size_of_val(self.chunks.as_slice());
        }
        let chunk = &mut Rc::make_mut(&mut self.chunks)[index / CHUNK];
        if Rc::strong_count(chunk) > 1 {
            self.copied += size_of::<[T; CHUNK]>();
        }
        &mut Rc::make_mut(chunk)[index % CHUNK]
    }

    pub fn push(&mut self, value: T) {
        *self.slot(self.len) = value;
    }

    /// Lengthens the array to `len` with defaults, which share one chunk until they are written.
    pub fn grow(&mut self, len: usize) {
        let chunks = len.div_ceil(CHUNK);
        if chunks > self.chunks.len() {
            Rc::make_mut(&mut self.chunks)
                .resize(chunks, Rc::new(std::array::from_fn(|_| T::default())));
            self.copied += size_of::<[T; CHUNK]>();
        }
        self.len = self.len.max(len);
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.chunks
            .iter()
            .flat_map(|chunk| chunk.iter())
            .take(self.len)
    }

    /// As for a slice: the number of elements at the start for which `is_low` holds.
    pub fn partition_point(&self, is_low: impl Fn(&T) -> bool) -> usize {
        let (mut low, mut high) = (0, self.len);
        while low < high {
            let middle = low.midpoint(high);
            if self.get(middle).is_some_and(&is_low) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        low
    }

    /// The array itself, without what its elements point to.
    pub fn footprint(&self) -> Footprint {
        Footprint {
            stack: 0,
            shared: self.len * size_of::<T>(),
            churn: self.copied,
        }
    }
}
