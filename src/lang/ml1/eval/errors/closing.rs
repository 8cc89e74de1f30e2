//! The reports that S18 asks for at the end of the process.

use crate::lang::ml1::environment::{Kinds, System};
use crate::lang::ml1::eval::state::State;

const NAMES_REPORT: i64 = 1;
const STATISTICS_REPORT: i64 = 2;

const HEADINGS: [(Kinds, &str); 5] = [
    (Kinds::STOP, "Stops"),
    (Kinds::MACRO, "Macros"),
    (Kinds::WARNING, "Warnings"),
    (Kinds::INSERT, "Inserts"),
    (Kinds::SKIP, "Skips"),
];

pub fn closing_reports(state: &State) -> String {
    let (wanted, mut reports) = (state.variables[System::Reports], String::new());
    if wanted & NAMES_REPORT != 0 {
        reports += &list_of_names(state);
    }
    if wanted & STATISTICS_REPORT != 0 {
        let lines = counted(state.variables[System::SourceLine], "line");
        let calls = counted(state.stack.calls().made(), "call");
        reports += &format!("\nAt end of process: {lines}, {calls}\n");
    }
    reports
}

fn counted(count: i64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn list_of_names(state: &State) -> String {
    let mut entries: Vec<_> = state.names.entries(&state.stack.top().locals).collect();
    entries.retain(|entry| !entry.definition.is_builtin());
    entries.sort_by_key(|entry| (entry.definition.serial, entry.name()));
    let mut list = String::from("\nVersion CKL\n");
    for (kind, heading) in HEADINGS {
        list += &format!("\n{heading} are\n\n");
        for entry in entries.iter().filter(|entry| entry.definition.kind == kind) {
            list += &format!("{}\n", entry.pattern().to_message());
        }
    }
    list
}
