//! Runs a source with its warnings on, and collects all that is wrong with it.
//!
//! A check always ends: at a loop that is proven endless, at one whose counter is leaving its bound
//! behind, or at the budget of steps.

use std::ops::ControlFlow;

use foldhash::HashSet;

use super::extent::Cutoff;
use crate::debugger::history::{Asking, Cursor, Journal, Recording};
use crate::debugger::loops::{Diagnosis, LoopMonitor, Subject, Target};
use crate::debugger::options::Options;
use crate::engine::{
    Detail, Diagnostic, EventFilter, Language, Limit, Limits, Machine, Observer, Outcome, Run,
    Setup, SetupError, Step, StepKind, users_place,
};

const SLICE: u64 = 8192;
const MAX_FINDINGS: usize = 10_000;
/// A suspected loop is taken to be still running at the end of the budget if it was suspected
/// after this share of it. Suspicions come at ten times as many rounds each time.
const RECENT_SHARE: u64 = 20;

#[derive(Debug, Clone)]
pub struct Finding {
    pub step: u64,
    pub diagnostic: Diagnostic,
}

#[derive(Debug, Clone, Default)]
pub struct Findings {
    /// In the order of the run, each once.
    pub list: Vec<Finding>,
    /// Why the check stopped before the end, if no finding says so.
    pub cutoff: Option<Cutoff>,
}

impl Findings {
    pub(super) fn remove_repeats(&mut self) {
        let mut seen = HashSet::default();
        self.list
            .retain(|finding| seen.insert(identity(&finding.diagnostic)));
    }
}

/// The file, the offset, and the warning's name or the error's message.
type Identity = (String, usize, String);

fn identity(diagnostic: &Diagnostic) -> Identity {
    let kind = diagnostic
        .warning
        .map_or_else(|| diagnostic.message.clone(), String::from);
    (
        diagnostic.at.buffer().name().into_owned(),
        diagnostic.at.range().start,
        kind,
    )
}

pub(super) struct Checker {
    language: &'static Language,
    run: Run,
    cursor: Cursor,
    limits: Limits,
    collector: Collector,
    /// The last loop that was suspected for no known cause, with the step.
    suspected: Option<(u64, Diagnosis)>,
}

struct Collector {
    monitor: LoopMonitor,
    allowed: Vec<String>,
    findings: Vec<Finding>,
    seen: HashSet<Identity>,
    /// A loop that has run into an error, which is reported in place of that error.
    runaway: Option<Diagnosis>,
}

impl Checker {
    pub fn new(recording: &Recording, options: &Options) -> Result<Self, SetupError> {
        let (language, limits) = (recording.language, recording.limits());
        let run = Run::new(
            language,
            (language.start)(&Setup {
                lint: true,
                ..recording.setup.clone()
            })?,
        );
        let limits = Limits {
            steps: limits.steps.or(Some(options.budget)),
            ..limits
        };
        let target = Target {
            run: &run,
            ..Target::of(recording)
        };
        // A counter that has stepped over its bound may yet be brought back, so it is given time.
        let monitor = LoopMonitor::new(options.thresholds, None, target).with_no_early_suspicion();
        let collector = Collector {
            monitor,
            allowed: options.allowed.clone(),
            findings: Vec::new(),
            seen: HashSet::default(),
            runaway: None,
        };
        Ok(Self {
            language,
            run,
            cursor: Cursor::default(),
            limits,
            collector,
            suspected: None,
        })
    }

    /// Runs one slice, and gives the findings when the check is over.
    pub fn proceed(&mut self, journal: &mut Journal, asking: Asking) -> Option<Findings> {
        let pause_at = (self.run.steps() + SLICE).min(self.collector.monitor.next_pause());
        let outcome = self.run.advance(
            &mut journal.host(&mut self.cursor, asking),
            &mut self.collector,
            self.limits,
            pause_at,
        );
        let (step, mut cutoff) = (self.run.steps(), None);
        match outcome {
            Outcome::Paused => {
                let target = Target {
                    language: self.language,
                    run: &self.run,
                    system: &journal.system,
                    limits: self.limits,
                };
                let diagnosis = self
                    .collector
                    .runaway
                    .take()
                    .or_else(|| self.collector.monitor.examine(target))?;
                // A long loop may have a way out that is no comparison; so deep a recursion hardly
                // has.
                let is_runaway = self.collector.monitor.runaway(self.run.machine()).is_some()
                    || (diagnosis.subject == Subject::Recursion && diagnosis.cause.is_some());
                if !diagnosis.is_proven && !is_runaway {
                    self.suspected = Some((step, diagnosis));
                    return None;
                }
                self.collector.warning(step, diagnosis.to_diagnostic());
            }
            Outcome::NeedsInput | Outcome::NeedsPermission => {
                cutoff = Some(journal.blocked_on.take()?.into())
            }
            Outcome::Limit(Limit::Depth | Limit::Memory | Limit::Nesting, _)
            | Outcome::Failed(_)
                if let Some(runaway) = self.collector.monitor.runaway(self.run.machine()) =>
            {
                self.collector.warning(step, runaway.to_diagnostic());
            }
            Outcome::Limit(Limit::Steps, error) => {
                self.collector.add(step + 1, self.name_running_loop(*error))
            }
            Outcome::Limit(_, error) | Outcome::Failed(error) => self
                .collector
                .add(step + 1, outside_library(*error, self.run.machine())),
            Outcome::Finished | Outcome::HostFailed => {}
        }
        Some(Findings {
            list: std::mem::take(&mut self.collector.findings),
            cutoff,
        })
    }

    fn name_running_loop(&self, mut error: Diagnostic) -> Diagnostic {
        let steps = self.run.steps();
        if let Some((_, diagnosis)) = self
            .suspected
            .as_ref()
            .filter(|(step, _)| *step >= steps / RECENT_SHARE)
        {
            error.message = format!("this loop or recursion is still running after {steps} steps");
            error.at = diagnosis.at.clone();
            error.related.extend(diagnosis.related.clone());
        }
        error.message += "; --max-steps raises the budget";
        error
            .help
            .retain(|help| !help.starts_with(Limit::Steps.flag()));
        error
    }
}

/// An error inside a system library is the fault of the user's call.
fn outside_library(mut error: Diagnostic, machine: &dyn Machine) -> Diagnostic {
    if machine.is_library(error.at.buffer()) {
        error.at = users_place(machine, error.at.span()).to_text();
    }
    error
}

impl Collector {
    fn add(&mut self, step: u64, diagnostic: Diagnostic) {
        if self.findings.len() < MAX_FINDINGS && self.seen.insert(identity(&diagnostic)) {
            self.findings.push(Finding { step, diagnostic });
        }
    }
}

impl Observer for Collector {
    fn filter(&self) -> EventFilter {
        self.monitor.filter().steps(&[StepKind::Error])
    }

    fn step(&mut self, step: &Step<'_>) -> ControlFlow<()> {
        if let Detail::Error(error) = step.event.detail {
            self.runaway = self.monitor.runaway(step.machine).cloned();
            if self.runaway.is_some() {
                return ControlFlow::Break(());
            }
            self.add(step.number, outside_library(error.clone(), step.machine));
        }
        self.monitor.step(step)
    }

    fn warning(&mut self, step: u64, warning: Diagnostic) {
        if !warning.is_allowed(&self.allowed) {
            self.add(step, warning);
        }
    }
}
