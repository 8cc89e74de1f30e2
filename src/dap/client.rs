//! The client: its conventions, and the messages that wait to be sent to it.

use std::borrow::Cow;

use serde::Deserialize;
use serde_json::{Value, json};

use super::error::RequestError;
use super::request::RequestId;
use crate::source::to_unicode;

/// The body of a response, which is null if it has none.
pub type Response = Result<Value, RequestError>;

/// The arguments of `initialize` that matter here.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Conventions {
    #[serde(rename = "clientID")]
    client_id: Option<String>,
    lines_start_at1: Option<bool>,
    columns_start_at1: Option<bool>,
}

impl Conventions {
    pub fn first_line(&self) -> usize {
        self.lines_start_at1.unwrap_or(true).into()
    }

    pub fn first_column(&self) -> usize {
        self.columns_start_at1.unwrap_or(true).into()
    }

    /// The debugger's number for one of the client's lines.
    pub fn own_line(&self, line: usize) -> usize {
        line.saturating_add(1 - self.first_line())
    }

    /// Helix 25.07 misses the first `stopped` event, and cannot open a source reference.
    pub fn is_helix(&self) -> bool {
        self.client_id.as_deref() == Some("hx")
    }
}

#[derive(Debug, Default)]
pub struct Client {
    pub conventions: Conventions,
    last_seq: u64,
    outbox: Vec<Value>,
}

impl Client {
    pub fn respond(&mut self, request: &RequestId, response: Response) {
        let (message, body) = match response {
            Ok(body) => (None, body),
            Err(error) => (Some(error.to_string()), error_body(&error)),
        };
        self.send(json!({
            "type": "response",
            "request_seq": request.seq,
            "command": request.command,
            "success": message.is_none(),
            "message": message,
            "body": body,
        }));
    }

    pub fn event(&mut self, event: &str, body: Value) {
        self.send(json!({ "type": "event", "event": event, "body": body }));
    }

    pub fn output(&mut self, category: &str, text: &str) {
        if !text.is_empty() {
            self.event("output", json!({ "category": category, "output": text }));
        }
    }

    /// Prints a line of the debugger's own in the debug console.
    pub fn console_line(&mut self, text: &str) {
        self.output("console", &format!("{text}\n"));
    }

    pub fn take_messages(&mut self) -> Vec<Value> {
        std::mem::take(&mut self.outbox)
    }

    fn send(&mut self, mut message: Value) {
        self.last_seq += 1;
        message["seq"] = self.last_seq.into();
        normalize(&mut message);
        self.outbox.push(message);
    }
}

fn error_body(error: &RequestError) -> Value {
    // Braces in `format` are placeholders, so a text that has any is passed as a variable.
    let text = error.to_string();
    let (format, variables) = match text.contains(['{', '}']) {
        true => ("{text}".into(), json!({ "text": text })),
        false => (text, Value::Null),
    };
    json!({ "error": {
        "id": error.id(),
        "format": format,
        "variables": variables,
        "showUser": matches!(error, RequestError::Launch(_)),
    }})
}

/// Converts all text to ordinary Unicode, and leaves out the fields that are null. The exception is
/// `dataId`, the only field in the protocol for which null has a meaning.
fn normalize(value: &mut Value) {
    match value {
        Value::String(text) => {
            if let Cow::Owned(converted) = to_unicode(text) {
                *text = converted;
            }
        }
        Value::Array(items) => items.iter_mut().for_each(normalize),
        Value::Object(fields) => {
            fields.retain(|name, value| !value.is_null() || name == "dataId");
            fields.values_mut().for_each(normalize);
        }
        _ => {}
    }
}
