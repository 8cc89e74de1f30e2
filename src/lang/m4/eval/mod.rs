//! Making calls: their arguments, their expansions, the built-ins, and the output.

mod access;
mod builtins;
mod calls;
mod expansions;
mod messages;
mod output;
mod parts;
mod pushback;
mod sink;
mod state;
mod synclines;
mod trace;

pub use access::{note_call, note_state, note_write};
pub use builtins::{Effect, check_macro_sequence, find_file, invoke};
pub use calls::{ArgumentWriter, Arguments, SavedArguments};
pub use expansions::Callee;
pub use messages::{Message, Severity, classic, reason, without_error_number};
pub use output::Output;
pub use parts::{Expand, Part, Prepend, Substitution};
pub use sink::Sink;
pub use state::{State, Word};
pub use synclines::Written;
