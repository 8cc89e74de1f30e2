//! Decides when a proof is worth trying, and when a loop has run for suspiciously long.

use std::ops::ControlFlow;

use foldhash::HashMap;

use super::diagnosis::Diagnosis;
use super::drift::{self, Drift};
use super::subject::{Site, Subject};
use super::trial::{Budget, Target, TrialRun};
use super::{explanation, proof, recursion};
use crate::engine::{Detail, EventFilter, Machine, Observer, Step, StepKind};
use crate::source::Text;

/// Failed proofs of one loop, after which it is tried only at a round that it has not reached
/// before.
const FREE_ATTEMPTS: u32 = 12;
/// Proofs of short loops may take this many steps, and one more for every `STEPS_PER_CREDIT` of the
/// run.
const FIRST_CREDIT: u64 = 50_000;
const STEPS_PER_CREDIT: u64 = 64;
/// From this round on, a proof is cheap beside the rounds before it, and needs no credit.
const LONG_LOOP: u64 = 4096;
/// From this round or depth on, a counter that has stepped over its bound is a suspicion.
const PASSED_BOUND: u64 = 1024;
/// The early suspicion needs a threshold at least this high, by which a 16-bit counter overflows.
const OVERFLOW_ROUNDS: u64 = 1 << 15;
/// A recursion this deep that has taken half the memory is reported before the limit ends it.
const HEAVY_RECURSION: usize = 100;
/// Where each call costs more than the one before, the depth threshold may be hours away. So a
/// recursion this deep is suspected too, if its last two doublings each took `SLOW_CALL` steps a
/// call.
const SLOW_RECURSION: u64 = 2048;
const SLOW_CALL: u64 = 1024;
/// Steps between two checks of whether any call is in progress.
const CALL_SAMPLE_INTERVAL: u64 = 1 << 20;

/// How long a loop may run before it is suspected. Later stops come at ten times as long; 0 is
/// never.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct LoopThresholds {
    pub rounds: u64,
    /// Nested calls.
    pub calls: u64,
    /// Steps within one outermost call of a recursion.
    pub steps: u64,
}

impl LoopThresholds {
    /// Only proofs stop the run.
    pub const NEVER: Self = Self {
        rounds: 0,
        calls: 0,
        steps: 0,
    };
}

impl Default for LoopThresholds {
    fn default() -> Self {
        Self {
            rounds: 50_000,
            calls: 50_000,
            steps: 80_000_000,
        }
    }
}

/// A round, or a depth of calls, at which the run is paused to be examined.
#[derive(Debug, Clone)]
struct Milestone {
    subject: Subject,
    count: u64,
    is_suspect: bool,
    at: Text,
}

#[derive(Debug, Default)]
struct Attempts {
    failures: u32,
    highest: u64,
    /// The first drift seen since the loop was entered. A counter may wrap round and hide it later.
    drift: Option<Drift>,
}

/// The depths of calls at which a recursion is examined.
struct DepthSchedule {
    next_proof: u64,
    next_suspicion: u64,
    is_heavy: bool,
    /// The step at which the depth last doubled, and whether that was slow.
    doubled: (u64, bool),
}

/// Times the outermost call, for a recursion that is wide but never deep.
///
/// For the first half of the threshold it only samples whether a call is in progress. For the
/// second half it observes every call, and so is exact.
struct CallTimer {
    threshold: u64,
    /// The last step at which no call was known to be in progress.
    started: u64,
    now: u64,
}

impl CallTimer {
    fn is_observing(&self) -> bool {
        self.threshold > 0 && self.now - self.started >= self.threshold / 2
    }

    fn is_due(&self, step: u64) -> bool {
        self.threshold > 0 && step - self.started >= self.threshold
    }
}

/// Observes one forward move.
pub struct LoopMonitor {
    thresholds: LoopThresholds,
    /// Whether a counter that has stepped over its bound is suspected before the threshold.
    suspects_early: bool,
    first_step: u64,
    /// A diagnosed loop that the user chose to go on with.
    dismissed: Option<Subject>,
    depths: DepthSchedule,
    timer: CallTimer,
    attempts: HashMap<Subject, Attempts>,
    /// Steps spent on trials.
    spent: u64,
    milestone: Option<Milestone>,
    /// A proof, held until the real run has repeated, so that the user can see the repeat.
    pending: Option<(u64, Diagnosis)>,
    /// The last loop seen that only an overflow can end.
    runaway: Option<Diagnosis>,
}

impl LoopMonitor {
    pub fn new(thresholds: LoopThresholds, dismissed: Option<Subject>, target: Target<'_>) -> Self {
        let (calls, step) = (target.run.machine().calls() as u64, target.run.steps());
        Self {
            thresholds,
            suspects_early: thresholds.rounds >= OVERFLOW_ROUNDS,
            first_step: step,
            dismissed,
            depths: DepthSchedule {
                next_proof: (calls + 2).next_power_of_two(),
                next_suspicion: next_threshold(thresholds.calls, calls + 1),
                is_heavy: is_heavy(target),
                doubled: (step, false),
            },
            timer: CallTimer {
                threshold: if thresholds.calls == 0 {
                    0
                } else {
                    thresholds.steps
                },
                started: step,
                now: step,
            },
            attempts: HashMap::default(),
            spent: 0,
            milestone: None,
            pending: None,
            runaway: None,
        }
    }

    pub fn with_no_early_suspicion(self) -> Self {
        Self {
            suspects_early: false,
            ..self
        }
    }

    /// Adds the steps that [`LoopMonitor::note_step`] must be given.
    pub fn subscribe(&self, filter: EventFilter) -> EventFilter {
        let DepthSchedule {
            next_proof,
            next_suspicion,
            ..
        } = self.depths;
        let sees_all = self.timer.is_observing() || (self.proves_each_call() && next_proof > 2);
        let calls = if sees_all {
            1
        } else {
            next_proof.min(next_suspicion)
        };
        let interval = if self.thresholds.rounds == 0 {
            u64::MAX
        } else {
            self.thresholds.rounds
        };
        filter
            .calls_from_depth(calls.try_into().unwrap_or(usize::MAX))
            .round_milestones(interval)
    }

    /// The step at which the run must next pause for [`LoopMonitor::examine`].
    pub fn next_pause(&self) -> u64 {
        let sample = self.next_sample();
        self.pending
            .as_ref()
            .map_or(sample, |(step, _)| sample.min(*step))
    }

    /// Counts rounds and calls. Returns whether the run should pause here, to be examined.
    #[inline]
    pub fn note_step(&mut self, step: &Step<'_>) -> bool {
        let (subject, count, is_suspect) = match step.event.detail {
            Detail::Round(round) if !round.bounded => {
                let is_suspect = round.number
                    == next_threshold(self.thresholds.rounds, round.number - 1).saturating_add(1);
                if !is_suspect && !round.number.is_power_of_two() {
                    return false;
                }
                (
                    Subject::Loop(Site::of(&round, step)),
                    round.number,
                    is_suspect,
                )
            }
            _ if step.kind == StepKind::Call => {
                let Some(is_suspect) = self.note_call(step) else {
                    return false;
                };
                (Subject::Recursion, step.machine.calls() as u64, is_suspect)
            }
            _ => return false,
        };
        let should_pause = is_suspect || self.is_worth_a_proof(subject, count, step.number);
        self.milestone = should_pause.then(|| Milestone {
            subject,
            count,
            is_suspect,
            at: step.event.at.to_text(),
        });
        should_pause
    }

    /// To be called at each pause. Gives the diagnosis if the move should end here.
    pub fn examine(&mut self, target: Target<'_>) -> Option<Diagnosis> {
        let step = target.run.steps();
        if step >= self.next_sample() {
            self.timer.now = step;
            if target.run.machine().calls() == 0 {
                self.timer.started = step;
            }
        }
        if !self.depths.is_heavy && self.thresholds.calls > 0 && is_heavy(target) {
            self.depths.is_heavy = true;
            self.depths.next_suspicion = 0;
        }
        if let Some(milestone) = self.milestone.take() {
            let proof = self.attempt(&milestone, target);
            if milestone.is_suspect || self.has_passed_its_bound(&milestone) {
                return Some(proof.map_or_else(
                    || self.suspicion(&milestone, target),
                    |(_, diagnosis)| diagnosis,
                ));
            }
            self.pending = proof;
        }
        self.pending
            .take_if(|(due, _)| *due <= step)
            .map(|(_, diagnosis)| diagnosis)
    }

    /// A running loop whose counter is leaving its bound behind. It is the likely cause of an error
    /// or a limit that the run comes to, such as an overflow.
    pub fn runaway(&self, machine: &dyn Machine) -> Option<&Diagnosis> {
        self.runaway
            .as_ref()
            .filter(|diagnosis| match diagnosis.subject {
                Subject::Loop(site) => machine.depth() >= site.depth,
                Subject::Recursion => machine.calls() > 1,
            })
    }

    fn next_sample(&self) -> u64 {
        let interval = match self.timer.threshold {
            0 => CALL_SAMPLE_INTERVAL,
            threshold => (threshold / 16).clamp(1, CALL_SAMPLE_INTERVAL),
        };
        (self.timer.now + 1).next_multiple_of(interval)
    }

    /// While proofs are cheap, each outermost call gets its own.
    fn proves_each_call(&self) -> bool {
        self.spent < FIRST_CREDIT / 4
    }

    /// If the call is a milestone, whether it raises a suspicion.
    fn note_call(&mut self, step: &Step<'_>) -> Option<bool> {
        let calls = step.machine.calls() as u64;
        if calls == 1 {
            (self.timer.started, self.timer.now) = (step.number, step.number);
            if self.proves_each_call() {
                self.depths.next_proof = 2;
            }
        }
        if self.timer.is_observing()
            && self.timer.is_due(step.number)
            && recursion::is_recursive_call(step.machine)
        {
            return Some(true);
        }
        let depths = &mut self.depths;
        if calls < depths.next_proof.min(depths.next_suspicion) {
            return None;
        }
        let is_slow =
            calls >= SLOW_RECURSION && step.number - depths.doubled.0 > SLOW_CALL * calls / 2;
        let was_slow = std::mem::replace(&mut depths.doubled, (step.number, is_slow)).1;
        let is_suspect =
            calls >= depths.next_suspicion || (is_slow && was_slow && self.thresholds.calls > 0);
        depths.next_proof = (calls + 1).next_power_of_two();
        depths.next_suspicion = next_threshold(self.thresholds.calls, calls + 1);
        Some(is_suspect)
    }

    fn is_worth_a_proof(&mut self, subject: Subject, count: u64, step: u64) -> bool {
        // Its second round shows that a loop has been entered anew.
        if count <= 2 {
            self.dismissed.take_if(|dismissed| *dismissed == subject);
            if let Some(attempts) = self.attempts.get_mut(&subject) {
                attempts.drift = None;
            }
            self.runaway.take_if(|runaway| runaway.subject == subject);
        }
        let has_credit = self.spent < FIRST_CREDIT + (step - self.first_step) / STEPS_PER_CREDIT;
        let is_promising =
            |earlier: &Attempts| earlier.failures < FREE_ATTEMPTS || count > earlier.highest;
        count > 1
            && self.pending.is_none()
            && (has_credit || count >= LONG_LOOP)
            && self.dismissed != Some(subject)
            && (subject == Subject::Recursion
                || self.attempts.get(&subject).is_none_or(is_promising))
    }

    fn attempt(
        &mut self,
        &Milestone { subject, count, .. }: &Milestone,
        target: Target<'_>,
    ) -> Option<(u64, Diagnosis)> {
        // A recursion that ends does not show it soon, and so would use up all that it is given.
        let min_steps = if subject == Subject::Recursion {
            FIRST_CREDIT / 10
        } else {
            FIRST_CREDIT
        };
        // Detection needs two periods, so later trials run more iterations, up to a maximum.
        let budget = Budget {
            iterations: (24 + (count / 2).min(256) + count / 128).min(1024),
            steps: (min_steps + (target.run.steps() - self.first_step) / 32).min(500_000),
        };
        let trial = TrialRun::of(subject, target, budget);
        self.spent += trial.cost;
        let attempts = self.attempts.entry(subject).or_default();
        attempts.failures += 1;
        attempts.highest = attempts.highest.max(count);
        if attempts.drift.is_none() || trial.iterations.is_empty() {
            attempts.drift = drift::find(&trial, count);
        }
        if let Some(cycle) = proof::find_cycle(&trial) {
            return Some((
                trial.iterations[cycle.end].step,
                explanation::proven(&trial, &cycle, target),
            ));
        }
        self.runaway.take_if(|runaway| runaway.subject == subject);
        let drift = attempts
            .drift
            .as_ref()
            .filter(|drift| drift.is_only_change)?;
        let last = trial.iterations.last()?;
        let what = if subject == Subject::Recursion {
            "recursion"
        } else {
            "loop"
        };
        let runaway = Diagnosis::suspected(subject, &last.at, format!("This {what} may never end"))
            .with_drift(drift);
        self.runaway = Some(runaway);
        None
    }

    /// Stepping over a bound is all but certain to be a mistake, so it need not wait for the
    /// threshold.
    fn has_passed_its_bound(&self, &Milestone { subject, count, .. }: &Milestone) -> bool {
        let drift = self
            .attempts
            .get(&subject)
            .and_then(|attempts| attempts.drift.as_ref());
        self.suspects_early
            && count >= PASSED_BOUND
            && self
                .runaway
                .as_ref()
                .is_some_and(|runaway| runaway.subject == subject)
            && drift.is_some_and(|drift| drift.crossing.is_some())
    }

    fn suspicion(&mut self, milestone: &Milestone, target: Target<'_>) -> Diagnosis {
        let Milestone {
            subject,
            count,
            ref at,
            ..
        } = *milestone;
        let step = target.run.steps();
        let cycle = (subject == Subject::Recursion)
            .then(|| recursion::cycle(target.run.machine()))
            .flatten();
        let is_long_call = subject == Subject::Recursion && self.timer.is_due(step);
        let message = match subject {
            Subject::Loop(_) => format!("This loop has run {} rounds and may never end", count - 1),
            _ if is_long_call => {
                let millions = (step - self.timer.started) / 1_000_000;
                self.timer.threshold = self.timer.threshold.saturating_mul(10);
                format!(
                    "This recursion has made {millions} million steps without returning, and may never end"
                )
            }
            _ if cycle.is_none() => {
                format!("The calls are nested {count} deep and may never return")
            }
            _ => format!("This recursion is {count} calls deep and may never end"),
        };
        let mut diagnosis = Diagnosis::suspected(subject, at, message);
        diagnosis.related = cycle
            .map(|names| explanation::notes(explanation::definitions(&names, target)))
            .unwrap_or_default();
        match self
            .attempts
            .get(&subject)
            .and_then(|attempts| attempts.drift.as_ref())
        {
            Some(drift) if !is_long_call => diagnosis.with_drift(drift),
            _ => diagnosis,
        }
    }
}

/// A monitor can be a run's only observer.
impl Observer for LoopMonitor {
    fn filter(&self) -> EventFilter {
        self.subscribe(EventFilter::default())
    }

    fn step(&mut self, step: &Step<'_>) -> ControlFlow<()> {
        if self.note_step(step) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

/// The first of `threshold`, ten times that and so on, which is `count` or more.
#[inline]
fn next_threshold(threshold: u64, count: u64) -> u64 {
    let mut thresholds = std::iter::successors((threshold > 0).then_some(threshold), |it| {
        it.checked_mul(10)
    });
    thresholds.find(|&it| it >= count).unwrap_or(u64::MAX)
}

fn is_heavy(target: Target<'_>) -> bool {
    let machine = target.run.machine();
    machine.calls() >= HEAVY_RECURSION && machine.footprint().total() > target.limits.memory / 2
}
