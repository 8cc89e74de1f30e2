//! The one command language of the keys, the prompt, `-x` and scripts.

mod arguments;
mod choice;
mod syntax;
mod table;

pub use arguments::{number, position};
pub use choice::{Choice, nearest};
pub use syntax::{
    BreakpointNumber, Catchable, Command, Location, PROFILE_ORDERS, ProfileOrder, SETTINGS,
    Setting, TOPICS, Topic, Update,
};
pub use table::{COMMANDS, Entry};
