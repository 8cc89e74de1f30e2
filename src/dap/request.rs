//! A request from the client.

use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::error::RequestError;

/// What a response repeats of its request. The default stands for a message that is unreadable.
#[derive(Debug, Clone, Default)]
pub struct RequestId {
    pub seq: i64,
    pub command: String,
}

#[derive(Debug)]
pub struct Request {
    pub id: RequestId,
    pub arguments: Value,
}

impl Request {
    /// Fails with as much of the id as the message has.
    pub fn from_message(mut message: Value) -> Result<Self, (RequestId, RequestError)> {
        let (seq, command) = (message["seq"].as_i64(), message["command"].as_str());
        let id = RequestId {
            seq: seq.unwrap_or_default(),
            command: command.unwrap_or_default().into(),
        };
        if seq.is_none() || command.is_none() || message["type"] != "request" {
            let cause = "expected a request with `seq`, `type` and `command`";
            return Err((id, RequestError::Malformed(cause.into())));
        }
        let arguments = message["arguments"].take();
        Ok(Self { id, arguments })
    }

    pub fn command(&self) -> &str {
        &self.id.command
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T, RequestError> {
        parse(&self.arguments)
    }
}

/// Null counts as absent. So does an empty array in place of the arguments, which is how Lua writes
/// an empty table.
pub fn parse<T: DeserializeOwned>(arguments: &Value) -> Result<T, RequestError> {
    let mut arguments = arguments.clone();
    match &mut arguments {
        Value::Object(fields) => fields.retain(|_, value| !value.is_null()),
        Value::Array(items) if items.is_empty() => arguments = Map::new().into(),
        Value::Null => arguments = Map::new().into(),
        _ => return Err(RequestError::Arguments("expected an object".into())),
    }
    serde_json::from_value(arguments).map_err(|error| RequestError::Arguments(error.to_string()))
}
