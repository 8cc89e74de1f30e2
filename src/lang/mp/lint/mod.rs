//! Warnings for the mistakes that both dialects accept in silence, and the search for the cause of
//! an error.
//!
//! Each rule is a function from facts to a diagnostic. The [`Linter`] holds the little that some
//! rules must remember between steps. `eval::warnings` gives them the facts.

mod assembler;
pub mod bare_names;
pub mod comparisons;
pub mod escapes;
mod hidden_names;
pub mod parentheses;
pub mod precedence;
mod undefined;

pub use assembler::is_in_comment;
pub use undefined::{MAX_NAME_SEARCHES, explain_undefined};

use hidden_names::HiddenNames;
use parentheses::SurplusSearch;
use precedence::Insertions;

use crate::engine::{Context, Diagnostic};
use crate::lang::common::Reporter;
use crate::source::Span;

/// MP has all but the last.
pub static WARNINGS: [&str; 10] = [
    bare_names::PARAMETER,
    bare_names::LABEL,
    bare_names::CALL,
    precedence::NAME,
    hidden_names::NAME,
    parentheses::CLOSED_EARLY,
    escapes::NAME,
    comparisons::BLANK,
    comparisons::NUMBER_AS_TEXT,
    comparisons::EVEN_CONDITION,
];

#[derive(Clone, Default)]
pub struct Linter {
    reporter: Reporter,
    pub hidden_names: HiddenNames,
    pub insertions: Insertions,
    pub surplus: SurplusSearch,
    pub checked_bodies: bare_names::CheckedBodies,
}

impl Linter {
    /// Reports each warning once for its place. One in built text has no place to correct.
    pub fn report(&mut self, cx: &mut Context<'_>, warnings: impl IntoIterator<Item = Diagnostic>) {
        let in_files = warnings.into_iter().filter(|it| !it.at.buffer().is_built());
        self.reporter.report(cx, in_files);
    }

    /// Whether a rule need not be tried at a place.
    pub fn is_settled(&self, name: &'static str, at: Span<'_>) -> bool {
        at.buffer.is_built() || self.reporter.has_reported(name, at)
    }
}
