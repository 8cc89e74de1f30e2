//! Evaluates expressions, conditions and texts at a stop. They run on a machine of their own, so
//! the debugged run does not change.

use std::time::{Duration, Instant};

use super::history::{Recording, Sandbox};
use crate::engine::{Language, Limit, Limits, Machine, NoObserver, Outcome, Query, Run};
use crate::host::System;
use crate::source::Text;

const MAX_STEPS: u64 = 1_000_000;
/// Steps in one slice of an evaluation.
const SLICE: u64 = 256;

#[derive(Debug, Clone, thiserror::Error)]
pub enum EvaluationError {
    #[error("{0}")]
    Source(String),
    #[error("it has not ended after {MAX_STEPS} steps, the maximum for an evaluation")]
    TooManySteps,
    #[error("it has not ended after {0:?}")]
    TooSlow(Duration),
    #[error("it asks for input, which only the run itself may do")]
    Input,
    #[error("it runs a shell command, which only the run itself may do")]
    Command,
}

#[derive(Clone)]
pub struct Evaluator {
    language: &'static Language,
    system: System,
    limits: Limits,
}

impl Evaluator {
    pub fn new(recording: &Recording) -> Self {
        let limits = Limits {
            steps: Some(MAX_STEPS),
            ..recording.limits()
        };
        Self {
            language: recording.language,
            system: recording.journal.system.clone(),
            limits,
        }
    }

    pub fn start(
        &self,
        machine: &dyn Machine,
        frame: usize,
        query: Query,
        text: &Text,
    ) -> Evaluation {
        // A run that has reached a limit can still be inspected.
        let limits = Limits {
            depth: self.limits.depth.saturating_add(machine.calls()),
            memory: self
                .limits
                .memory
                .saturating_add(machine.footprint().shared),
            ..self.limits
        };
        let run = Run::new(self.language, machine.evaluator(frame, query, text));
        Evaluation {
            run,
            sandbox: Sandbox::new(&self.system),
            limits,
        }
    }
}

/// An evaluation in progress.
pub struct Evaluation {
    run: Run,
    sandbox: Sandbox,
    limits: Limits,
}

impl Evaluation {
    /// Runs one slice, and gives the result if there is one.
    pub fn proceed(&mut self) -> Option<Result<String, EvaluationError>> {
        let pause_at = self.run.steps() + SLICE;
        let outcome = self
            .run
            .advance(&mut self.sandbox, &mut NoObserver, self.limits, pause_at);
        Some(match (outcome, &self.sandbox.first_error) {
            (Outcome::Paused, _) => return None,
            (Outcome::Limit(Limit::Steps, _), _) => Err(EvaluationError::TooManySteps),
            (Outcome::NeedsInput, _) => Err(EvaluationError::Input),
            (Outcome::NeedsPermission, _) => Err(EvaluationError::Command),
            (_, Some(error)) => Err(EvaluationError::Source(error.message.clone())),
            (Outcome::Limit(_, error) | Outcome::Failed(error), None) => {
                Err(EvaluationError::Source(error.message))
            }
            (_, None) => Ok(std::mem::take(&mut self.sandbox.output)),
        })
    }

    /// Runs to the end, for a caller that cannot be interrupted.
    pub fn finish_within(mut self, time: Duration) -> Result<String, EvaluationError> {
        // Most end in their first slice, and never read the clock.
        let mut started = None;
        loop {
            if let Some(result) = self.proceed() {
                return result;
            }
            if started.get_or_insert_with(Instant::now).elapsed() >= time {
                return Err(EvaluationError::TooSlow(time));
            }
        }
    }
}
