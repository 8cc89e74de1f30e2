//! The life cycle of a connection, and the order in which requests are served.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::THREAD;
use super::client::{Client, Response};
use super::error::RequestError;
use super::launch::Defaults;
use super::request::{Request, RequestId};
use super::session::{Handler, Session};
use super::transport::Incoming;

/// The requests that do not wait for the response to an earlier one.
const URGENT: [&str; 5] = ["pause", "threads", "restart", "terminate", "disconnect"];

/// The work that a request starts gets this long before the next request is read. So a client that
/// does not wait for `stopped` finds a short move finished.
const HEAD_START: Duration = Duration::from_millis(25);

pub struct Server {
    client: Client,
    defaults: Defaults,
    session: Option<Session>,
    /// Requests that came while an earlier one was unanswered.
    waiting: VecDeque<Request>,
    is_disconnected: bool,
}

impl Server {
    pub fn new(defaults: Defaults) -> Self {
        Self {
            client: Client::default(),
            defaults,
            session: None,
            waiting: VecDeque::new(),
            is_disconnected: false,
        }
    }

    pub fn is_disconnected(&self) -> bool {
        self.is_disconnected
    }

    /// Whether [`Server::work`] has something to do.
    pub fn is_busy(&self) -> bool {
        !self.waiting.is_empty() || self.session.as_ref().is_some_and(Session::is_busy)
    }

    pub fn take_messages(&mut self) -> Vec<Value> {
        self.client.take_messages()
    }

    pub fn receive(&mut self, message: Incoming) {
        let request = message
            .map_err(|error| (RequestId::default(), error))
            .and_then(Request::from_message);
        match request {
            Err((id, error)) => self.client.respond(&id, Err(error)),
            Ok(request) if URGENT.contains(&request.command()) => self.serve(&request),
            Ok(request) => {
                self.waiting.push_back(request);
                self.work();
            }
        }
    }

    /// Serves the next request if its turn has come, or else does one slice of the work in hand.
    pub fn work(&mut self) {
        if !self.session.as_ref().is_some_and(Session::owes_response)
            && let Some(request) = self.waiting.pop_front()
        {
            self.serve(&request);
        } else if let Some(session) = &mut self.session {
            session.work(&mut self.client);
        }
    }

    fn serve(&mut self, request: &Request) {
        let was_idle = !self.session.as_ref().is_some_and(Session::is_busy);
        let starts_work =
            was_idle || matches!(request.command(), "pause" | "restart" | "terminate");
        let response = self.dispatch(request).transpose();
        let has_launched = request.command() == "launch" && matches!(response, Some(Ok(_)));
        if let Some(response) = response {
            self.client.respond(&request.id, response);
        }
        if has_launched {
            self.client.event("initialized", Value::Null);
        }
        let started = Instant::now();
        while let Some(session) = self.session.as_mut().filter(|it| it.is_busy())
            && starts_work
            && started.elapsed() < HEAD_START
        {
            session.work(&mut self.client);
        }
    }

    /// Gives `None` if the session will respond later.
    fn dispatch(&mut self, request: &Request) -> Result<Option<Value>, RequestError> {
        let response = match request.command() {
            "initialize" => {
                self.client.conventions = request.parse()?;
                Ok(capabilities())
            }
            "launch" => self.launch(request),
            "threads" => Ok(json!({ "threads": [{ "id": THREAD, "name": "expansion" }] })),
            "restart" => {
                self.cancel_all();
                let session = self.session.as_mut().ok_or(RequestError::NotLaunched)?;
                session.restart(request, &self.defaults)
            }
            "terminate" => {
                self.cancel_all();
                self.session.iter_mut().for_each(Session::terminate);
                Ok(Value::Null)
            }
            "disconnect" => {
                self.cancel_all();
                self.is_disconnected = true;
                Ok(Value::Null)
            }
            command => {
                let handler =
                    Handler::of(command).ok_or_else(|| RequestError::Unknown(command.into()))?;
                let session = self.session.as_mut().ok_or(RequestError::NotLaunched)?;
                return session.handle(handler, request, &mut self.client);
            }
        };
        response.map(Some)
    }

    fn launch(&mut self, request: &Request) -> Response {
        if self.session.is_some() {
            return Err(RequestError::AlreadyLaunched);
        }
        let conventions = self.client.conventions.clone();
        self.session = Some(Session::new(request.parse()?, &self.defaults, conventions)?);
        Ok(Value::Null)
    }

    fn cancel_all(&mut self) {
        if let Some(session) = &mut self.session {
            session.interrupt(&mut self.client);
        }
        for Request { id, .. } in self.waiting.drain(..) {
            self.client.respond(&id, Err(RequestError::Cancelled));
        }
    }
}

fn capabilities() -> Value {
    json!({
        "supportsCompletionsRequest": true,
        "supportsConditionalBreakpoints": true,
        "supportsConfigurationDoneRequest": true,
        "supportsDataBreakpoints": true,
        "supportsDelayedStackTraceLoading": true,
        "supportsEvaluateForHovers": true,
        "supportsExceptionInfoRequest": true,
        "supportsFunctionBreakpoints": true,
        "supportsLogPoints": true,
        "supportsRestartFrame": true,
        "supportsRestartRequest": true,
        "supportsStepBack": true,
        "supportsSteppingGranularity": true,
        "supportsTerminateRequest": true,
        "exceptionBreakpointFilters": super::breakpoints::exception_filters(),
    })
}
