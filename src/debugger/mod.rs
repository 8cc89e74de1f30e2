//! The debugger, as a typed API: commands go in as method calls, and plain data comes out.
//!
//! - [`Debugger`] moves the run, and keeps the breakpoints and the settings.
//! - [`View`] is what can be seen at a stop.
//! - [`analysis`] has the questions about the whole run, each a [`Task`].
//!
//! Invariant: this layer knows no language, no command syntax and no terminal, and it never blocks
//! for long. A move or a task is started, and then done a slice at a time.

pub mod analysis;
mod breakpoints;
mod caveats;
mod controller;
mod displays;
mod error;
mod evaluate;
mod history;
mod line_diff;
mod loops;
mod navigator;
mod options;
mod source_line;
mod stepping;
mod stop;
pub mod view;

pub use analysis::Task;
pub use breakpoints::{Breakpoint, Breakpoints, CATCH_ERROR, HitAction, LogPart, Trigger};
pub use controller::{Debugger, Evaluated};
pub use displays::Display;
pub use error::DebugError;
pub use history::{ConsoleEntry, Request};
pub use line_diff::line_after_edit;
pub use loops::{Diagnosis, LoopTable};
pub use navigator::{Move, Progress};
pub use options::Options;
pub use source_line::SourceLine;
pub use stepping::{Direction, StepMode};
pub use stop::Reason;
pub use view::View;
