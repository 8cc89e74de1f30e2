//! The wording of errors and of the other messages.
//!
//! Each error has ML/I's own message, to which its diagnostic adds the place, the likely cause and
//! a hint. These functions only read the state.

mod closing;
mod culprit;
mod operation;
mod printout;
mod report;
pub mod suggest;
mod unmatched;

pub use closing::closing_reports;
pub use culprit::find_culprit;
pub use operation::{aborted_operation, duplicate_label};
pub use printout::note_message;
pub use report::{ABORTED, Report, fatal};
pub use unmatched::{missing_label, stray_marker, unmatched};
