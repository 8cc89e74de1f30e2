//! The command language of the debugger: it parses command lines, and formats replies as text.
//!
//! `debug --batch` and [`Session`] are made of this alone. The screen and the editor adapter use it
//! for their prompts. A new command is a variant of [`command::Command`], a row in its table, and
//! an arm in `execute`.

pub mod command;
mod completion;
mod error;
mod execute;
mod interpreter;
mod reply;
pub mod report;
mod script;
mod session;
mod settings;

pub use completion::completions;
pub use error::CommandError;
pub use interpreter::Repl;
pub use reply::Reply;
pub use session::{Rejected, Session};
