//! A task of the debugger that is done a slice at a time between keys, and then keeps its result.

use crate::debugger::{Debugger, Task};

/// Replacing a running job cancels its task.
#[derive(Default)]
pub enum Job<T> {
    #[default]
    Idle,
    Running(Task<T>),
    Done(T),
}

impl<T: 'static> Job<T> {
    pub fn is_running(&self) -> bool {
        matches!(self, Self::Running(_))
    }

    pub fn result(&self) -> Option<&T> {
        match self {
            Self::Done(result) => Some(result),
            _ => None,
        }
    }

    /// Does one slice, which asks for no input and runs no command. Returns whether it was running.
    pub fn poll(&mut self, debugger: &mut Debugger) -> bool {
        let Self::Running(task) = self else {
            return false;
        };
        if let Some(result) = debugger.poll_in_background(task) {
            *self = Self::Done(result);
        }
        true
    }
}
