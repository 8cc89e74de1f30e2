//! Work that grows with the run, done in slices. Dropping a task cancels it.

use super::execution::Execution;
use super::extent::Cutoff;
use crate::debugger::history::Asking;

type Slice<T> = dyn FnMut(&mut Execution) -> Option<T>;

/// A question in progress. [`Debugger::poll`](crate::debugger::Debugger::poll) does its next slice.
/// It must be dropped when it has given its answer, and when the program is reloaded.
pub struct Task<T>(Box<Slice<T>>);

impl<T: 'static> Task<T> {
    /// `slice` is called until it gives the answer.
    pub(in crate::debugger) fn new(
        slice: impl FnMut(&mut Execution) -> Option<T> + 'static,
    ) -> Self {
        Self(Box::new(slice))
    }

    pub(in crate::debugger) fn ready(answer: T) -> Self {
        let mut answer = Some(answer);
        Self::new(move |_| answer.take())
    }

    /// Puts off making a task until its first slice.
    pub(in crate::debugger) fn lazy(make: impl FnOnce(&mut Execution) -> Self + 'static) -> Self {
        Task::ready(()).then(|(), execution| make(execution))
    }

    pub(in crate::debugger) fn proceed(&mut self, execution: &mut Execution) -> Option<T> {
        (self.0)(execution)
    }

    pub fn map<U: 'static>(mut self, convert: impl FnOnce(T) -> U + 'static) -> Task<U> {
        let mut convert = Some(convert);
        Task::new(move |execution| {
            let answer = self.proceed(execution)?;
            Some(convert.take()?(answer))
        })
    }

    /// Makes this task ask and run nothing, whoever polls it.
    pub(super) fn passive(mut self) -> Self {
        Self::new(move |execution| {
            let asking = std::mem::replace(&mut execution.asking, Asking::Never);
            let answer = self.proceed(execution);
            execution.asking = asking;
            answer
        })
    }

    /// Goes on with the task that `next` makes from this one's answer.
    pub(in crate::debugger) fn then<U: 'static>(
        mut self,
        next: impl FnOnce(T, &mut Execution) -> Task<U> + 'static,
    ) -> Task<U> {
        let (mut next, mut second) = (Some(next), None::<Task<U>>);
        Task::new(move |execution| {
            if second.is_none() {
                let answer = self.proceed(execution)?;
                second = Some(next.take()?(answer, execution));
            }
            second.as_mut()?.proceed(execution)
        })
    }
}

/// Runs ahead as far as possible, and says why if that is not to the end.
pub fn whole_output() -> Task<Option<Cutoff>> {
    Task::new(|execution| execution.run_ahead(u64::MAX).then(|| execution.cutoff()))
}
