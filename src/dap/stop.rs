//! A stop in the protocol's terms.

use serde_json::{Value, json};

use super::THREAD;
use super::breakpoints::EditorBreakpoints;
use super::client::Response;
use super::error::RequestError;
use crate::debugger::{Reason, View};
use crate::engine::Diagnostic;
use crate::repl::report::stop::{reason_label, reason_word};

/// The body of the `stopped` event.
pub fn event(view: View<'_>, breakpoints: &EditorBreakpoints) -> Value {
    let stop = view.stop();
    let hit = match stop.reason {
        Reason::Breakpoint(number) | Reason::Watch(number) => breakpoints.hit(number),
        _ => None,
    };
    let reason = match stop.reason {
        Reason::Start => "entry",
        Reason::Step | Reason::End => "step",
        Reason::Paused | Reason::Input => "pause",
        Reason::Breakpoint(_) if hit.is_some_and(|hit| hit.is_on_name) => "function breakpoint",
        Reason::Breakpoint(_) => "breakpoint",
        Reason::Watch(_) => "data breakpoint",
        Reason::Error | Reason::Warning(_) | Reason::Loop(_) | Reason::Limit => "exception",
        Reason::Why => "goto",
    };
    let remarks = || (!stop.remarks.is_empty()).then(|| stop.remarks.join("; "));
    let description = match &stop.reason {
        Reason::Loop(_) => reason_label(&stop.reason),
        _ => view.step_info().description.clone(),
    };
    json!({
        "reason": reason,
        "description": description,
        "text": exception(view).map(|exception| exception.message).or_else(remarks),
        "threadId": THREAD,
        "allThreadsStopped": true,
        "hitBreakpointIds": hit.map(|hit| [hit.id]),
    })
}

pub fn exception_info(view: View<'_>) -> Response {
    let exception =
        exception(view).ok_or_else(|| RequestError::NotFound("exception at this stop".into()))?;
    let name = exception.warning.or(exception.code);
    Ok(json!({
        "exceptionId": name.unwrap_or(reason_word(&view.stop().reason)),
        "description": exception.message,
        "breakMode": "always",
        "details": { "message": exception.message, "stackTrace": exception.render(false) },
    }))
}

/// The status that `macrodbg run` would have, for a run that is over.
pub fn exit_code(view: View<'_>) -> u8 {
    let is_fatal = view.step_info().error.is_some();
    let requested = view.exit_status().filter(|_| !is_fatal);
    requested.unwrap_or(u8::from(is_fatal || view.errors().next().is_some()))
}

fn exception(view: View<'_>) -> Option<Diagnostic> {
    match &view.stop().reason {
        Reason::Error | Reason::Limit => view.step_info().error.clone(),
        Reason::Warning(warning) => Some(Diagnostic::clone(warning)),
        Reason::Loop(diagnosis) => Some(diagnosis.to_diagnostic()),
        _ => None,
    }
}
