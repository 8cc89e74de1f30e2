//! Pushing on a machine's stacks, which it does several times for each call.

pub trait PushWith<T> {
    /// Makes room first, so that the element is built in its place. `push` builds it aside and then copies it,
    /// and the processor stalls on reading back what it has only just written.
    fn push_with(&mut self, make: impl FnOnce() -> T);
}

impl<T> PushWith<T> for Vec<T> {
    #[inline(always)]
    fn push_with(&mut self, make: impl FnOnce() -> T) {
        self.extend(std::iter::once_with(make));
    }
}
