//! What the debugger sees of the machine.

mod describe;
mod frames;
mod marks;
mod query;
mod stack;
mod views;

pub use describe::{describe_builtin, describe_call, describe_effect, describe_text};
pub use frames::{Frames, ResultStart};
pub use marks::marks;
pub use query::{Question, answer, compare_in_place};
pub use stack::CallStack;
pub use views::{
    collecting, diversions, matching, names, open_string, pending_input, used_variables, variables,
};
