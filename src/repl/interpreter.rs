//! Runs queued commands one after another, a slice at a time.

use std::time::{Duration, Instant};

use super::command::Command;
use super::error::CommandError;
use super::execute::{Effect, Pending, display_values, execute};
use super::reply::Reply;
use super::script::{Location, Queue};
use crate::debugger::{Debugger, Move, Progress, Reason};

#[derive(Default)]
enum State {
    #[default]
    Idle,
    /// A command has begun a move, which another may follow with no reply in between.
    Moving(Option<Move>),
    Working(Pending),
}

#[derive(Default)]
pub struct Repl {
    queue: Queue,
    state: State,
    /// Where the running command came from.
    location: Location,
}

impl Repl {
    /// Queues a command line.
    pub fn submit(&mut self, line: &str) {
        self.queue.push(Command::parse(line));
    }

    pub fn enqueue(&mut self, command: Command) {
        self.queue.push(Ok(Some(command)));
    }

    /// Whether [`Repl::work`] has something to do.
    pub fn is_busy(&self, debugger: &Debugger) -> bool {
        debugger.request().is_none()
            && (debugger.is_moving()
                || !matches!(self.state, State::Idle)
                || !self.queue.is_empty())
    }

    /// Works until there is a reply, the time is up, or there is nothing to do.
    pub fn work(&mut self, debugger: &mut Debugger, time: Duration) -> Option<Reply> {
        let started = Instant::now();
        while self.is_busy(debugger) {
            let result = self.proceed(debugger, time.saturating_sub(started.elapsed()));
            let reply = result.unwrap_or_else(|error| {
                self.state = State::Idle;
                Some(Reply::Refused(self.location.attach(error)))
            });
            if reply.is_some() || started.elapsed() >= time {
                return reply;
            }
        }
        None
    }

    /// Cancels the running command, and drops those that wait. Returns the log messages that were
    /// still to come.
    pub fn interrupt(&mut self, debugger: &mut Debugger) -> Vec<String> {
        *self = Self::default();
        debugger.interrupt()
    }

    fn proceed(
        &mut self,
        debugger: &mut Debugger,
        time: Duration,
    ) -> Result<Option<Reply>, CommandError> {
        if debugger.is_moving() {
            return match debugger.work(time) {
                Some(Progress::Logged(message)) => Ok(Some(Reply::Logged(message))),
                Some(Progress::Stopped) => self.after_stop(debugger),
                Some(Progress::Failed(error)) => Err(error.into()),
                None => Ok(None),
            };
        }
        if let State::Working(pending) = &mut self.state {
            let reply = pending(debugger).transpose()?;
            if reply.is_some() {
                self.state = State::Idle;
            }
            return Ok(reply);
        }
        self.state = State::Idle;
        let Some((command, location)) = self.queue.pop() else {
            return Ok(None);
        };
        self.location = location;
        match command?
            .map(|command| execute(command, debugger))
            .transpose()?
        {
            Some(Effect::Reply(reply)) => return Ok(Some(reply)),
            Some(Effect::Moving { then }) => self.state = State::Moving(then),
            Some(Effect::Pending(pending)) => self.state = State::Working(pending),
            Some(Effect::Source(path)) => self.queue.source(&path, &self.location)?,
            None => {}
        }
        Ok(None)
    }

    fn after_stop(&mut self, debugger: &mut Debugger) -> Result<Option<Reply>, CommandError> {
        match std::mem::take(&mut self.state) {
            State::Moving(Some(next)) => {
                debugger.begin(next)?;
                self.state = State::Moving(None);
                return Ok(None);
            }
            State::Idle if matches!(debugger.view().stop().reason, Reason::Start) => {
                return Ok(Some(Reply::Started));
            }
            _ => {}
        }
        let displays = debugger.displays().list().to_vec();
        if !displays.is_empty() {
            self.state = State::Working(display_values(displays, Reply::Displays));
        }
        Ok(Some(Reply::Stopped))
    }
}
