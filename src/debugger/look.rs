//! Works out expressions and texts at a stop, on a machine of their own, so that the run does not change.

use std::time::{Duration, Instant};

use super::history::{Recording, Sandbox};
use crate::engine::{Condition, Language, Limit, Limits, Machine, NoObserver, Outcome, Query, Run};
use crate::host::System;
use crate::source::Text;

const STEP_BUDGET: u64 = 1_000_000;
/// A look cannot be broken off, so one whose steps are slow is ended by the clock, which is read every few steps.
const TIME_BUDGET: Duration = Duration::from_secs(2);
const SLICE: u64 = 256;

#[derive(Debug, Clone, thiserror::Error)]
pub enum LookError {
    #[error("{0}")]
    Source(String),
    #[error(
        "it has not ended after {STEP_BUDGET} steps or {TIME_BUDGET:?}, which is all that a look may take"
    )]
    Endless,
    #[error("it asks for input, which only the run itself may do")]
    Input,
    #[error("it runs a shell command, which only the run itself may do")]
    Command,
}

#[derive(Clone)]
pub struct Looker {
    language: &'static Language,
    system: System,
    limits: Limits,
}

impl Looker {
    pub fn new(recording: &Recording) -> Self {
        let limits = Limits {
            steps: Some(STEP_BUDGET),
            ..recording.limits()
        };
        Self {
            language: recording.language,
            system: recording.journal.system.clone(),
            limits,
        }
    }

    #[inline]
    pub fn test(
        &self,
        machine: &dyn Machine,
        frame: usize,
        condition: &mut Condition,
    ) -> Result<bool, LookError> {
        match machine.test_condition(frame, condition) {
            Some(holds) => Ok(holds),
            None => self
                .ask(machine, frame, Query::Truth, &condition.text)
                .map(|truth| truth.trim() != "0"),
        }
    }

    pub fn ask(
        &self,
        machine: &dyn Machine,
        frame: usize,
        query: Query,
        text: &Text,
    ) -> Result<String, LookError> {
        let mut sandbox = Sandbox::new(&self.system);
        // A run that stands at a limit can still be looked at.
        let limits = Limits {
            depth: self.limits.depth.saturating_add(machine.calls()),
            memory: self
                .limits
                .memory
                .saturating_add(machine.footprint().shared),
            ..self.limits
        };
        let mut run = Run::new(self.language, machine.evaluator(frame, query, text));
        let mut started = None;
        let outcome = loop {
            let outcome = run.advance(&mut sandbox, &mut NoObserver, limits, run.steps() + SLICE);
            if !matches!(outcome, Outcome::Paused)
                || started.get_or_insert_with(Instant::now).elapsed() > TIME_BUDGET
            {
                break outcome;
            }
        };
        match (outcome, sandbox.first_error) {
            (Outcome::Paused | Outcome::Limit(Limit::Steps, _), _) => Err(LookError::Endless),
            (Outcome::NeedsInput, _) => Err(LookError::Input),
            (Outcome::NeedsPermission, _) => Err(LookError::Command),
            (_, Some(error)) => Err(LookError::Source(error.message)),
            (Outcome::Limit(_, error) | Outcome::Failed(error), None) => {
                Err(LookError::Source(error.message))
            }
            (_, None) => Ok(sandbox.output),
        }
    }
}
