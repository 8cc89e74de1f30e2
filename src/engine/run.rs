//! A machine with the count of what it has done: the one way in which any machine is driven.

use super::chain::chain_of_calls;
use super::context::Tally;
use super::{Context, Diagnostic, Halt, Host, Language, Limit, Limits, Machine, Watcher};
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
    tally: Tally,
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
            tally: Tally::default(),
        }
    }

    pub fn machine(&self) -> &dyn Machine {
        self.machine.as_ref()
    }

    /// See [`Machine::stow`].
    pub fn stow(&mut self) {
        self.machine.stow();
    }

    pub fn steps(&self) -> u64 {
        self.tally.steps
    }

    /// Bytes of output so far.
    pub fn written(&self) -> usize {
        self.tally.written
    }

    /// Bytes of console text so far.
    pub fn printed(&self) -> usize {
        self.tally.printed
    }

    /// The length of the newest piece of output.
    pub fn last_write(&self) -> usize {
        self.tally.last_write
    }

    /// Runs to step `pause_at`, unless the watcher or the machine stops it first.
    pub fn advance(
        &mut self,
        host: &mut dyn Host,
        watcher: &mut dyn Watcher,
        limits: Limits,
        pause_at: u64,
    ) -> Outcome {
        let mut context = Context::new(host, watcher, limits, self.tally, pause_at);
        let Err(halt) = self.machine.advance(&mut context);
        let (halt, tally, failure) = context.close(halt);
        self.tally = tally;
        match (halt, failure) {
            (Halt::Paused, _) => Outcome::Paused,
            (Halt::Input, _) => Outcome::NeedsInput,
            (Halt::Permission, _) => Outcome::NeedsPermission,
            (Halt::Finished, _) => Outcome::Finished,
            (Halt::Limit(limit), _) => {
                Outcome::Limit(limit, Box::new(self.refusal(limit, &limits)))
            }
            (Halt::Failed, Some(failure)) => Outcome::Failed(Box::new(failure)),
            (Halt::Failed | Halt::Host, _) => Outcome::HostFailed,
        }
    }

    /// Names the macro, the limit and its flag.
    fn refusal(&self, limit: Limit, limits: &Limits) -> Diagnostic {
        let machine = self.machine();
        let frames = || (0..machine.depth()).rev().map(|index| machine.frame(index));
        let innermost = machine.frame(machine.depth() - 1);
        let open = machine
            .matching(1)
            .into_iter()
            .next()
            .filter(|_| limit == Limit::Nesting);
        let culprit = frames()
            .find(|frame| frame.is_macro() || frame.kind == "loop")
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
        let mut refusal =
            Diagnostic::new(message, at).help(format!("{} sets this limit", limit.flag()));
        if limit != Limit::Nesting {
            refusal = refusal.suggest_debugger();
        }
        refusal.chain = chain_of_calls(machine, usize::MAX);
        refusal
    }
}
