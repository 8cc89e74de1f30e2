//! Errors and warnings in the format that `--message-format` names.

use clap::ValueEnum;
use serde::Serialize;

use crate::engine::Diagnostic;
use crate::repl::report::state::{PlaceRecord, json_line};
use crate::source::{clip, visible_line};

const MAX_SHORT_MESSAGE: usize = 400;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    /// With the source line, a caret and notes
    #[default]
    Human,
    /// FILE:LINE:COLUMN: error|warning: MESSAGE, for editors and CI
    Short,
    /// One JSON object a line
    Json,
}

#[derive(Serialize)]
struct Record<'a> {
    severity: &'static str,
    name: Option<&'static str>,
    message: &'a str,
    #[serde(flatten)]
    place: PlaceRecord,
    notes: Vec<NoteRecord>,
}

#[derive(Serialize)]
struct NoteRecord {
    message: String,
    #[serde(flatten)]
    place: Option<PlaceRecord>,
}

impl MessageFormat {
    /// With no final line ending.
    pub fn render(self, diagnostic: &Diagnostic, is_coloured: bool) -> String {
        let severity = if diagnostic.warning.is_some() {
            "warning"
        } else {
            "error"
        };
        let name = diagnostic.warning.or(diagnostic.code);
        match self {
            Self::Human => diagnostic.render(is_coloured),
            Self::Short => {
                let message = without_false_place(&clip(&diagnostic.message, MAX_SHORT_MESSAGE));
                let name = name.map(|name| format!(" [{name}]")).unwrap_or_default();
                let place = diagnostic.at.span().place().to_string();
                format!("{}: {severity}: {message}{name}", visible_line(&place))
            }
            Self::Json => {
                let related = diagnostic.related.iter().map(|(at, label)| NoteRecord {
                    message: label.clone(),
                    place: Some(PlaceRecord::of(at.span())),
                });
                let help = diagnostic.help.iter().map(|help| format!("help: {help}"));
                let unplaced = diagnostic
                    .notes
                    .iter()
                    .chain(&diagnostic.chain)
                    .cloned()
                    .chain(help);
                json_line(&Record {
                    severity,
                    name,
                    message: &diagnostic.message,
                    place: PlaceRecord::of(diagnostic.at.span()),
                    notes: related
                        .chain(unplaced.map(|message| NoteRecord {
                            message,
                            place: None,
                        }))
                        .collect(),
                })
            }
        }
    }
}

/// Vim's default `errorformat` takes `"x" … 12: ` anywhere in a line for a file and a line number.
fn without_false_place(message: &str) -> String {
    let (start, rest) = message.split_at(message.find('"').unwrap_or(message.len()));
    let mend = |part: &str| match part.strip_suffix(": ") {
        Some(before) if before.ends_with(|c: char| c.is_ascii_digit()) => {
            format!("{before} : ")
        }
        _ => part.into(),
    };
    start.to_owned() + &rest.split_inclusive(": ").map(mend).collect::<String>()
}
