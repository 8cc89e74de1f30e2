//! What a source has defined: its names and its variables.
//!
//! [`Names`] holds the global names, and each text that is being evaluated has its [`LocalNames`].
//! Both are persistent, so a text inherits its local names by sharing them, and they go away when
//! it ends. The local names of the source text outlive all others, and are stored with the global
//! ones.

mod builtin;
mod definition;
mod entry;
mod global_table;
mod kinds;
mod local_table;
mod name_table;
mod names;
mod prefilter;
mod variables;

pub use builtin::{BUILTIN_NAMES, Builtin};
pub use definition::{Definition, Macro, Meaning, Scope, Skip};
pub use entry::{Entry, Key};
pub use kinds::Kinds;
pub use names::{LocalNames, Names, Version};
pub use variables::{System, Variables, note_integer_write};
