//! The end of the process, with the reports that S18 asks for.

use crate::engine::{Context, Resume, StepKind};
use crate::lang::ml1::machine::variables::System;
use crate::lang::ml1::machine::{Phase, Processor};
use crate::lang::ml1::names::Kinds;

const NAMES_REPORT: i64 = 1;
const STATISTICS_REPORT: i64 = 2;

const HEADINGS: [(Kinds, &str); 5] = [
    (Kinds::STOP, "Stops"),
    (Kinds::MACRO, "Macros"),
    (Kinds::WARNING, "Warnings"),
    (Kinds::INSERT, "Inserts"),
    (Kinds::SKIP, "Skips"),
];

fn counted(count: i64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Processor {
    pub fn finish(&mut self, cx: &mut Context<'_>) -> Resume {
        self.phase = Phase::Finished;
        let mut reports = String::new();
        if self.variables[System::Reports] & NAMES_REPORT != 0 {
            reports += &self.list_of_names();
        }
        if self.variables[System::Reports] & STATISTICS_REPORT != 0 {
            let (lines, calls) = (
                counted(self.variables[System::SourceLine], "line"),
                counted(self.calls.made, "call"),
            );
            reports += &format!("\nAt end of process: {lines}, {calls}\n");
        }
        if reports.is_empty() {
            return Ok(());
        }
        self.print(reports, cx)?;
        let event = || self.event_since(self.level.rest(), None);
        cx.step(self, StepKind::Effect, event, || {
            "the process ends, with the reports that S18 asks for".into()
        })
    }

    fn list_of_names(&self) -> String {
        let entries = self.users_names(&self.level);
        let mut list = String::from("\nVersion CKL\n");
        for (kind, heading) in HEADINGS {
            list += &format!("\n{heading} are\n\n");
            for entry in entries.iter().filter(|entry| entry.definition.kind == kind) {
                list += &format!("{}\n", entry.pattern().in_message());
            }
        }
        list
    }
}
