//! An error from which the run recovers, in both styles; and a fatal error.

use super::printout::context;
use crate::engine::Diagnostic;
use crate::lang::ml1::eval::state::State;

/// What follows a fatal error.
pub const ABORTED: &str = "Process aborted due to above error";

pub struct Report {
    pub diagnostic: Diagnostic,
    pub(super) layout: Layout,
}

/// What the classic print-out has besides the message.
pub(super) enum Layout {
    /// The context, in which the scan has reached this offset of the innermost text.
    Reached(usize),
    /// The same, with a list of what was not found in place of the message.
    List(usize, Vec<String>),
    /// The context from the current operation outwards, and this sentence.
    Aborted(String),
}

impl Report {
    pub fn classic(&self, state: &State) -> String {
        let message = &self.diagnostic.message;
        let body = match &self.layout {
            Layout::Reached(offset) => format!("{message}\n{}", context(state, Some(*offset))),
            Layout::List(offset, lines) => {
                format!("{}\n\n{}", lines.join("\n"), context(state, Some(*offset)))
            }
            Layout::Aborted(sentence) => {
                format!("{message}\n{}{sentence}\n\n", context(state, None))
            }
        };
        format!("\n\nError(s)\n{body}")
    }
}

pub fn fatal(state: &State, message: &str) -> Diagnostic {
    let top = state.stack.top();
    let at = top
        .construction
        .as_ref()
        .map_or(top.rest(), |latest| latest.span());
    let mut diagnostic = Diagnostic::new(message, state.locate(at)).note(ABORTED);
    diagnostic.classic = Some(format!("\n{message}\n{ABORTED}\n"));
    diagnostic
}
