//! Runs moves and console commands, and tells the client when the run moves, stops and ends.

use std::time::Duration;

use serde_json::{Value, json};

use super::breakpoints::EditorBreakpoints;
use super::client::Client;
use super::error::RequestError;
use super::launch::Launch;
use super::output::OutputCursor;
use super::request::RequestId;
use super::{THREAD, stop};
use crate::debugger::{Debugger, Direction, Move, StepMode, View};
use crate::repl::command::Command;
use crate::repl::{CommandError, Repl, Reply};

/// The run as the client knows it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// It waits for `configurationDone`.
    Configuring,
    Stopped,
    /// It moves, though the client did not ask for that. `continued` is yet to be sent.
    Continuing,
    Running,
    /// `exited` and `terminated` are yet to be sent.
    Exiting,
    /// `terminated` is yet to be sent.
    Terminating,
    Terminated,
}

/// A console command whose response has not been sent.
struct ConsoleCommand {
    request: RequestId,
    replies: Vec<String>,
    refusal: Option<CommandError>,
    /// The step that it started at.
    step: u64,
    has_begun_move: bool,
    /// Whether the response waits for the end of the move, because that may fail.
    awaits_stop: bool,
}

pub struct Runner {
    phase: Phase,
    repl: Repl,
    command: Option<ConsoleCommand>,
    output: OutputCursor,
    /// Whether the launch asked to stop nowhere.
    no_debug: bool,
    has_stopped_before: bool,
}

impl Runner {
    pub fn new(no_debug: bool) -> Self {
        Self {
            phase: Phase::Configuring,
            repl: Repl::default(),
            command: None,
            output: OutputCursor::default(),
            no_debug,
            has_stopped_before: false,
        }
    }

    pub fn is_busy(&self) -> bool {
        self.owes_response()
            || !matches!(
                self.phase,
                Phase::Configuring | Phase::Stopped | Phase::Terminated
            )
    }

    pub fn is_moving(&self) -> bool {
        matches!(self.phase, Phase::Continuing | Phase::Running)
    }

    pub fn is_terminated(&self) -> bool {
        matches!(
            self.phase,
            Phase::Exiting | Phase::Terminating | Phase::Terminated
        )
    }

    pub fn owes_response(&self) -> bool {
        self.command.is_some()
    }

    /// Lets the run begin, unless it has.
    pub fn start(&mut self, debugger: &mut Debugger, launch: &Launch) {
        if self.phase != Phase::Configuring {
            return;
        }
        self.phase = Phase::Running;
        if !launch.stop_on_entry {
            // Passing a system library ends at the user's first step, and ignores breakpoints
            // there.
            self.repl.interrupt(debugger);
            self.step(debugger.view(), StepMode::Continue, Direction::Forward);
        }
    }

    pub fn restart(&mut self, debugger: &mut Debugger, launch: &Launch) {
        *self = Self::new(launch.no_debug);
        self.start(debugger, launch);
        self.phase = Phase::Continuing;
    }

    pub fn step(&mut self, view: View<'_>, mode: StepMode, direction: Direction) {
        if view.is_over() && direction == Direction::Forward {
            self.phase = Phase::Exiting;
        } else {
            self.phase = Phase::Running;
            self.repl
                .enqueue(Command::Move(Move::Step(mode, direction, 1)));
        }
    }

    /// Starts a console command. [`Runner::work`] responds.
    pub fn execute(
        &mut self,
        request: &RequestId,
        line: &str,
        debugger: &Debugger,
    ) -> Result<(), CommandError> {
        let view = debugger.view();
        let command = Command::parse(line)?;
        let awaits_stop = matches!(command, Some(Command::Move(Move::Why(_))));
        match command {
            Some(Command::Move(Move::Step(_, Direction::Forward, _))) if view.is_over() => {
                self.phase = Phase::Exiting;
            }
            Some(command) => self.repl.enqueue(command),
            None => {}
        }
        self.command = Some(ConsoleCommand {
            request: request.clone(),
            replies: Vec::new(),
            refusal: None,
            step: view.step(),
            has_begun_move: false,
            awaits_stop,
        });
        Ok(())
    }

    /// The next slice of work reports the stop.
    pub fn interrupt(&mut self, debugger: &mut Debugger, client: &mut Client) {
        if !self.is_busy() {
            return;
        }
        if let Some(command) = self.command.take() {
            client.respond(&command.request, Err(RequestError::Cancelled));
            if command.has_begun_move && !self.is_terminated() {
                self.phase = Phase::Continuing;
            }
        }
        for message in debugger.interrupt() {
            self.log(&message, debugger, client);
        }
        self.repl = Repl::default();
        // A pause is the one stop that a launch with no debugging has.
        self.no_debug = false;
    }

    pub fn terminate(&mut self) {
        if !self.is_terminated() {
            self.phase = Phase::Terminating;
        }
    }

    pub fn work(
        &mut self,
        debugger: &mut Debugger,
        breakpoints: &EditorBreakpoints,
        client: &mut Client,
    ) {
        match self.phase {
            _ if self.owes_response() => self.work_on_command(debugger, client),
            Phase::Configuring | Phase::Stopped | Phase::Terminated => {}
            Phase::Continuing => self.announce_move(client),
            Phase::Running if self.repl.is_busy(debugger) => self.work_on_move(debugger, client),
            Phase::Running => self.end_move(debugger, breakpoints, client),
            Phase::Exiting | Phase::Terminating => {
                self.output.send(debugger, client);
                if self.phase == Phase::Exiting {
                    let code = stop::exit_code(debugger.view());
                    client.event("exited", json!({ "exitCode": code }));
                }
                client.event("terminated", Value::Null);
                self.phase = Phase::Terminated;
            }
        }
    }

    /// The replies are the response. A move goes on after it, so that it can be paused.
    fn work_on_command(&mut self, debugger: &mut Debugger, client: &mut Client) {
        let Some(command) = &mut self.command else {
            return;
        };
        match self.repl.work(debugger, Duration::ZERO) {
            Some(Reply::Refused(error)) => command.refusal = command.refusal.take().or(Some(error)),
            Some(Reply::Quit) => {
                self.repl = Repl::default();
                self.phase = Phase::Terminating;
            }
            Some(reply) => command.replies.extend(reply.into_text(debugger.view())),
            None => {}
        }
        command.has_begun_move |= debugger.is_moving();
        let is_done = !self.repl.is_busy(debugger) && debugger.request().is_none();
        let is_due = is_done || (command.has_begun_move && !command.awaits_stop);
        let Some(command) = self.command.take_if(|_| is_due) else {
            return;
        };
        let has_moved = !is_done
            || debugger.view().step() != command.step
            || (command.has_begun_move && command.refusal.is_none());
        let response = match command.refusal {
            Some(error) => Err(error.into()),
            None => Ok(json!({ "result": command.replies.join("\n"), "variablesReference": 0 })),
        };
        client.respond(&command.request, response);
        if has_moved && !self.is_terminated() {
            self.announce_move(client);
        }
    }

    fn work_on_move(&mut self, debugger: &mut Debugger, client: &mut Client) {
        match self.repl.work(debugger, Duration::ZERO) {
            Some(Reply::Logged(text) | Reply::Text(text) | Reply::Displays(text)) => {
                self.log(&text, debugger, client);
            }
            Some(Reply::Refused(error)) => client.output("stderr", &format!("{error}\n")),
            Some(Reply::Quit) => self.terminate(),
            Some(Reply::Started | Reply::Stopped | Reply::Selected) => {}
            None => self.output.send_if_due(debugger, client),
        }
    }

    fn log(&mut self, text: &str, debugger: &Debugger, client: &mut Client) {
        self.output.send(debugger, client);
        client.console_line(text);
    }

    fn announce_move(&mut self, client: &mut Client) {
        let body = json!({ "threadId": THREAD, "allThreadsContinued": true });
        client.event("continued", body);
        self.phase = Phase::Running;
    }

    fn end_move(
        &mut self,
        debugger: &Debugger,
        breakpoints: &EditorBreakpoints,
        client: &mut Client,
    ) {
        let view = debugger.view();
        self.output.send(debugger, client);
        if self.no_debug {
            return self.step(view, StepMode::Continue, Direction::Forward);
        }
        for remark in &view.stop().remarks {
            client.console_line(remark);
        }
        let body = stop::event(view, breakpoints);
        if !self.has_stopped_before && client.conventions.is_helix() {
            client.event("stopped", body.clone());
        }
        client.event("stopped", body);
        (self.phase, self.has_stopped_before) = (Phase::Stopped, true);
    }
}
