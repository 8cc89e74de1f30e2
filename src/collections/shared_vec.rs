//! A growable array whose clones share every chunk that neither has written to.

use std::rc::Rc;

use super::Footprint;

const CHUNK: usize = 32;

/// Cloning takes constant time. The first write after it copies one chunk and the list of chunks.
#[derive(Debug, Clone, Default)]
pub struct SharedVec<T> {
    chunks: Rc<Vec<Rc<[T; CHUNK]>>>,
    len: usize,
    /// The bytes that writes have copied or allocated so far.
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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::SharedVec;
    use crate::collections::testing::check_against_model;

    #[derive(Debug, Clone)]
    enum Operation {
        Push(u8),
        Set(usize, u8),
        Grow(usize),
    }

    #[test]
    fn an_array_and_its_clones_behave_as_vectors() {
        let operation = prop_oneof![
            any::<u8>().prop_map(Operation::Push),
            (0..150_usize, any::<u8>()).prop_map(|(index, value)| Operation::Set(index, value)),
            (0..200_usize).prop_map(Operation::Grow),
        ];
        let apply = |array: &mut SharedVec<u8>, model: &mut Vec<u8>, operation| match operation {
            Operation::Push(value) => {
                array.push(value);
                model.push(value);
            }
            Operation::Set(index, value) => {
                model.resize(model.len().max(index + 1), 0);
                (*array.slot(index), model[index]) = (value, value);
            }
            Operation::Grow(len) => {
                array.grow(len);
                model.resize(model.len().max(len), 0);
            }
        };
        check_against_model(operation, apply, |array, model| {
            assert_eq!(array.len(), model.len());
            assert!(array.iter().eq(model));
            assert!((0..=model.len()).all(|index| array.get(index) == model.get(index)));
        });
    }

    #[test]
    fn the_partition_point_is_that_of_a_slice() {
        let mut array = SharedVec::default();
        (0..70).for_each(|value| array.push(value));
        for bound in 0..=71 {
            assert_eq!(array.partition_point(|&it| it < bound), bound.min(70));
        }
    }
}
