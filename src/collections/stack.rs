//! A stack whose clones share all but its top, so that a checkpoint costs little at any depth.

use std::ops::{Index, Range};
use std::rc::Rc;

use super::Footprint;

const CHUNK: usize = 64;

/// The elements from the *floor* up lie in a plain `Vec`. Those below it are frozen in chunks that
/// clones share.
///
/// The floor is raised only to make a clone cheap. [`Stack::pop`] lowers it, so that the last
/// element is never frozen. An owner that reads the stack in slices lowers it with
/// [`Stack::reach`].
#[derive(Debug, Clone)]
pub struct Stack<T> {
    near: Vec<T>,
    floor: usize,
    frozen: Option<Rc<Vec<Rc<Vec<T>>>>>,
    /// The chunks that were ever frozen, except those that were thawed before any clone had them.
    chunks_made: usize,
}

impl<T> Default for Stack<T> {
    fn default() -> Self {
        Self {
            near: Vec::new(),
            floor: 0,
            frozen: None,
            chunks_made: 0,
        }
    }
}

impl<T: Clone> Stack<T> {
    #[inline]
    pub fn len(&self) -> usize {
        self.floor + self.near.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<&T> {
        self.near
            .get(index.wrapping_sub(self.floor))
            .or_else(|| (index < self.floor).then(|| self.get_frozen(index))?)
    }

    #[inline]
    pub fn get_mut(&mut self, index: usize) -> Option<&mut T> {
        match index.checked_sub(self.floor) {
            Some(index) => self.near.get_mut(index),
            None => self.get_frozen_mut(index),
        }
    }

    #[inline]
    pub fn last(&self) -> Option<&T> {
        self.near.last()
    }

    pub fn range(
        &self,
        range: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = &T> + ExactSizeIterator {
        (range.start..range.end.min(self.len())).map(|index| &self[index])
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &T> + ExactSizeIterator {
        self.range(0..self.len())
    }

    /// As for a slice: the number of elements at the bottom for which `is_low` holds.
    pub fn partition_point(&self, is_low: impl Fn(&T) -> bool) -> usize {
        let chunks = self.frozen.as_deref().map_or(&[][..], Vec::as_slice);
        let low = chunks.partition_point(|chunk| chunk.last().is_some_and(&is_low));
        low * CHUNK
            + chunks
                .get(low)
                .map_or(&self.near, |chunk| chunk)
                .partition_point(is_low)
    }

    #[inline]
    pub fn push(&mut self, value: T) {
        self.near.push(value);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        if self.floor > 0 && self.near.len() == 1 {
            self.reach(self.floor - 1);
        }
        self.near.pop()
    }

    #[inline]
    pub fn floor(&self) -> usize {
        self.floor
    }

    /// The elements from the floor up.
    #[inline]
    pub fn near(&self) -> &[T] {
        &self.near
    }

    #[inline]
    pub fn near_mut(&mut self) -> &mut Vec<T> {
        &mut self.near
    }

    /// The elements from `start` on, which is not below the floor.
    #[inline]
    pub fn above(&self, start: usize) -> &[T] {
        &self.near[start - self.floor..]
    }

    /// Drops the elements from `start` on, which is not below the floor.
    #[inline]
    pub fn truncate(&mut self, start: usize) {
        self.near.truncate(start - self.floor);
    }

    /// Freezes all but the top. Half a chunk stays, so that the next pops need not thaw one.
    #[inline]
    pub fn freeze(&mut self) {
        if self.near.len() >= 2 * CHUNK {
            self.freeze_below(self.len() - CHUNK / 2);
        }
    }

    /// Raises the floor, to `index` at most.
    #[cold]
    pub fn freeze_below(&mut self, index: usize) {
        let count = index.saturating_sub(self.floor) / CHUNK;
        if count == 0 {
            return;
        }
        let mut moved = self.near.drain(..count * CHUNK);
        let chunks = Rc::make_mut(self.frozen.get_or_insert_default());
        chunks.extend((0..count).map(|_| Rc::new(moved.by_ref().take(CHUNK).collect())));
        self.floor += count * CHUNK;
        self.chunks_made += count;
    }

    /// Lowers the floor to `index` at least. Says whether that thawed a chunk that no clone has.
    #[inline]
    pub fn reach(&mut self, index: usize) -> bool {
        index < self.floor && self.thaw(index / CHUNK)
    }

    /// The stack itself, without what its elements point to.
    pub fn footprint(&self) -> Footprint {
        Footprint {
            stack: size_of_val(self.near()),
            shared: self.floor * size_of::<T>(),
            churn: self.chunks_made * CHUNK * size_of::<T>(),
        }
    }

    #[cold]
    fn get_frozen(&self, index: usize) -> Option<&T> {
        self.frozen.as_ref()?.get(index / CHUNK)?.get(index % CHUNK)
    }

    #[cold]
    fn get_frozen_mut(&mut self, index: usize) -> Option<&mut T> {
        let chunk = Rc::make_mut(self.frozen.as_mut()?).get_mut(index / CHUNK)?;
        self.chunks_made += usize::from(Rc::strong_count(chunk) > 1);
        Rc::make_mut(chunk).get_mut(index % CHUNK)
    }

    #[cold]
    fn thaw(&mut self, first_chunk: usize) -> bool {
        let chunks = Rc::make_mut(self.frozen.get_or_insert_default());
        let unshared = chunks[first_chunk..]
            .iter()
            .filter(|chunk| Rc::strong_count(chunk) == 1)
            .count();
        self.chunks_made = self.chunks_made.saturating_sub(unshared);
        let top: Vec<T> = self.near.drain(..).collect();
        for mut chunk in chunks.drain(first_chunk..) {
            match Rc::get_mut(&mut chunk) {
                Some(own) => self.near.append(own),
                None => self.near.extend_from_slice(&chunk),
            }
        }
        self.near.extend(top);
        self.floor = first_chunk * CHUNK;
        unshared > 0
    }
}

impl<T: Clone> Index<usize> for Stack<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: usize) -> &T {
        self.get(index).expect("an index within the stack")
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::Stack;
    use crate::collections::testing::check_against_model;

    #[derive(Debug, Clone)]
    enum Operation {
        Push(usize),
        Pop(usize),
        Set(usize),
        Freeze,
        /// Lowers the floor, and reads or drops the elements from an index on.
        Above(usize),
        Truncate(usize),
    }

    #[test]
    fn a_stack_and_its_clones_behave_as_vectors() {
        let operation = prop_oneof![
            3 => (1..200_usize).prop_map(Operation::Push),
            2 => (1..100_usize).prop_map(Operation::Pop),
            2 => (0..500_usize).prop_map(Operation::Set),
            3 => Just(Operation::Freeze),
            1 => (0..500_usize).prop_map(Operation::Above),
            1 => (0..500_usize).prop_map(Operation::Truncate),
        ];
        let apply = |stack: &mut Stack<usize>, model: &mut Vec<usize>, operation| match operation {
            Operation::Push(count) => {
                for _ in 0..count {
                    stack.push(2 * model.len());
                    model.push(2 * model.len());
                }
            }
            Operation::Pop(count) => (0..count).for_each(|_| assert_eq!(stack.pop(), model.pop())),
            // The elements stay in order, for `partition_point`.
            Operation::Set(index) => assert_eq!(
                stack.get_mut(index).map(|it| *it ^= 1),
                model.get_mut(index).map(|it| *it ^= 1)
            ),
            Operation::Freeze => stack.freeze(),
            Operation::Above(index) => {
                let index = index.min(model.len());
                stack.reach(index);
                assert_eq!(stack.above(index), &model[index..]);
            }
            Operation::Truncate(index) => {
                let index = index.min(model.len());
                stack.reach(index.saturating_sub(1));
                stack.truncate(index);
                model.truncate(index);
            }
        };
        check_against_model(operation, apply, |stack, model| {
            assert!(stack.iter().eq(model));
            assert_eq!((stack.len(), stack.last()), (model.len(), model.last()));
            assert_eq!(stack.get(model.len()), None);
            for bound in [0, 127, 128, 129, 600] {
                let is_low = |it: &usize| *it < bound;
                assert_eq!(stack.partition_point(is_low), model.partition_point(is_low));
            }
        });
    }
}
