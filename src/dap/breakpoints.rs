//! The breakpoints that the editor sets. Each request replaces a whole list of them, and leaves
//! alone those that were set in the debug console.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Value, json};

use super::client::{Client, Conventions, Response};
use super::error::RequestError;
use super::request::Request;
use crate::debugger::{Debugger, HitAction, LogPart, SourceLine, Trigger};
use crate::engine::Query;

const ERRORS: &str = "error";
const WARNINGS: &str = "warning";

/// The breakpoints that one request replaces.
#[derive(Debug, Clone, PartialEq, Eq)]
enum Group {
    Lines(PathBuf),
    Names,
    Writes,
}

pub struct List {
    group: Group,
    wanted: Vec<Wanted>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct Wanted {
    trigger: Trigger,
    condition: Option<String>,
    action: HitAction,
    /// As the client numbers it.
    line: Option<usize>,
}

struct Entry {
    id: usize,
    group: Group,
    wanted: Wanted,
    /// The debugger's number, unless the breakpoint was refused.
    number: Option<usize>,
    /// Why it was refused, or why it may never be hit.
    message: Option<String>,
}

#[derive(Debug, Clone, Copy)]
pub struct Hit {
    pub id: usize,
    pub is_on_name: bool,
}

#[derive(Default)]
pub struct EditorBreakpoints {
    entries: Vec<Entry>,
    last_id: usize,
    /// The debugger's generation when they were last all set.
    generation: Option<usize>,
}

impl EditorBreakpoints {
    /// Gives the body of the response.
    pub fn replace(&mut self, list: List, debugger: &mut Debugger) -> Value {
        let mut old: Vec<Entry> = self
            .entries
            .extract_if(.., |entry| entry.group == list.group)
            .collect();
        old.iter_mut().for_each(|entry| entry.unset(debugger));
        let mut described = Vec::new();
        for wanted in list.wanted {
            let id = match old.iter().position(|entry| entry.wanted == wanted) {
                Some(index) => old.swap_remove(index).id,
                None => {
                    self.last_id += 1;
                    self.last_id
                }
            };
            let mut entry = Entry {
                id,
                group: list.group.clone(),
                wanted,
                number: None,
                message: None,
            };
            entry.set(debugger);
            described.push(entry.describe());
            self.entries.push(entry);
        }
        self.generation.get_or_insert(debugger.generation());
        json!({ "breakpoints": described })
    }

    /// To be called when the debugger has been replaced.
    pub fn invalidate(&mut self) {
        self.generation = Some(usize::MAX);
    }

    /// A reload moves breakpoints with their text, but the editor has done that already. So after
    /// one, they are set again where the editor has them.
    pub fn follow_reload(&mut self, debugger: &mut Debugger, client: &mut Client) {
        let generation = debugger.generation();
        if self.generation.replace(generation).unwrap_or(generation) == generation {
            return;
        }
        for entry in &mut self.entries {
            let before = entry.describe();
            entry.unset(debugger);
            entry.set(debugger);
            if entry.describe() != before {
                let body = json!({ "reason": "changed", "breakpoint": entry.describe() });
                client.event("breakpoint", body);
            }
        }
    }

    /// The editor's breakpoint that has this number in the debugger.
    pub fn hit(&self, number: usize) -> Option<Hit> {
        let entry = self.entries.iter().find(|it| it.number == Some(number))?;
        Some(Hit {
            id: entry.id,
            is_on_name: entry.group == Group::Names,
        })
    }
}

impl Entry {
    fn set(&mut self, debugger: &mut Debugger) {
        if let Group::Lines(path) = &self.group
            && !path.is_file()
        {
            self.message = Some("a breakpoint on a line needs a file that exists".into());
            return;
        }
        let Wanted {
            trigger,
            condition,
            action,
            ..
        } = self.wanted.clone();
        (self.number, self.message) =
            match debugger.add_breakpoint(trigger, condition.as_deref(), action) {
                Ok(added) if added.caveats.is_empty() => (Some(added.number), None),
                Ok(added) => (Some(added.number), Some(added.caveats.join("; "))),
                Err(error) => (None, Some(error.to_string())),
            };
    }

    fn unset(&mut self, debugger: &mut Debugger) {
        if let Some(number) = self.number.take() {
            debugger.breakpoints_mut().delete(number);
        }
    }

    fn describe(&self) -> Value {
        json!({
            "id": self.id,
            "verified": self.number.is_some(),
            "message": self.message,
            "line": self.wanted.line,
        })
    }
}

impl Wanted {
    fn new(trigger: Trigger, condition: Option<String>) -> Self {
        Self {
            trigger,
            condition: condition.filter(|condition| !condition.trim().is_empty()),
            action: HitAction::Stop,
            line: None,
        }
    }
}

#[derive(Deserialize)]
struct LineArguments {
    source: SourceArgument,
    #[serde(default)]
    breakpoints: Vec<LineBreakpoint>,
}

#[derive(Deserialize)]
struct SourceArgument {
    path: Option<PathBuf>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct LineBreakpoint {
    line: usize,
    condition: Option<String>,
    log_message: Option<String>,
}

#[derive(Deserialize)]
struct NameArguments {
    #[serde(default)]
    breakpoints: Vec<NameBreakpoint>,
}

#[derive(Deserialize)]
struct NameBreakpoint {
    #[serde(alias = "dataId")]
    name: String,
    condition: Option<String>,
}

#[derive(Deserialize)]
struct ExceptionArguments {
    #[serde(default)]
    filters: Vec<String>,
}

pub fn on_lines(request: &Request, conventions: &Conventions) -> Result<List, RequestError> {
    let arguments: LineArguments = request.parse()?;
    let path = arguments.source.path.unwrap_or_default();
    let wanted = |breakpoint: LineBreakpoint| {
        let trigger = line_trigger(&path, conventions.own_line(breakpoint.line))?;
        let message = breakpoint.log_message.filter(|text| !text.is_empty());
        Ok(Wanted {
            action: message.map_or(HitAction::Stop, |text| HitAction::Log(log_parts(&text))),
            line: Some(breakpoint.line),
            ..Wanted::new(trigger, breakpoint.condition)
        })
    };
    let wanted: Result<_, RequestError> = arguments.breakpoints.into_iter().map(wanted).collect();
    Ok(List {
        wanted: wanted?,
        group: Group::Lines(path),
    })
}

pub fn on_names(request: &Request) -> Result<List, RequestError> {
    by_name(request, Group::Names, Trigger::Name)
}

pub fn on_writes(request: &Request) -> Result<List, RequestError> {
    by_name(request, Group::Writes, Trigger::Watch)
}

pub fn exception_filters() -> Value {
    json!([
        { "filter": ERRORS, "label": "Errors", "default": true },
        { "filter": WARNINGS, "label": "Warnings", "default": false },
    ])
}

pub fn set_exceptions(request: &Request, debugger: &mut Debugger) -> Response {
    let ExceptionArguments { filters } = request.parse()?;
    let has = |name: &str| filters.iter().any(|filter| filter == name);
    debugger.breakpoints_mut().catch_errors(has(ERRORS));
    debugger.breakpoints_mut().catch_warnings(has(WARNINGS));
    let describe = |filter: &String| json!({ "verified": filter == ERRORS || filter == WARNINGS });
    Ok(json!({ "breakpoints": filters.iter().map(describe).collect::<Value>() }))
}

fn by_name(
    request: &Request,
    group: Group,
    trigger: fn(String) -> Trigger,
) -> Result<List, RequestError> {
    let NameArguments { breakpoints } = request.parse()?;
    let wanted = |it: NameBreakpoint| Wanted::new(trigger(it.name.trim().into()), it.condition);
    Ok(List {
        group,
        wanted: breakpoints.into_iter().map(wanted).collect(),
    })
}

fn line_trigger(path: &Path, line: usize) -> Result<Trigger, RequestError> {
    if line == 0 {
        return Err(RequestError::Arguments("lines count from 1".into()));
    }
    let file = path.to_string_lossy().into_owned();
    Ok(Trigger::Line(SourceLine { file, line }))
}

/// Splits a log message at its `{expression}`s. Braces may nest, and one with no partner is text.
fn log_parts(message: &str) -> Vec<LogPart> {
    let mut parts = Vec::new();
    let (mut text_start, mut open, mut depth) = (0, 0, 0usize);
    for (at, brace) in message.match_indices(['{', '}']) {
        match (brace, depth) {
            ("{", 0) => (open, depth) = (at, 1),
            ("{", _) => depth += 1,
            (_, 1) => {
                let expression = message[open + 1..at].trim();
                parts.push(LogPart::Text(message[text_start..open].into()));
                parts.push(LogPart::Evaluate(Query::Value, expression.into()));
                (text_start, depth) = (at + 1, 0);
            }
            _ => depth = depth.saturating_sub(1),
        }
    }
    parts.push(LogPart::Text(message[text_start..].into()));
    parts
}
