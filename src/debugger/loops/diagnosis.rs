//! What is known about a loop or a recursion that does not seem to end.

use super::subject::Subject;
use super::table::LoopTable;
use super::{recursion, rounds};
use crate::debugger::history::Recording;
use crate::engine::Diagnostic;
use crate::source::{Text, clip};

#[derive(Debug, Clone)]
pub struct Diagnosis {
    pub is_proven: bool,
    pub subject: Subject,
    /// The construction that starts the next round, or the recursive call.
    pub at: Text,
    /// The variables that its condition reads, and that come round to the same values.
    pub unchanged: Vec<String>,
    /// The assignments that fail to bring the loop nearer to its end.
    pub culprits: Vec<Text>,
    pub message: String,
    pub cause: Option<Cause>,
    /// Further places that explain it, such as the definitions of the macros in a cycle.
    pub related: Vec<(Text, String)>,
}

/// A mistake that the message names.
#[derive(Debug, Clone)]
pub struct Cause {
    /// The place to correct.
    pub at: Text,
    pub help: String,
}

impl Diagnosis {
    /// The warning that `check` gives for a proof, and the one for a counter that leaves its bound.
    pub const WARNINGS: [&str; 2] = ["endless-loop", "runaway-loop"];

    pub fn to_diagnostic(&self) -> Diagnostic {
        let at = self
            .cause
            .as_ref()
            .map_or(&self.at, |cause| &cause.at)
            .span()
            .past_blanks();
        let mut message = self.message.clone();
        message[..1].make_ascii_lowercase();
        let mut warning =
            Diagnostic::warning(Self::WARNINGS[usize::from(!self.is_proven)], message, at);
        let repeats = if self.subject == Subject::Recursion {
            "the recursive call"
        } else {
            "the loop repeats here"
        };
        let culprits = self
            .culprits
            .iter()
            .take(3)
            .map(|culprit| (culprit.clone(), "it is assigned here".into()));
        let related = [(self.at.clone(), repeats.into())]
            .into_iter()
            .chain(culprits)
            .chain(self.related.clone());
        warning
            .related
            .extend(related.filter(|(own, _)| own.span().past_blanks() != at));
        warning
            .help
            .extend(self.cause.iter().map(|cause| cause.help.clone()));
        warning
    }

    /// Adds to a suspicion what the last rounds show. The head must be at the step that raised it.
    pub fn with_trend(mut self, recording: &mut Recording) -> Self {
        if self.is_proven {
            return self;
        }
        let table = loop_table(Some(self.subject), recording);
        let columns = table
            .iter()
            .flat_map(|table| (0..table.columns.len()).map(|column| table.column(column)));
        let (steady, moving): (Vec<_>, Vec<_>) =
            columns.partition(|(_, values)| values.windows(2).all(|pair| pair[0] == pair[1]));
        if let Some((name, values)) = moving.first() {
            let last: Vec<String> = values[values.len().saturating_sub(3)..]
                .iter()
                .map(|value| clip(value, 26))
                .collect();
            let lead = if self.cause.is_some() {
                "; by now"
            } else {
                ":"
            };
            self.message += &format!("{lead} {} goes {}", clip(name, 40), last.join(", "));
        }
        self.unchanged = steady.into_iter().map(|(name, _)| name.into()).collect();
        self
    }
}

/// Of `subject`; or of the innermost running loop, and failing that of the innermost recursion.
pub fn loop_table(subject: Option<Subject>, recording: &mut Recording) -> Option<LoopTable> {
    match subject {
        Some(Subject::Loop(site)) => rounds::table(Some(site), recording),
        Some(Subject::Recursion) => recursion::table(recording),
        None => rounds::table(None, recording).or_else(|| recursion::table(recording)),
    }
}
