//! The state of an evaluation, and what the built-ins do to it.
//!
//! [`State`] holds the parts: the call stack of texts and calls, the operations that are
//! collecting their arguments, and the output. [`builtins`] changes them, [`errors`] words what
//! went wrong, and [`access`] and [`transfers`] report reads and moved text to the debugger. Nothing
//! here makes a step: the machine does that.

pub mod access;
pub mod builtins;
mod calls;
mod debugging_file;
pub mod errors;
mod labels;
mod level;
mod operations;
mod output;
mod passing;
mod preview;
mod stack;
mod state;
pub mod transfers;

pub use calls::Call;
pub use debugging_file::MessageStyle;
pub use labels::Label;
pub use level::{LabelSearch, Level, Role, progress_after};
pub use operations::OperationError;
pub use preview::{Preview, Previews};
pub use state::{Phase, State};
