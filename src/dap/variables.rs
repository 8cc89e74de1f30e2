//! The scopes of a frame: its variables, the defined names, the open matches and the running loop.

use serde::Deserialize;
use serde_json::{Value, json};

use super::client::Response;
use super::error::RequestError;
use super::request::Request;
use super::stack::frame_number;
use crate::debugger::{Debugger, LoopTable, View};
use crate::engine::{Name, OpenMatch, Variable, Visibility};
use crate::repl::report::{diagram, info};
use crate::source::clip;

/// Of a longer list, the rest is in a row that can be opened.
const PAGE: usize = 500;
const MAX_MATCHES: usize = 50;
const VALUE_LENGTH: usize = 1000;

const SCOPES: [&str; 4] = ["Variables", "Names", "Match", "Loop"];
/// The references below this are scopes, and are computed from the frame. So they stay valid after
/// a move, when VS Code may ask for one again before it has fetched the new ones.
const FIRST_ROW_REFERENCE: usize = 1 << 30;

/// What a `variablesReference` stands for.
#[derive(Debug, Clone, PartialEq)]
enum Container {
    /// A frame's list, from this index on.
    Variables(usize, usize),
    Names(usize, usize),
    Matches,
    Loop,
    /// Names with their values.
    Rows(Vec<(String, String)>),
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct ScopesArguments {
    frame_id: usize,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct ListArguments {
    variables_reference: usize,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct DataBreakpointArguments {
    #[serde(default)]
    variables_reference: usize,
    name: String,
}

/// What the rows that were listed at this stop contain.
#[derive(Debug, Default)]
pub struct Variables(Vec<Container>);

impl Variables {
    pub fn list(&mut self, request: &Request, debugger: &mut Debugger) -> Response {
        let arguments: ListArguments = request.parse()?;
        let view = debugger.view();
        let rows = match self.container(arguments.variables_reference)? {
            Container::Variables(frame, _) | Container::Names(frame, _)
                if frame >= view.depth() =>
            {
                return Err(RequestError::NotFound(format!("frame {frame}")));
            }
            Container::Variables(frame, start) => {
                let listed = view
                    .variables(frame)
                    .filter(|variable| variable.visibility != Visibility::StateOnly);
                let rest = Container::Variables(frame, start + PAGE);
                self.page(listed.skip(start).map(variable_row), rest)
            }
            Container::Names(frame, start) => {
                let rest = Container::Names(frame, start + PAGE);
                self.page(view.names(frame).skip(start).map(name_row), rest)
            }
            Container::Matches => {
                let open = view.matches(MAX_MATCHES);
                open.iter().map(|open| self.match_row(open)).collect()
            }
            Container::Loop => match debugger.loop_table() {
                Some(table) => self.loop_rows(&table),
                None => Vec::new(),
            },
            Container::Rows(rows) => rows.iter().map(|(name, value)| row(name, value)).collect(),
        };
        Ok(json!({ "variables": rows }))
    }

    pub fn data_breakpoint_info(&self, request: &Request) -> Response {
        let DataBreakpointArguments {
            variables_reference,
            name,
        } = request.parse()?;
        let is_name = variables_reference == 0
            || matches!(
                self.container(variables_reference)?,
                Container::Variables(..) | Container::Names(..)
            );
        Ok(match is_name {
            true => json!({
                "dataId": name,
                "description": name,
                "accessTypes": ["write"],
                "canPersist": true,
            }),
            false => json!({
                "dataId": null,
                "description": "only a variable or a name can be watched",
            }),
        })
    }

    fn container(&self, reference: usize) -> Result<Container, RequestError> {
        let container = match reference.checked_sub(FIRST_ROW_REFERENCE) {
            Some(index) => self.0.get(index).cloned(),
            None => reference.checked_sub(1).map(scope),
        };
        container.ok_or_else(|| RequestError::NotFound(format!("variables reference {reference}")))
    }

    fn parent_row(&mut self, name: &str, value: &str, children: Container) -> Value {
        let mut row = row(name, value);
        row["variablesReference"] = (FIRST_ROW_REFERENCE + self.0.len()).into();
        self.0.push(children);
        row
    }

    fn page(&mut self, mut rows: impl Iterator<Item = Value>, rest: Container) -> Vec<Value> {
        let mut page: Vec<Value> = rows.by_ref().take(PAGE).collect();
        page.extend(rows.next().map(|_| self.parent_row("…", "more", rest)));
        page
    }

    fn match_row(&mut self, open: &OpenMatch) -> Value {
        let lines = diagram::rows(&open.diagram).into_iter().map(|pieces| {
            let line: String = pieces.into_iter().map(|(text, _)| text).collect();
            line.trim().to_owned()
        });
        let facts = info::facts(open)
            .into_iter()
            .map(|(fact, text)| (fact.label().into(), text));
        let structure = lines.collect::<Vec<_>>().join(" ");
        self.parent_row(&open.name, &structure, Container::Rows(facts.collect()))
    }

    /// The loop with its condition, and then its last rounds, the newest first.
    fn loop_rows(&mut self, table: &LoopTable) -> Vec<Value> {
        let mut rows = vec![row(&table.title, table.condition.as_deref().unwrap_or(""))];
        for (count, values) in table.rows.iter().rev() {
            let cells: Vec<_> = table.columns.iter().cloned().zip(values.clone()).collect();
            let summary: Vec<_> = cells
                .iter()
                .map(|(name, value)| format!("{name} = {value}"))
                .collect();
            let name = format!("{} {count}", table.counter());
            rows.push(self.parent_row(&name, &summary.join(", "), Container::Rows(cells)));
        }
        rows
    }
}

pub fn scopes(request: &Request, view: View<'_>) -> Response {
    let ScopesArguments { frame_id } = request.parse()?;
    let first = frame_number(frame_id, view)? * SCOPES.len() + 1;
    let scopes = (first..).zip(SCOPES).map(|(reference, name)| {
        let container = scope(reference - 1);
        json!({
            "name": name,
            "presentationHint": matches!(container, Container::Variables(..)).then_some("locals"),
            // The rounds of a loop are found by a replay.
            "expensive": container == Container::Loop,
            "variablesReference": reference,
        })
    });
    Ok(json!({ "scopes": scopes.collect::<Value>() }))
}

/// `index` counts the scopes of all frames, from the innermost frame on.
fn scope(index: usize) -> Container {
    let frame = index / SCOPES.len();
    match index % SCOPES.len() {
        0 => Container::Variables(frame, 0),
        1 => Container::Names(frame, 0),
        2 => Container::Matches,
        _ => Container::Loop,
    }
}

fn row(name: &str, value: &str) -> Value {
    json!({
        "name": clip(name, VALUE_LENGTH),
        "value": clip(value, VALUE_LENGTH),
        "variablesReference": 0,
    })
}

fn variable_row(variable: Variable) -> Value {
    let mut row = row(&variable.name, &variable.value);
    row["type"] = with_note(variable.scope, &variable.note).into();
    if variable.visibility == Visibility::Everywhere {
        row["evaluateName"] = variable.name.into();
    }
    row
}

fn name_row(name: Name) -> Value {
    let mut row = row(&name.name, name.body.as_str().trim_matches('\n'));
    let kind = format!("{} {}", name.kind.word(), clip(&name.form, VALUE_LENGTH));
    row["type"] = with_note(kind.trim_end(), &name.note).into();
    row
}

fn with_note(kind: &str, note: &str) -> String {
    match (kind, note) {
        (only, "") | ("", only) => only.into(),
        _ => format!("{kind} ({note})"),
    }
}
