//! A launched program. Each request about it is mapped to the debugger here.

use serde::Deserialize;
use serde_json::{Value, json};

use super::breakpoints::{self, EditorBreakpoints};
use super::client::{Client, Conventions, Response};
use super::error::RequestError;
use super::launch::{Defaults, Launch};
use super::query::{self, Query};
use super::request::{Request, RequestId};
use super::runner::Runner;
use super::sources::Sources;
use super::variables::{self, Variables};
use super::{completion, stack, stop};
use crate::debugger::Direction::{self, Backward, Forward};
use crate::debugger::{Debugger, StepMode};

/// What a request needs, and the function that serves it.
#[derive(Clone, Copy)]
pub enum Handler {
    /// It is served during a move too.
    Anytime(fn(&mut Session, &Request) -> Response),
    AtStop(fn(&mut Session, &Request) -> Response),
    /// It starts work at a stop, and [`Session::work`] responds.
    Slow(fn(&mut Session, &Request) -> Result<(), RequestError>),
    Step(StepMode, Direction),
    Pause,
}

impl Handler {
    pub fn of(command: &str) -> Option<Self> {
        Some(match command {
            "continue" => Self::Step(StepMode::Continue, Forward),
            "next" => Self::Step(StepMode::Over, Forward),
            "stepIn" => Self::Step(StepMode::Into, Forward),
            "stepOut" => Self::Step(StepMode::Out, Forward),
            "stepBack" => Self::Step(StepMode::Into, Backward),
            "reverseContinue" => Self::Step(StepMode::Continue, Backward),
            "restartFrame" => Self::Step(StepMode::Out, Backward),
            "pause" => Self::Pause,

            "configurationDone" => Self::Anytime(Session::configuration_done),
            "setBreakpoints" => Self::Anytime(|own, request| {
                let list = breakpoints::on_lines(request, own.sources.conventions())?;
                Ok(own.set_breakpoints(list))
            }),
            "setFunctionBreakpoints" => Self::Anytime(|own, request| {
                Ok(own.set_breakpoints(breakpoints::on_names(request)?))
            }),
            "setDataBreakpoints" => Self::Anytime(|own, request| {
                Ok(own.set_breakpoints(breakpoints::on_writes(request)?))
            }),
            "setExceptionBreakpoints" => Self::Anytime(|own, request| {
                breakpoints::set_exceptions(request, &mut own.debugger)
            }),
            "dataBreakpointInfo" => {
                Self::Anytime(|own, request| own.variables.data_breakpoint_info(request))
            }
            "source" => Self::Anytime(|own, request| own.sources.content(request)),
            "completions" => Self::Anytime(|own, request| {
                completion::complete(request, own.debugger.view(), own.sources.conventions())
            }),

            "stackTrace" => {
                Self::AtStop(|own, request| stack::trace(request, &own.debugger, &mut own.sources))
            }
            "scopes" => {
                Self::AtStop(|own, request| variables::scopes(request, own.debugger.view()))
            }
            "variables" => {
                Self::AtStop(|own, request| own.variables.list(request, &mut own.debugger))
            }
            "exceptionInfo" => Self::AtStop(|own, _| stop::exception_info(own.debugger.view())),

            "evaluate" => Self::Slow(Session::evaluate),
            "macrodbg/expansion" => Self::Slow(|own, request| {
                own.query = Some((request.id.clone(), query::expansion()));
                Ok(())
            }),
            "macrodbg/origin" => Self::Slow(|own, request| {
                own.query = Some((request.id.clone(), query::origin(request.parse()?)));
                Ok(())
            }),
            _ => return None,
        })
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct StepArguments {
    granularity: Option<String>,
    frame_id: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct EvaluateArguments {
    expression: String,
    frame_id: Option<usize>,
    context: Option<String>,
}

pub struct Session {
    launch: Launch,
    debugger: Debugger,
    runner: Runner,
    query: Option<(RequestId, Query)>,
    breakpoints: EditorBreakpoints,
    sources: Sources,
    variables: Variables,
}

impl Session {
    pub fn new(
        launch: Launch,
        defaults: &Defaults,
        conventions: Conventions,
    ) -> Result<Self, RequestError> {
        Ok(Self {
            debugger: launch.start(defaults)?,
            runner: Runner::new(launch.no_debug),
            launch,
            query: None,
            breakpoints: EditorBreakpoints::default(),
            sources: Sources::new(conventions),
            variables: Variables::default(),
        })
    }

    pub fn is_busy(&self) -> bool {
        self.query.is_some() || self.runner.is_busy()
    }

    /// Whether the response to a request is still being worked on.
    pub fn owes_response(&self) -> bool {
        self.query.is_some() || self.runner.owes_response()
    }

    /// Gives `None` if [`Session::work`] will respond.
    pub fn handle(
        &mut self,
        handler: Handler,
        request: &Request,
        client: &mut Client,
    ) -> Result<Option<Value>, RequestError> {
        match handler {
            Handler::Anytime(serve) => serve(self, request).map(Some),
            Handler::Pause => {
                self.interrupt(client);
                Ok(Some(Value::Null))
            }
            _ if self.runner.is_terminated() => Err(RequestError::Terminated),
            _ if self.runner.is_busy() => Err(RequestError::NotStopped),
            Handler::AtStop(serve) => serve(self, request).map(Some),
            Handler::Slow(start) => start(self, request).map(|()| None),
            Handler::Step(mode, direction) => self.step(request, mode, direction).map(Some),
        }
    }

    /// Does one slice of the work in hand, if there is any.
    pub fn work(&mut self, client: &mut Client) {
        if let Some((request, query)) = &mut self.query {
            if let Some(response) = query(&mut self.debugger, &mut self.sources) {
                client.respond(request, response);
                self.query = None;
            }
        } else if self.runner.is_busy() {
            // A restart or a console command may have read the files again.
            self.breakpoints.follow_reload(&mut self.debugger, client);
            self.runner
                .work(&mut self.debugger, &self.breakpoints, client);
            if self.runner.is_moving() {
                self.variables = Variables::default();
            }
        }
        // The protocol has no way to ask the user. The launch allows shell commands, or none is
        // run.
        self.debugger.answer_permission(false);
    }

    /// Pauses a move, and cancels the request that is being worked on.
    pub fn interrupt(&mut self, client: &mut Client) {
        if let Some((request, _)) = self.query.take() {
            client.respond(&request, Err(RequestError::Cancelled));
        }
        self.runner.interrupt(&mut self.debugger, client);
    }

    pub fn terminate(&mut self) {
        self.runner.terminate();
    }

    /// If the new run cannot start, the old one stays.
    pub fn restart(&mut self, request: &Request, defaults: &Defaults) -> Response {
        if self.runner.is_terminated() {
            return Err(RequestError::Terminated);
        }
        match Launch::of_restart(request)?.filter(|launch| *launch != self.launch) {
            // A reload keeps the settings, and the old output for `diff`.
            None => self
                .debugger
                .reload()
                .map_err(|error| RequestError::Launch(error.to_string()))?,
            Some(launch) => {
                let mut debugger = launch.start(defaults)?;
                *debugger.breakpoints_mut() = self.debugger.breakpoints().clone();
                (self.launch, self.debugger) = (launch, debugger);
                self.breakpoints.invalidate();
            }
        }
        self.runner.restart(&mut self.debugger, &self.launch);
        Ok(Value::Null)
    }

    fn configuration_done(&mut self, _: &Request) -> Response {
        self.runner.start(&mut self.debugger, &self.launch);
        Ok(Value::Null)
    }

    fn set_breakpoints(&mut self, list: breakpoints::List) -> Value {
        self.breakpoints.replace(list, &mut self.debugger)
    }

    fn step(&mut self, request: &Request, mode: StepMode, direction: Direction) -> Response {
        let arguments: StepArguments = request.parse()?;
        let frame = match arguments.frame_id {
            Some(id) => stack::frame_number(id, self.debugger.view())?,
            None => 0,
        };
        self.debugger.select_frame(frame)?;
        let mode = match (mode, arguments.granularity.as_deref()) {
            (StepMode::Into | StepMode::Over, Some("instruction")) => StepMode::Instruction,
            _ => mode,
        };
        self.runner.step(self.debugger.view(), mode, direction);
        // Helix needs a body here, and none for the other moves.
        Ok(match (mode, direction) {
            (StepMode::Continue, Forward) => json!({ "allThreadsContinued": true }),
            _ => Value::Null,
        })
    }

    fn evaluate(&mut self, request: &Request) -> Result<(), RequestError> {
        let arguments: EvaluateArguments = request.parse()?;
        let view = self.debugger.view();
        let frame = match arguments.frame_id {
            Some(id) => stack::frame_number(id, view)?,
            None => view.selected(),
        };
        if matches!(arguments.context.as_deref(), None | Some("repl")) {
            self.debugger.select_frame(frame)?;
            self.runner
                .execute(&request.id, &arguments.expression, &self.debugger)?;
        } else {
            let query = query::value(&self.debugger, frame, &arguments.expression);
            self.query = Some((request.id.clone(), query));
        }
        Ok(())
    }
}
