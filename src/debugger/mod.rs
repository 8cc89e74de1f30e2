//! The debugging session: commands, breakpoints, history, loop diagnosis and the profile.
//!
//! Invariant: this layer knows no language and no terminal. It never blocks for long: commands are
//! queued, and [`Debugger::work`] does them a slice at a time.

mod breakpoints;
pub mod command;
mod execute;
mod history;
mod inspect;
mod look;
mod loops;
mod motion;
pub mod report;
mod script;
mod session;
mod stop;
mod survey;

pub use breakpoints::{Breakpoint, Breakpoints, Spot, Trigger};
pub use command::CommandError;
pub use history::{Aside, Recording, Request};
pub use loops::{LoopTable, Patience};
pub use session::{Rejected, Session};
pub use stop::{Reason, Stop};
pub use survey::{CallRow, Findings, Scope, Survey};

use std::time::{Duration, Instant};

use crate::engine::Machine;
use crate::program::{Error, Program};
use command::{Command, ProfileOrder};
use loops::Diagnosis;
use motion::Motion;
use script::Queue;

/// What a command comes to.
#[derive(Debug)]
pub enum Reply {
    Text(String),
    /// The run has moved, or was to move; [`Debugger::stop`] says why it stands where it does.
    Stopped,
    /// Another frame is selected.
    Selected,
    Refused(CommandError),
    Quit,
}

enum Job {
    /// With `is_gradual`, all that the move writes counts as new.
    Move {
        motion: Box<dyn Motion>,
        written: usize,
        is_gradual: bool,
    },
    Profile(Box<Survey>, ProfileOrder),
}

pub struct Debugger {
    program: Program,
    recording: Recording,
    breakpoints: Breakpoints,
    patience: Patience,
    stop: Stop,
    /// The selected frame, counted from the innermost.
    selected: usize,
    /// Where the newest output starts, if before its last piece.
    new_output: Option<usize>,
    last_diagnosis: Option<(u64, Diagnosis)>,
    queue: Queue,
    job: Option<Job>,
    /// How often the files have been read.
    generation: usize,
}

impl Debugger {
    pub fn start(mut program: Program, patience: Patience) -> Result<Self, Error> {
        let loaded = program.load(true)?;
        Ok(Self {
            recording: Recording::new(&program, loaded),
            program,
            breakpoints: Breakpoints::default(),
            patience,
            stop: Reason::Start.into(),
            selected: 0,
            new_output: None,
            last_diagnosis: None,
            queue: Queue::default(),
            job: None,
            generation: 0,
        })
    }

    /// Queues a command.
    pub fn submit(&mut self, line: &str) {
        self.queue.push(line);
    }

    /// Whether [`Debugger::work`] has something to do.
    pub fn is_busy(&self) -> bool {
        self.request().is_none() && (self.job.is_some() || !self.queue.is_empty())
    }

    /// Works until a command has a reply, the time is used up, or there is nothing to do.
    pub fn work(&mut self, time: Duration) -> Option<Reply> {
        let started = Instant::now();
        while self.is_busy() {
            let reply = match self.job {
                Some(_) => self.proceed(),
                None => self.begin_next(),
            };
            if reply.is_some() || started.elapsed() >= time {
                return reply;
            }
        }
        None
    }

    /// Breaks off the running command, and drops those that wait.
    pub fn interrupt(&mut self) {
        self.queue.clear();
        if let Some(Job::Move { .. }) = self.job.take() {
            let plain = Stop::plain(&self.recording);
            let was_waiting = self.recording.journal.request.take().is_some();
            self.arrive(match plain.reason {
                _ if was_waiting => Reason::Input.into(),
                Reason::Step => Reason::Paused.into(),
                _ => plain,
            });
        }
    }

    /// The step that the running command has come to.
    pub fn progress(&self) -> Option<u64> {
        self.job.as_ref().map(|job| match job {
            Job::Move { motion, .. } => motion.progress(&self.recording),
            Job::Profile(survey, _) => survey.progress(),
        })
    }

    /// What the running command needs from the user. The answer resumes it.
    pub fn request(&self) -> Option<&Request> {
        self.recording.journal.request.as_ref()
    }

    /// A line with its line end, or `None` for the end of the input.
    pub fn answer_line(&mut self, line: Option<String>) {
        self.recording.journal.answer_line(line);
    }

    pub fn answer_permission(&mut self, is_granted: bool) {
        self.recording.journal.answer_permission(is_granted);
    }

    pub fn recording(&self) -> &Recording {
        &self.recording
    }

    pub fn machine(&self) -> &dyn Machine {
        self.recording.machine()
    }

    pub fn stop(&self) -> &Stop {
        &self.stop
    }

    pub fn breakpoints(&self) -> &Breakpoints {
        &self.breakpoints
    }

    pub fn patience(&self) -> Patience {
        self.patience
    }

    /// It grows with each reload, after which step numbers mean something else.
    pub fn generation(&self) -> usize {
        self.generation
    }

    /// The selected frame, as the machine numbers it.
    pub fn frame(&self) -> usize {
        (self.machine().depth() - 1).saturating_sub(self.selected)
    }

    pub fn is_innermost_selected(&self) -> bool {
        self.selected == 0
    }

    fn begin_next(&mut self) -> Option<Reply> {
        let line = self.queue.pop()?;
        let result = Command::parse(&line.text)
            .and_then(|command| command.map_or(Ok(None), |command| self.execute(command, &line)));
        result.unwrap_or_else(|error| Some(Reply::Refused(line.locate(error))))
    }

    fn proceed(&mut self) -> Option<Reply> {
        let reply = match self.job.as_mut()? {
            Job::Move {
                motion,
                written,
                is_gradual,
            } => {
                let stop = motion.proceed(&mut self.recording)?;
                let new_output =
                    (*is_gradual && self.recording.run().written() > *written).then_some(*written);
                self.arrive(stop);
                self.new_output = new_output;
                Reply::Stopped
            }
            Job::Profile(survey, order) => Reply::Text(report::profile::table(
                survey.proceed(&mut self.recording)?,
                *order,
            )),
        };
        self.job = None;
        Some(reply)
    }

    fn arrive(&mut self, stop: Stop) {
        if let Some(diagnosis) = stop.diagnosis() {
            self.last_diagnosis = Some((self.recording.step(), diagnosis.clone()));
        }
        self.stop = stop;
        self.selected = 0;
        self.new_output = None;
    }
}
