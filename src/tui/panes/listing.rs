//! The questions whose answer is a list of places, and their answers as plain entries.

use std::rc::Rc;

use crate::debugger::analysis::{
    CallSites, Cutoff, Findings, History, Origin, OriginOptions, OutputPosition, call_sites,
    history, origin, warnings,
};
use crate::debugger::{DebugError, Task, View};
use crate::engine::{Channel, Diagnostic};
use crate::repl::report::analysis::{describe_link, history_value, no_history, origin_remarks};
use crate::source::{Text, clip};

const NAME_LENGTH: usize = 30;

pub enum Query {
    Origin(OutputPosition),
    History(String),
    Calls(String),
    Warnings,
}

#[derive(Default)]
pub struct Listing {
    /// Sentences that come before the entries.
    pub notes: Vec<String>,
    pub entries: Vec<Entry>,
}

pub struct Entry {
    pub at: Text,
    /// `None` for a file.
    pub step: Option<u64>,
    pub text: String,
    pub diagnostic: Option<Box<Diagnostic>>,
}

impl Query {
    pub fn title(&self) -> String {
        match self {
            Self::Origin(position) => {
                let channel = match position.channel {
                    Channel::Output => String::new(),
                    other => format!("{other} "),
                };
                let column = position.column.map(|column| format!(":{column}"));
                let column = column.unwrap_or_default();
                format!("Origin of {channel}{}{column}", position.line)
            }
            Self::History(name) => format!("History of {}", clip(name, NAME_LENGTH)),
            Self::Calls(name) => format!("Calls of {}", clip(name, NAME_LENGTH)),
            Self::Warnings => "Warnings".into(),
        }
    }

    pub fn start(self) -> Task<Listing> {
        match self {
            Self::Origin(position) => {
                origin(position, OriginOptions { explains: true }).map(Listing::of_origin)
            }
            Self::History(name) => history(name).map(Listing::of_history),
            Self::Calls(name) => call_sites(name).map(Listing::of_calls),
            Self::Warnings => warnings().map(Listing::of_findings),
        }
    }
}

impl Entry {
    fn new(at: Text, step: u64, text: String) -> Self {
        Self {
            at,
            step: Some(step),
            text,
            diagnostic: None,
        }
    }
}

impl Listing {
    /// The user's files come before those of a system library.
    pub fn of_files(view: View<'_>) -> Self {
        let mut files: Vec<&Text> = view.files().collect();
        files.sort_by_key(|file| view.is_library(file.buffer()));
        let entry = |file: &Text| Entry {
            at: file.text_at(0..0),
            step: None,
            text: file.buffer().name().into(),
            diagnostic: None,
        };
        Self {
            notes: Vec::new(),
            entries: files.into_iter().map(entry).collect(),
        }
    }

    fn of_origin(origin: Result<Origin, DebugError>) -> Self {
        let (notes, links) = match origin {
            Ok(origin) => (origin_remarks(&origin), origin.links),
            Err(error) => (vec![error.to_string()], Vec::new()),
        };
        let links = links.iter();
        let entries = links.map(|link| Entry::new(link.at.clone(), link.step, describe_link(link)));
        Self {
            notes,
            entries: entries.collect(),
        }
    }

    fn of_history(history: History) -> Self {
        let if_none = no_history(&history);
        let entries = history.entries.into_iter();
        let entries =
            entries.map(|it| Entry::new(it.at, it.step, history_value(it.value.as_deref())));
        Self::new(entries, &if_none, history.omitted, history.cutoff.as_ref())
    }

    fn of_calls(sites: CallSites) -> Self {
        let calls = sites.calls.into_iter();
        let entries = calls.map(|call| Entry::new(call.at, call.step, call.signature));
        let if_none = "The run never calls this name.";
        Self::new(entries, if_none, sites.omitted, sites.cutoff.as_ref())
    }

    fn of_findings(findings: Rc<Findings>) -> Self {
        let entries = findings.list.iter().map(|finding| {
            let found = &finding.diagnostic;
            let help = found.help.iter().map(|help| format!("\nhelp: {help}"));
            let text = found.headline() + &help.collect::<String>();
            Entry {
                diagnostic: Some(Box::new(found.clone())),
                ..Entry::new(found.at.clone(), finding.step, text)
            }
        });
        let if_none = "No warnings and no errors.";
        Self::new(entries, if_none, 0, findings.cutoff.as_ref())
    }

    fn new(
        entries: impl Iterator<Item = Entry>,
        if_none: &str,
        omitted: u64,
        cutoff: Option<&Cutoff>,
    ) -> Self {
        let entries: Vec<Entry> = entries.collect();
        let notes = [
            entries.is_empty().then(|| if_none.into()),
            (omitted > 0).then(|| format!("The last {omitted} are left out.")),
            cutoff.map(|cutoff| format!("This stops short, since {cutoff}.")),
        ];
        Self {
            notes: notes.into_iter().flatten().collect(),
            entries,
        }
    }
}
