//! Questions about the whole run: where output came from, who assigned a name, what was never
//! evaluated, what is wrong, and what an edit changed.
//!
//! Each is a [`Task`] that runs ahead and replays as far as it must, one slice at a time. None
//! moves the run, and none needs the run to have kept a log.

mod call_sites;
mod call_tree;
mod calls;
mod check;
mod coverage;
mod diff;
mod execution;
mod extent;
mod names;
mod origin;
mod outputs;
mod position;
mod profile;
mod taint;
mod task;
mod trace_back;
mod warnings;
mod word;
mod writes;

pub use super::line_diff::Change;
pub use call_sites::{CallSites, call_sites};
pub use call_tree::{CallRow, CallScope};
pub use calls::{CallReport, calls};
pub use check::{Finding, Findings};
pub use coverage::{Coverage, coverage};
pub(super) use diff::Baseline;
pub use diff::Diff;
pub(super) use execution::Execution;
pub use extent::{Cutoff, Extent};
pub(super) use names::nearest_name;
pub use origin::{Link, LinkKind, Origin, OriginOptions, origin};
pub use outputs::{Outputs, outputs};
pub use position::OutputPosition;
pub(super) use position::{WriteFinder, locate};
pub use profile::ProfileRow;
pub use task::{Task, whole_output};
pub use warnings::{check, warnings};
pub(super) use word::{explain_undefined, explain_word};
pub use writes::{History, history};
