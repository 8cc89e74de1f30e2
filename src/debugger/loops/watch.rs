//! Decides when a proof is worth trying, and when a loop has gone on for suspiciously long.

use foldhash::HashMap;

use super::rehearsal::{Allowance, Rehearsal};
use super::{Diagnosis, Site, Subject, explanation, proof};
use crate::debugger::history::Recording;
use crate::engine::{Detail, EventFilter, Step, StepKind};

/// Failed proofs of one loop, after which it is tried only at a round that it has not reached before.
const FREE_ATTEMPTS: u32 = 12;
/// Proofs of short loops may take this many steps, and one more for every `STEPS_PER_CREDIT` of the run.
const FIRST_CREDIT: u64 = 50_000;
const STEPS_PER_CREDIT: u64 = 64;
/// From this round on, a proof is cheap beside the rounds before it, and needs no credit.
const LONG_LOOP: u64 = 4096;
/// A recursion this deep that has taken half the memory is reported before the limit ends it.
const HEAVY_RECURSION: usize = 100;
/// Where each call costs more than the one before, the depth for a suspicion may be hours away. So a
/// recursion this deep is suspected too, if its last two doublings each took this many steps a call.
const SLOW_RECURSION: u64 = 2048;
const SLOW_CALL: u64 = 1024;

/// How long a loop may run before it is suspected. Later pauses come at ten times as long. 0 is for ever.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Patience {
    pub rounds: u64,
    pub calls: u64,
}

impl Default for Patience {
    fn default() -> Self {
        Self {
            rounds: 50_000,
            calls: 50_000,
        }
    }
}

/// A round, or a depth of calls, that deserves a look.
#[derive(Debug, Clone, Copy)]
struct Occasion {
    subject: Subject,
    count: u64,
    is_suspect: bool,
}

#[derive(Debug, Default)]
struct Attempts {
    failures: u32,
    highest: u64,
}

/// Watches one forward move.
pub struct LoopWatch {
    patience: Patience,
    first_step: u64,
    /// A proven loop that the user chose to go on with.
    dismissed: Option<Subject>,
    /// The depths of calls for the next proof, and for the next suspicion.
    next_proof: u64,
    next_suspicion: u64,
    is_heavy: bool,
    /// The step at which the depth last doubled, and whether that was slow.
    doubled: (u64, bool),
    attempts: HashMap<Subject, Attempts>,
    spent: u64,
    occasion: Option<Occasion>,
    /// A proof is told at the step by which the run itself has repeated, so that the repeat can be seen.
    verdict: Option<(u64, Diagnosis)>,
}

impl LoopWatch {
    /// `last` is the diagnosis that was given last, with its step.
    pub fn new(patience: Patience, last: Option<&(u64, Diagnosis)>, recording: &Recording) -> Self {
        let calls = recording.machine().calls() as u64;
        let dismissed =
            last.filter(|(step, diagnosis)| diagnosis.is_proven && *step <= recording.step());
        Self {
            patience,
            first_step: recording.step(),
            dismissed: dismissed.map(|(_, diagnosis)| diagnosis.subject),
            next_proof: (calls + 2).next_power_of_two(),
            next_suspicion: next_pause(patience.calls, calls + 1),
            is_heavy: is_heavy(recording),
            doubled: (recording.step(), false),
            attempts: HashMap::default(),
            spent: 0,
            occasion: None,
            verdict: None,
        }
    }

    /// Widens a focus by the steps that [`LoopWatch::note_step`] must be given.
    pub fn subscribe(&self, filter: EventFilter) -> EventFilter {
        let calls = if self.starts_over() && self.next_proof > 2 {
            1
        } else {
            self.next_proof.min(self.next_suspicion)
        };
        let every = if self.patience.rounds == 0 {
            u64::MAX
        } else {
            self.patience.rounds
        };
        filter
            .calls_from_depth(calls.try_into().unwrap_or(usize::MAX))
            .round_milestones(every)
    }

    /// While proofs are cheap, each outermost call gets its own.
    fn starts_over(&self) -> bool {
        self.spent < FIRST_CREDIT / 4
    }

    pub fn next_verdict(&self) -> u64 {
        self.verdict.as_ref().map_or(u64::MAX, |(step, _)| *step)
    }

    /// Keeps count of rounds and calls. Returns whether the run should pause here, to be examined.
    #[inline]
    pub fn note_step(&mut self, step: &Step<'_>) -> bool {
        let occasion = match step.event.detail {
            Detail::Round(round) if !round.bounded => {
                let is_suspect = round.number
                    == next_pause(self.patience.rounds, round.number - 1).saturating_add(1);
                if !is_suspect && !round.number.is_power_of_two() {
                    return false;
                }
                Occasion {
                    subject: Subject::Loop(Site::of(&round, step)),
                    count: round.number,
                    is_suspect,
                }
            }
            _ if step.kind == StepKind::Call => {
                let calls = step.machine.calls() as u64;
                if calls == 1 && self.starts_over() {
                    self.next_proof = 2;
                }
                if calls < self.next_proof.min(self.next_suspicion) {
                    return false;
                }
                let is_slow =
                    calls >= SLOW_RECURSION && step.number - self.doubled.0 > SLOW_CALL * calls / 2;
                let was_slow = std::mem::replace(&mut self.doubled, (step.number, is_slow)).1;
                let is_suspect = calls >= self.next_suspicion
                    || (is_slow && was_slow && self.patience.calls > 0);
                self.next_proof = (calls + 1).next_power_of_two();
                self.next_suspicion = next_pause(self.patience.calls, calls + 1);
                Occasion {
                    subject: Subject::Recursion,
                    count: calls,
                    is_suspect,
                }
            }
            _ => return false,
        };
        self.occasion = Some(occasion)
            .filter(|_| occasion.is_suspect || self.is_worth_a_proof(occasion, step.number));
        self.occasion.is_some()
    }

    /// To be called at each pause. Gives the diagnosis if the move should end here.
    pub fn examine(&mut self, recording: &mut Recording) -> Option<Diagnosis> {
        if !self.is_heavy && self.patience.calls > 0 && is_heavy(recording) {
            self.is_heavy = true;
            self.next_suspicion = 0;
        }
        if let Some(occasion) = self.occasion.take() {
            let verdict = self.attempt(occasion, recording);
            if occasion.is_suspect {
                let suspicion =
                    || explanation::suspected(occasion.subject, occasion.count, recording);
                return Some(verdict.map_or_else(suspicion, |(_, diagnosis)| diagnosis));
            }
            self.verdict = verdict;
        }
        self.verdict
            .take_if(|(step, _)| *step <= recording.step())
            .map(|(_, diagnosis)| diagnosis)
    }

    fn is_worth_a_proof(&mut self, Occasion { subject, count, .. }: Occasion, step: u64) -> bool {
        // Its second round shows that a dismissed loop has been entered anew.
        self.dismissed
            .take_if(|dismissed| *dismissed == subject && count <= 2);
        let has_credit = self.spent < FIRST_CREDIT + (step - self.first_step) / STEPS_PER_CREDIT;
        let is_promising =
            |earlier: &Attempts| earlier.failures < FREE_ATTEMPTS || count > earlier.highest;
        count > 1
            && self.verdict.is_none()
            && (has_credit || count >= LONG_LOOP)
            && self.dismissed != Some(subject)
            && (subject == Subject::Recursion
                || self.attempts.get(&subject).is_none_or(is_promising))
    }

    fn attempt(
        &mut self,
        Occasion { subject, count, .. }: Occasion,
        recording: &Recording,
    ) -> Option<(u64, Diagnosis)> {
        // A recursion that ends does not show it soon, and so would use up all that it is given.
        let least = if subject == Subject::Recursion {
            FIRST_CREDIT / 10
        } else {
            FIRST_CREDIT
        };
        // A cycle shows only if it fits twice, so later attempts look at more laps; but soon at few beside those made.
        let allowance = Allowance {
            laps: (24 + (count / 2).min(256) + count / 128).min(1024),
            steps: (least + (recording.step() - self.first_step) / 32).min(500_000),
        };
        let rehearsal = Rehearsal::of(subject, recording, allowance);
        self.spent += rehearsal.effort;
        let attempts = self.attempts.entry(subject).or_default();
        *attempts = Attempts {
            failures: attempts.failures + 1,
            highest: attempts.highest.max(count),
        };
        let cycle = proof::find_cycle(&rehearsal)?;
        Some((
            rehearsal.marks[cycle.end].step,
            explanation::proven(&rehearsal, &cycle),
        ))
    }
}

/// The first of `patience`, ten times that and so on, which is `count` or more.
#[inline]
fn next_pause(patience: u64, count: u64) -> u64 {
    let mut pauses = std::iter::successors((patience > 0).then_some(patience), |pause| {
        pause.checked_mul(10)
    });
    pauses.find(|&pause| pause >= count).unwrap_or(u64::MAX)
}

fn is_heavy(recording: &Recording) -> bool {
    let machine = recording.machine();
    machine.calls() >= HEAVY_RECURSION
        && machine.footprint().total() > recording.limits().memory / 2
}
