//! A recording, and a second run that extends it ahead of the user.

use std::rc::Rc;

use super::check::Findings;
use super::extent::{Cutoff, Extent};
use crate::debugger::history::{Asking, Ending, Playhead, Recording, Request};
use crate::debugger::loops::{LoopMonitor, LoopThresholds, Target};
use crate::debugger::options::Options;
use crate::engine::{Observer, Outcome};

enum State {
    Idle,
    Running(Box<Runner>),
    /// It resumes when the journal gets a new answer, or when it is allowed to ask for more.
    Blocked {
        runner: Box<Runner>,
        request: Request,
        answers: usize,
        asking: Asking,
    },
    Ended(Option<Cutoff>),
}

struct Runner {
    head: Playhead,
    monitor: LoopMonitor,
}

pub struct Execution {
    pub recording: Recording,
    pub options: Options,
    /// What the current slice may do about a question that the journal cannot answer.
    pub asking: Asking,
    /// Kept once they are complete.
    pub(super) findings: Option<Rc<Findings>>,
    state: State,
}

impl Execution {
    pub fn new(recording: Recording, options: Options) -> Self {
        Self {
            recording,
            options,
            asking: Asking::Never,
            findings: None,
            state: State::Idle,
        }
    }

    /// To be called when the limits or the options have changed.
    pub fn forget_results(&mut self) {
        (self.findings, self.state) = (None, State::Idle);
    }

    /// A limit on steps takes the place of the budget.
    pub fn budget(&self) -> u64 {
        self.recording
            .limits()
            .steps
            .map_or(self.options.budget, |_| u64::MAX)
    }

    pub fn extent(&self) -> Extent {
        let recording = &self.recording;
        let cutoff = match (recording.known_ending(), &self.state) {
            (Some((Ending::Finished, _)), _) | (None, State::Ended(None)) => {
                return Extent::Complete;
            }
            (Some((_, info)), _) => info
                .error
                .clone()
                .map(|error| Cutoff::Fatal(Box::new(error))),
            (None, State::Ended(cutoff)) => cutoff.clone(),
            (
                None,
                State::Blocked {
                    request, answers, ..
                },
            ) if *answers == recording.journal.answer_count() => Some(request.clone().into()),
            _ if recording.recorded() >= self.budget_end() => Some(Cutoff::Budget(self.budget())),
            _ => None,
        };
        cutoff.map_or(Extent::Growing, Extent::Cut)
    }

    pub fn cutoff(&self) -> Option<Cutoff> {
        match self.extent() {
            Extent::Cut(cutoff) => Some(cutoff),
            Extent::Growing | Extent::Complete => None,
        }
    }

    /// Records one more slice. Returns true, having done nothing, if step `until` is recorded or
    /// the run can go no further.
    pub fn run_ahead(&mut self, until: u64) -> bool {
        let may_do_more =
            matches!(self.state, State::Blocked { asking, .. } if self.asking > asking);
        let is_stuck = !matches!(self.extent(), Extent::Growing) && !may_do_more;
        if is_stuck || self.recording.known_ending().is_some() || self.recording.recorded() >= until
        {
            return true;
        }
        let mut runner = self.take_runner();
        let until = until
            .min(self.budget_end())
            .min(runner.monitor.next_pause());
        let outcome =
            self.recording
                .extend(&mut runner.head, &mut runner.monitor, self.asking, until);
        let journal = &mut self.recording.journal;
        self.state = match (outcome, journal.blocked_on.take()) {
            (Outcome::Finished | Outcome::HostFailed, _) => State::Ended(None),
            (Outcome::Limit(_, error) | Outcome::Failed(error), _) => {
                State::Ended(Some(Cutoff::Fatal(error)))
            }
            (_, Some(request)) => State::Blocked {
                runner,
                request,
                answers: journal.answer_count(),
                asking: self.asking,
            },
            (Outcome::NeedsInput | Outcome::NeedsPermission, None) => State::Running(runner),
            (Outcome::Paused, None) => match runner.monitor.examine(Target {
                run: &runner.head.run,
                ..Target::of(&self.recording)
            }) {
                Some(diagnosis) => State::Ended(Some(Cutoff::EndlessLoop(Box::new(diagnosis)))),
                None => State::Running(runner),
            },
        };
        false
    }

    /// Does one slice of a pass over the run up to step `until`, and returns whether the pass is
    /// over.
    pub(super) fn replay(
        &mut self,
        head: &mut Playhead,
        observer: &mut dyn Observer,
        until: u64,
    ) -> bool {
        let before = head.step();
        if before < self.recording.recorded().min(until) {
            return !self.recording.replay(head, observer, until) && head.step() == before;
        }
        self.run_ahead(until)
    }

    /// A playhead at step 0.
    pub(super) fn start(&self) -> Playhead {
        self.recording.playhead(|run| run.steps() == 0)
    }

    fn budget_end(&self) -> u64 {
        self.recording.visited().saturating_add(self.budget())
    }

    /// The runner from the last slice, unless the user has moved past it.
    fn take_runner(&mut self) -> Box<Runner> {
        match std::mem::replace(&mut self.state, State::Idle) {
            State::Running(runner) | State::Blocked { runner, .. }
                if runner.head.step() >= self.recording.last_checkpoint() =>
            {
                runner
            }
            _ => {
                let head = self.recording.playhead(|_| true);
                let target = Target {
                    run: &head.run,
                    ..Target::of(&self.recording)
                };
                Box::new(Runner {
                    monitor: LoopMonitor::new(LoopThresholds::NEVER, None, target),
                    head,
                })
            }
        }
    }
}
