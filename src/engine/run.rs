//! A machine with the count of what it has done: the one way in which any machine is driven.

use super::backtrace::call_chain;
use super::context::Counters;
use super::{
    Context, Diagnostic, FrameKind, Halt, Host, Language, Lengths, Limit, Limits, Machine, Observer,
};
use crate::source::clip;

/// Why [`Run::advance`] returned.
#[derive(Debug, Clone)]
pub enum Outcome {
    Paused,
    NeedsInput,
    NeedsPermission,
    Finished,
    /// A limit was met; the run cannot go on.
    Limit(Limit, Box<Diagnostic>),
    /// A fatal error; the run cannot go on.
    Failed(Box<Diagnostic>),
    /// The host could not write, and knows why.
    HostFailed,
}

/// A run in progress. A clone of it is a checkpoint.
pub struct Run {
    language: &'static Language,
    machine: Box<dyn Machine>,
    counters: Counters,
}

impl Clone for Run {
    fn clone(&self) -> Self {
        Self {
            machine: self.machine.fork(),
            ..*self
        }
    }
}

impl Run {
    pub fn new(language: &'static Language, machine: Box<dyn Machine>) -> Self {
        Self {
            language,
            machine,
            counters: Counters::default(),
        }
    }

    pub fn machine(&self) -> &dyn Machine {
        self.machine.as_ref()
    }

    pub fn steps(&self) -> u64 {
        self.counters.steps
    }

    /// Bytes of output so far.
    pub fn written(&self) -> usize {
        self.counters.lengths.output
    }

    pub fn lengths(&self) -> Lengths {
        self.counters.lengths
    }

    /// The length of the newest piece of output.
    pub fn last_write(&self) -> usize {
        self.counters.last_write
    }

    /// Runs to step `pause_at`, unless the observer or the machine stops it first.
    pub fn advance(
        &mut self,
        host: &mut dyn Host,
        observer: &mut dyn Observer,
        limits: Limits,
        pause_at: u64,
    ) -> Outcome {
        let mut context = Context::new(host, observer, limits, self.counters, pause_at);
        let Err(halt) = self.machine.advance(&mut context);
        let (halt, counters, failure) = context.close(halt);
        self.counters = counters;
        match (halt, failure) {
            (Halt::Paused, _) => Outcome::Paused,
            (Halt::Input, _) => Outcome::NeedsInput,
            (Halt::Permission, _) => Outcome::NeedsPermission,
            (Halt::Finished, _) => Outcome::Finished,
            (Halt::Limit(limit), _) => {
                Outcome::Limit(limit, Box::new(self.limit_error(limit, &limits)))
            }
            (Halt::Failed, Some(failure)) => Outcome::Failed(Box::new(failure)),
            (Halt::Failed | Halt::Host, _) => Outcome::HostFailed,
        }
    }

    /// Names the macro, the limit and its flag.
    fn limit_error(&self, limit: Limit, limits: &Limits) -> Diagnostic {
        let machine = self.machine();
        let frames = || (0..machine.depth()).rev().map(|index| machine.frame(index));
        let innermost = machine.frame(machine.depth() - 1);
        let open = machine
            .matching(1)
            .into_iter()
            .next()
            .filter(|_| limit == Limit::Nesting);
        let culprit = frames()
            .find(|frame| frame.is_macro() || frame.kind == FrameKind::Loop)
            .unwrap_or(innermost);
        let (name, at) = match &open {
            Some(open) => (
                open.name.as_str(),
                open.found
                    .first()
                    .map_or(innermost.call, |name| name.span()),
            ),
            None if limit == Limit::Nesting => (innermost.name, innermost.call),
            None => (culprit.name, culprit.call),
        };
        let mut message = format!("{} passed {}", clip(name, 60), limit.describe(limits));
        if let Some(exhausted) = self.language.exhausted.filter(|_| limit != Limit::Steps) {
            message = format!("{exhausted}: {message}");
        }
        let mut error =
            Diagnostic::new(message, at).help(format!("{} sets this limit", limit.flag()));
        if limit != Limit::Nesting {
            error = error.suggest_debugger();
        }
        error.chain = call_chain(machine, usize::MAX);
        error
    }
}
