//! A reversible debugger and a batch processor for macro languages.

#[doc(hidden)]
pub mod cli;
mod debugger;
mod engine;
mod lang;
mod program;
mod source;
mod tui;

pub use debugger::{Rejected, Session};
pub use engine::Limits;
pub use program::{Error, Expansion, Problem, Program};
#[doc(hidden)]
pub use tui::Headless;
